"""Live panels for notebooks, one call each. Where widgets cannot run, each shows as a picture."""

from .experiment import experiment
from .motion import classic_pso, hops, swarm_in_motion
from .own_problem import own_problem
from .playground import playground
from .reorder import reorder
from .sequences import metric, stepper

__all__ = [
    "classic_pso",
    "experiment",
    "hops",
    "metric",
    "own_problem",
    "playground",
    "reorder",
    "stepper",
    "swarm_in_motion",
]
