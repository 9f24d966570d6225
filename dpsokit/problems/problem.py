"""Any problem whose answers are orderings."""

import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from .._support import referee
from .._support.decimals import as_numbers
from .._support.inventory import digest
from ..errors import InputError, check_number, check_permutation, check_whole
from ..metric import Sequence, as_sequence
from .rules import atcs_index
from .traits import Traits

MAX_JOBS = 2000
_FAINT = 1e-300  # in place of 0, since an ant must go on even if nothing attracts it


class Problem:
    """Find the order of the items 1..n for which a function of your own is least.

    Args:
        n: The number of items.
        cost: Gets a `Sequence` and returns a number: any sign, or infinity for "not allowed".
        name: For titles and results.
        heuristic: For ants: how attractive each item is as the next one, 0 or more. Either a table
            with a row for the item before, or a function `heuristic(begun, item)`, which gets the
            items placed so far: none, at first. A table is far faster.

    Example:
        >>> late_start = dk.Problem(4, lambda order: order[-1] - order[0])
        >>> dk.solve(late_start, evaluations=200, seed=1).cost
        -3
    """

    _traits = Traits()

    def __init__(
        self,
        n: int,
        cost: Callable[[Sequence], float],
        *,
        name: str = "problem",
        heuristic: Any = None,
    ) -> None:
        if not callable(cost):
            raise InputError(f"cost must be a function of a sequence, not {cost!r}.")
        self.n = check_whole("n", n, 1, MAX_JOBS)
        self.name = str(name)
        self._function = cost
        self._heuristic = heuristic
        if callable(heuristic):
            self._traits = Traits(heuristic="function")
        elif heuristic is not None:
            self._traits = Traits(heuristic="table")
            self._heuristic = np.ones((self.n + 1, self.n + 1))  # any item may come first
            self._heuristic[1:, 1:] = as_numbers("heuristic", heuristic, (self.n,) * 2, item="item")

    def cost(self, sequence: Iterable[int]) -> float:
        """The cost function's answer, checked.

        Args:
            sequence: The items 1..n in some order.
        """
        order = as_sequence(check_permutation(sequence, self.n))
        referee.tally(1, self, order)
        return checked_cost(self, order)

    def heuristic(self, begun: Iterable[int] = ()) -> np.ndarray:
        """How attractive each item is to an ant as the next one: 1 for the best.

        The array is indexed by item, with 0 for those already placed.

        Args:
            begun: The items placed so far, in order.
        """
        begun = tuple(begun)
        index = atcs_index(self, begun)  # 1 for every item that is waiting
        if self._traits.heuristic == "table":
            index *= self._appeal(begun[-1] if begun else 0)
        elif self._traits.heuristic == "function":
            for item in index.nonzero()[0].tolist():
                appeal = check_number(
                    f"heuristic({begun}, {item})", self._heuristic(begun, item), 0
                )
                index[item] = max(appeal, _FAINT)
        return index / (index.max() or 1)

    def _appeal(self, rows: Any) -> np.ndarray:
        return np.maximum(self._heuristic[rows], _FAINT)

    def links(self: Any, sequence: Iterable[int]) -> tuple[list[int], list[int]]:
        """Where an ant lays its trail: the item before each link, 0 for none; and the item after.

        Args:
            sequence: The items in some order.
        """
        after = list(sequence)
        return [0, *after[:-1]], after

    @property
    def fingerprint(self) -> str:
        """A short digest of the function, and of all that it reads as that is now."""
        return f"x{self.n:04x}{digest(self)}"

    def __repr__(self) -> str:
        return f"<Problem {self.name!r}: {self.n} items>"


def checked_cost(problem: Problem, sequence: Sequence) -> float:
    """The cost of a sequence that is known to be one."""
    token = referee.current.set(referee.NOBODY)  # costs that it asks for are part of its own
    try:
        cost = problem._function(sequence)  # noqa: SLF001
    except Exception as error:
        raise InputError(_explain(error, sequence)) from error
    finally:
        referee.current.reset(token)
    if isinstance(cost, np.ndarray | np.generic) and cost.size == 1:
        cost = cost.item()  # a sum of np.int32 costs would overflow
    if not isinstance(cost, float | int | Real | Decimal) or cost != cost:
        what = "NaN" if isinstance(cost, Real | Decimal) else repr(cost)
        raise InputError(f"The cost function returned {what} for {sequence}, not a number.")
    return cost


def _explain(error: Exception, sequence: Sequence) -> str:
    from_numba = type(error).__module__.startswith("numba")  # its message fills a screen
    raised = f"numba's {type(error).__name__}" if from_numba else repr(error)
    hint = ""
    if from_numba or re.search("too many indices|Sequence", str(error)):
        hint = " A sequence is a tuple of the items 1..n. For indices, use np.array(order) - 1."
    elif isinstance(error, LookupError):
        hint = " Items are numbered from 1."
    return f"The cost function raised {raised} for the sequence {sequence}.{hint}"
