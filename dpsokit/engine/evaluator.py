"""Evaluating sequences, charging the budget for it, and keeping the best."""

import math
import struct
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from .._support.decimals import from_whole
from ..errors import InputError, check_permutation
from ..kernels.tables import ORDER, PLACE, new_sheet
from ..metric import Sequence, as_sequence
from ..problems.problem import checked_cost
from ..problems.traits import cost_scale_of, tables_of
from .budget import Budget, RunOver

Order = tuple[int, ...]


class Best(NamedTuple):
    cost: Any
    order: np.ndarray
    iteration: int


def checked_sequence(jobs: Any, n: int, user: str) -> Sequence:
    if type(jobs) is Sequence and len(jobs) == n:
        return jobs
    try:
        return as_sequence(check_permutation(jobs, n))
    except InputError as error:
        raise InputError(f"{user} got no sequence of this problem. {error}") from None


class Evaluator:
    """Calls a Python cost function, one sequence at a time."""

    cost_type: type = object  # whatever the function returns is kept as it is
    lowest: int | None = None  # a cost that nothing can beat

    def __init__(self, problem: Any, budget: Budget, target: float | None) -> None:
        self.problem = problem
        self.budget = budget
        self.goal: Any = target
        self.best: Best | None = None
        self.improvements: list[tuple[int, float]] = []  # evaluations, and the new best cost

    def cost(self, order: Order) -> Any:
        """The cost in the search's own units, not counted."""
        return checked_cost(self.problem, as_sequence(order))

    def in_user_units(self, cost: Any) -> Any:
        return cost

    def evaluate(self, order: Order) -> Any:
        """The cost, counted. With no budget left, this ends the caller."""
        if self.budget.stop_reason:
            raise RunOver
        cost = self.cost(order)
        self.charge(1, cost, order)
        return cost

    def check_and_evaluate(self, jobs: Any) -> tuple[Order, Any]:
        """For `run.cost`, which has looked at the limits, but may be given anything."""
        order = checked_sequence(jobs, self.problem.n, "run.cost")
        return order, self.evaluate(order)

    def score(self, positions: np.ndarray, costs: np.ndarray) -> int:
        """Fill in the costs of as many rows as the budget allows, and return that number."""
        for i, order in enumerate(positions.tolist()):
            costs[i] = self.evaluate(order)
            if self.budget.stop_reason:
                return i + 1
        return len(positions)

    def charge(self, evaluations: int, cost: Any, order: Any) -> None:
        """Count some evaluations, the best of which was this."""
        budget = self.budget
        if self.best is None or cost < self.best.cost:
            self.best = Best(cost, np.array(order, np.int64), budget.iterations)
            self.improvements.append((budget.evaluations + evaluations, self.in_user_units(cost)))
            if self.goal is not None and cost <= self.goal:
                budget.stop("optimal" if cost == self.lowest else "target")
        budget.spend(evaluations)

    def prefer(self, cost: Any, order: Any) -> None:
        """Where a local search ends wins a tie with anything else from this iteration."""
        best = self.best
        if best and cost == best.cost and best.iteration == self.budget.iterations:
            self.best = Best(cost, np.array(order, np.int64), best.iteration)


class CompiledEvaluator(Evaluator):
    """Uses a problem's compiled cost, in its whole-number units."""

    cost_type = np.int64
    lowest = 0

    def __init__(self, problem: Any, budget: Budget, target: float | None) -> None:
        super().__init__(problem, budget, target)
        self.tables = tables_of(problem)
        self._scale = cost_scale_of(problem)
        goal = math.floor(Fraction(str(target)) * self._scale) if target else 0
        self.goal = min(max(goal, 0), 2**63 - 1)
        self._sheet = new_sheet(self.tables)
        self._link()

    def _link(self) -> None:
        self._score, self._score_one = self.problem._kernels  # noqa: SLF001
        self._pack = struct.Struct(f"{self.problem.n}q").pack  # quicker than numpy's conversion
        self._order = self._sheet[ORDER, :-1].data.cast("B")
        self._places = self._sheet[PLACE].data
        self._score(self.tables, self._sheet[:0, 1:].copy(), self._sheet[0], 0)  # compile
        self._score_one(self.tables.setup, self._sheet)

    def __getstate__(self) -> dict[str, Any]:
        links = ("_score", "_score_one", "_pack", "_order", "_places")
        return {name: value for name, value in vars(self).items() if name not in links}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._link()

    def cost(self, order: Order) -> int:
        """-1 if the order is no permutation."""
        self._order[:] = self._pack(*order)
        return self._score_one(self.tables.setup, self._sheet)

    def check_and_evaluate(self, jobs: Any) -> tuple[Order, Any]:
        """The kernel checks the order. Whatever is unusual takes the slow way, for its message."""
        if type(jobs) is np.ndarray:
            jobs = jobs.tolist()
        if type(jobs) not in (list, Sequence, tuple):
            return super().check_and_evaluate(jobs)
        order = tuple(jobs)
        try:
            cost = self.cost(order)
        except (struct.error, TypeError):
            cost = -1
        if cost < 0 or order[self._places[1]] is True:  # True would pass for job 1
            return super().check_and_evaluate(order)
        self.charge(1, cost, order)
        return order, cost

    def in_user_units(self, cost: Any) -> Any:
        return from_whole(cost, self._scale)

    def score(self, positions: np.ndarray, costs: np.ndarray) -> int:
        if self.budget.stop_reason:
            raise RunOver
        count = self._score(self.tables, positions[: max(1, self.budget.left)], costs, self.goal)
        leader = costs[:count].argmin()
        self.charge(count, costs.item(leader), positions[leader])
        return count
