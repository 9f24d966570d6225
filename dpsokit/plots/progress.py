"""Pictures of how runs went."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, FuncFormatter, MaxNLocator

from ..display import number
from ..engine.result import Record, Result
from ..errors import InputError
from .canvas import BLUE, INK, ORANGE, RED, SERIES, Picture, axes, finish, literal

if TYPE_CHECKING:
    from ..campaign import Report

Runs = Result | Iterable[Result]
_LINES = ("-", "--", "-.", ":")


def _history(result: Result) -> list[Record]:
    if not isinstance(result, Result) or not result.history:
        raise InputError("This picture needs results of solve that have kept their history.")
    return result.history


def _bands(ax: Axes, runs: Runs | Mapping[str, Runs], measure: str) -> str:
    """For each group of runs, the median as a line and the middle half as a band."""
    groups: dict[str, list[Result]] = {}
    if isinstance(runs, Mapping):
        groups = {str(k): [g] if isinstance(g, Result) else list(g) for k, g in runs.items()}
    else:
        for result in [runs] if isinstance(runs, Result) else runs:
            groups.setdefault(getattr(result, "label", ""), []).append(result)
    if not groups or not all(groups.values()):
        raise InputError("There are no runs to draw.")
    endings = []
    for k, (name, results) in enumerate(groups.items()):
        traces = [
            np.array([(r.evaluations, getattr(r, measure)) for r in _history(result)], float)
            for result in results
        ]
        first, last = max(t[0, 0] for t in traces), max(t[-1, 0] for t in traces)
        x = np.linspace(first, last, 300)
        y = np.array([t[np.searchsorted(t[:, 0], x, "right") - 1, 1] for t in traces])
        low, median, high = np.quantile(np.where(np.isfinite(y), y, np.nan), [0.25, 0.5, 0.75], 0)
        colour = SERIES[k % len(SERIES)]
        # The space keeps matplotlib from hiding a label that starts with an underscore.
        ax.plot(x, median, _LINES[k % 4], color=colour, label=f" {literal(name, 60)}")
        if len(results) > 1:
            ax.fill_between(x, low, high, color=colour, alpha=0.2, linewidth=0)
        endings.append(f"{name} ends at {number(round(median[-1], 2))}")
    ax.xaxis.set_major_formatter(EngFormatter(sep=""))
    ax.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    ax.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    return "; ".join(endings)


def _banded(ax: Axes) -> str:
    return " (median, middle half)" if ax.collections else ""


def convergence(
    runs: Runs | Mapping[str, Runs], optimum: float | None = None, ax: Axes | None = None
) -> Figure:
    """The best cost against evaluations: the median as a line, and the middle half as a band.

    Args:
        runs: A result, a list of them, or {label: results}.
        optimum: A cost to mark with a dotted line.
        ax: Axes to draw on; by default, a new figure's.
    """
    ax = axes(ax, 3.1)
    endings = _bands(ax, runs, "best")
    if optimum is not None:
        ax.axhline(
            optimum, color=INK, linestyle=":", linewidth=1.2, label=f" optimum {number(optimum)}"
        )
    # The first few costs are far above the rest, and would flatten all that is of interest.
    floor = ax.dataLim.y0
    early = max(np.quantile(np.asarray(line.get_ydata()), 0.97) for line in ax.lines)
    if (room := min(2 * (early - floor), 1.3 * (ax.dataLim.y1 - floor))) > 0:
        ax.set_ylim(floor - 0.06 * room, floor + room)
    ax.yaxis.set_major_formatter(FuncFormatter(lambda cost, _: f"{cost:,.10g}"))
    ax.legend(loc="upper right", fontsize=8, frameon=False)
    text = f"The best cost against evaluations: {endings}."
    return finish(ax, f"Best cost{_banded(ax)}", text, "evaluations", "cost")


def diversity(runs: Runs | Mapping[str, Runs], ax: Axes | None = None) -> Figure:
    """How far the particles are from the global best, against evaluations.

    Args:
        runs: A result, a list of them, or {label: results}.
        ax: Axes to draw on; by default, a new figure's.
    """
    ax = axes(ax, 2.8)
    endings = _bands(ax, runs, "diversity")
    ax.set_ylim(0, max(0.1, ax.dataLim.y1) * (1.15 + 0.13 * len(ax.lines)))
    ax.legend(loc="upper right", fontsize=8, frameon=False)
    text = f"The swarm's diversity against evaluations: {endings}."
    return finish(
        ax, f"Diversity{_banded(ax)}", text, "evaluations", "places from the best, per job"
    )


def swarm(result: Result, frame: int = -1, figure: Picture | None = None) -> Figure:
    """The whole swarm at one record of a run that was made with history="full".

    On the left each row is a particle, and each job is shaded by its place in the run's final
    answer, so a row that matches the answer runs smoothly from dark to light.

    Args:
        result: The run.
        frame: The index of the record.
        figure: One from an earlier call, to draw on again.
    """
    records = _history(result)
    if not -len(records) <= frame < len(records):
        raise InputError(f"The run has frames 0 to {len(records) - 1}, so there is no {frame}.")
    now = records[frame]
    if now.positions is None or now.costs is None:
        raise InputError("To draw the swarm, solve with history='full'.")
    picture = figure or Picture(3.5)
    left, right = picture.axes or picture.subplots(1, 2, width_ratios=(1, 1.15))
    (m, n), final_place = now.positions.shape, np.argsort([0, *result.sequence])
    extent = (0.5, n + 0.5, m + 0.5, 0.5)
    left.imshow(final_place[now.positions], aspect="auto", extent=extent, interpolation="nearest")
    left.locator_params(integer=True)
    title = f"Iteration {now.iteration}: one row a particle"
    finish(
        left,
        title,
        f"The swarm at iteration {now.iteration}.",
        "place (shade: the job's place in the answer)",
        "particle",
    )

    def cloud(record: Record) -> tuple[np.ndarray, np.ndarray]:
        assert record.positions is not None
        distances = np.abs(final_place[record.positions] - np.arange(1, n + 1)).mean(axis=1)
        return distances, np.array(record.costs, float)

    before = records[max(0, frame % len(records) - 1)]
    right.plot(*cloud(before), "o", color=BLUE, alpha=0.2, markersize=4, label="a step ago")
    right.plot(*cloud(now), "o", color=BLUE, markersize=5, label="particles")
    right.axhline(now.best, color=RED, linewidth=1.2, label=f"best so far, {number(now.best)}")
    costs = np.concatenate([np.array(record.costs, float) for record in records])
    highest = costs[np.isfinite(costs)].max(initial=result.cost)
    span = highest - result.cost or 1
    right.set(xlim=(-0.02 * n, 0.52 * n), ylim=(result.cost - 0.05 * span, highest + 0.25 * span))
    right.yaxis.set_major_formatter(EngFormatter(sep=""))
    right.legend(loc="upper left", fontsize=8, frameon=False, ncols=2)
    text = f"Its best cost is {number(now.best)}."
    return finish(right, "Cost and distance", text, "places from the answer, per job", "cost")


def deviations(report: "Report", ax: Axes | None = None) -> Figure:
    """Each configuration's mean deviation from the reference, with its 95 % interval.

    Args:
        report: From `campaign.report`.
        ax: Axes to draw on; by default, a new figure's.
    """
    table = report.summary
    ax, rows = axes(ax, 1.4 + 0.42 * len(table)), np.arange(len(table))
    for kind, offset, colour, mark in (("mean", -0.15, BLUE, "o"), ("best", 0.15, ORANGE, "s")):
        mean, margin = table[f"{kind}_run_deviation"], table[f"{kind}_run_margin"].fillna(0)
        ax.hlines(rows + offset, mean - margin, mean + margin, colour, linewidth=1.5)
        ax.plot(mean, rows + offset, mark, color=colour, markersize=5, label=f"{kind} run")
        for row, value, end in zip(rows + offset, mean, mean + margin, strict=True):
            if np.isfinite(value):
                ax.text(end, row, f"  {value:.1f}", va="center", fontsize=7.5)
    ax.margins(x=0.08)
    ax.axvline(0, color=INK, linestyle=":", linewidth=1)
    ax.set_yticks(rows, [literal(name, 52) for name in table["configuration"]])
    ax.set_ylim(len(table) - 0.5, -0.5)
    ax.legend(
        loc="lower right", bbox_to_anchor=(1, 1), ncols=2, fontsize=8, frameon=False, borderpad=0
    )
    pairs = zip(table["configuration"], table["mean_run_deviation"], strict=True)
    text = "Mean deviations: " + "; ".join(f"{name} {mean:.1f} %" for name, mean in pairs) + "."
    return finish(
        ax, "Deviation, with 95 % intervals", text, "per cent above the reference (lower is better)"
    )
