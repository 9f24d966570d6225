"""A run in progress: the loop that advances any algorithm, and knows none by name."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._support.stream import Stream
from ..errors import InputError
from ..kernels.motion import diversity
from ..metric import Sequence, as_sequence
from ..problems.instance import Instance
from ..problems.problem import Problem
from .budget import Budget, Limits, RunOver
from .evaluator import Best, evaluator_for
from .history import History, Record
from .result import Result
from .starts import Starts

LocalSearch = Callable[[np.ndarray, Any], Any]  # improves an order in place; returns its new cost


class Population(NamedTuple):
    """A row of job numbers for each member, and their costs in the evaluator's units."""

    positions: np.ndarray
    costs: list[Any]


class Steps:
    """An algorithm as the loop sees it: a student's function, or a compiled twin."""

    needs_instance = False  # a twin that cannot run on a Problem

    def advance(self) -> bool:
        """Make the start, or else one iteration. Returns False once the algorithm has ended."""
        raise NotImplementedError

    def population(self) -> Population | None:
        raise NotImplementedError

    def shown(self) -> dict[str, Any]:
        """What else the algorithm lets a `Swarm` see, such as its velocities."""
        raise NotImplementedError


class Search:
    """All that one run shares. Its maker sets `local_search` and `steps`."""

    steps: Steps

    def __init__(
        self,
        problem: Instance | Problem,
        limits: Limits,
        seed: int,
        origins: list[Sequence],
        exact: bool,
        history: str,
        label: str,
    ) -> None:
        self.problem, self.seed, self.label = problem, seed, label
        self.rng, self.budget, self.history = Stream(seed), Budget(limits), History(history)
        self.evaluator = evaluator_for(problem, self.budget, limits.target)
        self.starts = Starts(problem.n, origins, exact, self.rng)
        self.local_search: LocalSearch | None = None
        self.started = False
        self.pause_reason: str | None = None  # unlike a stop, a pause ends at the next step
        self._spare = np.zeros(problem.n + 1, np.int64)
        diversity(self._spare[None, 1:].copy(), self._spare[1:], self._spare.copy())  # compile

    def advance(self) -> None:
        """Make the start, which is iteration 0, or else the next iteration."""
        budget, before, first = self.budget, self.budget.evaluations, not self.started
        self.started, self.pause_reason = True, None
        budget.iterations += not first
        try:
            if not self.steps.advance():
                budget.stop("finished")
                if budget.evaluations == before and not first:  # it ended right after a yield
                    budget.iterations -= 1
                    return
        except RunOver:
            pass
        if budget.evaluations == before:
            budget.spend(0)  # it must heed the clock and Stop all the same
        if self.problem.n == 1 and self.evaluator.best:
            budget.stop("optimal")
        if budget.iterations >= budget.max_iterations:
            budget.stop("iterations")
        if self.evaluator.best and self.history.wants(budget.iterations):
            self.history.add(self._record())

    def finish(self, pause: Callable[[], bool] = bool) -> Result:
        """Advance until a limit is reached, or `pause()` is true after an iteration."""
        self.pause_reason = None
        try:
            with self.budget.clock():
                if not self.started:
                    self.advance()
                while not self.stop_reason:
                    self.advance()
                    if pause():
                        self.pause_reason = "callback"
        except KeyboardInterrupt:
            self.pause_reason = "interrupted"
            raise
        return self.result()

    def improve(self, order: np.ndarray, cost: Any) -> Any:
        """Run the local search on `order`, in place, and return its new cost."""
        if self.local_search and not self.budget.stop_reason:
            cost = self.local_search(order, cost)
            self.evaluator.prefer(cost, order)
        return cost

    @property
    def stop_reason(self) -> str | None:
        return self.budget.stop_reason or self.pause_reason

    @property
    def best(self) -> Best:
        if self.evaluator.best is None:
            raise InputError(
                f"{self.label} has evaluated no sequence, so there is no answer. An algorithm "
                "must pass its sequences to run.cost."
            )
        return self.evaluator.best

    def population(self) -> Population:
        """The algorithm's own, or if it has shown none, the best sequence."""
        return self.steps.population() or Population(self.best.order[None], [self.best.cost])

    def diversity(self, positions: np.ndarray) -> float:
        return diversity(positions, self.best.order, self._spare)

    def _record(self) -> Record:
        (positions, costs), units = self.population(), self.evaluator.in_user_units
        full = self.history.kind == "full"
        return Record(
            self.budget.iterations,
            self.budget.evaluations,
            self.budget.seconds,
            units(self.best.cost),
            units(sum(costs) / len(costs)),
            self.diversity(positions),
            positions.astype(np.int16) if full else None,
            np.array([units(cost) for cost in costs]) if full else None,
        )

    def result(self) -> Result:
        best, records = self.best, list(self.history.records)
        recorded = records and records[-1].iteration == self.budget.iterations
        if self.history.kind != "none" and not recorded:
            records.append(self._record())
        return Result(
            problem=self.problem,
            sequence=as_sequence(best.order.tolist()),
            cost=self.evaluator.in_user_units(best.cost),
            evaluations=self.budget.evaluations,
            iterations=self.budget.iterations,
            seconds=self.budget.seconds,
            seed=self.seed,
            stop_reason=self.stop_reason,
            label=self.label,
            history=records,
        )
