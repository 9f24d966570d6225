"""Start-up, large instances and campaigns (Linux). Usage: python tests/benchmarks/scale.py"""

import json
import os
import signal
import subprocess
import sys
import tempfile
import termios
import time
from pathlib import Path

import dpsokit as dk

PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}


def start(*arguments, **options):
    return subprocess.Popen([sys.executable, "-m", "dpsokit", *map(str, arguments)], **options)


def measure(*arguments, **options):
    """Seconds, and the peak of resident memory in MB."""
    began = time.perf_counter()
    process = start(*arguments, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, **options)
    peak, status = 0, Path(f"/proc/{process.pid}/status")
    while process.poll() is None:
        marks = [line for line in status.read_text().splitlines() if line.startswith("VmHWM")]
        peak = int(marks[0].split()[1]) // 1024 if marks else peak
        time.sleep(0.02)
    assert process.returncode == 0
    return round(time.perf_counter() - began, 2), peak


def start_up(folder):
    cold = {"env": os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")}}
    print("First solve (s, MB):", measure("solve", "own_6", **cold))
    print("First blocks:", measure("solve", "own_6", "--local-search", "blocks", **cold))
    print("Later start:", measure("solve", "own_6", "--evaluations", 1, **cold))
    print("Later solve:", measure("solve", "own_6", **cold))


def equal_time():
    print("Cost after 2 s, as a share of ATCS's:")
    for n in (200, 600, 2000):
        for kind in ({}, {"families": 10, "eta": 0.75}, {"eta": 0, "R": 0.75}):
            instance = dk.generate(n, seed=11, **kind)
            rule = instance.cost(dk.atcs(instance))
            runs = [
                dk.solve(instance, local_search=s, seconds=2, seed=1) for s in ("paper", "blocks")
            ]
            print(
                f"  {n:4} {kind!s:32}", *(f"{r.cost / rule:.3f} ({r.seconds:.2f} s)" for r in runs)
            )


def interruption(folder):
    dk.save(dk.generate(2000), path := folder / "large.instance")
    for search in ("paper", "blocks"):
        flags = "solve", path, "--local-search", search, "--json", "--seconds"
        print(f"2,000 jobs, {search} (s, MB):", measure(*flags, 1))
        screen, terminal = os.openpty()  # only a terminal gets the progress bar
        termios.tcsetwinsize(terminal, (24, 120))
        process = start(*flags, 60, **PIPES | {"stderr": terminal})
        while b"evaluations" not in os.read(screen, 4096):
            pass
        time.sleep(0.5)
        began = time.perf_counter()
        process.send_signal(signal.SIGINT)
        assert json.loads(process.stdout.readline())["stop_reason"] == "interrupted"
        print(f"  Ctrl-C answered in {time.perf_counter() - began:.2f} s")
        process.communicate()


def campaigns(folder):
    one, two = (
        measure("bench", "cicirello", "--runs", 1, "--workers", k, "--out", folder / f"{k}.csv")[0]
        for k in (1, 2)
    )
    print(f"120 runs: {one} s with one worker, {two} s with two, {one / two:.2f} x")
    for runs in (1, 10):
        flags = "--runs", runs, "--evaluations", 500_000, "--out", folder / f"short-{runs}.csv"
        print(f"{120 * runs} short runs (s, MB):", measure("bench", "cicirello", *flags))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        start_up(Path(name))
        equal_time()
        interruption(Path(name))
        campaigns(Path(name))
