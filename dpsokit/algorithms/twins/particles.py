"""The compiled twins of dpso, rps and ils: the same runs, with a row of an array for a particle."""

from typing import Any

import numpy as np

from ...engine.search import Population, Search, Steps
from ...kernels import motion
from ...kernels.metric import new_queues
from ...metric import as_sequence, as_velocity


class Particles(Steps):
    """Move, evaluate, improve the leader, update the bests. Each twin has its own move."""

    def __init__(self, search: Search, m: int) -> None:
        n = search.problem.n
        self.search, self.m, self.queues = search, m, new_queues(n)
        self._keep(np.zeros((0, n), np.int64), np.zeros((0, n + 1), np.int64), np.zeros(0))
        self.move(np.zeros(n, np.int64))  # with no particles yet, this only compiles

    def move(self, global_best: np.ndarray) -> None:
        """Write the next positions to `moved`."""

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

        self.iterate()
        if len(improved := (self.costs < self.personal_costs).nonzero()[0]):
            self.personal_bests[improved] = self.positions[improved]
            self.personal_costs[improved] = self.costs[improved]
        return True

    def iterate(self) -> None:
        self.move(self.search.best.order)
        self.take_up(0, self.m)
        if self.search.local_search:
            self.improve(self.costs.argmin())

    def take_up(self, first: int, stop: int) -> None:
        """Evaluate some of `moved`. Particles that the budget does not reach stay behind."""
        stop = first + self.search.evaluator.score(self.moved[first:stop], self.moved_costs[first:])
        self.positions[first:stop] = self.moved[first:stop]
        self.costs[first:stop] = self.moved_costs[first:stop]

    def improve(self, i: Any) -> None:
        order = self.positions[i].copy()  # an interrupt must not leave it half changed
        self.costs[i] = self.search.improve(order, self.costs.item(i))
        self.positions[i] = order

    def population(self) -> Population | None:
        return Population(self.positions, self.costs.tolist()) if len(self.positions) else None

    def shown(self) -> dict[str, Any]:
        return {
            "velocities": [as_velocity(enumerate(row)) for row in self.velocities.tolist()],
            "personal_bests": [as_sequence(row) for row in self.personal_bests.tolist()],
        }


class Dpso(Particles):
    def __init__(
        self, search: Search, w: float, c1: float, c2: float, m: int, update: str, topology: str
    ) -> None:
        self.weights, self.chained = (w, c1, c2), update == "chained"
        self.ring = (np.arange(m) + np.array([[0], [-1], [1]])) % m if topology == "ring" else None
        super().__init__(search, m)

    def move(self, global_best: np.ndarray) -> None:
        guides = global_best[None]
        if self.ring is not None and len(self.positions):
            best = self.personal_costs[self.ring].argmin(axis=0)
            guides = self.personal_bests[self.ring[best, np.arange(self.m)]]
        motion.fly(
            self.positions, self.velocities, self.personal_bests, guides,
            self.weights, self.chained, self.moved, self.queues, self.search.rng.state,
        )  # fmt: skip


class Rps(Particles):
    def __init__(self, search: Search, m: int, sigma: float) -> None:
        self.sigma = sigma
        super().__init__(search, m)

    def move(self, global_best: np.ndarray) -> None:
        rng = self.search.rng.state
        motion.scatter(self.positions, self.velocities, self.sigma, self.moved, self.queues, rng)


class Ils(Particles):
    def __init__(self, search: Search, m: int, chains: int) -> None:
        self.chains = chains
        super().__init__(search, max(m, chains))

    def survivors(self, costs: np.ndarray) -> Any:
        return costs.argsort(kind="stable")[: self.chains]

    def iterate(self) -> None:
        for i in range(len(self.positions)):
            self.improve(i)
