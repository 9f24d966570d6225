"""What decides a run besides its problem, its start and its seed: the method and the limits."""

import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields
from typing import Any

from ..errors import InputError, check_choice, check_number, check_whole, nearest

ALGORITHMS = ("dpso", "rps", "ils")
UPDATES = ("chained", "printed")
LOCAL_SEARCHES = ("paper", "blocks", "none")

PAPER_BUDGET = 20_000_000
PYTHON_BUDGET = 200_000  # for when each evaluation runs in Python

OwnSearch = Callable[..., Iterable[int]]

_ONLY_FOR = {"w": "dpso", "c1": "dpso", "c2": "dpso", "update": "dpso", "sigma": "rps"}


@dataclass
class Settings:
    """The search options of `solve`, checked. The defaults are the paper's."""

    algorithm: str = "dpso"
    local_search: str | OwnSearch = "paper"
    update: str = "chained"
    w: float = 1.0
    c1: float = 1.5
    c2: float = 2.0
    m: int = 120
    sigma: float = 6.0
    evaluations: int | None = None
    iterations: int | None = None
    seconds: float | None = None
    target: float | None = None

    @classmethod
    def of(cls, options: dict[str, Any]) -> "Settings":
        known = [field.name for field in fields(cls)]
        for name in options:
            if name not in known:
                raise InputError(f"There is no search option {name!r}.{nearest(name, known)}")
        return cls(**options)

    def __post_init__(self) -> None:
        check_choice("algorithm", self.algorithm, ALGORITHMS)
        check_choice("update", self.update, UPDATES)
        if not callable(self.local_search):
            check_choice("local_search", self.local_search, LOCAL_SEARCHES)
        if (self.algorithm, self.local_search) == ("ils", "none"):
            raise InputError("ils is the local search alone, so local_search cannot be 'none'.")
        for name in ("w", "c1", "c2", "sigma"):
            setattr(self, name, check_number(name, getattr(self, name), 0))
        self.m = check_whole("m", self.m, 1, 10_000)
        if self.evaluations is not None:
            self.evaluations = check_whole("evaluations", self.evaluations, 1)
        if self.iterations is not None:
            self.iterations = check_whole("iterations", self.iterations, 0)
        if self.seconds is not None and check_number("seconds", self.seconds) <= 0:
            raise InputError(f"seconds must be more than 0, not {self.seconds}.")
        if self.target is not None:
            check_number("target", self.target)
        for name, algorithm in _ONLY_FOR.items():
            if algorithm != self.algorithm and name in self.changed():
                warnings.warn(f"{name} has no effect on {self.algorithm}.", stacklevel=6)
                setattr(self, name, getattr(Settings, name))

    def default_evaluations(self, compiled_cost: bool = True) -> int | None:
        """The budget that holds if none is given. A time limit lifts it."""
        if self.seconds is not None:
            return None
        return PAPER_BUDGET if compiled_cost and not callable(self.local_search) else PYTHON_BUDGET

    def changed(self) -> dict[str, Any]:
        """The options that differ from their defaults."""
        return {key: value for key, value in vars(self).items() if value != getattr(Settings, key)}

    @property
    def label(self) -> str:
        """A short name that tells these settings from all others, such as "rps sigma=4"."""
        shown = self.changed() | ({"sigma": self.sigma} if self.algorithm == "rps" else {})
        words = [
            f"{key}={str(getattr(value, '__name__', value)).removesuffix('.0')}"
            for key, value in vars(self).items()
            if key in shown and key != "algorithm"
        ]
        return " ".join([self.algorithm, *words])
