"""Running an algorithm that is a Python function."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from numbers import Number
from typing import Any

import numpy as np

from ..errors import InputError
from ..metric import Sequence
from .run import Run, checked_sequence
from .search import Population, Search, Steps


class FunctionSteps(Steps):
    """Advances `function(run, **options)` from one yield to the next."""

    def __init__(
        self, search: Search, function: Callable[..., Any], options: dict[str, Any]
    ) -> None:
        self._search = search
        self._known: dict[Sequence, Any] = {}
        self._shown: dict[str, Any] = {}
        self._members: list[Sequence] = []
        self._yielded: Any = None
        self._generator = _yields(function, Run(search, self._known, self._shown), options)

    def advance(self) -> bool:
        try:
            self._yielded = next(self._generator)
        except StopIteration:
            self._look_again()
            return False
        except BaseException as error:
            # A generator cannot go on after an exception. If a limit raised it, that reason stays.
            self._search.budget.stop("error" if isinstance(error, Exception) else "interrupted")
            self._look_again()
            raise
        try:
            self._members = self._checked(self._yielded)
        except InputError as error:
            self._search.budget.stop("error")
            self._generator.throw(error)  # so that the traceback shows the line of the yield
            raise
        kept = {member: self._known[member] for member in self._members if member in self._known}
        self._known.clear()
        self._known.update(kept)
        return True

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
        yield from outcome
