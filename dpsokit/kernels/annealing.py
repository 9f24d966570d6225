"""The moves of `algorithms/sa.py`, priced with the timeline's lower bound."""

import math
from typing import NamedTuple

import numpy as np

from .compiler import kernel
from .metric import copy
from .randomness import two_places, uniform
from .tables import Tables
from .timeline import Timeline, insert, insertion_cost, retime, swap_cost


class Temperature(NamedTuple):
    """It is hot * cooling ** progress, where progress is at least `least`."""

    hot: float
    cooling: float
    least: float
    evaluations: int
    max_evaluations: int


@kernel
def anneal(
    tables: Tables,
    line: Timeline,
    heat: Temperature,
    best: np.ndarray,
    best_cost: int,
    moves: int,
    goal: int,
    rng: np.ndarray,
) -> tuple[int, int]:
    """Try some moves on `line`, and keep `best` up to date. Returns its cost, and the count."""
    n = len(best)
    cost, made = line.cost_before[n + 1], 0
    # The temperature only falls, so a rise that is too large now stays so for the whole call.
    warmest = heat.hot * heat.cooling ** max(heat.least, heat.evaluations / heat.max_evaluations)
    while made < moves and best_cost > goal:
        a, b = two_places(rng, n)
        inserting, chance = uniform(rng) < 0.5, -math.log(1 - uniform(rng))
        limit = cost + min(int(min(warmest * chance, 4e18)) + 1, 2**63 - 1 - cost)
        if inserting:
            new = insertion_cost(tables, line, a, b, limit)
        else:
            new = swap_cost(tables, line, min(a, b), max(a, b), limit)
        made += 1
        if new >= limit:
            continue
        progress = max(heat.least, (heat.evaluations + made - 1) / heat.max_evaluations)
        if new <= cost or new - cost <= heat.hot * heat.cooling**progress * chance:
            if inserting:
                insert(line.job, a, b)
            else:
                line.job[a], line.job[b] = line.job[b], line.job[a]
            cost = retime(tables, line, min(a, b))
            if cost < best_cost:
                best_cost = cost
                copy(line.job[1 : n + 1], best)
    return best_cost, made
