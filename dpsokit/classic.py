"""Classic PSO on a function of real numbers: what the paper's equations (1) and (2) were for."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .errors import InputError, check_number, check_whole

__all__ = [
    "Flight",
    "ackley",
    "fly",
    "rastrigin",
    "rosenbrock",
    "sphere",
    "stability_bound",
    "valleys",
]

EXTENT = 5.0


def valleys(points: np.ndarray) -> np.ndarray:
    """The height at each (x, y): a bowl full of valleys, the deepest of them 0, at (2, 1).

    Args:
        points: An array whose last axis is (x, y).
    """
    offset = points - np.resize([2.0, 1.0], np.shape(points)[-1])
    return (0.25 * offset**2 + 2 * (1 - np.cos(2.5 * offset))).sum(axis=-1)


def sphere(x: np.ndarray) -> np.ndarray:
    """A plain bowl, 0 at the origin.

    Args:
        x: A point, or an array whose last axis is one.
    """
    return np.square(x).sum(axis=-1)


def rastrigin(x: np.ndarray) -> np.ndarray:
    """A bowl with a deep pit at every whole point, 0 at the origin.

    Args:
        x: A point, or an array whose last axis is one.
    """
    return sphere(x) + 10 * (1 - np.cos(np.multiply(2 * np.pi, x))).sum(axis=-1)


def ackley(x: np.ndarray) -> np.ndarray:
    """A rough plain around a funnel, 0 at the origin.

    Args:
        x: A point, or an array whose last axis is one.
    """
    funnel = 20 * np.exp(-0.2 * np.sqrt(np.square(x).mean(axis=-1)))
    return (20 - funnel) + (np.e - np.exp(np.cos(np.multiply(2 * np.pi, x)).mean(axis=-1)))


def rosenbrock(x: np.ndarray) -> np.ndarray:
    """One long curved valley, 0 at (1, 1, ...).

    Args:
        x: A point, or an array whose last axis is one.
    """
    first, following = np.asarray(x)[..., :-1], np.asarray(x)[..., 1:]
    return (100 * (following - first**2) ** 2 + (1 - first) ** 2).sum(axis=-1)


LANDSCAPES = {f.__name__: f for f in (valleys, sphere, rastrigin, ackley, rosenbrock)}


def heights(function: Callable[..., Any], points: np.ndarray) -> np.ndarray:
    """A function of the user's gets one point at a time. Where it gives NaN is never best."""
    if function in LANDSCAPES.values():
        return function(points)
    found = np.apply_along_axis(lambda point: np.asarray(function(point), float), -1, points.copy())
    if found.shape != points.shape[:-1]:
        raise InputError("The function must return one number for a point.")
    return np.where(np.isnan(found), np.inf, found)


class _Path(NamedTuple):
    positions: np.ndarray
    global_bests: np.ndarray


class Flight(_Path):
    """A run of classic PSO.

    Attributes:
        positions: For each step, every particle's point.
        global_bests: For each step, the best point so far.
        best_values: For each step, the function's value there.
    """

    best_values: np.ndarray
    function: Callable[..., Any] = staticmethod(valleys)
    bounds: tuple[float, float] = (-EXTENT, EXTENT)


def fly(
    w: float = 0.7,
    c1: float = 1.5,
    c2: float = 1.5,
    m: int = 20,
    steps: int = 60,
    seed: int = 8,
    per_coordinate: bool = False,
    v_max: float | None = None,
    function: Callable[..., Any] = valleys,
    dimensions: int = 2,
    bounds: tuple[float, float] | None = None,
) -> Flight:
    """Let m particles search for the lowest point of a function.

    Args:
        w, c1, c2: Inertia, and the pulls to the personal and to the global best.
        m, steps: How many particles, and how many steps.
        seed: Chooses the random numbers.
        per_coordinate: Draw r1 and r2 for each coordinate, as standard PSO does, and not once for
            each particle. In many dimensions that matters much.
        v_max: Clamp each coordinate of a velocity to this size.
        function, dimensions: It gets a point, as an array of this length, and returns a number.
        bounds: (low, high) for every coordinate: particles start in this box and stay in it. With
            none, they start between -5 and 5, and go where they like.

    Example:
        >>> flight = classic.fly(function=classic.sphere, dimensions=5, per_coordinate=True)
        >>> bool(flight.best_values[-1] < 0.01)
        True
    """
    if callable(w):
        raise InputError("Pass the function by name, as in fly(function=classic.rastrigin).")
    w, c1, c2 = check_number("w", w), check_number("c1", c1), check_number("c2", c2)
    shape = check_whole("m", m, 1, 10_000), check_whole("dimensions", dimensions, 1, 10_000)
    if not callable(function):
        raise InputError(f"function must be one such as classic.rastrigin, not {function!r}.")
    if bounds is not None and (np.shape(bounds) != (2,) or not bounds[0] < bounds[1]):
        raise InputError(f"bounds must be (low, high), not {bounds!r}.")
    low, high = Flight.bounds if bounds is None else bounds
    rng = np.random.default_rng(seed)
    x = rng.uniform(low, high, shape)
    v = rng.uniform(-1, 1, shape) * ((high - low) / 10)
    p, p_value = x.copy(), heights(function, x)
    g = p[p_value.argmin()].copy()
    positions, global_bests, best_values = [x], [g], [p_value.min()]
    for _ in range(check_whole("steps", steps)):
        r1, r2 = rng.random((2, *shape) if per_coordinate else (2, len(x), 1))
        v = w * v + c1 * r1 * (p - x) + c2 * r2 * (g - x)  # equation (1)
        v = v if v_max is None else v.clip(-v_max, v_max)
        x = x + v  # equation (2)
        x = x if bounds is None else x.clip(low, high)
        value = heights(function, x)
        better = value < p_value
        p[better], p_value[better] = x[better], value[better]
        g = p[p_value.argmin()].copy()
        positions.append(x)
        global_bests.append(g)
        best_values.append(p_value.min())
    flight = Flight(np.array(positions), np.array(global_bests))
    flight.best_values = np.array(best_values)
    flight.function, flight.bounds = function, (low, high)
    return flight


def stability_bound(w: Any) -> Any:
    """Poli's bound: with c1 = c2, a swarm settles if c1 + c2 is below this.

    Args:
        w: The inertia, from -1 to 1, or an array of them.

    Example:
        >>> round(classic.stability_bound(0.7), 2)
        3.5
    """
    return 24 * (1 - w**2) / (7 - 5 * w)
