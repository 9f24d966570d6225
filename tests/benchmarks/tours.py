"""Ants on tours: their quality, their time, two other libraries, and 2,000 cities.

Usage, with the `peers` extra and the suite tsplib: python tests/benchmarks/tours.py [PART ...]
The parts are large, ants and peers. Each solver gets one core.
"""

import random
import resource
import signal
import statistics
import sys
import threading
import time

import numpy as np

import dpsokit as dk
from dpsokit import campaign
from dpsokit.catalogue.names import SUITES

ANTS = {"algorithm": "aco", "rho": 0.1, "local_search": "none", "evaluations": 10_000}
SECONDS = 2


def large():
    tour = dk.Tour(np.random.default_rng(1).random((2000, 2)) * 1000)
    methods = [{"algorithm": name} for name in dk.algorithms.__all__]
    late, deaf = [], []
    for options in [*methods, {"algorithm": "aco", "alpha": 2.5, "local_search": "none"}]:
        for seconds in (0.3, 0.9, 1.7):
            late.append(dk.solve(tour, seconds=seconds, seed=1, **options).seconds - seconds)
            began = time.perf_counter()
            threading.Timer(seconds, signal.raise_signal, [signal.SIGINT]).start()
            try:
                dk.solve(tour, seconds=60, seed=1, **options)
            except KeyboardInterrupt:
                deaf.append(time.perf_counter() - began - seconds)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"2,000 cities: {max(late):.2f} s past a limit, {max(deaf):.2f} s past Interrupt")
    print(f"Peak memory: {peak:.0f} MB")


def ants():
    runs = campaign.run(["eil51", "berlin52", "kroA100", "ch130"], ANTS, runs=20, progress=False)
    gaps = campaign.report(runs).instances.set_index("instance")["mean_deviation"]
    print(f"10,000 ants, 20 seeds: {gaps.round(1).to_dict()}, mean {gaps.mean():.2f}")
    tour, shop = dk.load("kroA100"), dk.load("own_6")
    ratios = [
        dk.solve(tour, seed=s, **ANTS).seconds / dk.solve(shop, seed=s).seconds for s in range(15)
    ]
    print(f"On 100 cities they take {statistics.median(ratios):.2f} times the paper's run")


def scikit_opt(tour, seed):
    from sko.ACA import ACA_TSP

    np.int = int  # it uses this name, which NumPy has removed
    np.random.seed(seed)
    table = tour.distances
    colony = ACA_TSP(lambda x: table[x, np.roll(x, -1)].sum(), tour.n, 10, 1, table + 1e-3)
    end = time.perf_counter() + SECONDS
    while time.perf_counter() < end:  # the last iteration may overrun, in its favour
        best, _ = colony.run(1)
    return best + 1


def python_tsp(tour, seed):
    from python_tsp.heuristics import solve_tsp_local_search

    random.seed(seed)
    end, found = time.perf_counter() + SECONDS, []
    while (left := end - time.perf_counter()) > 0:  # 2-opt, with restarts
        found.append(solve_tsp_local_search(tour.distances, max_processing_time=left)[0])
    return min((np.array(order) + 1 for order in found), key=tour.cost)


def peers():
    solvers = {
        "aco": lambda tour, seed: (
            dk.solve(tour, algorithm="aco", seconds=SECONDS, seed=seed).sequence
        ),
        "ils": lambda tour, seed: (
            dk.solve(tour, algorithm="ils", seconds=SECONDS, seed=seed).sequence
        ),
        "scikit-opt": scikit_opt,
        "python-tsp": python_tsp,
    }
    tours = [tour for tour in map(dk.load, SUITES["tsplib"]) if 48 <= tour.n <= 280]
    for name, solver in solvers.items():
        gaps = {}
        for tour in tours:
            cost = statistics.mean(tour.cost(solver(tour, seed)) for seed in (1, 2, 3))
            gaps[tour.name] = round(100 * (cost / dk.reference(tour).cost - 1), 2)
        print(f"{name}: mean {statistics.mean(gaps.values()):.2f}, {gaps}")


if __name__ == "__main__":
    for part in sys.argv[1:] or ["large", "ants", "peers"]:
        globals()[part]()
