"""Classic PSO: its landscape, its spread, and the settings under which it settles."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ..classic import Flight, heights, stability_bound
from ..errors import InputError
from .model import BLUE, GREEN, HALF, ORANGE, RED, Drawing, Layer, curve, shades


def ground(function: Callable[..., Any], xlim: Any, ylim: Any, dots: int = 260) -> Layer:
    (left, right), (bottom, top) = xlim, ylim
    across = np.linspace(left, right, round(dots * (right - left) / (top - bottom)))
    down = np.linspace(top, bottom, dots)
    values = heights(function, np.stack(np.meshgrid(across, down), axis=-1))
    values = np.minimum(values, values[np.isfinite(values)].max(initial=0))
    depths = np.sqrt(values - min(0, values.min()))
    terraces = np.floor(14 * depths / (depths.max() or 1)) / 14  # their edges are contour lines
    pixels = shades(terraces, ("#08306B", "#4292C6", "#C6DBEF", "#F7FBFF"))
    return Layer("image", [[left, top, right, bottom]], pixels=pixels, style="smooth")


def landscapes(flight: Flight | None, steps: Iterable[int]) -> list[Drawing]:
    """The flight at each of these steps, over one picture of its function."""
    if flight is not None and flight.positions.shape[-1] != 2:
        raise InputError("Only a flight in two dimensions has a map. Plot flight.best_values.")
    low, high = (flight or Flight).bounds
    side = low - 0.15 * (high - low), high + 0.15 * (high - low)
    land = ground((flight or Flight).function, side, side)
    return [_landscape(flight, step, land, side) for step in steps]


def particles(flight: Flight, step: int, size: int = 9) -> list[Layer]:
    """Each with a tail of its last two steps; and the best point so far."""
    recent = flight.positions[np.maximum(0, np.arange(step - 2, step + 1))]
    best = [flight.global_bests[step]]
    return [
        Layer("segments", np.hstack(list(recent)), "#000000", 1, opacity=0.55),
        Layer("dots", recent[-1], ORANGE, size, edge=1, label="particles"),
        Layer("dots", best, "#FFFFFE", size + 8, edge=1, style="star", label="global best"),
    ]


def _landscape(flight: Flight | None, step: int, land: Layer, side: Any) -> Drawing:
    title = "The landscape: darker is lower"
    layers = [land]
    if flight is not None:
        step = range(len(flight.positions))[step]  # -1 is the last
        best = flight.global_bests[step]
        now = flight.positions[step]
        layers += particles(flight, step)
        gone = ((now < side[0]) | (now > side[1])).any(axis=1).sum()
        title = f"Step {step}: best {heights(flight.function, best):.3f}, {gone} off the map"
    text = f"A map of the function's heights. {title}."
    labels = "first coordinate", "second coordinate"
    return Drawing(title, text, side, side, layers, *labels, height=400, width=HALF, square=True)


def median_distances(flight: Flight) -> np.ndarray:
    """At each step, how far the median particle is from the global best."""
    distances = np.linalg.norm(flight.positions - flight.global_bests[:, None], axis=2)
    return np.median(distances, axis=1)


def spread(flight: Flight) -> Drawing:
    median = median_distances(flight)
    line = curve(np.arange(len(median)), np.log10(np.maximum(median, 1e-4)))
    layers = [Layer("curves", line, BLUE, 2.2, label="median particle")]
    title = "Does the swarm settle?"
    text = f"The median particle ends {median[-1]:.2g} from the global best."
    limits = (-1, len(median)), (-4.3, 4)
    labels = "step", "distance from the best"
    ticks = [(-4, "0.0001"), (-2, "0.01"), (0, "1"), (2, "100"), (4, "10,000")]
    return Drawing(title, text, *limits, layers, *labels, yticks=ticks, height=210)


def stability(w: float, pull: float) -> Drawing:
    inertias = np.linspace(0, 1, 41)
    region = curve([0, *stability_bound(inertias)], [0, *inertias])
    spot = [(min(pull, 6), w)]
    where = f"w = {w:.2f}, c1 + c2 = {pull:.2f}"
    layers = [
        Layer("areas", region, GREEN, opacity=0.35, label="stable region"),
        Layer("dots", spot, RED, 20, 1.5, name="setting", tips=[where], drag=True, label="drag me"),
    ]
    title = f"{where}: stable" if pull < stability_bound(w) else f"{where}: not stable"
    text = f"A map of settings, with the stable region. {title}."
    limits = (-0.2, 6.2), (-0.05, 1.25)
    return Drawing(title, text, *limits, layers, "c1 + c2", "w", height=400, width=HALF, glide=80)
