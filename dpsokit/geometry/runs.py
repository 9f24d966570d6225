"""How runs went: their curves, their populations, and when they reached a target."""

import warnings
from collections.abc import Iterable, Mapping
from itertools import cycle
from typing import Any

import numpy as np

from .._support.display import number
from ..engine.history import Record
from ..engine.result import Result
from ..errors import InputError
from .model import BLUE, HALF, INK, RED, SERIES, Drawing, Layer, curve, shades, shortened

Runs = Result | Iterable[Result]
DASHES = ("", "dashed", "dashdot", "dotted")


def history_of(result: Result) -> list[Record]:
    if not isinstance(result, Result) or not result.history:
        raise InputError("This picture needs results of solve that have kept their history.")
    return result.history


def grouped(runs: Runs | Mapping[str, Runs]) -> dict[str, list[Result]]:
    groups: dict[str, list[Result]] = {}
    if isinstance(runs, Mapping):
        groups = {str(k): [g] if isinstance(g, Result) else list(g) for k, g in runs.items()}
    else:
        for result in [runs] if isinstance(runs, Result) else runs:
            groups.setdefault(getattr(result, "label", ""), []).append(result)
    if not groups or not all(groups.values()):
        raise InputError("There are no runs to draw.")
    return groups


def _bands(runs: Any, measure: str, title: str, each: bool) -> tuple[Drawing, np.ndarray]:
    """For each group, its median and its middle half, and perhaps `each` run. Also the medians."""
    layers, medians, endings, lowest = [], [], [], []
    for k, (name, results) in enumerate(grouped(runs).items()):
        traces = [
            np.array([(r.evaluations, getattr(r, measure)) for r in history_of(run)], float)
            for run in results
        ]
        x = np.linspace(
            max(t[0, 0] for t in traces), max(t[-1, 0] for t in traces), 100 if each else 300
        )
        y = np.array([t[np.searchsorted(t[:, 0], x, "right") - 1, 1] for t in traces])
        low, median, high = np.quantile(np.where(np.isfinite(y), y, np.nan), [0.25, 0.5, 0.75], 0)
        colour = SERIES[k % len(SERIES)]
        if len(results) > 1:
            outline = curve([*x, *x[::-1]], [*low, *high[::-1]])
            layers.append(Layer("areas", outline, colour, opacity=0.2, name=f"band {k}"))
        if each:
            tips = [f"{r.label}, seed {r.seed}: cost {number(r.cost)}" for r in results]
            lines = [curve(x, row)[0] for row in y]
            layers.append(
                Layer("curves", lines, colour, 0.8, opacity=0.45, name=f"runs {k}", tips=tips)
            )
        style, label = DASHES[k % 4], shortened(name, 60)
        layers.append(
            Layer(
                "curves",
                curve(x, median),
                colour,
                2.2,
                style=style,
                label=label,
                name=f"median {k}",
            )
        )
        medians.append(median)
        lowest.append((x[-1], np.fmin.reduce(low), np.fmax.reduce(high)))
        endings.append(f"{name} ends at {number(round(median[-1], 2))}")
    ends, floors, ceilings = np.array(lowest).T
    ylim = np.nan_to_num([np.fmin.reduce(floors), np.fmax.reduce(ceilings)]).tolist()
    banded = " (median, middle half)" if any(layer.kind == "areas" for layer in layers) else ""
    text = f"against evaluations: {'; '.join(endings)}."
    drawing = Drawing(
        title + banded, text, (0, 1.02 * ends.max()), tuple(ylim), layers, "evaluations"
    )
    return drawing, np.array(medians)


def convergence(runs: Any, optimum: float | None, each: bool = False) -> Drawing:
    drawing, medians = _bands(runs, "best", "Best cost", each)
    floor, ceiling = drawing.ylim
    if optimum is not None:
        floor, line = min(floor, optimum), [[0, optimum, drawing.xlim[1], optimum]]
        label = f"optimum {number(optimum)}"
        drawing.layers.append(
            Layer("curves", line, INK, style="dotted", label=label, name="optimum")
        )
    # The first few costs are far above the rest, and would flatten all that is of interest.
    with warnings.catch_warnings(action="ignore"):  # if every cost is infinite
        early = np.nanmax(np.nanquantile(medians, 0.97, axis=1))
    room = np.fmin(2 * (early - floor), 1.3 * (ceiling - floor))
    room = room if room > 0 else (ceiling - floor or 1)
    drawing.ylim, drawing.ylabel = (floor - 0.06 * room, floor + room), "cost"
    drawing.description = f"The best cost {drawing.description}"
    return drawing


def diversity(runs: Any, each: bool = False) -> Drawing:
    drawing, _ = _bands(runs, "diversity", "Diversity", each)
    drawing.ylim = (0, 1.1 * max(0.1, drawing.ylim[1]))
    drawing.ylabel = "places from the best, per job"
    drawing.description = f"The swarm's diversity {drawing.description}"
    return drawing


