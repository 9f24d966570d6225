"""Putting a run together from its problem and its settings."""

import secrets
from collections.abc import Iterable
from typing import Any
from weakref import WeakKeyDictionary

from .. import local_search
from ..engine.function import FunctionSteps
from ..engine.history import HISTORIES
from ..engine.search import Search
from ..engine.starts import Starts
from ..errors import InputError, check_choice, check_permutation, check_whole
from ..kernels.compiler import use_disk_cache
from ..metric import Sequence
from ..problems.instance import Instance
from ..problems.problem import Problem
from ..problems.traits import traits_of
from .settings import Settings

GivenStarts = Iterable[Iterable[int]] | str | None

_rules: WeakKeyDictionary[Any, list[Sequence]] = WeakKeyDictionary()  # the same for every seed


def prepare(
    problem: Instance | Problem,
    settings: Settings,
    seed: int | None = None,
    starts: GivenStarts = None,
    history: str = "none",
) -> Search:
    """A run that has not begun. Everything is compiled by now, so the clock will not count that."""
    kind = traits_of(problem)
    settings = settings.for_kind(kind)
    check_choice("history", history, HISTORIES)
    seed = secrets.randbelow(10**9) if seed is None else check_whole("seed", seed, 0)
    starts = check_starts(starts, problem.n)
    origins = starts if isinstance(starts, list) else []
    exact = True
    if settings.built_in and len(origins) > (m := settings.options.get("m", len(origins))):
        raise InputError(f"There are {len(origins)} starts, but only m = {m} particles.")
    if starts is None and kind.rules:
        exact = settings.search == "blocks"  # for real work: never worse than the rules
        if problem not in _rules:
            _rules[problem] = [rule(problem) for rule in kind.rules]
        origins = _rules[problem][::-1] if exact else _rules[problem]
    evaluations = settings.limits.evaluations or settings.default_evaluations
    limits = settings.limits._replace(evaluations=evaluations)

    use_disk_cache()
    search = Search(problem, limits, seed, history, settings.label, settings.has_own_code)
    search.starts = Starts(problem.n, origins, exact, search.rng)
    search.local_search = local_search.make(settings.search, search, **settings.tuning)
    if settings.twin:
        search.steps = settings.twin(search, **settings.options)
    else:
        search.steps = FunctionSteps(search, settings.function, settings.options)
        search.blocks_idle = settings.search == "blocks"
    return search


def check_starts(starts: GivenStarts, n: int | None) -> list[Sequence] | str | None:
    if starts is None:
        return None
    if isinstance(starts, str):
        check_choice("starts, if it is not a list of sequences,", starts, ["random"])
        return starts
    given = list(starts) if isinstance(starts, Iterable) else [starts]
    if not given or not all(isinstance(start, Iterable) for start in given):
        raise InputError("starts is a list of one or more sequences, such as [dk.edd(instance)].")
    return [Sequence(check_permutation(start, n)) for start in given]
