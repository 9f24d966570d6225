"""The ants of `algorithms/aco.py`."""

import math
from typing import NamedTuple

import numpy as np

from .compiler import U, inline, kernel
from .randomness import uniform
from .tables import Tables


class Heuristic(NamedTuple):
    """The ATCS index to the power beta is exp(fixed[job before, job] - per_slack * slack)."""

    fixed: np.ndarray
    per_slack: float
    # The same as factors, which spare an exp for every job at every step.
    appeal: np.ndarray
    urgency: np.ndarray  # at time 0; all 0 if it would underflow


def new_heuristic(tables: Tables, fixed: np.ndarray, per_slack: float) -> Heuristic:
    exponents = -per_slack * (tables.due - tables.processing)
    safe = abs(exponents).max() < 300
    urgency = np.exp(exponents) if safe else np.zeros(len(exponents))
    return Heuristic(fixed, per_slack, np.exp(fixed - fixed.max()), urgency)


@inline
def _weigh(
    tables: Tables, heuristic: Heuristic, trail: np.ndarray, previous: int, time: int,
    waiting: np.ndarray, running: np.ndarray,
) -> float:  # fmt: skip
    """Fill `running` with the running total of the waiting jobs' chances, in any scale."""
    total, growth = 0.0, math.exp(min(heuristic.per_slack * time, 300.0))
    appeal, fixed = heuristic.appeal[previous], heuristic.fixed[previous]
    for k in range(U(len(waiting))):
        job = U(waiting[k])
        total += trail[job] * appeal[job] * min(1.0, heuristic.urgency[job] * growth)
        running[k] = total
    if total > 1e-200:
        return total
    total, highest = 0.0, -math.inf  # the factors have underflowed: use the logarithms
    for k, job in enumerate(waiting):
        slack = max(0, tables.due[job] - tables.processing[job] - time)
        running[k] = fixed[job] - heuristic.per_slack * slack
        highest = max(highest, running[k])
    for k, job in enumerate(waiting):
        total += trail[job] * math.exp(running[k] - highest)
        running[k] = total
    return total


@kernel
def build(
    tables: Tables,
    heuristic: Heuristic,
    scent: np.ndarray,
    by_place: bool,
    orders: np.ndarray,
    waiting: np.ndarray,
    running: np.ndarray,
    rng: np.ndarray,
) -> None:
    """Let an ant fill each row of `orders`. `scent` is the trails to the power alpha."""
    n = len(waiting)
    for ant in range(len(orders)):
        for k in range(n):
            waiting[k] = k + 1
        time = previous = 0
        for place in range(n):
            count, trail = n - place, scent[place if by_place else previous]
            total = _weigh(tables, heuristic, trail, previous, time, waiting[:count], running)
            mark, chosen = uniform(rng) * total, 0
            for k in range(U(count - 1)):
                chosen += running[k] <= mark
            orders[ant, place] = following = waiting[chosen]
            for k in range(U(chosen), U(count - 1)):
                waiting[k] = waiting[k + U(1)]
            time += tables.setup[previous, following] + tables.processing[following]
            previous = following
