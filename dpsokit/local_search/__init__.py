"""The local searches: each in plain Python, beside the class that drives its compiled twin."""

from collections.abc import Callable, Iterable
from typing import Any

from ..engine.search import Improver, Search
from ..errors import InputError
from ..problems.traits import traits_of
from .blocks import CompiledBlockSearch
from .in_python import PythonSearch
from .links import CompiledLinkSearch
from .paper import CompiledPaperSearch

_COMPILED: dict[str, Any] = {
    "paper": CompiledPaperSearch,
    "blocks": CompiledBlockSearch,
    "links": CompiledLinkSearch,
}
LOCAL_SEARCHES = (*_COMPILED, "none")
BLOCK_OPTIONS = ("block_kicks", "block_heat")

OwnSearch = Callable[..., Iterable[int]]


def make(choice: str | OwnSearch, search: Search, **tuning: float) -> Improver | None:
    evaluator, rng = search.evaluator, search.rng
    if choice == "none":
        return None
    if callable(choice):
        return PythonSearch(evaluator, rng, choice)
    own = traits_of(evaluator.problem).compiled_searches
    if choice in own:
        return _COMPILED[choice](evaluator, rng, **tuning)
    if choice == "paper":
        return PythonSearch(evaluator, rng, None)
    needs = "a scheduling Instance" if choice == "blocks" else "a Tour"
    others = ", ".join(map(repr, dict.fromkeys([*own, "paper", "none"])))
    raise InputError(f"local_search={choice!r} needs {needs}. Use {others} or your own function.")
