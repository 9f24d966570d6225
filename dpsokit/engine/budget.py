"""What a run has used, and whether it must stop."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

UNLIMITED = 2**62


class Limits(NamedTuple):
    """A run ends at the first of these that it reaches. None is no limit."""

    evaluations: int | None = None
    iterations: int | None = None
    seconds: float | None = None
    target: float | None = None


class RunOver(BaseException):
    """Ends an algorithm or a local search from inside. `except Exception` lets it pass."""


class Budget:
    """Counts evaluations, iterations and time against the limits of one run."""

    def __init__(self, limits: Limits) -> None:
        self.max_evaluations = limits.evaluations or UNLIMITED
        self.max_iterations = UNLIMITED if limits.iterations is None else limits.iterations
        self.max_seconds = limits.seconds or math.inf
        self.evaluations = self.iterations = 0
        self.stop_reason: str | None = None
        self.cut_short = False  # the algorithm has asked for costs at or past a limit
        self.heartbeat: Callable[[], object] | None = None  # called often, even in mid-iteration
        self.banked_seconds = 0.0
        self._running_since: float | None = None

    @property
    def left(self) -> int:
        """The evaluations that may still be made."""
        return 0 if self.stop_reason else self.max_evaluations - self.evaluations

    @property
    def seconds(self) -> float:
        since = self._running_since
        return self.banked_seconds + (0 if since is None else time.perf_counter() - since)

    def share_used(self, timed: bool = True) -> float:
        """From 0 to 1, by whichever limit is nearest."""
        return max(
            self.evaluations / self.max_evaluations,
            self.iterations / max(1, self.max_iterations),
            min(1, self.seconds / self.max_seconds) if timed else 0,
        )

    @contextmanager
    def clock(self) -> Iterator[None]:
        """Time counts only in here, so a pause between two steps uses none."""
        self._running_since = time.perf_counter()
        try:
            yield
        finally:
            self.banked_seconds = self.seconds
            self._running_since = None

    def stop(self, reason: str) -> None:
        self.stop_reason = self.stop_reason or reason

    def spend(self, evaluations: int) -> None:
        self.evaluations += evaluations
        if self.evaluations >= self.max_evaluations:
            self.stop("evaluations")
        elif self.max_seconds < math.inf and self.seconds >= self.max_seconds:
            self.stop("seconds")
        if self.heartbeat:
            self.heartbeat()

    def __getstate__(self) -> dict[str, object]:
        """A copy has its clock stopped, and reports to no progress bar."""
        stopped = {"banked_seconds": self.seconds, "_running_since": None, "heartbeat": None}
        return vars(self) | stopped
