"""Keeping a run of the user's code true to its seed and its budget, or saying that it was not."""

import random
from collections.abc import Container
from contextvars import ContextVar
from typing import Any

import numpy as np

from .user_code import users_line, warn

# Those of `random` and `np.random`, and where numpy gets a seed for `default_rng()`.
States = tuple[Any, Any, Any]

_SEEDING = vars(np.random.bit_generator)
_set_aside: list[States] = []  # whichever run ends last puts back the first


class Referee:
    """Between `enter` and `leave`, the global generators are the run's, and costs are tallied."""

    def __init__(self, problem: object, seed: int, watching: bool) -> None:
        self.problem = problem
        self.uncounted = 0  # evaluations that went round the budget
        self.where = ""  # the user's line that made the first
        self.known: Container[tuple[int, ...]] = ()  # sequences that the run has just paid for
        self.best: tuple[int, ...] = ()  # what run.best last gave
        self.repeats = 0  # costs of such sequences, which tell it nothing new
        self.remarks: dict[str, str] = {}  # by kind
        self.silent = False  # in a campaign, which passes the remarks on
        self._said: set[str] = set()
        self._seed = seed
        self._watching = watching  # our own code needs no referee, and may run in many threads
        self._states: States | None = None
        self._token: Any = None

    def enter(self) -> None:
        if not self._watching:
            return
        _set_aside.append(_global_states())
        if self._states:
            _set_global_states(self._states)
        else:
            random.seed(self._seed)
            np.random.seed([random.getrandbits(32) for _ in range(4)])
            _SEEDING["randbits"] = _random_bits
        self._token = current.set(self)
        _running.append(self)

    def leave(self) -> None:
        if self._token is None:
            return
        _running.remove(self)
        current.reset(self._token)
        self._token = None
        self._states = _global_states()
        _set_global_states(_set_aside.pop())

    def speak(self, label: str) -> None:
        """Give each remark as a warning, once."""
        for kind, remark in self.remarks.items():
            if kind not in self._said and not self.silent:
                self._said.add(kind)
                warn(f"{label} {remark}")


NOBODY = Referee(None, 0, watching=False)  # for costs that are to be charged to no run
current: ContextVar[Referee | None] = ContextVar("referee", default=None)  # of this thread's run
_running: list[Referee] = []  # of the runs in all threads


def tally(evaluations: int, problem: object = None, order: Any = None, repeat: int = 1) -> None:
    """Each way to get a cost reports here. A thread that a run started is known by its problem."""
    referee = current.get() or next((r for r in _running if r.problem is problem), NOBODY)
    if referee is NOBODY or not evaluations:
        return
    if order == referee.best or order in referee.known:
        referee.repeats += repeat
    else:
        referee.where = referee.where or users_line()
        referee.uncounted += evaluations


def _random_bits(count: int) -> int:
    """A pickled run would take a copy of the generator along with `random.getrandbits` itself."""
    return random.getrandbits(count)


def _global_states() -> States:
    return random.getstate(), np.random.get_state(legacy=False), _SEEDING.get("randbits")


def _set_global_states(states: States) -> None:
    random.setstate(states[0])
    np.random.set_state(states[1])
    _SEEDING["randbits"] = states[2]
