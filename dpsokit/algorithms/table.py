"""The algorithms that have a name. A new one is a file in this folder, and a line here."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ..engine.search import Steps
from ..metric import UPDATES
from .aco import aco
from .dpso import dpso
from .ga import ga
from .ils import ils
from .keys import keys
from .rps import rps
from .sa import sa
from .twins.annealing import Sa
from .twins.colony import Aco
from .twins.particles import Dpso, Ils, Rps

TOPOLOGIES = ("global", "ring")
TRAILS = ("links", "places", "none")

# Release 0.1 took each of these for all of its algorithms, and warned where one had no effect.
FIRST_OPTIONS = {"update": "chained", "w": 1.0, "c1": 1.5, "c2": 2.0, "m": 120, "sigma": 6.0}


class BuiltIn(NamedTuple):
    """An option's default tells its kind: a float is at least 0, and an int at least 1."""

    function: Callable[..., Any]
    twin: type[Steps] | None = None
    allowed: Mapping[str, Any] = {}  # by option: its choices, or the highest number
    always_shown: str = ""  # an option that labels have even at its default
    local_search: str = "optional"  # or "needed", or "unused"
    tolerated: Mapping[str, Any] = {}


BUILT_IN = {
    "dpso": BuiltIn(
        dpso, Dpso, {"update": UPDATES, "topology": TOPOLOGIES}, tolerated=FIRST_OPTIONS
    ),
    "rps": BuiltIn(rps, Rps, always_shown="sigma", tolerated=FIRST_OPTIONS),
    "ils": BuiltIn(ils, Ils, local_search="needed", tolerated=FIRST_OPTIONS),
    "aco": BuiltIn(aco, Aco, {"trails": TRAILS, "alpha": 20, "beta": 20, "rho": 1}),
    "keys": BuiltIn(keys),
    "sa": BuiltIn(sa, Sa, {"cooling": 1, "moves": 10**9}, local_search="unused"),
    "ga": BuiltIn(ga, allowed={"crossover": 1, "mutation": 1}),
}
