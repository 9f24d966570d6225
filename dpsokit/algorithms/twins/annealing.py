"""The twin of sa, on an Instance."""

import numpy as np

from ...engine.budget import UNLIMITED
from ...engine.evaluator import CompiledEvaluator
from ...engine.search import Population, Search, Steps
from ...kernels.annealing import Temperature, anneal
from ...kernels.timeline import new_timeline, retime
from ...local_search.paper import inserted, swapped
from ...problems.traits import Traits

_WORK_PER_CALL = 5_000_000  # moves x jobs


class Sa(Steps):
    @classmethod
    def suits(cls, kind: Traits) -> bool:
        return "paper" in kind.compiled_searches  # it prices the same moves in the same way

    def __init__(self, search: Search, heat: float, cooling: float, moves: int) -> None:
        assert isinstance(search.evaluator, CompiledEvaluator)
        self.search = search
        self.evaluator = search.evaluator
        self.line = new_timeline(search.problem.n)
        self.heat, self.cooling, self.moves = heat, cooling, moves
        self.hot: float | None = None
        self.current: Population | None = None
        retime(self.evaluator.tables, self.line, 1)  # compile
        self._anneal(np.zeros(search.problem.n, np.int64), 0, 0)

    def _anneal(self, best: np.ndarray, cost: int, moves: int) -> tuple[int, int]:
        evaluator, budget = self.evaluator, self.search.budget
        least = budget.share_used(timed=budget.max_evaluations == UNLIMITED)
        counts = budget.evaluations, budget.max_evaluations
        heat = Temperature(self.hot or 0.0, self.cooling, float(least), *counts)
        rng = self.search.rng.state
        cost, made = anneal(
            evaluator.tables, self.line, heat, best, cost, moves, evaluator.goal, rng
        )
        return int(cost), int(made)

    def advance(self) -> bool:
        search, evaluator, line, rng = self.search, self.evaluator, self.line, self.search.rng
        if self.current is None:
            line.job[1:-1] = search.starts.take(1)[0][0]
            evaluator.evaluate(tuple(line.job[1:-1].tolist()))
            retime(evaluator.tables, line, 1)
        else:
            if self.hot is None:
                x, changes = tuple(line.job[1:-1].tolist()), 0
                for _ in range(50):
                    places = rng.two_places(len(x))
                    y = (inserted if rng.random() < 0.5 else swapped)(x, *places)
                    changes += abs(evaluator.evaluate(y) - self.current.costs[0])
                self.hot = self.heat * changes / 50
            left, best, cost = self.moves, search.best.order.copy(), search.best.cost
            while left and search.budget.left:
                moves = min(left, search.budget.left, 1 + _WORK_PER_CALL // len(best))
                cost, made = self._anneal(best, cost, moves)
                evaluator.charge(made, cost, best)
                left -= made
            if left:  # the function would not reach its yield
                return True
        self.current = Population(line.job[None, 1:-1].copy(), [line.cost_before.item(-1)])
        return True

    def population(self) -> Population | None:
        return self.current
