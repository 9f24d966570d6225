"""The twin of aco."""

from typing import Any

import numpy as np

from ...engine.search import Search
from ...kernels.ants import build, new_heuristic
from ...problems.rules import log_heuristic
from ...problems.traits import Traits
from .particles import Particles

_WORK_PER_CALL = 2_000_000  # choices weighed before the limits are looked at again


class Aco(Particles):
    @classmethod
    def suits(cls, kind: Traits) -> bool:
        return kind.heuristic != "function"

    def __init__(
        self, search: Search, m: int, alpha: float, beta: float, rho: float, trails: str
    ) -> None:
        problem, n = search.problem, search.problem.n
        self.alpha, self.rho, self.trails = alpha, rho, trails
        self.trail = np.ones((n + 1, n + 1))
        self.tables, fixed, slack_unit = log_heuristic(problem)
        fixed *= beta
        fixed[:, 0] = fixed[:, 1:].min()  # job 0 is never chosen
        self.heuristic = new_heuristic(self.tables, fixed, beta / slack_unit)
        self.room = np.zeros(n, np.int64), np.zeros(n)
        super().__init__(search, m)
        self._build(self.moved, self.trail)  # compile

    def _build(self, orders: np.ndarray, scent: np.ndarray) -> None:
        by_place, rng = self.trails == "places", self.search.rng.state
        build(self.tables, self.heuristic, scent, by_place, orders, *self.room, rng)

    def iterate(self) -> None:
        search, n = self.search, self.search.problem.n
        scent = self.trail if self.alpha == 1 else self.trail**self.alpha
        step = 1 + _WORK_PER_CALL // n**2
        for first in range(0, self.m, step):
            self._build(self.moved[first : first + step], scent)
            self.take_up(first, first + step)
        leader = self.costs.argmin()
        self.improve(leader)
        best = self.positions[leader]
        if self.trails != "none" and not search.budget.stop_reason:
            links = search.problem.links(best.tolist())
            self.trail *= 1 - self.rho
            self.trail[(np.arange(n), best) if self.trails == "places" else links] += self.rho
            np.maximum(self.trail, 0.002, out=self.trail)

    def shown(self) -> dict[str, Any]:
        return {"trails": self.trail}
