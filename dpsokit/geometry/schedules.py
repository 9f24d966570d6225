"""Schedules as bars along an axis of time."""

from collections.abc import Sequence

import numpy as np

from .._support.display import job_colour, number
from ..problems.schedule import Schedule, Slot
from .model import GREY, INK, RED, Drawing, Layer, shortened


def usual_height(n: int) -> int:
    return round(min(120 + 25 * n, 400 + 5 * n, 740))


def _bars(slots: Sequence[Slot], rows: Sequence[int], half: float) -> tuple[Layer, Layer]:
    """The setups and the jobs, each in its row. A setup reaches `half` up and down."""
    setups, work = [], []
    for slot, y in zip(slots, rows, strict=True):
        setups.append([slot.start - slot.setup, y - half, slot.start, y + half])
        work.append([slot.start, y - 0.38, slot.end, y + 0.38])
    jobs = [slot.job for slot in slots]
    fills = [job_colour(job) for job in jobs]
    grey = Layer("boxes", np.array(setups, float), GREY, label="setup", keys=jobs)
    return grey, Layer("boxes", np.array(work, float), fills, name="jobs", keys=jobs)


def gantt(schedule: Schedule, title: str | None, height: int, horizon: float = 0) -> Drawing:
    """With a `horizon`, the axis of time is the same for every order of the jobs."""
    slots = schedule.slots
    n = len(slots)
    room = (height - 75) / n  # the height of a row
    named = any(slot.name != str(slot.job) for slot in slots)
    setups, jobs = _bars(slots, range(n), 0.38)
    jobs.edge = 0.7 if room > 5 else 0
    jobs.tips = [
        f"Job {s.job}{f', {s.name}' if named else ''}: place {s.place}, ends at {number(s.end)}, "
        f"due at {number(s.due_date)}, weight {number(s.weight)}, cost {number(s.cost)}"
        for s in slots
    ]
    dues = np.array([(s.due_date, y) for y, s in enumerate(slots)], float)
    late = {s.job: (s.due_date, y, s.end, y) for y, s in enumerate(slots) if s.tardiness}
    lateness = np.array(list(late.values()), float)
    diamond, stroke = min(8, max(1.5, room / 2)), min(2.8, room / 5)
    layers = [
        setups,
        jobs,
        Layer("dots", dues, INK, diamond, style="diamond", label="due date", keys=jobs.keys),
        Layer("segments", lateness, RED, stroke, label="late, + its cost", keys=list(late)),
    ]

    span = horizon or slots[-1].end or 1
    # A due date far outside the schedule would squeeze the bars out of sight.
    left = np.clip(dues[:, 0].min(), -span, 0) - 0.01 * span
    right = np.clip(dues[:, 0].max(), span, 1.5 * span) + 0.1 * span
    title = schedule.instance_name[:22] if title is None else title
    title += f": cost {number(schedule.cost)}, {len(late)} of {n} jobs late"
    text = f"Gantt chart of {title}."
    chart = Drawing(title, text, (left, right), (n - 0.4, -0.6), layers, "time", height=height)

    size = min(12, room * 1.02)
    if size >= 7.6:  # there is room for a legible text in each row
        names = [f"{shortened(s.name, 24)}  {s.job}" if named else str(s.job) for s in slots]
        chart.ylabel = "job"
        chart.yticks, chart.tick_size = list(enumerate(names)), size
        costs = [f" +{number(slot.cost)}" if slot.cost else "" for slot in slots]
        ends = [(slot.end, y) for y, slot in enumerate(slots)]
        layers.append(Layer("texts", ends, RED, size, style="start", texts=costs, keys=jobs.keys))
    else:
        places = {round(k) for k in np.linspace(1, n, 6)}
        chart.ylabel = "place"
        chart.yticks = [(k - 1, str(k)) for k in sorted(places)]
    return chart


def block_move(stages: list[Schedule], block: Sequence[int]) -> list[Drawing]:
    """A row for each stage of moving a block of jobs, and beside it the cost."""
    slots = [slot for stage in stages for slot in stage.slots]
    setups, jobs = _bars(slots, [y for y, stage in enumerate(stages) for _ in stage.slots], 0.2)
    jobs.edge = [2.8 if slot.job in block else 0.5 for slot in slots]
    jobs.texts = [str(slot.job) for slot in slots]
    jobs.size = 12
    text = "A block of jobs is moved one job at a time."
    xlim = (0, 1.01 * max(slot.end for slot in slots) or 1)
    ylim = (len(stages) - 0.5, -0.5)
    rows = Drawing("Moving the outlined jobs", text, xlim, ylim, [setups, jobs], "time", width=640)
    names = ["before", *(f"{k} moved" for k in range(1, len(block))), "whole block"]
    rows.yticks = list(enumerate(names))

    costs = [stage.cost for stage in stages]
    bars = [[0, y - 0.25, cost, y + 0.25] for y, cost in enumerate(costs)]
    ends = [(cost, y) for y, cost in enumerate(costs)]
    layers = [
        Layer("boxes", bars, [RED if cost > costs[0] else GREY for cost in costs]),
        Layer("texts", ends, INK, 11, style="start", texts=[f" {number(cost)}" for cost in costs]),
    ]
    text = f"The costs are {', '.join(map(number, costs))}."
    xlim = (0, 1.6 * max(costs) or 1)
    beside = Drawing("Cost", text, xlim, ylim, layers, xticks=[], yticks=[], width=160)
    rows.height = beside.height = 130 + 55 * len(stages)
    return [rows, beside]
