"""Today's speed beside the released commit's, and the plain DPSO's beside its twin's.

Usage, in a git checkout with nothing else running: python tests/benchmarks/release.py
"""

import statistics
import subprocess
import sys
import tarfile
import tempfile
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
RELEASE = "7e1e0ed"

# Each line that a worker reads is an expression to time. The two workers take turns.
WORKER = """
import sys, time, dpsokit as dk
factory, workshop = dk.load("own_6"), dk.load("workshop")
for line in sys.stdin:
    began = time.perf_counter()
    eval(line)
    print(time.perf_counter() - began, flush=True)
"""
PAPER = "dk.solve(factory, seed=1)"
PLAIN = "dk.solve(factory, seed=1, algorithm=dk.algorithms.dpso)"
PLAYGROUND = (
    "[dk.solve(workshop, seed=s, m=30, evaluations=3000, local_search='none') for s in range(7)]"
)


@contextmanager
def released_copy():
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["git", "archive", "-o", f"{folder}/all.tar", RELEASE], cwd=ROOT, check=True)
        with tarfile.open(f"{folder}/all.tar") as archive:
            archive.extractall(folder, filter="data")
        yield Path(folder)


@contextmanager
def timer(folder):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", WORKER], cwd=folder, **pipes) as worker:

        def time(expression):
            print(expression, file=worker.stdin, flush=True)
            return float(worker.stdout.readline())

        yield time


def compare(title, first, second, repeats):
    pairs = [(first(), second()) for _ in range(repeats + 1)][1:]  # the first pair compiles
    times = (f"{statistics.median(side):.3f} s" for side in zip(*pairs, strict=True))
    ratio = statistics.median(a / b for a, b in pairs)
    print(f"{title}: {' against '.join(times)}, ratio {ratio:.2f}")


if __name__ == "__main__":
    with released_copy() as copy, timer(copy) as then, timer(ROOT) as now:
        compare("The paper's run, now and released", lambda: now(PAPER), lambda: then(PAPER), 41)
        compare("The playground's seven", lambda: now(PLAYGROUND), lambda: then(PLAYGROUND), 101)
        compare("The plain dpso and its twin", lambda: now(PLAIN), lambda: now(PAPER), 7)
