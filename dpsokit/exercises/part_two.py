"""The exercises of lessons 10 to 12. Try them before you read on."""

import itertools
import math
import random
from collections import Counter
from typing import Any

import numpy as np

from ..algorithms.table import BUILT_IN
from ..engine.result import Result
from ..errors import check_permutation
from ..solver.swarm import Swarm
from .checking import Exercise, attempt, function, value
from .part_one import missed, short_runs

_TRAIL = np.array([[0, 0.2, 1, 0.4], [0, 0, 0.1, 0.9], [0, 0.8, 0, 0.2], [0, 0.3, 0.3, 0]])
_RINGS = [([5, 9, 7, 8, 3, 6, 4, 2], 1), ([4, 9, 7, 8, 3, 6, 5, 10, 11, 2], 2)]


def _informant(i: int, costs: list[int], reach: int) -> int:
    neighbours = [k % len(costs) for k in range(i - reach, i + reach + 1)]
    return min(neighbours, key=lambda k: costs[k])


def _keys_for(encode: Any) -> str | None:
    for order in ([2, 3, 1], [1, 2, 3, 4], [4, 1, 3, 5, 2]):
        keys = list(attempt(encode, order))
        if len(set(keys)) != len(order) or len(keys) != len(order):
            return f"For {order} you returned {keys}, not a different key for each job."
        decoded = (np.argsort(keys) + 1).tolist()
        if decoded != order:
            return f"For {order} you returned {keys}, which sorts into {decoded}."
    return None


def _chances(trails: list[float], indices: list[float], alpha: float, beta: float) -> np.ndarray:
    weights = np.power(trails, alpha) * np.power(indices, beta)
    return weights / weights.sum()


def _laid(trail: np.ndarray, sequence: list[int], rho: float) -> np.ndarray:
    new = (1 - rho) * trail
    new[[0, *sequence[:-1]], sequence] += rho
    return new


def _ant(ant: Any) -> str | None:
    rng = random.Random(1)
    walks = 4000
    seen = Counter(check_permutation(attempt(ant, _TRAIL, rng), 3) for _ in range(walks))
    for order in itertools.permutations((1, 2, 3)):
        steps = enumerate(itertools.pairwise((0, *order)))
        chance = math.prod(_TRAIL[i, j] / _TRAIL[i, order[k:]].sum() for k, (i, j) in steps)
        if abs(seen[order] / walks - chance) > 0.035:  # over four standard errors
            return (
                f"On the trails {_TRAIL.tolist()}, your ant built {order} in "
                f"{seen[order] / walks:.0%} of its walks. It should in {chance:.0%}."
            )
    return None


def _did_not_search(run: Result) -> bool:
    starts = Swarm(run.problem, m=3000, seed=run.seed).positions
    return len(run.improvements) < 2 or run.sequence in starts


def _entry(algorithm: Any, seeds: range, goal: int) -> str | None:
    if not callable(algorithm):
        return f"{algorithm!r:.100} is not a function."
    ours = [built_in.function for built_in in BUILT_IN.values()]
    # Watching for borrowed functions is slow, so only one run is watched.
    (watched,) = attempt(lambda: short_runs([1], algorithm=algorithm), without=ours)
    if watched.uncounted_evaluations:
        return "It gets costs that the budget does not count. Ask run.cost for every one."
    runs = short_runs(seeds[:3], algorithm=algorithm)
    if all(map(_did_not_search, runs)):
        return "It finds nothing better than its starts. (Here, run.improve does nothing.)"
    return missed(goal, runs + short_runs(seeds[3:], algorithm=algorithm))


EXERCISES = {
    "10-informant": function(
        _informant,
        lambda: ((i, costs, reach) for costs, reach in _RINGS for i in range(len(costs))),
        "Look at i - reach to i + reach, with i itself, modulo m. Return an index from 0 to m - 1.",
    ),
    "10-delay": value(
        lambda: math.ceil(30 // 2 / 2),
        "News goes both ways round. How far is the furthest particle, and how long is one step?",
    ),
    "10-encode": Exercise(
        _keys_for, "The key of job j is at index j - 1, and should grow with that job's place."
    ),
    "11-chances": function(
        _chances,
        lambda: [([1, 0.5], [0.5, 1], 1, 2), ([0.2, 1, 0.4], [1, 0.3, 0.6], 2, 0.5)],
        "Raise each trail to alpha and each index to beta, multiply, and divide by the total.",
    ),
    "11-ant": Exercise(
        _ant, "Start in row 0. Draw among the waiting jobs only, and move to the chosen job's row."
    ),
    "11-lay": function(
        _laid,
        lambda: [(_TRAIL, [2, 3, 1], 0.1), (_TRAIL, [1, 3, 2], 0.5)],
        "Evaporate everything first. Then add rho to each link, from row 0 on, and return it.",
    ),
    "12-restarts": function(
        lambda spent, reached: sum(spent) / sum(reached),
        lambda: [([100, 500, 300], [True, False, True]), ([40, 90, 90], [True, False, False])],
        "The failed runs were paid for too. Divide all the evaluations by the successes.",
    ),
    "12-entry": Exercise(  # the goal is the ring's mean on the same seeds
        lambda algorithm: _entry(algorithm, range(500, 530), 25_147),
        "Keep a change only if it is no worse, and yield now and then. See lesson 05.",
    ),
    "12-beat-the-climber": Exercise(  # the climber, at about 22,600, cannot get here by luck
        lambda algorithm: _entry(algorithm, range(500, 540), 21_700),
        "A climber is soon stuck. How could it use the rest of its run?",
    ),
}
