"""Classic PSO: its landscape, its spread, and the settings under which it settles."""

import functools

import numpy as np

from ..classic import EXTENT, Flight, stability_bound, valleys
from .model import BLUE, GREEN, HALF, INK, ORANGE, RED, Drawing, Layer, curve, shades

_EDGE = 1.3 * EXTENT


@functools.cache
def _ground() -> Layer:
    line = np.linspace(-_EDGE, _EDGE, 260)
    heights = np.sqrt(valleys(np.stack(np.meshgrid(line, line[::-1]), axis=-1)))
    terraces = np.floor(14 * heights / heights.max()) / 14  # their edges serve as contour lines
    pixels = shades(terraces, ("#08306B", "#4292C6", "#C6DBEF", "#F7FBFF"))
    return Layer("image", [[-_EDGE, _EDGE, _EDGE, -_EDGE]], pixels=pixels)


def landscape(flight: Flight | None, step: int) -> Drawing:
    title, layers = "The landscape: darker is lower", [_ground()]
    if flight is not None:
        step = range(len(flight.positions))[step]
        recent = flight.positions[np.maximum(0, np.arange(step - 2, step + 1))]
        tails = recent.swapaxes(0, 1).reshape(-1, 6)
        layers += [
            Layer("segments", tails, "#000000", 1, opacity=0.55),
            Layer("dots", recent[-1], ORANGE, 9, edge=1, label="particles"),
            Layer(
                "dots",
                [flight.global_bests[step]],
                "#FFFFFE",
                17,
                edge=1,
                style="star",
                label="global best",
            ),
        ]
        gone = (np.abs(recent[-1]) > _EDGE).any(axis=1).sum()
        title = f"Step {step}: best {valleys(flight.global_bests[step]):.3f}, {gone} off the map"
    return Drawing(
        title, f"A map of many valleys. {title}.", (-_EDGE, _EDGE), (-_EDGE, _EDGE), layers,
        "first coordinate", "second coordinate", height=400, width=HALF, square=True,
    )  # fmt: skip


def spread(flight: Flight) -> Drawing:
    distances = np.linalg.norm(flight.positions - flight.global_bests[:, None], axis=2)
    median = np.median(distances, axis=1)
    line = curve(np.arange(len(median)), np.log10(np.maximum(median, 1e-4)))
    ticks = [(-4, "0.0001"), (-2, "0.01"), (0, "1"), (2, "100"), (4, "10,000")]
    return Drawing(
        "Does the swarm settle?",
        f"The median particle ends {median[-1]:.2g} from the global best.",
        (-1, len(median)),
        (-4.3, 4),
        [Layer("curves", line, BLUE, 2.2, label="median particle")],
        "step",
        "distance from the best",
        yticks=ticks,
        height=210,
    )


def stability(w: float, pull: float) -> Drawing:
    inertias = np.linspace(0, 1, 41)
    region = curve([0, *stability_bound(inertias)], [0, *inertias])
    verdict = "settles" if pull < stability_bound(w) else "does not settle"
    where = f"w = {w:.2f}, c1 + c2 = {pull:.2f}"
    layers = [
        Layer("areas", region, GREEN, opacity=0.35, label="stable region"),
        Layer(
            "dots",
            [(min(pull, 6), w)],
            RED,
            20,
            edge=1.5,
            name="setting",
            tips=[where],
            drag=True,
            label="drag me",
        ),
    ]
    title = f"{where}: {verdict}"
    return Drawing(
        title,
        f"A map of settings, with the stable region. {title}.",
        (-0.2, 6.2),
        (-0.05, 1.25),
        layers,
        "c1 + c2",
        "w",
        height=400,
        width=HALF,
        glide=80,
    )


def cursor(x: float, drawing: Drawing) -> Layer:
    """A line that marks the present on a curve."""
    return Layer("curves", [[x, drawing.ylim[0], x, drawing.ylim[1]]], INK, 1, name="now")
