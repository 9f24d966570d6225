"""What a population shares: news among particles, and trails among ants."""

import itertools
from typing import Any

import numpy as np

from .._support.display import number
from .model import BLUE, GREY, HALF, INK, ORANGE, RED, Drawing, Layer, colours, shortened

_TRAIL_RAMP = ("#F7FBFF", "#6BAED6", "#08306B")


def network(topology: str, m: int) -> Layer:
    """Who listens to whom, with the particles on a circle."""
    pairs = (
        [(k, (k + 1) % m) for k in range(m)]
        if topology == "ring"
        else list(itertools.combinations(range(m), 2))
    )
    width, opacity = (2, 0.8) if topology == "ring" else (0.6, 0.3)
    return Layer("segments", _circle(m)[pairs].reshape(-1, 4), GREY, width, opacity=opacity)


def _circle(m: int) -> np.ndarray:
    angles = 2 * np.pi * np.arange(m) / m
    return np.column_stack([np.sin(angles), np.cos(angles)])


def news(topology: str, links: Layer, costs: list[float], optimum: float, worst: float) -> Drawing:
    """Each particle, coloured by the cost of its personal best."""
    spots, best = _circle(len(costs)), min(costs)
    shares = 1 - np.sqrt(np.clip((np.array(costs) - optimum) / (worst - optimum or 1), 0, 1))
    tips = [f"Particle {k}: personal best {number(cost)}" for k, cost in enumerate(costs, 1)]
    holders = [k for k, cost in enumerate(costs) if cost == best]
    layers = [
        links,
        Layer("dots", spots[holders], RED, 29, keys=holders, label="holds the best"),
        Layer("dots", spots, colours(shares), 20, edge=1, tips=tips),
        *(
            Layer("dots", [], colours([share])[0], edge=1, label=words)
            for share, words in ((1, "good"), (0, "poor"))
        ),
    ]
    title = f"{topology}: best {number(best)}, held by {len(holders)} of {len(costs)}"
    return Drawing(
        title, f"Particles on a circle. {title}.", (-1.15, 1.15), (-1.15, 1.15), layers,
        xticks=[], yticks=[], height=320, width=HALF, axes=False, square=True,
    )  # fmt: skip


def _strengths(trails: np.ndarray) -> np.ndarray:
    return np.sqrt(trails / trails.max())  # only their ratios matter to an ant


def trail_table(title: str, trails: np.ndarray, names: Any, best: Any, by_place: bool) -> Drawing:
    """The trails, shaded, with the choices of the best sequence outlined."""
    n = len(names)
    cells = [
        (i, j) for i in range(n + (not by_place)) for j in range(1, n + 1) if by_place or i != j
    ]
    sides = (
        [f"place {i + 1}" for i in range(n)]
        if by_place
        else [
            "start",
            *(f"{shortened(s, 15)}  {k}" if s != str(k) else s for k, s in enumerate(names, 1)),
        ]
    )
    chosen = zip(range(n) if by_place else [0, *best[:-1]], best, strict=True)

    def boxes(some: Any) -> list[list[float]]:
        return [[j - 0.46, i - 0.46, j + 0.46, i + 0.46] for i, j in some]

    tips = [f"{sides[i]}, then {names[j - 1]}: trail {trails[i, j]:.2f}" for i, j in cells]
    fills = colours(_strengths(np.array([trails[cell] for cell in cells])), _TRAIL_RAMP)
    layers = [
        Layer("boxes", boxes(cells), fills, tips=tips),
        Layer(
            "dots",
            [(j, i) for i, j in chosen],
            ORANGE,
            min(9, 120 / n),
            edge=0.8,
            label="best sequence",
            keys=best,
        ),
        Layer("boxes", [], _TRAIL_RAMP[-1], label="strong trail"),
    ]
    few = n <= 20
    return Drawing(
        title,
        f"A table of trails. {title}.",
        (0.45, n + 0.55),
        (len(sides) - 0.45, -0.55),
        layers,
        "next job",
        "" if few else "place" if by_place else "job before",
        [(j, str(j)) for j in range(1, n + 1)] if few else None,
        list(enumerate(sides)) if few else None,
        height=350,
        width=HALF,
        axes=False,
    )


def trail_map(title: str, trails: np.ndarray, points: np.ndarray, best: Any) -> Drawing:
    """The trails between some points, in whichever direction is stronger."""
    i, j = np.triu_indices(len(points), 1)
    strengths = _strengths(np.maximum(trails[i + 1, j + 1], trails[j + 1, i + 1])) ** 2
    tour = points[np.array([*best, best[0]]) - 1].reshape(1, -1)
    layers = [
        Layer(
            "segments",
            np.hstack([points[i], points[j]]),
            BLUE,
            (0.5 + 4 * strengths).round(1).tolist(),
            opacity=(0.6 * strengths).round(2).tolist(),
            label="trail",
        ),
        Layer("curves", tour, ORANGE, 1.8, style="dashed", label="best tour", keys=[tuple(best)]),
        Layer("dots", points, INK, 8, tips=[f"Stop {k}" for k in range(1, len(points) + 1)]),
    ]
    (left, bottom), (right, top) = points.min(axis=0), points.max(axis=0)
    margin = 0.06 * max(right - left, top - bottom)
    return Drawing(
        title,
        f"A map of trails. {title}.",
        (left - margin, right + margin),
        (bottom - margin, top + margin),
        layers,
        xticks=[],
        yticks=[],
        height=350,
        width=HALF,
        axes=False,
        square=True,
    )
