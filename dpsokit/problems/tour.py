"""The travelling salesman."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._support.decimals import MAX_DECIMALS, as_numbers, from_whole, scale_for, to_whole
from .._support.referee import tally
from .._support.user_code import warn
from ..errors import InputError, check_permutation
from ..kernels import tours
from ..kernels.tables import Tables
from .problem import MAX_JOBS, Problem
from .traits import Traits, fingerprint_of


class Tour(Problem):
    """Visit the cities 1..n, each once, and return to the first, by the shortest way.

    Distances are kept to nine decimals, or fewer if they are very long. A tour never changes.

    Args:
        points: Each city's coordinates. Without `distances`, the salesman goes in straight lines.
        distances: A table, with a row for the city that he leaves. It need not be symmetric.
        name: For titles and results.

    Attributes:
        symmetric: Whether every distance is the same both ways.

    Example:
        >>> square = dk.Tour(points=[(0, 0), (0, 3), (4, 0), (4, 3)])
        >>> square.cost([1, 2, 3, 4]), dk.solve(square, evaluations=500, seed=1).cost
        (16, 14)
    """

    _traits = Traits(("links",), heuristic="table")
    _kernels = tours.score, tours.score_one

    def __init__(
        self,
        points: ArrayLike | None = None,
        distances: ArrayLike | None = None,
        *,
        name: str = "tour",
    ) -> None:
        points = list(points) if isinstance(points, Iterator) else points
        given: Any = points if distances is None else distances
        if not hasattr(given, "__len__") or isinstance(given, str):
            raise InputError("A Tour takes points= or distances=. For a file, use dk.load(path).")
        self.n = check_cities(len(given))
        self.name = str(name)
        self.notes = ()
        self.points = None if points is None else _check_points(points, self.n)
        if self.points is not None and distances is None:
            distances = np.sqrt(sum((x[:, None] - x) ** 2 for x in self.points.T))
        values = as_numbers("distances", distances, (self.n, self.n), item="city")
        room = 2**62 / (self.n * max(1.0, float(values.max())))
        if room < 1:
            raise InputError("The distances are too large for 64 bits. Use a larger unit.")
        self._cost_scale = 10 ** min(MAX_DECIMALS, int(math.log10(room)))
        with suppress(InputError):  # then they are rounded
            self._cost_scale = min(self._cost_scale, scale_for("distances", values))
        table = np.zeros((self.n + 1, self.n + 1), np.int64)
        table[1:, 1:] = to_whole("distances", values, self._cost_scale)
        nothing = np.zeros(self.n + 1, np.int64)
        self._tables = Tables(nothing, nothing, nothing, table)
        self._fingerprint = fingerprint_of(f"tour {self._cost_scale}", self._tables)
        self.symmetric = bool((table == table.T).all())
        if self.n > 2 and np.triu(table).any() != np.tril(table).any():
            warn("Half of the distances are 0, so going one way is free. Did you mean D + D.T?")
        self._shortest = 0.1 * table.min(where=table > 0, initial=max(1, table.max()))

    @property
    def distances(self) -> np.ndarray:
        """Row = the city left, column = the city reached. City 1 is at index 0."""
        table: np.ndarray = from_whole(self._tables.setup[1:, 1:], self._cost_scale)
        table.flags.writeable = False
        return table

    @property
    def fingerprint(self) -> str:
        """A short digest of the distances."""
        return self._fingerprint

    def cost(self, sequence: Iterable[int]) -> float:
        """The length of the round trip.

        Args:
            sequence: The cities 1..n in some order, without the first again at the end.
        """
        order = check_permutation(sequence, self.n)
        tally(1, self, order)
        length = self._tables.setup[order, order[1:] + order[:1]].sum().item()
        return from_whole(length, self._cost_scale)

    def links(self, sequence: Iterable[int]) -> tuple[list[int], list[int]]:
        """As for any `Problem`, but around the circle, and both ways if the tour is symmetric.

        Args:
            sequence: The cities in some order.
        """
        after = list(sequence)
        before = after[-1:] + after[:-1]
        return (before + after, after + before) if self.symmetric else (before, after)

    def _appeal(self, rows: Any) -> np.ndarray:
        """1 / distance. Row 0 is level, so an ant may begin anywhere."""
        return 1 / np.maximum(self._tables.setup[rows], self._shortest)

    def __repr__(self) -> str:
        return f"<Tour {self.name!r}: {self.n} cities>"


def check_cities(n: int) -> int:
    if not 1 <= n <= MAX_JOBS:
        raise InputError(f"A tour has from 1 to {MAX_JOBS:,} cities, not {n:,}.")
    return n


def _check_points(given: Any, n: int) -> np.ndarray:
    with suppress(TypeError, ValueError):
        points = np.array(given, float)
        if points.shape == (n, 2) and np.isfinite(points).all():
            points.flags.writeable = False
            return points
    raise InputError(
        f"points must be {n} pairs (x, y), with no column of ids. For a table, use distances=."
    )
