"""Pictures of things that lie in a plane: classic PSO's landscape, and a salesman's tour."""

from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ..classic import EXTENT, Flight, valleys
from ..errors import InputError, check_permutation
from .canvas import BLUE, INK, ORANGE, RED, axes, finish


def landscape(flight: Flight | None = None, step: int = -1, ax: Axes | None = None) -> Figure:
    """The landscape of `dpsokit.classic`, with a flight's particles and their last hops.

    Args:
        flight: From `classic.fly`; with none, the bare landscape.
        step: The step of the flight to show.
        ax: Axes to draw on; by default, a new figure's.
    """
    ax, edge = axes(ax, 4.3, 5.2), 1.3 * EXTENT
    line = np.linspace(-edge, edge, 160)
    heights = valleys(np.stack(np.meshgrid(line, line), axis=-1))
    ax.imshow(
        np.sqrt(heights), "Blues_r", extent=(-edge, edge, -edge, edge), origin="lower", alpha=0.75
    )
    ax.contour(line, line, heights, [1, 2.5, 4.5, 7, 10, 14, 19], colors="white", linewidths=0.5)
    title = "The landscape: darker is lower"
    if flight is not None:
        step = range(len(flight.positions))[step]
        trail = flight.positions[max(0, step - 2) : step + 1]
        tails = LineCollection(list(trail.swapaxes(0, 1)), colors=INK, linewidths=0.6, alpha=0.5)
        ax.add_collection(tails, autolim=False)
        ax.plot(
            *trail[-1].T, "o", color=ORANGE, markeredgecolor=INK, markersize=6, label="particles"
        )
        star = {"color": "white", "markeredgecolor": INK, "markersize": 13}
        ax.plot(*flight.global_bests[step], "*", label="global best", **star)  # type: ignore[arg-type]
        ax.legend(
            loc="upper left", fontsize=8, ncols=2, framealpha=0.85, borderaxespad=0.1, borderpad=0.2
        )
        gone = (np.abs(trail[-1]) > edge).any(axis=1).sum()
        title = f"Step {step}: best {valleys(flight.global_bests[step]):.3f}, {gone} off the map"
    ax.set(xlim=(-edge, edge), ylim=(-edge, edge))
    return finish(
        ax, title, f"A map of many valleys. {title}.", "first coordinate", "second coordinate"
    )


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
    path, ax = places[[*order, order[0]]], axes(ax, 4, 5)
    ax.plot(*path.T, "o-", color=BLUE, markersize=5, label="tour")
    ax.plot(*path[0], "s", color=RED, markersize=8, label="start")
    ax.set_aspect("equal", "datalim")
    ax.legend(
        loc="lower right", bbox_to_anchor=(1, 1), ncols=2, fontsize=8, frameon=False, borderpad=0
    )
    title = f"{len(order)} stops, length {np.linalg.norm(np.diff(path, axis=0), axis=1).sum():,.1f}"
    return finish(ax, title, f"A round trip of {title}.", "x", "y")