def swarm(result: Result, frames: Iterable[int]) -> list[list[Drawing]]:
    """For each of these records: the particles as rows of shades, and as dots."""
    records, n = history_of(result), len(result.sequence)
    if records[0].costs is None:
        raise InputError("To draw the swarm, solve with history='full'.")
    final_place = np.argsort([0, *result.sequence])
    costs = np.concatenate([np.array(record.costs, float) for record in records])
    span = costs[np.isfinite(costs)].max(initial=result.cost) - result.cost or 1
    xlim, ylim = (-0.02 * n, 0.52 * n), (result.cost - 0.05 * span, result.cost + 1.05 * span)

    def cloud(record: Record) -> np.ndarray:
        distances = np.abs(final_place[record.positions] - np.arange(1, n + 1)).mean(axis=1)
        return np.column_stack([distances, np.array(record.costs, float)])

    def pair(frame: int) -> list[Drawing]:
        now, before = records[frame], records[max(0, frame - 1)]
        pixels, dots = shades((final_place[now.positions] - 1) / max(1, n - 1)), cloud(now)
        m, best = len(dots), number(now.best)
        rows = Drawing(
            f"Iteration {now.iteration}: one row a particle",
            f"The swarm at iteration {now.iteration}.",
            (0.5, n + 0.5),
            (m + 0.5, 0.5),
            [Layer("image", [[0.5, 0.5, n + 0.5, m + 0.5]], pixels=pixels)],
            "place (shade: the job's place in the answer)",
            "particle",
            height=340,
            width=HALF,
        )
        tips = [f"Particle {k}: cost {number(cost)}" for k, cost in enumerate(dots[:, 1], 1)]
        layers = [
            Layer("dots", cloud(before), BLUE, 6, opacity=0.2, label="a step ago"),
            Layer("dots", dots, BLUE, 7, label="particles", tips=tips),
            Layer("curves", [[xlim[0], now.best, xlim[1], now.best]], RED, label="best so far"),
        ]
        return [rows, Drawing(
            f"Best cost {best}", f"Its best cost is {best}.", xlim, ylim, layers,
            "places from the answer, per job", "cost", height=340, width=HALF,
        )]  # fmt: skip

    return [pair(frame) for frame in frames]


def run_lengths(reached: Mapping[str, np.ndarray], span: tuple[float, float], by: str) -> Drawing:
    """`reached` has, for each run of a group, when it reached its target; infinity for never."""
    low, high = np.log10(span) + (-0.1, 0.05)
    layers, endings = [], []
    for k, (name, times) in enumerate(reached.items()):
        steps = np.log10(np.sort(times[np.isfinite(times)]))
        shares = 100 * np.arange(len(steps) + 1) / len(times)
        line = curve([low, *steps.repeat(2), high], shares.repeat(2))
        layers.append(
            Layer(
                "curves",
                line,
                SERIES[k % len(SERIES)],
                2.2,
                style=DASHES[k % 4],
                label=shortened(name, 60),
            )
        )
        endings.append(f"{name} {shares[-1]:.0f} %")
    steps = (1,) if high - low > 2.5 else (1, 2, 5)
    values = [k * 10.0**power for power in range(int(low) - 1, int(high) + 1) for k in steps]
    ticks = [(np.log10(v), f"{v:,.10g}") for v in values if low <= np.log10(v) <= high]
    return Drawing(
        f"Run-{'time' if by == 'seconds' else 'length'} distribution",
        f"The share of runs that have reached the target, against {by}. In the end: "
        f"{'; '.join(endings)}.",
        (low, high),
        (-2, 102),
        layers,
        f"{by} (logarithmic)",
        "runs that have reached the target, %",
        ticks,
        height=350,
    )


def lines(
    named: Mapping[str, Any], title: str, xlabel: str, ylabel: str, floor: float = np.inf
) -> Drawing:
    """Lists of numbers against 0, 1, 2... The axis reaches down to `floor` at least."""
    if not named or not all(len(y) and np.isfinite(y).all() for y in named.values()):
        raise InputError("Give {label: numbers}, with at least one number in each, all finite.")
    layers = [
        Layer("curves", curve(range(len(y)), y), colour, 2.2, style=dashes, label=str(name))
        for (name, y), colour, dashes in zip(named.items(), cycle(SERIES), cycle(DASHES))
    ]
    low, high = min(floor, *map(min, named.values())), max(map(max, named.values()))
    margin, longest = 0.05 * (high - low) or 1, max(2, *map(len, named.values()))
    ends = "; ".join(f"{name} ends at {y[-1]:,.6g}" for name, y in named.items())
    limits = (0, longest - 1), (low - margin, high + margin)
    return Drawing(title, f"{title}: {ends}.", *limits, layers, xlabel, ylabel)
