"""The algorithms that have a name. A new one is a file in this folder, and a line here."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ..engine.search import Steps
from ..metric import UPDATES
from . import twins
from .dpso import dpso
from .ils import ils
from .rps import rps

# Release 0.1 took each of these for all of its algorithms, and warned where one had no effect.
FIRST_OPTIONS = {"update": "chained", "w": 1.0, "c1": 1.5, "c2": 2.0, "m": 120, "sigma": 6.0}


class BuiltIn(NamedTuple):
    """An option's default tells its kind: a float is at least 0, and an int at least 1."""

    function: Callable[..., Any]
    twin: Callable[..., Steps] | None = None
    allowed: Mapping[str, Any] = {}  # by option: its choices, or the highest number
    always_shown: str = ""  # an option that labels have even at its default
    needs_local_search: bool = False
    tolerated: Mapping[str, Any] = {}


BUILT_IN = {
    "dpso": BuiltIn(dpso, twins.Dpso, {"update": UPDATES}, tolerated=FIRST_OPTIONS),
    "rps": BuiltIn(rps, twins.Rps, always_shown="sigma", tolerated=FIRST_OPTIONS),
    "ils": BuiltIn(ils, twins.Ils, needs_local_search=True, tolerated=FIRST_OPTIONS),
}
