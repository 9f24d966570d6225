"""What a run has used, and whether it must stop."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from .settings import Settings

UNLIMITED = 2**62


class Budget:
    """Counts evaluations, iterations and time against the limits of one run."""

    def __init__(self, settings: Settings, compiled_cost: bool) -> None:
        self.max_evaluations = settings.evaluations or settings.default_evaluations(compiled_cost)
        self.max_iterations = UNLIMITED if settings.iterations is None else settings.iterations
        self.max_seconds = settings.seconds or math.inf
        self.evaluations = self.iterations = 0
        self.stop_reason: str | None = None
        self.heartbeat: Callable[[], object] = lambda: None
        self._banked_seconds = 0.0
        self._running_since: float | None = None

    @property
    def left(self) -> int:
        """The evaluations that may still be made."""
        return 0 if self.stop_reason else (self.max_evaluations or UNLIMITED) - self.evaluations

    @property
    def seconds(self) -> float:
        since = self._running_since
        return self._banked_seconds + (0 if since is None else time.perf_counter() - since)

    @property
    def share_used(self) -> float:
        """From 0 to 1, by whichever limit is nearest."""
        return max(
            self.evaluations / (self.max_evaluations or UNLIMITED),
            self.iterations / max(1, self.max_iterations),
            min(1, self.seconds / self.max_seconds),
        )

    @contextmanager
    def clock(self) -> Iterator[None]:
        """Time counts only in here, so a pause between two steps uses none."""
        self._running_since = time.perf_counter()
        try:
            yield
        finally:
            self._banked_seconds, self._running_since = self.seconds, None

    def stop(self, reason: str) -> None:
        self.stop_reason = self.stop_reason or reason

    def spend(self, evaluations: int) -> None:
        self.evaluations += evaluations
        if not self.left:
            self.stop("evaluations")
        elif self.seconds >= self.max_seconds:
            self.stop("seconds")
        self.heartbeat()
