"""The sequence metric: moves as arrows, and pseudo-sequences as queues over places."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from .._support.display import job_colour
from ..metric import PseudoSequence, Sequence, Step, Velocity, three_hops
from .model import GREY, INK, PALE, RED, Drawing, Layer, corners

HALF_WIDE, HALF_HIGH = 0.42, 0.38  # of a job's box


def stage(title: str, text: str, n: int, ylim: Any, rows: dict[Any, str], height: int) -> Drawing:
    """An empty drawing with places along its foot, and names for some heights."""
    drawing = Drawing(title, text, (0.4, n + 0.6), ylim, [], "place", height=height, axes=False)
    drawing.xticks = [(h, str(h)) for h in range(1, n + 1) if n <= 20 or h % 5 == 0]
    drawing.yticks = list(rows.items())
    drawing.unit = 80
    return drawing


def placed(state: PseudoSequence) -> list[tuple[int, int, int]]:
    """For each job: its place, how many are in front of it in the queue, and its number."""
    return [(h, k, job) for h, queue in enumerate(state, 1) for k, job in enumerate(queue)]


def boxes(name: str, spots: list[Any], lit: int | None = None) -> Layer:
    """`spots` has a place, a height and a job for each."""
    points = corners([(h, y) for h, y, _ in spots], HALF_WIDE, HALF_HIGH)
    jobs = [job for _, _, job in spots]
    fills = [job_colour(job) for job in jobs]
    edges = [3.5 if job == lit else 0.8 for job in jobs]
    texts = list(map(str, jobs))
    return Layer("boxes", points, fills, 17, edges, texts=texts, name=name, keys=jobs)


def row(name: str, sequence: Iterable[int], y: float) -> Layer:
    return boxes(name, [(place, y, job) for place, job in enumerate(sequence, start=1)])


def stacks(state: PseudoSequence, lit: int | None = None) -> list[Layer]:
    """Each queue stands on a dashed slot, with its front at the bottom."""
    slots = corners([(h, 0) for h in range(1, len(state) + 1)], HALF_WIDE, HALF_HIGH)
    dashed = Layer("boxes", slots, "none", edge=0.8, style="dashed", name="slots")
    return [dashed, boxes("queues", placed(state), lit)]


def arc(start: tuple[float, float], end: tuple[float, float], top: float) -> np.ndarray:
    """A line that rises from `start` to about `top`, and comes down on `end`."""
    t = np.linspace(0, 1, 17)[:, None]
    lift = (top - (start[1] + end[1]) / 8) / 0.75
    a, b, c, d = np.array([start, (start[0], lift), (end[0], lift), end])
    return np.ravel((1 - t) ** 3 * a + 3 * t * (1 - t) * ((1 - t) * b + t * c) + t**3 * d)


def _short(notation: object, name: str) -> str:
    return str(notation) if len(str(notation)) <= 62 else name


def moves(p: Sequence, v: Velocity, title: str | None = None, depth: int = 0) -> Drawing:
    landed = [step.state for step in p.steps(v) if step.kind == "move"]
    state = landed[-1] if landed else PseudoSequence(p)
    depth = max(depth, *map(len, state))
    top = depth + 1.6
    title = f"Moves {_short(v, f'of {len(v)} jobs')}" if title is None else title
    text = f"Arrows lead from {p} to {state}."
    height = min(210 + 35 * depth, 600)
    drawing = stage(title, text, len(p), (-0.6, top + 1.1), {top: "from", 0: "to"}, height)
    places = p.places()
    foot = top - HALF_HIGH
    ends = {job: (h, len(state[h - 1]) - 1 + HALF_HIGH) for h, _, job in placed(state)}
    still = [job for job in p if job not in v]
    drops = [[places[job], foot, places[job], HALF_HIGH] for job in still]
    arrows = [[places[job], foot, *ends[job]] for job in v]
    signs = [f"{d:+}" if len(p) <= 30 else "" for d in v.values()]
    drawing.layers = [
        Layer("segments", drops, GREY, 1, style="dotted", keys=still),
        row("from", p, top),
        *stacks(state),
        Layer("arrows", arrows, INK, 1.5 if len(p) <= 20 else 0.8, keys=list(v)),
        Layer("texts", [(places[j], top + 0.72) for j in v], INK, 13, texts=signs, keys=list(v)),
    ]
    return drawing


def queues(state: PseudoSequence | Step, title: str | None = None, depth: int = 0) -> Drawing:
    step = state if isinstance(state, Step) else None
    state = step.state if step else PseudoSequence(state)  # type: ignore[arg-type]
    depth = max(depth, *map(len, state))
    title = _short(state, "Queues") if title is None else title
    text = f"Queues of jobs over places: {state}."
    drawing = stage(title, text, len(state), (-0.5, depth + 0.45), {}, min(130 + 42 * depth, 600))
    drawing.layers = stacks(state, step.job if step else None)
    if step and step.source != step.target:
        source, target = ((h, max(0, len(state[h - 1]) - 1 + HALF_HIGH)) for h in step[2:4])
        route = [arc(source, target, depth + 0.2)]
        drawing.layers.append(Layer("arrows", route, RED, 2, name="route", keys=[step[:4]]))
    return drawing


def rows(title: str, sequences: Mapping[str, Sequence]) -> Drawing:
    """Some sequences, one under another, for a panel to let them be dragged."""
    heights = {-1.25 * k: name for k, name in enumerate(sequences)}
    text = ", ".join(f"{name} is {sequence}" for name, sequence in sequences.items()) + "."
    n = max(map(len, sequences.values()))
    drawing = stage(title, text, n, (min(heights) - 0.55, 0.55), heights, 65 + 42 * len(heights))
    for y, name in heights.items():
        layer = row(name, sequences[name], y)
        layer.drag = True
        layer.tips = [f"Job {j} of {name}, at place {h}" for h, j in enumerate(layer.keys, 1)]
        drawing.layers.append(layer)
    return drawing


def hops(x: Sequence, v: Velocity, p: Sequence, g: Sequence, weights: Any, update: str) -> Drawing:
    w, c1r1, c2r2 = weights
    path = [x, *three_hops(x, v, p, g, w, c1r1, c2r2, update)]
    heights = [0, -1.8, -3.6, -5.4, -6.65]
    names = dict(zip(heights, ["x", "+ inertia", "+ own best", "+ global best", "g"], strict=True))
    distance = sum(map(abs, (g - path[-1]).values()))
    title = f"{update}: lands {distance} places from g" if distance else f"{update}: lands on g"
    text = f"With {update} pulls the particle goes through {path}."
    drawing = stage(title, text, len(x), (-7.2, 0.6), names, 350)
    drawing.layers.append(Layer("boxes", [[0.4, -7.15, len(x) + 0.6, -6.15]], PALE))
    for y, before, after in zip(heights, path, path[1:], strict=False):
        moved = after - before
        starts, ends = before.places(), after.places()
        arrows = [[starts[j], y - HALF_HIGH, ends[j], y - 1.8 + HALF_HIGH] for j in moved]
        drawing.layers.append(Layer("arrows", arrows, GREY, 1.3, keys=list(moved)))
    for y, order in zip(heights, [*path, g], strict=True):
        drawing.layers.append(row(names[y], order, y))
    return drawing
