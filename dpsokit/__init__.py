"""Discrete particle swarms that schedule jobs on one machine, after Anghinolfi et al. (2007).

The names below are the public interface, together with those that `dpsokit.plots`,
`dpsokit.panels`, `dpsokit.campaign` and `dpsokit.exercises` list. All else may change.
"""

from ._version import __version__
from .errors import InputError
from .instance import Instance
from .instances.catalogue import load
from .instances.generator import generate
from .instances.references import reference
from .metric import PseudoSequence, Sequence, Velocity
from .problem import Problem
from .rules import atcs, edd, spt
from .saving import save, to_frames
from .schedule import Schedule
from .search.exact import solve_exactly
from .search.plain import three_hops
from .search.result import Result
from .search.solve import solve
from .search.swarm import Swarm

__all__ = [
    "InputError",
    "Instance",
    "Problem",
    "PseudoSequence",
    "Result",
    "Schedule",
    "Sequence",
    "Swarm",
    "Velocity",
    "__version__",
    "atcs",
    "edd",
    "generate",
    "load",
    "reference",
    "save",
    "solve",
    "solve_exactly",
    "spt",
    "three_hops",
    "to_frames",
]
