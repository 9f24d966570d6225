"""Running an algorithm that is a Python function."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from numbers import Number
from typing import Any

import numpy as np

from ..errors import InputError
from ..metric import Sequence
from .budget import UNLIMITED, RunOver
from .evaluator import Order, checked_sequence
from .run import Run
from .search import Population, Search, Steps

_PATIENCE = 20_000  # iterations with no evaluation, which would never use up a budget of them


class FunctionSteps(Steps):
    """Advances `function(run, **options)` from one yield to the next."""

    def __init__(
        self, search: Search, function: Callable[..., Any], options: dict[str, Any]
    ) -> None:
        self._search = search
        self._known: dict[Order, Any] = {}
        self._shown: dict[str, Any] = {}
        self._members: list[Sequence] = []
        self._yielded: Any = None
        self._last_at_work = 0  # the last iteration that evaluated anything
        self._generator = _yields(function, Run(search, self._known, self._shown), options)
        search.referee.known = self._known

    def advance(self) -> bool:
        budget = self._search.budget
        before = self._members
        spent = budget.evaluations
        try:
            self._yielded = next(self._generator)
            self._take_members()
        except StopIteration as ended:
            self._look_again()
            self._judge_ending(ended.value)
            return False
        except BaseException as error:
            self._look_again()
            if budget.cut_short and isinstance(error, Exception):
                raise RunOver from None  # it only stumbled over the end of its budget
            # A generator cannot go on after an exception. If a limit raised it, that reason stays.
            budget.stop("error" if isinstance(error, Exception) else "interrupted")
            raise
        if not budget.cut_short:  # or it may have been about to evaluate them
            self._offer(before)
        kept = [(x, self._known[x]) for x in self._members if x in self._known]
        self._known.clear()
        self._known.update(kept)
        if budget.evaluations > spent:
            self._last_at_work = budget.iterations
        return not self._is_stuck()

    def _is_stuck(self) -> bool:
        budget = self._search.budget
        will_end = budget.max_iterations < UNLIMITED or budget.max_seconds < math.inf
        if will_end or budget.iterations - self._last_at_work < _PATIENCE:
            return False
        self._search.referee.remarks["stuck"] = (
            f"made {_PATIENCE:,} iterations without calling run.cost, so we ended its run."
        )
        return True

    def _take_members(self) -> None:
        try:
            self._members = self._checked(self._yielded)
        except InputError as error:
            self._generator.throw(error)  # so that the traceback shows the line of the yield
            raise

    def _look_again(self) -> None:
        """After a cut in mid-iteration, the last list yielded may have been updated in part."""
        if isinstance(self._yielded, list):
            with suppress(InputError):
                self._members = self._checked(self._yielded)

    def _checked(self, yielded: Any) -> list[Sequence]:
        members = list(yielded) if isinstance(yielded, Iterable) else [yielded]
        if yielded is None:
            return []
        if members and isinstance(members[0], Number):
            raise InputError("An algorithm yields a list of sequences, as in `yield [x]`.")
        return [checked_sequence(member, self._search.problem.n, "yield") for member in members]

    def _offer(self, orders: Iterable[Sequence]) -> None:
        """Let the search see what the algorithm showed, and has not evaluated."""
        for order in orders:
            if order not in self._known:
                self._search.note_unevaluated(order)

    def _judge_ending(self, returned: Any) -> None:
        search, budget = self._search, self._search.budget
        if not budget.cut_short:
            self._offer(self._members)
        parts = returned if isinstance(returned, list | tuple) else ()
        for answer in (returned, *parts):  # a sequence, a population, or (sequence, cost)
            with suppress(InputError):
                self._offer([checked_sequence(answer, search.problem.n, "return")])
        if returned is not None and not budget.stop_reason and budget.share_used() < 0.1:
            search.referee.remarks["return"] = (
                f"returned at evaluation {budget.evaluations:,}, with most of its budget left. "
                "`return` ends a run. To end an iteration and go on, use `yield [x]`."
            )

    def population(self) -> Population | None:
        budget, members, known = self._search.budget, self._members, self._known
        if budget.stop_reason and not budget.iterations:
            members = members[: budget.evaluations]  # the budget did not reach the others
        if not members:
            return None
        costs = [known[x] if x in known else self._search.evaluator.cost(x) for x in members]
        return Population(np.array(members, np.int64), costs)

    def shown(self) -> dict[str, Any]:
        return self._shown

    def __getstate__(self) -> dict[str, Any]:
        """A generator cannot be pickled. `Swarm` makes an unfinished run again from its seed."""
        return vars(self) | {"_generator": None, "_yielded": None}


def _yields(function: Callable[..., Any], run: Run, options: dict[str, Any]) -> Any:
    outcome = function(run, **options)  # a function with no yield does all its work here
    if isinstance(outcome, Iterator):
        outcome = yield from outcome  # type: ignore[func-returns-value]
    return outcome
