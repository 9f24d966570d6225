"""What an algorithm gets from the engine."""

from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias

import numpy as np

from .._support.stream import Stream
from ..kernels.motion import randomise
from ..metric import Sequence, Velocity, as_sequence, as_velocity
from ..problems.instance import Instance
from ..problems.problem import Problem
from .budget import UNLIMITED, RunOver
from .evaluator import Order, checked_sequence
from .search import Search

Populations: TypeAlias = Iterator[Iterable[Iterable[int]]]  # what an algorithm yields


class Run:
    """The first argument of an algorithm: its problem, its random numbers and its budget.

    An algorithm is a function `algorithm(run, **options)`. It yields a list of sequences, its
    population, once for its start and then after each iteration. It need not look at the limits,
    nor return anything: the engine ends it, and the answer is the best sequence evaluated.

    Attributes:
        problem: The `Instance` or `Problem`. It has `problem.n` jobs, numbered from 1.
        rng: A seeded `random.Random`. It also has `two_places(n)`, two different places from 1 to
            n; `normal(sigma)`; and `randoms(*shape)`, an array of `random()` values. The modules
            `random` and `np.random` are seeded for the run too.

    Example:
        >>> def shuffler(run, tries=10):
        ...     jobs = list(run.starts(1)[0])
        ...     while True:
        ...         for _ in range(tries):
        ...             run.rng.shuffle(jobs)
        ...             run.cost(jobs)
        ...         yield [run.best]
        >>> dk.solve(dk.load("paint"), algorithm=shuffler, tries=50, evaluations=500, seed=1)
        <Result of shuffler tries=50 evaluations=500 on paint: cost ... 500 evaluations, seed 1>
    """

    def __init__(self, search: Search, known: dict[Order, Any], shown: dict[str, Any]) -> None:
        self.problem: Instance | Problem = search.problem
        self.rng: Stream = search.rng
        self._search, self._evaluator = search, search.evaluator
        self._known, self._shown = known, shown  # the costs of the population and this iteration
        self._room = min(50_000, 6_000_000 // self.problem.n)

    @property
    def progress(self) -> float:
        """How much of the budget is used, from 0 to 1. Time counts if evaluations are unlimited."""
        budget = self._search.budget
        return budget.share_used(timed=budget.max_evaluations == UNLIMITED)

    @property
    def best(self) -> Sequence:
        """The best sequence evaluated so far."""
        best = as_sequence(self._search.best.order.tolist())
        self._search.referee.best = best
        return best

    def starts(self, m: int) -> list[Sequence]:
        """Sequences to start from, not yet evaluated.

        They are the user's `starts` and then sequences near those. With none given, they are near
        EDD, SPT and ATCS on an `Instance`, and random on a `Problem`.

        Args:
            m: How many.
        """
        return [as_sequence(row) for row in self._search.starts.take(m)[0].tolist()]

    def starts_and_velocities(self, m: int) -> tuple[list[Sequence], list[Velocity]]:
        """What `starts` gives, and the random velocity that took each to where it is.

        Args:
            m: How many.
        """
        positions, velocities = (rows.tolist() for rows in self._search.starts.take(m))
        return list(map(as_sequence, positions)), [as_velocity(enumerate(v)) for v in velocities]

    def random_velocity(self) -> Velocity:
        """Moves for n/4 to n/2 of the jobs, each by up to n/3 places either way."""
        displacements = np.zeros(self.problem.n + 1, np.int64)
        randomise(displacements, self.rng.state)
        return as_velocity(enumerate(displacements.tolist()))

    def cost(self, sequence: Iterable[int]) -> float:
        """Evaluate a sequence. Once a limit has been reached, the next call ends the algorithm.

        Args:
            sequence: The jobs 1..n in some order, as a `Sequence`, a list or an array.
        """
        self._heed_limits()
        order, cost = self._evaluator.check_and_evaluate(sequence)
        self._remember(order, cost)
        return self._evaluator.in_user_units(cost)

    def costs(self, sequences: Iterable[Iterable[int]]) -> list[float]:
        """Evaluate several sequences.

        If a limit is reached on the way, the list is shorter. Should your code then fail on it,
        the run just ends, and keeps its answer.

        Args:
            sequences: Each as for `cost`.
        """
        self._heed_limits()
        budget = self._search.budget
        costs = []
        for sequence in sequences:
            costs.append(self.cost(sequence))
            if budget.stop_reason:
                budget.cut_short = True
                break
        return costs

    def recall(self, sequence: Iterable[int]) -> float:
        """The cost of a sequence that the run has just seen, without counting it again.

        Args:
            sequence: A member of the last population, or one evaluated or improved since. Any
                other is evaluated as by `cost`.
        """
        order = checked_sequence(sequence, self.problem.n, "run.recall")
        if order in self._known:
            return self._evaluator.in_user_units(self._known[order])
        return self.cost(order)

    def improve(self, sequence: Iterable[int]) -> Sequence:
        """The sequence after the run's `local_search`, whose evaluations all count.

        Args:
            sequence: Where the search starts. It comes back unchanged with local_search="none".
        """
        start = checked_sequence(sequence, self.problem.n, "run.improve")
        search = self._search
        self._heed_limits()
        search.blocks_idle = False
        if not search.local_search:
            search.budget.spend(0)  # a loop that only improves must still heed the clock
            return start
        self.recall(start)
        order = np.array(start, np.int64)
        cost = search.improve(order, self._known[start])
        self._remember(end := as_sequence(order.tolist()), cost)
        return end

    def show(self, **things: Any) -> None:
        """Let a `Swarm` look at more than the population, through `swarm.shown`.

        Args:
            **things: Any lists or arrays, by name. Change them in place, or show them again.
        """
        self._shown.update(things)

    def _heed_limits(self) -> None:
        budget = self._search.budget
        if budget.stop_reason:
            budget.cut_short = True
            raise RunOver

    def _remember(self, order: Order, cost: Any) -> None:
        if len(self._known) >= self._room:  # an algorithm that seldom yields must not fill memory
            self._known.clear()
        self._known[order] = cost
