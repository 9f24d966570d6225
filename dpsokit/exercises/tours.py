"""The exercises of lesson 13. Try them before you read on."""

import itertools
import math
from typing import Any

from ..errors import check_permutation
from .checking import Exercise, attempt


def _standard(standard: Any) -> str | None:
    for order in ([1, *rest] for rest in itertools.permutations(range(2, 7))):
        ways = [(way * 2)[k : k + 6] for way in (order, order[::-1]) for k in range(6)]
        forms = [list(check_permutation(attempt(standard, way), 6)) for way in ways]
        for way, form in zip(ways, forms, strict=True):
            if form not in ways:
                return f"For {way} you returned {form}, which is another tour."
            if form != forms[0]:
                return f"{order} and {way} are one tour, but you returned {forms[0]} and {form}."
    return None


def _change(change: Any) -> str | None:
    order, asked = [7, 2, 11, 5, 9, 1, 12, 4, 8, 3, 10, 6], []

    def distance(a: int, b: int) -> float:
        asked.append((a, b))
        return math.hypot(a - b, a**3 % 17 - b**3 % 17)

    for i, j in ((a, b) for a in range(11) for b in range(a + 2, min(13, a + 11))):
        new = order[:i] + order[i:j][::-1] + order[j:]
        before, after = (sum(map(distance, x, x[1:] + x[:1])) for x in (order, new))
        asked.clear()
        got, given = attempt(change, order, i, j, distance), f"For {order} with {i = } and {j = }"
        if not abs(got - (after - before)) < 1e-6:
            return f"{given}, you returned {got!r}, not {after - before:.6g}."
        if len(asked) > 4:
            return f"{given}, you asked for {len(asked)} distances. Four are enough."
    return None


EXERCISES = {
    "13-standard": Exercise(_standard, "Choose a first city, and then one of the two directions."),
    "13-change": Exercise(_change, "Only the links at the slice's ends change. Mind the way home."),
}
