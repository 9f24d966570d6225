"""The local searches: each in plain Python, beside the class that drives its compiled twin."""

from collections.abc import Callable, Iterable

from .._support.stream import Stream
from ..engine.evaluator import CompiledEvaluator, Evaluator
from ..engine.search import Improver
from ..errors import InputError
from .blocks import CompiledBlockSearch
from .in_python import PythonSearch
from .paper import CompiledPaperSearch

LOCAL_SEARCHES = ("paper", "blocks", "none")
BLOCK_OPTIONS = ("block_kicks", "block_heat")

OwnSearch = Callable[..., Iterable[int]]


def make(
    choice: str | OwnSearch, evaluator: Evaluator, rng: Stream, **tuning: float
) -> Improver | None:
    if choice == "none":
        return None
    if callable(choice):
        return PythonSearch(evaluator, rng, choice)
    if isinstance(evaluator, CompiledEvaluator):
        if choice == "paper":
            return CompiledPaperSearch(evaluator, rng)
        return CompiledBlockSearch(evaluator, rng, **tuning)
    if choice == "paper":
        return PythonSearch(evaluator, rng, None)
    raise InputError(
        "local_search='blocks' needs a scheduling Instance, as it reads setups and due dates. "
        "For a Problem use 'paper', 'none' or a function of your own."
    )
