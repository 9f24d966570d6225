"""The Gantt chart."""

import numpy as np

from .._support.display import job_colour, number
from ..problems.schedule import Schedule
from .model import GREY, INK, RED, Drawing, Layer, shortened


def usual_height(n: int) -> int:
    return round(min(120 + 25 * n, 400 + 5 * n, 740))


def gantt(schedule: Schedule, title: str | None, height: int, horizon: float = 0) -> Drawing:
    """With a `horizon`, the axis of time is the same for every order of the jobs."""
    slots, n = schedule.slots, len(schedule.slots)
    setup, start, end, due, late = np.array([slot[3:8] for slot in slots], float).T
    rows, tardy, jobs = np.arange(n), late > 0, [slot.job for slot in slots]
    room = (height - 75) / n  # the height of a row
    named = any(slot.name != str(slot.job) for slot in slots)
    tips = [
        f"Job {s.job}{f', {s.name}' if named else ''}: place {s.place}, ends at {number(s.end)}, "
        f"due at {number(s.due_date)}, weight {number(s.weight)}, cost {number(s.cost)}"
        for s in slots
    ]

    def bars(left: np.ndarray, right: np.ndarray) -> np.ndarray:
        return np.column_stack([left, rows - 0.38, right, rows + 0.38])

    owing = [slot.job for slot in slots if slot.tardiness]
    overdue = np.column_stack([due, rows, end, rows])[tardy]
    layers = [
        Layer("boxes", bars(start - setup, start), GREY, label="setup", keys=jobs),
        Layer(
            "boxes", bars(start, end), [job_colour(job) for job in jobs], edge=0.7 * (room > 5),
            name="jobs", keys=jobs, tips=tips,
        ),
        Layer(
            "dots", np.column_stack([due, rows]), INK, min(8, max(1.5, room / 2)),
            style="diamond", label="due date", keys=jobs,
        ),
        Layer("segments", overdue, RED, min(2.8, room / 5), label="late, + its cost", keys=owing),
    ]  # fmt: skip
    if legible := (size := min(12, room * 1.02)) >= 7.6:
        names = [f"{shortened(s.name, 24)}  {s.job}" if named else str(s.job) for s in slots]
        ticks = list(enumerate(names))
        costs = [f" +{number(slot.cost)}" if slot.cost else "" for slot in slots]
        ends = np.column_stack([end, rows])
        layers.append(Layer("texts", ends, RED, size, style="start", texts=costs, keys=jobs))
    else:
        ticks = [(k - 1, str(k)) for k in np.unique(np.linspace(1, n, 6).round().astype(int))]

    span = horizon or end[-1] or 1
    # A due date far outside the schedule would squeeze the bars out of sight.
    left, right = max(min(0, due.min()), -span), min(max(span, due.max()), 1.5 * span)
    summary = f"cost {number(schedule.cost)}, {tardy.sum()} of {n} jobs late"
    heading = f"{schedule.instance_name[:22] if title is None else title}: {summary}"
    return Drawing(
        heading, f"Gantt chart of {heading}.", (left - 0.01 * span, right + 0.1 * span),
        (n - 0.4, -0.6), layers, "time", "job" if legible else "place",
        yticks=ticks, tick_size=size if legible else 11, height=height,
    )  # fmt: skip
