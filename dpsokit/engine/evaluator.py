"""Evaluating sequences, charging the budget for it, and keeping the best."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from .._support.decimals import from_whole
from ..kernels.timeline import score
from ..metric import as_sequence
from ..problems.instance import Instance, cost_scale_of, tables_of
from ..problems.problem import Problem, checked_cost
from .budget import Budget, RunOver

Order = tuple[int, ...]


class Best(NamedTuple):
    cost: Any
    order: np.ndarray
    iteration: int


class Evaluator:
    """Calls a Python cost function, one sequence at a time."""

    cost_type: type = object  # whatever the function returns is kept as it is

    def __init__(self, problem: Any, budget: Budget, target: float | None) -> None:
        self.problem, self.budget = problem, budget
        self.goal: Any = target
        self.best: Best | None = None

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

    def score(self, positions: np.ndarray, costs: np.ndarray) -> int:
        """Fill in the costs of as many rows as the budget allows, and return that number."""
        for i, order in enumerate(positions.tolist()):
            costs[i] = self.evaluate(order)
            if self.budget.stop_reason:
                return i + 1
        return len(positions)

    def charge(self, evaluations: int, cost: Any, order: Any) -> None:
        """Count some evaluations, the best of which was this."""
        if self.best is None or cost < self.best.cost:
            self.best = Best(cost, np.array(order, np.int64), self.budget.iterations)
        if self.goal is not None and cost <= self.goal:
            self.budget.stop("target")
        self.budget.spend(evaluations)

    def prefer(self, cost: Any, order: Any) -> None:
        """Where a local search ends wins a tie with anything else from this iteration."""
        best = self.best
        if best and cost == best.cost and best.iteration == self.budget.iterations:
            self.best = Best(cost, np.array(order, np.int64), best.iteration)


class CompiledEvaluator(Evaluator):
    """Uses the compiled cost of a scheduling instance, in its whole-number units."""

    cost_type = np.int64

    def __init__(self, instance: Instance, budget: Budget, target: float | None) -> None:
        super().__init__(instance, budget, target)
        self.tables, self._scale = tables_of(instance), cost_scale_of(instance)
        goal = math.floor(Fraction(str(target)) * self._scale) if target else 0
        self.goal = min(max(goal, 0), 2**63 - 1)  # no schedule can beat a cost of 0
        self._one = np.zeros((1, instance.n), np.int64), np.zeros(1, np.int64)
        score(self.tables, *self._one, 0)  # compile

    def cost(self, order: Order) -> int:
        row, cost = self._one
        row[0] = order
        score(self.tables, row, cost, 0)
        return cost.item()

    def in_user_units(self, cost: Any) -> Any:
        return from_whole(cost, self._scale)

    def score(self, positions: np.ndarray, costs: np.ndarray) -> int:
        if self.budget.stop_reason:
            raise RunOver
        count = score(self.tables, positions[: max(1, self.budget.left)], costs, self.goal)
        leader = costs[:count].argmin()
        self.charge(count, costs.item(leader), positions[leader])
        return count

    def charge(self, evaluations: int, cost: Any, order: Any) -> None:
        if cost == 0:
            self.budget.stop("optimal")
        super().charge(evaluations, cost, order)


def evaluator_for(problem: Instance | Problem, budget: Budget, target: float | None) -> Evaluator:
    kind = CompiledEvaluator if isinstance(problem, Instance) else Evaluator
    return kind(problem, budget, target)  # type: ignore[arg-type]
