"""What `run.cost` costs, and a class's tournament. Usage: python tests/benchmarks/referee.py"""

import random
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

import dpsokit as dk

ENTRY = """
import random

def my_entry(run):
    x = list(run.starts(1)[0])
    best = run.cost(x)
    while True:
        yield [x]
        for _ in range(100):
            y = list(x)
            for _ in range({moves}):
                y.insert(random.randrange(len(y)), y.pop(random.randrange(len(y))))
            if (cost := run.cost(y)) <= best:
                x, best = y, cost
"""
FAULTS = ["def my_entry(run):\n    while True: pass", "import nothing", "def my_entry(run): 1 / 0"]


def time_of_one_cost():
    shop = dk.load("own_6")
    p, d, w = (a.tolist() for a in (shop.processing_times, shop.due_dates, shop.weights))
    setups, first_setups = shop.setups.tolist(), shop.initial_setups.tolist()
    orders = [random.sample(range(1, 61), 60) for _ in range(100)] * 20

    def plain(order):
        end, cost, row = 0, 0, first_setups
        for job in order:
            job -= 1
            end += row[job] + p[job]
            if end > d[job]:
                cost += w[job] * (end - d[job])
            row = setups[job]
        return cost

    def seconds(cost):
        began = time.perf_counter()
        for order in orders:
            cost(order)
        return time.perf_counter() - began

    def measure(run):
        assert run.cost(orders[0]) == plain(orders[0])
        ratio = statistics.median(seconds(run.cost) / seconds(plain) for _ in range(51))
        print(f"run.cost on a list of 60 jobs takes {ratio:.2f} times as long as a plain loop")

    dk.solve(shop, algorithm=measure)


def class_of_30(folder):
    for k, source in enumerate([ENTRY.format(moves=1 + k % 9) for k in range(27)] + FAULTS):
        Path(folder, f"student {k + 1}.py").write_text(source)
    command = [sys.executable, "-m", "dpsokit", "tournament", folder, "own", "--runs", "3"]
    command += ["--evaluations", "30000", "--timeout", "10", "--out", f"{folder}/race.csv"]
    for title in ("30 entries, 12 instances, 3 seeds", "Resumed"):
        began, peak, seen = time.perf_counter(), 0, set()
        with psutil.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as race:
            while race.poll() is None:
                with suppress(psutil.Error):
                    family = [race, *race.children(recursive=True)]
                    seen.update(family[1:])
                    peak = max(peak, sum(process.memory_info().rss for process in family))
                time.sleep(0.2)
            ranking = race.stdout.read().decode()
        left = sum(process.is_running() for process in seen)
        print(
            f"{title}: {time.perf_counter() - began:.0f} s, {peak / 2**20:.0f} MB in all, "
            f"{len(seen)} workers, {left} left, status {race.returncode}"
        )
    print(ranking)


if __name__ == "__main__":
    time_of_one_cost()
    with tempfile.TemporaryDirectory() as scratch:
        class_of_30(scratch)
