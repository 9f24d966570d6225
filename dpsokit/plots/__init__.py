"""Pictures, one call each. They show themselves in a notebook, and never show or save on their own.

A function that takes `ax` draws there if it is given. Each returns its matplotlib figure, except
`heat_map` and `by_class`, which return linked Altair charts.
"""

from .charts import Chart, by_class, heat_map
from .diagrams import hops, moves, queues, steps
from .progress import convergence, deviations, diversity, swarm
from .schedules import block_move, gantt, setups
from .spaces import landscape, tour

__all__ = [
    "Chart",
    "block_move",
    "by_class",
    "convergence",
    "deviations",
    "diversity",
    "gantt",
    "heat_map",
    "hops",
    "landscape",
    "moves",
    "queues",
    "setups",
    "steps",
    "swarm",
    "tour",
]
