"""Classic PSO on a two-dimensional landscape: what the paper's equations (1) and (2) were for."""

from typing import Any, NamedTuple

import numpy as np

from .errors import check_number, check_whole

__all__ = ["Flight", "fly", "stability_bound", "valleys"]

EXTENT = 5.0


class Flight(NamedTuple):
    """A run of classic PSO.

    Attributes:
        positions: For each step, every particle's (x, y).
        global_bests: For each step, the best (x, y) so far.
    """

    positions: np.ndarray
    global_bests: np.ndarray


def valleys(points: np.ndarray) -> np.ndarray:
    """The height at each (x, y): a bowl full of valleys, the deepest of them 0, at (2, 1).

    Args:
        points: An array whose last axis is (x, y).
    """
    offset = points - np.array([2.0, 1.0])
    return (0.25 * offset**2 + 2 * (1 - np.cos(2.5 * offset))).sum(axis=-1)


def fly(
    w: float = 0.7,
    c1: float = 1.5,
    c2: float = 1.5,
    m: int = 20,
    steps: int = 60,
    seed: int = 8,
    per_coordinate: bool = False,
    v_max: float | None = None,
) -> Flight:
    """Let m particles search `valleys`.

    Args:
        w, c1, c2: Inertia, and the pulls to the personal and to the global best.
        m, steps: How many particles, and how many steps.
        seed: Chooses the random numbers.
        per_coordinate: Draw r1 and r2 for each coordinate, as standard PSO does, and not once for
            each particle.
        v_max: Clamp each coordinate of a velocity to this size.
    """
    w, c1, c2 = check_number("w", w), check_number("c1", c1), check_number("c2", c2)
    m, rng = check_whole("m", m, 1, 10_000), np.random.default_rng(seed)
    x, v = rng.uniform(-EXTENT, EXTENT, (m, 2)), rng.uniform(-1, 1, (m, 2))
    p = x.copy()
    g = p[valleys(p).argmin()].copy()
    positions, global_bests = [x], [g]
    for _ in range(check_whole("steps", steps)):
        r1, r2 = rng.random((2, m, 2 if per_coordinate else 1))
        v = w * v + c1 * r1 * (p - x) + c2 * r2 * (g - x)  # equation (1)
        v = v if v_max is None else v.clip(-v_max, v_max)
        x = x + v  # equation (2)
        better = valleys(x) < valleys(p)
        p[better] = x[better]
        g = p[valleys(p).argmin()].copy()
        positions.append(x)
        global_bests.append(g)
    return Flight(np.array(positions), np.array(global_bests))


def stability_bound(w: Any) -> Any:
    """Poli's bound: with c1 = c2, a swarm settles if c1 + c2 is below this.

    Args:
        w: The inertia, from -1 to 1, or an array of them.

    Example:
        >>> round(classic.stability_bound(0.7), 2)
        3.5
    """
    return 24 * (1 - w**2) / (7 - 5 * w)
