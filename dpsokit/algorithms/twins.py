"""The compiled twins of dpso, rps and ils: the same runs, with a row of an array for a particle."""

from typing import Any

import numpy as np

from ..engine.search import Population, Search, Steps
from ..kernels import motion
from ..kernels.metric import new_queues
from ..metric import as_sequence, as_velocity


class Particles(Steps):
    """Move, evaluate, improve the leader, update the bests. Each twin has its own move."""

    def __init__(self, search: Search, m: int) -> None:
        n = search.problem.n
        self.search, self.m, self.queues = search, m, new_queues(n)
        self._keep(np.zeros((0, n), np.int64), np.zeros((0, n + 1), np.int64), np.zeros(0))
        self.move(np.zeros(n, np.int64))  # with no particles yet, this only compiles

    def move(self, global_best: np.ndarray) -> bool:
        """Write the next positions to `moved`, and say whether there are any."""
        return False

    def survivors(self, costs: np.ndarray) -> Any:
        """Which starts become particles."""
        return slice(len(costs))

    def _keep(self, positions: np.ndarray, velocities: np.ndarray, costs: np.ndarray) -> None:
        self.positions, self.velocities, self.costs = positions, velocities, costs
        self.personal_bests, self.personal_costs = positions.copy(), costs.copy()
        self.moved, self.moved_costs = positions.copy(), costs.copy()

    def advance(self) -> bool:
        search, evaluator = self.search, self.search.evaluator
        if not len(self.positions):
            positions, velocities = search.starts.take(self.m)
            costs: np.ndarray = np.empty(self.m, evaluator.cost_type)
            kept = self.survivors(costs[: evaluator.score(positions, costs)])
            self._keep(positions[kept], velocities[kept], costs[kept])
            return True

        if self.move(search.best.order):
            count = evaluator.score(self.moved, self.moved_costs)  # the others stay behind
            self.positions[:count] = self.moved[:count]
            self.costs[:count] = self.moved_costs[:count]
        if search.local_search:
            leader = self.costs.argmin()
            order = self.positions[leader].copy()  # an interrupt must not leave it half changed
            self.costs[leader] = search.improve(order, self.costs.item(leader))
            self.positions[leader] = order
        if len(improved := (self.costs < self.personal_costs).nonzero()[0]):
            self.personal_bests[improved] = self.positions[improved]
            self.personal_costs[improved] = self.costs[improved]
        return True

    def population(self) -> Population | None:
        return Population(self.positions, self.costs.tolist()) if len(self.positions) else None

    def shown(self) -> dict[str, Any]:
        return {
            "velocities": [as_velocity(enumerate(row)) for row in self.velocities.tolist()],
            "personal_bests": [as_sequence(row) for row in self.personal_bests.tolist()],
        }


class Dpso(Particles):
    def __init__(self, search: Search, w: float, c1: float, c2: float, m: int, update: str) -> None:
        self.weights, self.chained = (w, c1, c2), update == "chained"
        super().__init__(search, m)

    def move(self, global_best: np.ndarray) -> bool:
        motion.fly(
            self.positions, self.velocities, self.personal_bests, global_best,
            self.weights, self.chained, self.moved, self.queues, self.search.rng.state,
        )  # fmt: skip
        return True


class Rps(Particles):
    def __init__(self, search: Search, m: int, sigma: float) -> None:
        self.sigma = sigma
        super().__init__(search, m)

    def move(self, global_best: np.ndarray) -> bool:
        rng = self.search.rng.state
        motion.scatter(self.positions, self.velocities, self.sigma, self.moved, self.queues, rng)
        return True


class Ils(Particles):
    def survivors(self, costs: np.ndarray) -> Any:
        return [costs.argmin()]
