"""Pictures of things that lie in a plane: classic PSO's landscape, and a salesman's tour."""

from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ..classic import Flight
from ..errors import InputError, check_permutation
from ..geometry import plane, sharing
from ..geometry.model import BLUE, RED
from ..problems.instance import Instance
from ..solver.swarm import Swarm
from .paint import paint
from .picture import axes, finish


def landscape(flight: Flight | None = None, step: int = -1, ax: Axes | None = None) -> Figure:
    """The landscape of `dpsokit.classic`, with a flight's particles and their last hops.

    Args:
        flight: From `classic.fly`; with none, the bare landscape.
        step: The step of the flight to show.
        ax: Axes to draw on; by default, a new figure's.
    """
    return paint(plane.landscape(flight, step), ax, width=5.2)


def tour(points: ArrayLike, sequence: Iterable[int], ax: Axes | None = None) -> Figure:
    """A round trip through some points.

    Args:
        points: Pairs (x, y). The first is item 1.
        sequence: The order in which to visit them.
        ax: Axes to draw on; by default, a new figure's.
    """
    places = np.asarray(points, float)
    if places.ndim != 2 or places.shape[1] != 2:
        raise InputError(f"points must be a list of (x, y) pairs, not of shape {places.shape}.")
    order = np.array(check_permutation(sequence, len(places))) - 1
    path = places[[*order, order[0]]]
    ax = axes(ax, 4, 5)
    ax.plot(*path.T, "o-", color=BLUE, markersize=5, label="tour")
    ax.plot(*path[0], "s", color=RED, markersize=8, label="start")
    ax.set_aspect("equal", "datalim")
    ax.legend(
        loc="lower right", bbox_to_anchor=(1, 1), ncols=2, fontsize=8, frameon=False, borderpad=0
    )
    title = f"{len(order)} stops, length {np.linalg.norm(np.diff(path, axis=0), axis=1).sum():,.1f}"
    return finish(ax, title, f"A round trip of {title}.", "x", "y")


def trails(swarm: Swarm, points: ArrayLike | None = None, ax: Axes | None = None) -> Figure:
    """An ant colony's trails as they are now, with its best sequence.

    Args:
        swarm: A `Swarm` of "aco", or of a function that calls `run.show(trails=...)`.
        points: Pairs (x, y), to draw the trails on a map; by default they are a table.
        ax: Axes to draw on; by default, a new figure's.
    """
    if "trails" not in swarm.shown:
        raise InputError("This swarm shows no trails. Make it with algorithm='aco'.")
    table = np.asarray(swarm.shown["trails"])
    best, problem = swarm.best_sequence, swarm.problem
    title = f"Trails after {swarm.iteration} iterations: best {swarm.best_cost:,.10g}"
    if points is not None:
        return paint(sharing.trail_map(title, table, np.asarray(points, float), best), ax, 5.2)
    names = problem.job_names if isinstance(problem, Instance) else [str(j) for j in sorted(best)]
    by_place = "trails=places" in swarm.result().label
    return paint(sharing.trail_table(title, table, names, best, by_place), ax, 5.6)
