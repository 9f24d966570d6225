"""Holding a local search that runs in Python to the budget."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

import numpy as np

from .._support.stream import Stream
from ..engine.budget import RunOver
from ..engine.evaluator import Evaluator, Order
from ..errors import InputError, check_permutation
from ..metric import as_sequence
from .paper import paper_search


class PythonSearch:
    """A user's `search(sequence, cost, rng)`, or with none the plain form of the paper's."""

    def __init__(self, evaluator: Evaluator, rng: Stream, own: Callable[..., Any] | None) -> None:
        self._evaluator, self._rng, self._own = evaluator, rng, own

    def __call__(self, order: np.ndarray, cost: Any) -> Any:
        start = as_sequence(order.tolist())
        self._best: Order = start
        self._best_cost = cost
        with suppress(RunOver):
            if self._own is None:
                self._best = paper_search(start, cost, self._evaluate, self._rng)
            else:
                self._cost_for_user(self._own(start, self._cost_for_user, self._rng))
        order[:] = self._best
        return self._best_cost

    def _evaluate(self, order: Order) -> Any:
        cost = self._evaluator.evaluate(order)
        if cost <= self._best_cost:
            self._best, self._best_cost = order, cost
        return cost

    def _cost_for_user(self, jobs: Iterable[int]) -> Any:
        try:
            order = check_permutation(jobs, self._evaluator.problem.n)
        except InputError as error:
            raise InputError(f"The local search tried or returned no sequence. {error}") from None
        return self._evaluator.in_user_units(self._evaluate(order))
