"""What the engine asks of a problem, so that it need know no kind of problem by name."""

import hashlib
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..kernels.tables import Tables


class Traits(NamedTuple):
    """The same for all problems of one kind. The defaults are those of a Python cost function."""

    compiled_searches: tuple[str, ...] = ()  # local searches; the first is the default
    rules: tuple[Callable[..., Any], ...] = ()  # each gives a sequence to start near
    heuristic: str = "none"  # what guides ants: "atcs", a "table" by the item before, a "function"

    @property
    def compiled(self) -> bool:
        """Then the problem has `_kernels`: one costs many rows, and one checks and costs one."""
        return bool(self.compiled_searches)

    @property
    def usual_search(self) -> str:
        return self.compiled_searches[0] if self.compiled else "paper"


def traits_of(problem: Any) -> Traits:
    if not hasattr(problem, "_traits"):
        raise InputError(
            f"Expected an Instance or a Problem, not {problem!r:.60}. "
            "dk.load(name_or_path) gives an instance."
        )
    return problem._traits  # noqa: SLF001


def tables_of(problem: Any) -> Tables:
    """The numbers as the searches use them. They are not for the user, who might change them."""
    return problem._tables  # noqa: SLF001


def cost_scale_of(problem: Any) -> int:
    """How many of the tables' units of cost make one of the user's."""
    return problem._cost_scale  # noqa: SLF001


def fingerprint_of(units: str, tables: Tables) -> str:
    digest = hashlib.sha256(units.encode())
    for table in tables:
        digest.update(np.ascontiguousarray(table, "<i8").data)
    return "x" + digest.hexdigest()[:12]  # the letter keeps spreadsheets from seeing a number
