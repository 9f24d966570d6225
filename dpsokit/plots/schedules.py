"""Pictures of schedules and their setups."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from .._support.display import job_colour, number
from ..engine.result import Result
from ..errors import InputError, check_permutation
from ..geometry import schedules
from ..geometry.model import GREY, INK, RED
from ..local_search.blocks import exchanged
from ..problems.instance import Instance
from ..problems.schedule import Schedule
from .paint import paint
from .picture import Picture, axes, finish, literal, size_in_points


def _bars(ax: Axes, rows: Any, starts: Any, ends: Any, half: float, **style: Any) -> None:
    corners = [
        [(start, row - half), (end, row - half), (end, row + half), (start, row + half)]
        for row, start, end in zip(rows, starts, ends, strict=True)
    ]
    ax.add_collection(PolyCollection(corners, **style), autolim=False)


def gantt(schedule: Schedule | Result, ax: Axes | None = None, title: str | None = None) -> Figure:
    """One row for each job, in running order, with its setup, its due date and its lateness.

    Args:
        schedule: A schedule, or a result on an `Instance`.
        ax: Axes to draw on; by default, a new figure's.
        title: In place of the instance's name.
    """
    schedule = schedule.schedule if isinstance(schedule, Result) else schedule
    if not isinstance(schedule, Schedule):
        raise InputError("gantt draws a result, or a schedule such as instance.schedule(sequence).")
    height = schedules.usual_height(len(schedule.slots))
    if ax is not None:
        height = 75 + round(size_in_points(ax)[1] / 0.72)
    return paint(schedules.gantt(schedule, title, height), ax)


def setups(instance: Instance, ax: Axes | None = None) -> Figure:
    """The table of setup times, shaded.

    Args:
        instance: Whose setups to show.
        ax: Axes to draw on; by default, a new figure's.
    """
    ax, n, table = axes(ax, 4.4, 6.2), instance.n, instance.setups
    shown = np.ma.masked_where(np.eye(n, dtype=bool), table)
    image = ax.imshow(shown, cmap="YlOrBr", vmin=0, extent=(0.5, n + 0.5, n + 0.5, 0.5))
    ax.figure.colorbar(image, ax=ax, label="setup time", shrink=0.8)
    if n <= 15:
        names = [literal(name, 18) for name in instance.job_names]
        ax.set_xticks(range(1, n + 1), names, rotation=40, ha="right")
        ax.set_yticks(range(1, n + 1), names)
        for i, j in np.argwhere(~shown.mask):
            colour = "white" if table[i, j] > 0.6 * table.max() else INK
            text = number(table.item(i, j))
            ax.text(j + 1, i + 1, text, color=colour, ha="center", va="center", fontsize=8)
    title = f"Setup times of {instance.name}"
    return finish(ax, title, f"{title}, as a shaded table.", "job after", "job before")


def block_move(
    instance: Instance, sequence: Iterable[int], first: int, last: int, to: int
) -> Figure:
    """A block of jobs moved later: one job at a time, and all together.

    Args:
        instance, sequence: The schedule to start from.
        first, last: The places at which the block begins and ends.
        to: The block goes just behind this place.
    """
    order = check_permutation(sequence, instance.n)
    if not 1 <= first <= last < to <= instance.n:
        raise InputError(f"The places must satisfy 1 <= first <= last < to <= {instance.n}.")
    size, picture = last - first + 1, Picture(1.3 + 0.55 * (last - first + 2))
    ax, cost_ax = picture.subplots(1, 2, width_ratios=(3.6, 1), sharey=True)
    stages = [exchanged(order, last + 1 - k, last + 1, to + 1) for k in range(size + 1)]
    timetables = [instance.schedule(stage) for stage in stages]
    for row, schedule in enumerate(timetables):
        for slot in schedule.slots:
            moving = slot.job in order[first - 1 : last]
            style = {"edgecolors": INK, "linewidths": 2 if moving else 0.4, "zorder": 2 + moving}
            _bars(
                ax,
                [row],
                [slot.start - slot.setup],
                [slot.start],
                0.2,
                facecolors=GREY,
                linewidths=0,
            )
            _bars(
                ax, [row], [slot.start], [slot.end], 0.33, facecolors=job_colour(slot.job), **style
            )
            middle = (slot.start + slot.end) / 2
            ax.text(middle, row, str(slot.job), ha="center", va="center", fontsize=8, zorder=4)
    costs = [schedule.cost for schedule in timetables]
    bars = cost_ax.barh(
        range(size + 1), costs, 0.5, color=[RED if c > costs[0] else GREY for c in costs]
    )
    cost_ax.bar_label(bars, [number(cost) for cost in costs], fontsize=8, padding=2)
    cost_ax.set(xlim=(0, 1.5 * max(costs) or 1), xticks=[])
    ax.set(xlim=(0, max(s.slots[-1].end for s in timetables) * 1.01), ylim=(size + 0.5, -0.5))
    ax.set_yticks(
        range(size + 1), ["before", *(f"{k} moved" for k in range(1, size)), "whole block"]
    )
    title = "Moving the outlined jobs (setups in grey)"
    finish(ax, title, "A block of jobs is moved one job at a time.", "time")
    return finish(cost_ax, "Cost", f"The costs are {', '.join(map(number, costs))}.")
