"""A run in progress: the loop that advances any algorithm, and knows none by name."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from .._support.display import number
from .._support.referee import Referee, tally
from .._support.stream import Stream
from ..errors import InputError
from ..kernels.motion import diversity
from ..metric import Sequence, as_sequence
from ..problems.traits import Traits, traits_of
from .budget import Budget, Limits, RunOver
from .evaluator import Best, CompiledEvaluator, Evaluator
from .history import History, Record
from .result import Result
from .starts import Starts

Improver = Callable[[np.ndarray, Any], Any]  # improves an order in place; returns its new cost


class Population(NamedTuple):
    """A row of job numbers for each member, and their costs in the evaluator's units."""

    positions: np.ndarray
    costs: list[Any]


class Steps:
    """An algorithm as the loop sees it: a student's function, or a compiled twin."""

    @classmethod
    def suits(cls, kind: Traits) -> bool:
        """Whether a twin can run on such a problem. If not, its function does."""
        return True

    def advance(self) -> bool:
        """Make the start, or else one iteration. Returns False once the algorithm has ended."""
        raise NotImplementedError

    def population(self) -> Population | None:
        raise NotImplementedError

    def shown(self) -> dict[str, Any]:
        """What else the algorithm lets a `Swarm` see, such as its velocities."""
        return {}


class Search:
    """All that one run shares. Its maker sets `starts`, `local_search` and `steps`."""

    starts: Starts
    steps: Steps

    def __init__(
        self, problem: Any, limits: Limits, seed: int, history: str, label: str, own_code: bool
    ) -> None:
        self.problem, self.seed, self.label = problem, seed, label
        self.rng = Stream(seed)
        self.budget = Budget(limits)
        self.history = History(history)
        evaluator = CompiledEvaluator if traits_of(problem).compiled else Evaluator
        self.evaluator = evaluator(problem, self.budget, limits.target)
        self.local_search: Improver | None = None
        self.referee = Referee(problem, seed, own_code)
        self.unevaluated: Any = None  # the lowest cost that was shown, and not paid for
        self.blocks_idle = False  # the block search was asked for, and has not been used
        self.started = False
        self.pause_reason: str | None = None  # unlike a stop, a pause ends at the next step
        self._spare = np.zeros(problem.n + 1, np.int64)
        diversity(self._spare[None, 1:].copy(), self._spare[1:], self._spare.copy())  # compile

    def advance(self) -> None:
        """Make the start, which is iteration 0, or else the next iteration."""
        budget = self.budget
        before = budget.evaluations
        first = not self.started
        self.started = True
        self.pause_reason = None
        if not first:
            budget.iterations += 1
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

    @contextmanager
    def at_work(self) -> Iterator[None]:
        """The clock runs and the referee watches."""
        before = self.budget.evaluations
        self.referee.enter()
        try:
            with self.budget.clock():
                yield
        finally:
            self.referee.leave()
            tally(self.budget.evaluations - before)  # if this run is inside another

    def finish(self, pause: Callable[[], bool] | None = None) -> Result:
        """Advance until a limit is reached, or `pause()` is true after an iteration."""
        self.pause_reason = None
        try:
            with self.at_work():
                if not self.started:
                    self.advance()
                while not self.stop_reason:
                    self.advance()
                    if pause:
                        self.referee.leave()  # a callback is the caller's code, not the run's
                        self.pause_reason = "callback" if pause() else None
                        self.referee.enter()
        except KeyboardInterrupt:
            self.pause_reason = "interrupted"
            raise
        return self.result()

    def release(self) -> None:
        """The steps point back to us, so their tables would wait for the garbage collector."""
        del self.steps

    def improve(self, order: np.ndarray, cost: Any) -> Any:
        """Run the local search on `order`, in place, and return its new cost."""
        if self.local_search and not self.budget.stop_reason:
            cost = self.local_search(order, cost)
            self.evaluator.prefer(cost, order)
        return cost

    def note_unevaluated(self, order: Sequence) -> None:
        best = self.evaluator.best
        if best is None or order != tuple(best.order.tolist()):  # a noisy cost would differ
            cost = self.evaluator.cost(order)
            self.unevaluated = cost if self.unevaluated is None else min(cost, self.unevaluated)

    def _judge(self) -> float | None:
        """Tell the referee what was wrong. Returns the cost of an answer that was lost."""
        remarks = self.referee.remarks
        if uncounted := self.referee.uncounted:
            remarks["uncounted"] = (
                f"made evaluations that its budget did not count: {uncounted:,}, the first at "
                f"{self.referee.where}. Use run.cost, run.recall and run.improve."
            )
        elif self.referee.repeats:
            remarks["repeats"] = (
                "asked problem.cost, which its budget does not count, for a cost that it knew. "
                "That gains nothing, but with a new sequence it would. Use run.recall."
            )
        if self.blocks_idle and self.stop_reason and self.budget.iterations > 1:
            remarks["idle"] = (
                "never called run.improve, so the block search never ran. It changed only the "
                "starts, the first three of which are now ATCS, SPT and EDD themselves."
            )
        if self.unevaluated is None or self.unevaluated >= self.best.cost:
            return None
        lost = self.evaluator.in_user_units(self.unevaluated)
        remarks["unevaluated"] = (
            f"returned or yielded a sequence of cost {number(lost)}, but never passed it to "
            "run.cost. The answer is the best sequence that was evaluated, which costs more."
        )
        return lost

    @property
    def stop_reason(self) -> str | None:
        return self.budget.stop_reason or self.pause_reason

    @property
    def best(self) -> Best:
        if self.evaluator.best is None:
            free = ", and not to problem.cost" if self.referee.uncounted else ""
            raise InputError(
                f"{self.label} has evaluated no sequence, so there is no answer. An algorithm "
                f"must pass its sequences to run.cost{free}."
            )
        return self.evaluator.best

    def population(self) -> Population:
        """The algorithm's own, or if it has shown none, the best sequence."""
        return self.steps.population() or Population(self.best.order[None], [self.best.cost])

    def diversity(self, positions: np.ndarray) -> float:
        return diversity(positions, self.best.order, self._spare)

    def _record(self) -> Record:
        positions, costs = self.population()
        units = self.evaluator.in_user_units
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
        best = self.best
        records = list(self.history.records)
        recorded = records and records[-1].iteration == self.budget.iterations
        if self.history.kind != "none" and not recorded:
            records.append(self._record())
        lost = self._judge()
        self.referee.speak(self.label)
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
            improvements=list(self.evaluator.improvements),
            uncounted_evaluations=self.referee.uncounted,
            unevaluated_cost=lost,
        )
