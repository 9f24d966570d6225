"""Any problem whose answers are orderings."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from numbers import Real

from .errors import InputError, check_permutation, check_whole
from .instance import MAX_JOBS
from .metric import Sequence


class Problem:
    """Find the order of the items 1..n for which `cost(sequence)` is least.

    `cost` gets a `Sequence` and returns a number: any sign, or infinity for "not allowed".
    """

    def __init__(self, n: int, cost: Callable[[Sequence], float], *, name: str = "problem") -> None:
        if not callable(cost):
            raise InputError(f"cost must be a function of a sequence, not {cost!r}.")
        self.n = check_whole("n", n, 1, MAX_JOBS)
        self.name = str(name)
        self._function = cost

    def cost(self, sequence: Iterable[int]) -> float:
        """The cost function's answer, checked."""
        return self._checked_cost(Sequence(check_permutation(sequence, self.n)))

    def _checked_cost(self, sequence: Sequence) -> float:
        try:
            cost = self._function(sequence)
        except Exception as error:
            hint = " Items are numbered from 1." if isinstance(error, LookupError) else ""
            raise InputError(
                f"The cost function raised {error!r} for the sequence {sequence}.{hint}"
            ) from error
        if not isinstance(cost, float | int | Real | Decimal) or cost != cost:
            what = "NaN" if isinstance(cost, Real | Decimal) else repr(cost)
            raise InputError(f"The cost function returned {what} for {sequence}, not a number.")
        return cost

    def __repr__(self) -> str:
        return f"<Problem {self.name!r}: {self.n} items>"
