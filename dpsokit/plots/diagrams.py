"""Pictures of the sequence metric: moves as arrows, and pseudo-sequences as queues over places."""

from collections.abc import Iterable
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, Rectangle

from ..display import job_colour
from ..metric import PseudoSequence, Sequence, Step, Velocity, three_hops
from .canvas import GREY, INK, PALE, RED, WIDTH, Picture, axes, finish, size_in_points

Box = tuple[int, Any, int]  # place, height, job
_HALF = 0.36


def _stage(ax: Axes, n: int, bottom: float, top: float, margin: float = 0) -> float:
    """Set up a drawing with places along its foot. Returns the font size that fits a box."""
    slack = max(0, size_in_points(ax)[0] / 62 - n - margin) / 2  # few jobs: do not stretch them
    ax.set(xlim=(0.4 - slack - margin, n + 0.6 + slack), ylim=(bottom, top), yticks=[])
    ax.set_xticks(range(1, n + 1) if n <= 20 else range(5, n + 1, 5))
    ax.spines[["left", "bottom"]].set_visible(False)
    ax.tick_params(length=0)
    width, height = size_in_points(ax)
    return min(12, 0.62 * width / (n + margin), 0.62 * height / (top - bottom))


def _boxes(ax: Axes, boxes: list[Box], size: float, lit: int | None = None) -> None:
    shapes = [Rectangle((x - 0.42, y - _HALF), 0.84, 2 * _HALF) for x, y, _ in boxes]
    style: dict[str, Any] = {
        "facecolors": [job_colour(job) for *_, job in boxes],
        "linewidths": [2.5 if job == lit else 0.6 for *_, job in boxes],
    }
    ax.add_collection(PatchCollection(shapes, edgecolors=INK, zorder=2, **style), autolim=False)
    for x, y, job in boxes:
        ax.text(x, y, str(job), ha="center", va="center_baseline", fontsize=size)


def _stacks(ax: Axes, state: PseudoSequence, size: float, lit: int | None = None) -> None:
    """Each queue stands on a dashed slot, with its front at the bottom."""
    slots = [Rectangle((h - 0.42, -_HALF), 0.84, 2 * _HALF) for h in range(1, len(state) + 1)]
    dashed = PatchCollection(
        slots, facecolor="white", edgecolor=GREY, linestyle="--", linewidth=0.7
    )
    ax.add_collection(dashed, autolim=False)
    boxes = [(h, k, job) for h, queue in enumerate(state, 1) for k, job in enumerate(queue)]
    _boxes(ax, boxes, size, lit)


def _row(sequence: Iterable[int], y: float) -> list[Box]:
    return [(place, y, job) for place, job in enumerate(sequence, start=1)]


def _arrow(ax: Axes, start: Any, end: Any, size: float, **style: Any) -> None:
    style = {"color": INK, "linewidth": min(1.2, size / 9), "shrinkA": 1, "shrinkB": 1, **style}
    ax.add_artist(FancyArrowPatch(start, end, arrowstyle="-|>", mutation_scale=size, **style))


def _short(notation: object, name: str) -> str:
    return str(notation) if len(str(notation)) <= 62 else name


def moves(
    p: Sequence, v: Velocity | Sequence, ax: Axes | None = None, title: str | None = None
) -> Figure:
    """Each move as an arrow, from a sequence to the queue that its job joins.

    Args:
        p: The sequence.
        v: A velocity, or a sequence q for q - p.
        ax: Axes to draw on; by default, a new figure's.
        title: In place of the usual one.
    """
    p = Sequence(p)
    v = v if isinstance(v, Velocity) else Sequence(v) - p
    landed = [step.state for step in p.steps(v) if step.kind == "move"]
    state = landed[-1] if landed else PseudoSequence(p)
    depth = max(map(len, state))
    ax = axes(ax, min(2.3 + 0.35 * depth, 6))
    top = depth + 2
    size = _stage(ax, len(p), -0.6, top + 1.2, margin=0.08 * len(p))
    _boxes(ax, _row(p, top), size)
    _stacks(ax, state, size)
    targets = {job: place for place, queue in enumerate(state, start=1) for job in queue}
    for job, place in p.places().items():
        if job in v:
            landing = targets[job], len(state[targets[job] - 1]) - 1 + _HALF
            _arrow(ax, (place, top - _HALF), landing, size, zorder=3)
            if len(p) <= 30:
                ax.text(place, top + 0.5, f"{v[job]:+}", ha="center", fontsize=min(size, 10))
        else:
            ax.plot([place, place], [top - _HALF, _HALF], ":", color=GREY, linewidth=0.8, zorder=1)
    for y, name in ((top, "from"), (0, "to")):
        ax.text(0.4, y, f"{name} ", ha="right", va="center", fontsize=9, color=GREY)
    title = f"Moves {_short(v, f'of {len(v)} jobs')}" if title is None else title
    return finish(ax, title, f"Arrows lead from {p} to {state}.", "place")


