"""Evaluating sequences and charging the budget for it, whatever the kind of problem."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from ..decimals import from_whole
from ..instance import Instance
from ..kernels.timeline import score
from ..metric import Sequence
from ..problem import Problem
from .budget import Budget


def as_sequence(jobs: Any) -> Sequence:
    """A Sequence, unchecked: for orders that our own code made."""
    return tuple.__new__(Sequence, jobs.tolist() if isinstance(jobs, np.ndarray) else jobs)


class Judge:
    """Calls a Python cost function, one sequence at a time."""

    cost_type: type = object  # whatever the function returns is kept as it is
    unscored: Any = math.inf

    def __init__(self, problem: Problem | Instance, budget: Budget, target: float | None) -> None:
        self.problem, self.budget = problem, budget
        self.goal: Any = target

    def cost(self, order: tuple[int, ...]) -> Any:
        assert isinstance(self.problem, Problem)
        return self.problem._checked_cost(as_sequence(order))

    def in_user_units(self, cost: Any) -> Any:
        return cost

    def charge(self, evaluations: int, lowest_cost: Any) -> None:
        if self.goal is not None and lowest_cost <= self.goal:
            self.budget.stop("target")
        self.budget.spend(evaluations)

    def score(self, positions: np.ndarray, costs: np.ndarray) -> int:
        """Fill in the costs of as many rows as the budget allows, and return that number."""
        for i, order in enumerate(positions.tolist()):
            costs[i] = self.cost(order)
            self.charge(1, costs[i])
            if not self.budget.left:
                return i + 1
        return len(positions)


class InstanceJudge(Judge):
    """Uses the compiled cost of a scheduling instance, in its whole-number units."""

    cost_type = np.int64
    unscored = 2**63 - 1
    problem: Instance

    def __init__(self, instance: Instance, budget: Budget, target: float | None) -> None:
        super().__init__(instance, budget, target)
        goal = math.floor(Fraction(str(target or 0)) * instance._cost_scale)
        self.goal = min(max(goal, 0), self.unscored)  # no schedule can beat a cost of 0
        score(instance._tables, np.zeros((0, 1), np.int64), np.zeros(0, np.int64), 0)  # compile

    def cost(self, order: tuple[int, ...]) -> int:
        return self.problem._whole_cost(order)

    def in_user_units(self, cost: Any) -> Any:
        plain = cost.item() if isinstance(cost, np.generic) else cost
        return from_whole(plain, self.problem._cost_scale)

    def charge(self, evaluations: int, lowest_cost: Any) -> None:
        if lowest_cost == 0:
            self.budget.stop("optimal")
        super().charge(evaluations, lowest_cost)

    def score(self, positions: np.ndarray, costs: np.ndarray) -> int:
        affordable = positions[: max(1, self.budget.left)]
        count = score(self.problem._tables, affordable, costs, self.goal)
        self.charge(count, costs[count - 1])
        return count
