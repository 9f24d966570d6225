"""Counting the evaluations that go round a run's budget. Each way to get a cost reports here."""

from collections.abc import Container
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

from .user_code import users_line


@dataclass(eq=False)
class Tally:
    problem: object = None
    evaluations: int = 0
    known: Container[tuple[int, ...]] = ()  # sequences that the run has just paid for
    best: tuple[int, ...] = ()  # what run.best last gave
    repeats: int = 0  # costs of such sequences, which tell it nothing new
    where: str = ""  # the user's line that made the first


current: ContextVar[Tally | None] = ContextVar("tally", default=None)  # of this thread's run
running: list[Tally] = []  # of the runs in all threads


def note(evaluations: int, problem: object = None, order: Any = None, repeat: int = 1) -> None:
    """Charge this thread's run. A thread that an algorithm started is known by its problem."""
    tally = current.get() or next((other for other in running if other.problem is problem), None)
    if not tally or not tally.problem or not evaluations:
        return
    if order == tally.best or order in tally.known:
        tally.repeats += repeat
    else:
        tally.where = tally.where or users_line()
        tally.evaluations += evaluations
