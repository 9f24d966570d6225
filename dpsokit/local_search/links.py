"""The local search for tours: 2-opt and exchanges of blocks among near cities, with kicks."""

from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from .._support.stream import Stream
from ..engine.evaluator import CompiledEvaluator
from ..kernels.tours import Roads, Route, descend, length

NEIGHBOURS = 10  # a new link goes only to one of this many nearest cities

_roads: WeakKeyDictionary[Any, Roads] = WeakKeyDictionary()  # the same for every seed


class CompiledLinkSearch:
    """Descend. Then, as often as there are cities: kick, descend, and keep unless it is worse."""

    def __init__(self, evaluator: CompiledEvaluator, rng: Stream) -> None:
        tour, distance = evaluator.problem, evaluator.tables.setup
        if tour not in _roads:
            near = np.zeros((tour.n + 1, min(NEIGHBOURS, tour.n - 1)), np.int64)
            for city in range(1, tour.n + 1):
                others = np.argsort(distance[city, 1:], kind="stable") + 1
                near[city] = others[others != city][:NEIGHBOURS]
            _roads[tour] = Roads(distance, near, tour.symmetric)
        self._evaluator, self._rng, self._roads = evaluator, rng, _roads[tour]
        order = np.arange(1, tour.n + 1, dtype=np.int64)
        self._route = Route(order.copy(), *np.zeros((3, tour.n + 1), np.int64))
        descend(self._roads, self._route, order, False, 1, rng.state)  # compile
        length(distance, order)

    def __call__(self, order: np.ndarray, cost: int) -> int:
        budget, route = self._evaluator.budget, self._route
        kicks = len(order) if len(order) > 3 else 0
        for attempt in range(1 + kicks):
            if budget.stop_reason:
                break
            tried = descend(self._roads, route, order, attempt > 0, budget.left, self._rng.state)
            new = int(length(self._roads.distance, route.city))
            if new <= cost:
                order[:], cost = route.city, new
            self._evaluator.charge(int(tried), cost, order)
        return cost
