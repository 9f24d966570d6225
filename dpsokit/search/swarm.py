"""The search loop of the paper's Fig. 3. DPSO, its controls and every kind of problem share it."""

import secrets
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ..errors import InputError, check_choice, check_permutation, check_whole
from ..instance import Instance
from ..kernels.compiler import use_disk_cache
from ..metric import Sequence, Velocity
from ..problem import Problem
from ..randomness import Stream
from ..rules import atcs, edd, spt
from .budget import Budget
from .intensify import intensifier
from .judge import InstanceJudge, Judge, as_sequence
from .particles import Particles
from .result import HISTORIES, History, Record, Result
from .settings import Settings


class Swarm:
    """A run that can be advanced one iteration at a time, and looked into.

    It takes the options of `solve`. A new swarm has its particles placed and evaluated.
    """

    def __init__(
        self,
        problem: Instance | Problem,
        *,
        seed: int | None = None,
        starts: Iterable[Iterable[int]] | None = None,
        history: str = "light",
        **options: Any,
    ) -> None:
        if not isinstance(problem, Instance | Problem):
            raise InputError(
                f"Expected an Instance or a Problem, not {problem!r:.60}. "
                "dk.load(name_or_path) gives an instance."
            )
        check_choice("history", history, HISTORIES)
        self.problem = problem
        self.seed = secrets.randbelow(10**9) if seed is None else check_whole("seed", seed, 0)
        self._settings = settings = Settings.of(options)
        own_starts = [] if starts is None else _check_starts(starts, problem.n, settings.m)

        use_disk_cache()
        rng = Stream(self.seed)
        self._budget = budget = Budget(settings, compiled_cost=isinstance(problem, Instance))
        self._judge = (
            InstanceJudge(problem, budget, settings.target)
            if isinstance(problem, Instance)
            else Judge(problem, budget, settings.target)
        )
        self._local_search = intensifier(settings.local_search, self._judge, rng)
        self._particles = Particles(settings, self._judge, rng)
        self._history = History(history, settings.m * problem.n)

        with budget.clock():  # everything is compiled by now
            if own_starts or isinstance(problem, Problem):
                self._particles.place(own_starts, exact=len(own_starts))
            else:
                rules = [edd(problem), spt(problem), atcs(problem)]
                if settings.local_search == "blocks":  # for real work: never worse than the rules
                    self._particles.place(rules[::-1], exact=len(rules))
                else:
                    self._particles.place(rules, exact=0)
            if problem.n == 1:
                budget.stop("optimal")
            self._close_iteration()

    def _iterate(self) -> None:
        particles = self._particles
        self._budget.iterations += 1
        if self._settings.algorithm != "ils":
            particles.move()  # update each particle's velocity and position
            particles.evaluate()  # compute its fitness
        if self._local_search:  # the intensification phase
            i = particles.costs.argmin()
            particles.costs[i] = self._local_search(particles.positions[i], particles.costs[i])
        particles.update_bests()
        self._close_iteration()

    def _close_iteration(self) -> None:
        if self.iteration >= self._budget.max_iterations:
            self._budget.stop("iterations")
        if self._history.wants(self.iteration):
            self._history.add(self._record())

    def step(self) -> bool:
        """Make one iteration. Once the run has stopped, do nothing and return False."""
        if self.stop_reason:
            return False
        with self._budget.clock():
            self._iterate()
        return True

    def run(self, callback: Callable[["Swarm"], object] | None = None) -> Result:
        """Iterate until a limit is reached, or `callback(swarm)` returns True."""
        with self._budget.clock():
            while not self.stop_reason:
                self._iterate()
                if callback and callback(self):
                    self._budget.stop("callback")
        return self.result()

    def stop(self) -> None:
        """End the run soon, even in mid-iteration. Another thread may call this."""
        self._budget.stop("interrupted")

    def result(self) -> Result:
        """The best found so far."""
        records = list(self._history.records)
        if records and records[-1].iteration < self.iteration:
            records.append(self._record())
        return Result(
            problem=self.problem,
            sequence=self.best_sequence,
            cost=self.best_cost,
            evaluations=self.evaluations,
            iterations=self.iteration,
            seconds=self._budget.seconds,
            seed=self.seed,
            stop_reason=self.stop_reason,
            label=self._settings.label,
            history=records,
        )

    def _record(self) -> Record:
        particles, full = self._particles, self._history.kind == "full"
        return Record(
            self.iteration,
            self.evaluations,
            self._budget.seconds,
            self.best_cost,
            self._judge.in_user_units(sum(particles.costs.tolist()) / len(particles.costs)),
            self.diversity,
            particles.positions.astype(np.int16) if full else None,
            np.array(self.costs) if full else None,
        )

    @property
    def iteration(self) -> int:
        """The number of iterations made."""
        return self._budget.iterations

    @property
    def evaluations(self) -> int:
        """The number of candidates tried, in the local search too."""
        return self._budget.evaluations

    @property
    def stop_reason(self) -> str | None:
        """Why the run has ended, or None while it can go on."""
        return self._budget.stop_reason

    @property
    def positions(self) -> list[Sequence]:
        """Where each particle is."""
        return [as_sequence(row) for row in self._particles.positions]

    @property
    def velocities(self) -> list[Velocity]:
        """The velocity that each particle takes into the next iteration."""
        return [Velocity(enumerate(row[1:], 1)) for row in self._particles.velocities.tolist()]

    @property
    def costs(self) -> list[float]:
        """The cost of each particle's position."""
        return [self._judge.in_user_units(cost) for cost in self._particles.costs.tolist()]

    @property
    def personal_bests(self) -> list[Sequence]:
        """The best position that each particle has held."""
        return [as_sequence(row) for row in self._particles.personal_bests]

    @property
    def best_sequence(self) -> Sequence:
        """The global best."""
        return as_sequence(self._particles.global_best)

    @property
    def best_cost(self) -> float:
        """The cost of the global best."""
        return self._judge.in_user_units(self._particles.global_cost)

    @property
    def diversity(self) -> float:
        """How many places a job stands from its place in the global best, on average."""
        return self._particles.diversity()

    def __repr__(self) -> str:
        return (
            f"<Swarm on {self.problem.name}: iteration {self.iteration}, "
            f"{self.evaluations:,} evaluations, best cost {self.best_cost:,}>"
        )


def _check_starts(starts: Iterable[Iterable[int]], n: int, m: int) -> list[Sequence]:
    given = list(starts) if isinstance(starts, Iterable) else [starts]
    if not given or not all(isinstance(start, Iterable) for start in given):
        raise InputError("starts is a list of one or more sequences, such as [dk.edd(instance)].")
    if len(given) > m:
        raise InputError(f"There are {len(given)} starts, but only m = {m} particles.")
    return [Sequence(check_permutation(start, n)) for start in given]
