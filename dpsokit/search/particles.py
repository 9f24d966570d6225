"""The particles of a swarm as arrays, one row each: where they start, and how they move."""

from collections.abc import Sequence as ListOf

import numpy as np

from ..errors import InputError
from ..kernels import motion
from ..kernels.metric import add, new_queues
from ..metric import Sequence
from ..randomness import Stream
from .judge import Judge
from .settings import Settings

MAX_SWARM_SIZE = 2_000_000  # particles x jobs; more would make one move take over 0.1 s


class Particles:
    """Positions, velocities, costs and bests. Creating them compiles the kernels they need."""

    def __init__(self, settings: Settings, judge: Judge, rng: Stream) -> None:
        m, n = settings.m, judge.problem.n
        if m * n > MAX_SWARM_SIZE:
            raise InputError(f"With {n:,} jobs, m can be at most {MAX_SWARM_SIZE // n:,}.")
        self._settings, self._judge, self._rng = settings, judge, rng
        self._queues, self._spare_velocity = new_queues(n), np.zeros(n + 1, np.int64)
        self.global_best = np.arange(1, n + 1, dtype=np.int64)
        self.global_cost = judge.unscored
        self._keep(np.tile(self.global_best, (0, 1)), np.zeros((0, n + 1), np.int64))
        # With no particles yet, these calls only compile.
        self.move()
        self.diversity()
        add(self.global_best, self._spare_velocity, self._queues)
        motion.randomise(self._spare_velocity, Stream().state)

    def _keep(self, positions: np.ndarray, velocities: np.ndarray) -> None:
        self.positions, self.velocities = positions, velocities
        self.personal_bests, self._moved = positions.copy(), positions.copy()
        self.costs: np.ndarray = np.full(
            len(positions), self._judge.unscored, self._judge.cost_type
        )
        self.personal_costs = self.costs.copy()

    def place(self, starts: ListOf[Sequence], exact: int) -> None:
        """Put the first `exact` particles on the starts, and the others a random velocity away.

        With no starts, every position is random. A budget below m leaves a smaller swarm.
        """
        m, n, rng = self._settings.m, len(self.global_best), self._rng
        positions, velocities = np.empty((m, n), np.int64), np.zeros((m, n + 1), np.int64)
        options = np.array(starts, np.int64)
        for i in range(m):
            motion.randomise(velocities[i], rng.state)
            if i < exact:
                positions[i] = options[i]
            elif starts:
                positions[i] = options[rng.between(0, len(starts) - 1)]
                add(positions[i], velocities[i], self._queues)
            else:
                keys = [rng.random() for _ in range(n)]
                positions[i] = np.argsort(keys) + 1
        costs: np.ndarray = np.empty(m, self._judge.cost_type)
        scored = self._judge.score(positions, costs)
        alone = self._settings.algorithm == "ils"
        kept = [costs[:scored].argmin()] if alone else list(range(scored))
        self._keep(positions[kept], velocities[kept])
        self.costs[:] = costs[kept]
        self.global_best[:] = self.positions[0]  # even if every cost is infinite
        self.update_bests()

    def move(self) -> None:
        """Update each velocity, and work out the position that it leads to."""
        s, room = self._settings, (self._moved, self._queues, self._rng.state)
        if s.algorithm == "dpso":
            motion.fly(
                self.positions, self.velocities, self.personal_bests, self.global_best,
                (s.w, s.c1, s.c2), s.update == "chained", *room,
            )  # fmt: skip
        elif s.algorithm == "rps":
            motion.scatter(self.positions, self.velocities, s.sigma, *room)

    def evaluate(self) -> None:
        """Take up the new positions. Particles that the budget does not reach stay behind."""
        scored = self._judge.score(self._moved, self.costs)
        self.positions[:scored] = self._moved[:scored]

    def update_bests(self) -> None:
        improved = self.costs < self.personal_costs
        np.copyto(self.personal_bests, self.positions, where=improved[:, None])
        np.copyto(self.personal_costs, self.costs, where=improved)
        leader = self.costs.argmin()
        if self.costs[leader] < self.global_cost:
            self.global_best, self.global_cost = self.positions[leader].copy(), self.costs[leader]

    def diversity(self) -> float:
        return motion.diversity(self.positions, self.global_best, self._spare_velocity)
