"""Counting the evaluations that go round a run's budget. Each way to get a cost reports here."""

from collections.abc import Container
from contextvars import ContextVar
from dataclasses import dataclass

from .user_code import users_line


@dataclass(eq=False)
class Tally:
    problem: object = None
    evaluations: int = 0
    known: Container[tuple[int, ...]] = ()  # sequences that the run has just paid for
    where: str = ""  # the user's line that made the first


current: ContextVar[Tally | None] = ContextVar("tally", default=None)  # of this thread's run
running: list[Tally] = []  # of the runs in all threads


def note(evaluations: int, problem: object = None, free_if_known: tuple[int, ...] = ()) -> None:
    """Charge this thread's run. A thread that an algorithm started is known by its problem."""
    tally = current.get() or next((other for other in running if other.problem is problem), None)
    if tally and evaluations and free_if_known not in tally.known:
        if tally.problem and not tally.evaluations:
            tally.where = users_line()
        tally.evaluations += evaluations
