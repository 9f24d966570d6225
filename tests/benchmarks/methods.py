"""Time beside DPSO, and how soon a run stops. Usage: python tests/benchmarks/methods.py"""

import signal
import statistics
import threading
import time

import dpsokit as dk

METHODS = {"ring": {"topology": "ring"}} | {
    name: {"algorithm": name} for name in ("aco", "keys", "sa", "ga")
}
ANTS = {"algorithm": "aco", "local_search": "none", "evaluations": 30_000}


def time_beside_dpso():
    print("A run on 60 jobs, as a multiple of the time of DPSO's full run:")
    instances = [dk.load(f"own_{k}") for k in (1, 2, 5, 6, 7, 8, 9, 10, 11, 12)]  # no cost of 0
    for name, options in (METHODS | {"30,000 ants": ANTS}).items():
        ratios = [
            dk.solve(each, seed=1, **options).seconds / dk.solve(each, seed=1).seconds
            for each in instances
        ]
        print(f"  {name:12} median {statistics.median(ratios):.1f}, most {max(ratios):.1f}")


def stopping():
    print("At 600 jobs, the longest wait after a limit of time, and after Interrupt:")
    large = dk.generate(600, seed=1)
    for name, options in METHODS.items():
        late, deaf = [], []
        for search in ("paper", "none"):
            chosen = options if name == "sa" else options | {"local_search": search}
            for seconds in (0.3, 0.7, 1.1):
                late.append(dk.solve(large, seconds=seconds, seed=1, **chosen).seconds - seconds)
                threading.Timer(seconds, signal.raise_signal, [signal.SIGINT]).start()
                began = time.perf_counter()
                try:
                    dk.solve(large, seconds=60, seed=1, **chosen)
                except KeyboardInterrupt:
                    deaf.append(time.perf_counter() - began - seconds)
        print(f"  {name:12} {max(late):.2f} s, {max(deaf):.2f} s")


if __name__ == "__main__":
    time_beside_dpso()
    stopping()
