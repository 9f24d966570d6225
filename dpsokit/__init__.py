"""Discrete particle swarms that schedule jobs on one machine, after Anghinolfi et al. (2007).

The names below are the public interface, together with those that the modules `algorithms`,
`campaign`, `classic`, `exercises`, `panels` and `plots` list. All else may change.
"""

from . import _released as _released
from . import algorithms
from ._support.version import __version__
from .catalogue.generator import generate
from .catalogue.names import load
from .catalogue.references import reference
from .engine.result import Result
from .engine.run import Run
from .errors import InputError
from .metric import PseudoSequence, Sequence, Velocity, three_hops
from .problems.exact import solve_exactly
from .problems.instance import Instance
from .problems.problem import Problem
from .problems.rules import atcs, atcs_index, edd, spt
from .problems.schedule import Schedule
from .problems.tour import Tour
from .saving import save, to_frames
from .solver.solve import last_interrupted, solve
from .solver.swarm import Swarm

__all__ = [
    "InputError",
    "Instance",
    "Problem",
    "PseudoSequence",
    "Result",
    "Run",
    "Schedule",
    "Sequence",
    "Swarm",
    "Tour",
    "Velocity",
    "__version__",
    "algorithms",
    "atcs",
    "atcs_index",
    "edd",
    "generate",
    "last_interrupted",
    "load",
    "reference",
    "save",
    "solve",
    "solve_exactly",
    "spt",
    "three_hops",
    "to_frames",
]


def _picture(thing: Schedule | Result) -> object:
    from . import plots  # only now, so that importing the package loads no plotting

    return plots.gantt(thing) if isinstance(thing, Schedule) else plots.tour(thing)


Schedule._draw = Result._draw = _picture  # noqa: SLF001
