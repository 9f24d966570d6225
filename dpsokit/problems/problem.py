"""Any problem whose answers are orderings."""

import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from numbers import Real

import numpy as np

from .._support import tally
from .._support.inventory import digest
from ..errors import InputError, check_permutation, check_whole
from ..metric import Sequence, as_sequence
from .instance import MAX_JOBS
from .traits import Traits


class Problem:
    """Find the order of the items 1..n for which a function of your own is least.

    Args:
        n: The number of items.
        cost: Gets a `Sequence` and returns a number: any sign, or infinity for "not allowed".
        name: For titles and results.

    Example:
        >>> late_start = dk.Problem(4, lambda order: order[-1] - order[0])
        >>> dk.solve(late_start, evaluations=200, seed=1).cost
        -3
    """

    _traits = Traits()

    def __init__(self, n: int, cost: Callable[[Sequence], float], *, name: str = "problem") -> None:
        if not callable(cost):
            raise InputError(f"cost must be a function of a sequence, not {cost!r}.")
        self.n = check_whole("n", n, 1, MAX_JOBS)
        self.name = str(name)
        self._function = cost

    def cost(self, sequence: Iterable[int]) -> float:
        """The cost function's answer, checked.

        Args:
            sequence: The items 1..n in some order.
        """
        order = as_sequence(check_permutation(sequence, self.n))
        tally.note(1, self)
        return checked_cost(self, order)

    @property
    def fingerprint(self) -> str:
        """A short digest of the function, and of all that it reads as that is now."""
        return f"x{self.n:04x}{digest(self)}"

    def __repr__(self) -> str:
        return f"<Problem {self.name!r}: {self.n} items>"


def checked_cost(problem: Problem, sequence: Sequence) -> float:
    """The cost of a sequence that is known to be one."""
    token = tally.current.set(tally.Tally())  # costs that the function asks for are part of its own
    try:
        cost = problem._function(sequence)  # noqa: SLF001
    except Exception as error:
        raise InputError(_explain(error, sequence)) from error
    finally:
        tally.current.reset(token)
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
