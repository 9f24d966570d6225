"""Keeping a run of the user's code true to its seed and its budget, or saying that it was not."""

import random
from typing import Any

import numpy as np

from .._support import tally
from .._support.user_code import warn

# Those of `random` and `np.random`, and where numpy gets a seed for `default_rng()`.
States = tuple[Any, Any, Any]

_SEEDING = np.random.bit_generator
_set_aside: list[States] = []  # whichever run ends last puts back the first


def _random_bits(count: int) -> int:
    return random.getrandbits(count)


def global_states() -> States:
    return random.getstate(), np.random.get_state(legacy=False), vars(_SEEDING).get("randbits")


def set_global_states(states: States) -> None:
    random.setstate(states[0])
    np.random.set_state(states[1])
    vars(_SEEDING)["randbits"] = states[2]


class Referee:
    """Between `enter` and `leave`, the global generators are the run's, and costs are tallied."""

    def __init__(self, problem: object, seed: int, watching: bool) -> None:
        self.tally = tally.Tally(problem)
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
        _set_aside.append(global_states())
        if self._states:
            set_global_states(self._states)
        else:
            random.seed(self._seed)
            np.random.seed([random.getrandbits(32) for _ in range(4)])
            vars(_SEEDING)["randbits"] = _random_bits
        self._token = tally.current.set(self.tally)
        tally.running.append(self.tally)

    def leave(self) -> None:
        if self._token is None:
            return
        tally.running.remove(self.tally)
        tally.current.reset(self._token)
        self._token = None
        self._states = global_states()
        set_global_states(_set_aside.pop())

    def speak(self, label: str) -> None:
        """Give each remark as a warning, once."""
        for kind, remark in self.remarks.items():
            if kind not in self._said and not self.silent:
                self._said.add(kind)
                warn(f"{label} {remark}")