def queues(
    state: PseudoSequence | Step, ax: Axes | None = None, title: str | None = None, depth: int = 0
) -> Figure:
    """Each place's queue as a stack, with its front at the bottom.

    Args:
        state: A pseudo-sequence, or a step, which also shows the job that moved.
        ax: Axes to draw on; by default, a new figure's.
        title: In place of the usual one.
        depth: Leave room for a queue this long, so that several pictures share a scale.
    """
    step = state if isinstance(state, Step) else None
    state = step.state if step else PseudoSequence(state)  # type: ignore[arg-type]
    n, depth = len(state), max(depth, *map(len, state))
    ax = axes(ax, min(1.3 + 0.42 * depth, 6))
    size = _stage(ax, n, -0.5, depth + 0.35)
    _stacks(ax, state, size, lit=step.job if step else None)
    if step and step.source != step.target:
        top, start = depth + 0.05, len(state[step.source - 1]) - 1 + _HALF
        ax.plot(
            [step.source] * 2 + [step.target], [max(start, 0), top, top], color=RED, linewidth=1.5
        )
        end = (step.target, len(state[step.target - 1]) - 1 + _HALF)
        _arrow(ax, (step.target, top), end, 12, color=RED, linewidth=1.5, shrinkA=0)
    title = _short(state, "Queues") if title is None else title
    return finish(ax, title, f"Queues of jobs over places: {state}.", "place")


def steps(start: Sequence | PseudoSequence, v: Velocity | None = None) -> Figure:
    """A strip of pictures: each step of `start + v`, or of completing a pseudo-sequence.

    Args:
        start: A sequence or a pseudo-sequence.
        v: The velocity, if `start` is a sequence.
    """
    first = PseudoSequence(start)
    every = first.steps() if v is None else Sequence(start).steps(v)  # type: ignore[arg-type]
    shown = [step for step in every if step.kind != "keep"]
    more, shown = len(shown) > 23, shown[:23]
    depth = max(len(queue) for state in (first, *(s.state for s in shown)) for queue in state)
    columns = min(
        4 if len(first) <= 5 else 3 if len(first) <= 7 else 2 if len(first) <= 15 else 1,
        len(shown) + 1,
    )
    rows = len(shown) // columns + 1
    picture = Picture(rows * min(0.95 + 0.3 * depth, 3), WIDTH)
    cells = picture.subplots(rows, columns, squeeze=False).ravel()
    queues(first, cells[0], "start", depth)
    for count, (ax, step) in enumerate(zip(cells[1:], shown, strict=False), start=1):
        queues(step, ax, f"{count}. {step.kind} job {step.job}", depth)
    for ax in cells[len(shown) + 1 :]:
        ax.set_visible(False)
    if more:
        picture.suptitle(f"The first {len(shown)} steps", fontsize=10)
    return picture


def hops(
    x: Sequence,
    v: Velocity,
    p: Sequence,
    g: Sequence,
    w: float = 1.0,
    c1r1: float = 0.75,
    c2r2: float = 1.0,
    update: str = "chained",
    ax: Axes | None = None,
) -> Figure:
    """One particle's three sums, with the global best under them.

    Args:
        x, v, p, g, w, c1r1, c2r2, update: As for `three_hops`.
        ax: Axes to draw on; by default, a new figure's.
    """
    path = [x, *three_hops(x, v, p, g, w, c1r1, c2r2, update)]
    ax = axes(ax, 4)
    size = _stage(ax, len(x), -7.2, 0.6, margin=0.27 * len(x))
    heights = [0, -1.8, -3.6, -5.4]
    for y, before, after in zip(heights, path, path[1:], strict=False):
        for job, d in (after - before).items():
            place = before.places()[job]
            _arrow(ax, (place, y - _HALF), (place + d, y - 1.8 + _HALF), 0.8 * size, color=GREY)
    ax.axhspan(-7.15, -6.15, color=PALE, zorder=0)
    rows = zip([*heights, -6.65], [*path, g], strict=True)
    names = ["x", "+ inertia", "+ own best", "+ global best", "g"]
    for (y, sequence), name in zip(rows, names, strict=True):
        _boxes(ax, _row(sequence, y), size)
        ax.text(0.4, y, name, ha="right", va="center", fontsize=8)
    distance = sum(map(abs, (g - path[-1]).values()))
    title = f"{update}: lands {distance} places from g" if distance else f"{update}: lands on g"
    return finish(ax, title, f"With {update} pulls the particle goes through {path}.", "place")
