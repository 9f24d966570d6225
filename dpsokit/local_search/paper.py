"""The paper's local search. Its plain form runs for real when the cost is a Python function."""

from collections.abc import Callable

import numpy as np

from .._support.stream import Stream
from ..engine.evaluator import CompiledEvaluator, Order
from ..kernels.paper_search import run_rounds
from ..kernels.timeline import new_timeline

Cost = Callable[[Order], float]

# Evaluations x jobs in one call of the kernel: few enough that limits and Ctrl-C are noticed soon.
_WORK_PER_CALL = 5_000_000


def inserted(order: Order, a: int, b: int) -> Order:
    """The job at place a is taken out and put back at place b. The jobs between them shift."""
    jobs = list(order)
    jobs.insert(b - 1, jobs.pop(a - 1))
    return tuple(jobs)


def swapped(order: Order, a: int, b: int) -> Order:
    """The jobs at places a and b change places."""
    jobs = list(order)
    jobs[a - 1], jobs[b - 1] = jobs[b - 1], jobs[a - 1]
    return tuple(jobs)


def paper_search(best: Order, best_cost: float, cost: Cost, rng: Stream) -> Order:
    """S-LS: kick, improve by random insertions and swaps, keep if no worse."""
    n = len(best)
    for _ in range(max(1, n // 5)):
        current = inserted(inserted(best, *rng.two_places(n)), *rng.two_places(n))
        current_cost = cost(current)
        rounds_left = n * (n - 1)
        while rounds_left:
            for move in (inserted, swapped):
                candidate = move(current, *rng.two_places(n))
                if (candidate_cost := cost(candidate)) < current_cost:
                    current, current_cost = candidate, candidate_cost
                    break  # the round starts again
            else:
                rounds_left -= 1  # two failures in a row
        if current_cost <= best_cost:
            best, best_cost = current, current_cost
    return best


class CompiledPaperSearch:
    """Makes the moves of `paper_search` in a kernel, a stretch of rounds at a time."""

    def __init__(self, evaluator: CompiledEvaluator, rng: Stream) -> None:
        self._evaluator, self._rng, self._line = evaluator, rng, new_timeline(evaluator.problem.n)
        self._run(np.zeros(evaluator.problem.n, np.int64), 0, 0, 0)  # compile

    def _run(self, order: np.ndarray, cost: int, first: int, stop: int) -> tuple[int, int]:
        evaluator = self._evaluator
        limits = evaluator.budget.left, evaluator.goal
        return run_rounds(
            evaluator.tables, self._line, order, cost, first, stop, *limits, self._rng.state
        )

    def __call__(self, order: np.ndarray, cost: int) -> int:
        n = len(order)
        rounds, stride = max(1, n // 5) * n * (n - 1), _WORK_PER_CALL // n
        for first in range(0, rounds, stride):
            if self._evaluator.budget.stop_reason:
                break
            cost, made = map(int, self._run(order, cost, first, min(first + stride, rounds)))
            self._evaluator.charge(made, cost, order)
        return cost
