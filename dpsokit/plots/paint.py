"""Turning a drawing into matplotlib's artists."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, Patch
from matplotlib.path import Path
from matplotlib.ticker import EngFormatter, FuncFormatter, MaxNLocator

from ..geometry.model import GREY, INK, WHOLE, Drawing, Layer
from .picture import PIXELS_PER_INCH, WIDTH, Picture, axes, finish, literal, size_in_points

_POINTS = 72 / PIXELS_PER_INCH  # in a pixel
_DASHES: dict[str, Any] = {"dashed": "--", "dotted": ":", "dashdot": "-."}
_MARKERS = {"diamond": "d", "square": "s", "star": "*"}


def paint(drawing: Drawing, ax: Axes | None = None, width: float = WIDTH) -> Figure:
    ax = axes(ax, drawing.height / PIXELS_PER_INCH, width)
    (left, right), across = drawing.xlim, size_in_points(ax)[0] / _POINTS
    slack = max(0, across / drawing.unit - (right - left)) / 2 if drawing.unit else 0
    ax.set(xlim=(left - slack, right + slack), ylim=drawing.ylim)
    for order, layer in enumerate(drawing.layers):
        if len(layer.points):
            _paint_layer(ax, layer, {"zorder": 1 + order / 100})
    if drawing.square:
        ax.set_aspect("equal")
    for axis, ticks in ((ax.xaxis, drawing.xticks), (ax.yaxis, drawing.yticks)):
        if ticks is not None:
            axis.set_ticks([value for value, _ in ticks], [literal(text) for _, text in ticks])
        else:
            axis.set_major_locator(
                MaxNLocator(6, steps=[1, 2, 5, 10], integer=drawing.layers[0].kind == "image")
            )
            counts = axis is ax.xaxis and drawing.xlabel == "evaluations"
            axis.set_major_formatter(
                EngFormatter(sep="") if counts else FuncFormatter(lambda value, _: f"{value:,.10g}")
            )
    figure = finish(ax, drawing.title, drawing.description, drawing.xlabel, drawing.ylabel)
    ax.tick_params(
        axis="y", labelsize=drawing.tick_size * _POINTS, length=3 * (drawing.yticks is None)
    )
    if not drawing.axes:
        ax.spines[["left", "bottom"]].set_visible(False)
        ax.tick_params(length=0)
        ax.spines["left"].set_position(("data", left))
    _legend(ax, drawing, across)
    return figure


def paint_all(drawings: list[Drawing]) -> Picture:
    """Side by side where they fit, as a panel sets them."""
    rows: list[list[Drawing]] = [[]]
    for drawing in drawings:
        if sum(other.width for other in (*rows[-1], drawing)) > WHOLE:
            rows.append([])
        rows[-1].append(drawing)
    heights = [max(drawing.height for drawing in row) for row in rows]
    picture = Picture(sum(heights) / PIXELS_PER_INCH)
    parts = picture.subfigures(len(rows), squeeze=False, height_ratios=heights)[:, 0]
    for part, row in zip(parts, rows, strict=True):
        cells = part.subplots(1, len(row), squeeze=False, width_ratios=[d.width for d in row])[0]
        for drawing, ax in zip(row, cells, strict=True):
            paint(drawing, ax)
    return picture


def _each(value: Any, layer: Layer) -> list[Any]:
    return list(value) if isinstance(value, list) else [value] * len(layer.points)


def _paint_layer(ax: Any, layer: Layer, common: dict[str, Any]) -> None:
    marks = [np.asarray(row, float).reshape(-1, 2) for row in layer.points]
    sizes, edges = (np.array(_each(value, layer)) * _POINTS for value in (layer.size, layer.edge))
    opacity = None if layer.opacity == 1 else layer.opacity
    colours = to_rgba_array(_each(layer.colour, layer), opacity)
    dash = _DASHES.get(layer.style, "-")
    if layer.kind == "image":
        (left, top), (right, bottom) = marks[0]
        extent = left, right, bottom, top
        ax.imshow(layer.pixels, extent=extent, aspect="auto", interpolation="nearest", **common)
    elif layer.kind in ("boxes", "areas"):
        shapes = (
            marks
            if layer.kind == "areas"
            else [[a, (b[0], a[1]), b, (a[0], b[1])] for a, b in marks]
        )
        outline = {
            "edgecolors": GREY if dash != "-" else INK,
            "linewidths": edges,
            "linestyles": dash,
        }
        ax.add_collection(
            PolyCollection(shapes, facecolors=colours, **outline, **common), autolim=False
        )
        for (a, b), text, size in zip(marks, layer.texts, sizes, strict=False):
            spans = abs(b - a) / np.abs(np.diff([ax.get_xlim(), ax.get_ylim()]).ravel())
            size = min(size, 0.75 * (spans * size_in_points(ax)).min())
            ax.text(*(a + b) / 2, text, fontsize=size, ha="center", va="center_baseline", **common)
    elif layer.kind == "segments":
        ax.add_collection(
            LineCollection(marks, colors=colours, linewidths=sizes, linestyles=dash, **common),
            autolim=False,
        )
    elif layer.kind == "dots":
        style = {"marker": _MARKERS.get(layer.style, "o"), "markeredgecolor": INK, "linestyle": ""}
        groups = (
            zip(marks, colours, strict=True)
            if isinstance(layer.colour, list)
            else [(np.vstack(marks), colours[0])]
        )
        for points, colour in groups:
            ax.plot(
                *points.T,
                color=colour,
                markersize=sizes[0],
                markeredgewidth=edges[0],
                **style,
                **common,
            )
    for points, colour, size, text in zip(
        marks, colours, sizes, layer.texts or [""] * len(marks), strict=True
    ):
        if layer.kind == "curves":
            label = f" {literal(layer.label)}" if layer.label else None
            ax.plot(*points.T, color=colour, linewidth=size, linestyle=dash, label=label, **common)
        elif layer.kind == "arrows":
            head = {"arrowstyle": "-|>", "mutation_scale": 5 + 6 * size, "linestyle": dash}
            ax.add_artist(
                FancyArrowPatch(path=Path(points), color=colour, linewidth=size, **head, **common)
            )
        elif layer.kind == "texts" and text:
            side = {"start": "left", "code": "left", "end": "right"}.get(layer.style, "center")
            font = {"family": "monospace"} if layer.style == "code" else {}
            text = text.replace("$", r"\$")
            ax.text(
                *points[0],
                text,
                color=colour,
                fontsize=size,
                ha=side,
                va="center",
                **font,
                **common,
            )


def _legend(ax: Axes, drawing: Drawing, across: float) -> None:
    """Beside the title if there is room, and under it if not."""
    handles: list[Any] = []
    for layer in (layer for layer in drawing.layers if layer.label):
        # The space keeps matplotlib from hiding a label that starts with an underscore.
        style: dict[str, Any] = {"color": layer.colour, "label": f" {literal(layer.label)}"}
        if layer.kind in ("boxes", "areas"):
            handles.append(Patch(alpha=layer.opacity, linewidth=0, **style))
        elif layer.kind == "dots":
            style |= {
                "markeredgecolor": INK,
                "markeredgewidth": layer.edge / 2,
                "alpha": layer.opacity,
            }
            handles.append(
                Line2D([], [], marker=_MARKERS.get(layer.style, "o"), linestyle="", **style)
            )
        else:
            handles.append(Line2D([], [], linestyle=_DASHES.get(layer.style, "-"), **style))
    if not handles:
        return
    widths = [38 + 6 * len(handle.get_label()) for handle in handles]
    beside = sum(widths) + 8 * len(drawing.title) < across
    columns = (
        len(handles) if sum(widths) < across * 1.1 else max(1, int(across * 1.1 // max(widths)))
    )
    ax.legend(
        handles=handles, ncols=columns, loc="lower right" if beside else "lower left",
        bbox_to_anchor=(int(beside), 1), frameon=False, fontsize=8, borderpad=0,
        borderaxespad=0.4, handlelength=1.8, handletextpad=0.2, columnspacing=1, labelspacing=0.3,
    )  # fmt: skip
    if not beside:
        pad = 8 + 11 * -(-len(handles) // columns)
        ax.set_title(literal(drawing.title), loc="left", fontsize=10.5, y=1.0, pad=pad)
