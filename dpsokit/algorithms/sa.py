"""Simulated annealing in its textbook form. It is a local search itself, so it calls no other."""

import math

from dpsokit.engine.run import Populations, Run


def sa(run: "Run", heat: float = 0.1, cooling: float = 0.1, moves: int = 1000) -> "Populations":
    """Try random insertions and swaps, and accept a worse one less often as the budget runs out.

    Args:
        heat: The first temperature, as a share of what a random move changes the cost by.
        cooling: The last temperature, as a share of the first.
        moves: How many make an iteration. This only spaces out the history.
    """

    def neighbour(order: "tuple[int, ...] | list[int]") -> list[int]:
        jobs, (a, b) = list(order), run.rng.two_places(len(order))
        if run.rng.random() < 0.5:
            jobs.insert(b - 1, jobs.pop(a - 1))
        else:
            jobs[a - 1], jobs[b - 1] = jobs[b - 1], jobs[a - 1]
        return jobs

    x = list(run.starts(1)[0])
    cost = run.cost(x)
    yield [x]

    changes = [abs(run.cost(neighbour(x)) - cost) for _ in range(50)]
    hot = heat * float(sum(filter(math.isfinite, changes))) / 50
    while True:
        for _ in range(moves):
            y, temperature = neighbour(x), hot * cooling**run.progress
            # A rise is accepted with the chance exp(-rise / temperature).
            allowed = -temperature * math.log(1 - run.rng.random())
            if (new := run.cost(y)) <= cost or new - cost <= allowed:
                x, cost = y, new
        yield [x]
