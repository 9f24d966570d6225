"""What decides a run besides its problem, its starts and its seed: the method and the limits."""

import functools
import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._support.user_code import warn
from ..algorithms.table import BUILT_IN, BuiltIn
from ..engine.budget import Limits
from ..engine.starts import MAX_POPULATION
from ..errors import InputError, check_choice, check_number, check_whole, nearest
from ..local_search import BLOCK_OPTIONS, LOCAL_SEARCHES, OwnSearch
from ..problems.instance import Instance
from ..problems.traits import Traits, traits_of

PAPER_BUDGET = 20_000_000
PYTHON_BUDGET = 200_000  # for when the cost or the local search runs in Python

Algorithm = str | Callable[..., Any]

_SHARED = ("algorithm", "local_search", *BLOCK_OPTIONS, *Limits._fields)
RUN_OPTIONS = ("problem", "seed", "starts", "history", "callback", "progress")  # no settings
_RESERVED = (*_SHARED, *RUN_OPTIONS)


@dataclass(frozen=True)
class Settings:
    """The search options of `solve`, checked. `options` has all the algorithm's, defaults too."""

    algorithm: Algorithm
    options: dict[str, Any]
    local_search: str | OwnSearch | None  # None for the problem's own
    tuning: dict[str, Any]  # the local search's options, where they differ from its defaults
    limits: Limits
    given_label: str = ""
    kind: Traits = traits_of(Instance)  # noqa: RUF009

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> "Settings":
        # A sweep over np.arange gives numpy's numbers, which do not go into JSON.
        given = {k: v.item() if isinstance(v, np.generic) else v for k, v in given.items()}
        algorithm, search = given.pop("algorithm", "dpso"), given.pop("local_search", None)
        limits = _check_limits(Limits(*(given.pop(name, None) for name in Limits._fields)))
        if not callable(algorithm):
            check_choice("algorithm", algorithm, BUILT_IN)
        if search is not None and not callable(search):
            check_choice("local_search", search, LOCAL_SEARCHES)
        tuning = _check_tuning(search, *(given.pop(name, None) for name in BLOCK_OPTIONS))
        label = "" if _takes(algorithm, "label") else _check_label(given.pop("label", None))
        if not (built_in := _built_in(algorithm)):
            return cls(algorithm, _check_names(algorithm, given), search, tuning, limits, label)
        name = name_of(algorithm)
        if built_in.local_search == "needed" and search == "none":
            raise InputError(f"{name} is the local search alone, so local_search cannot be 'none'.")
        if built_in.local_search == "unused" and search not in (None, "paper", "links", "none"):
            warn(f"local_search has no effect on {name}.")
            search, tuning = None, {}
        return cls(algorithm, _check_built_in(built_in, given), search, tuning, limits, label)

    def for_kind(self, kind: Traits) -> "Settings":
        """Some defaults depend on the kind of problem."""
        blind = kind != self.kind and kind.heuristic == "none" and self.name == "aco"
        if blind and self.options["beta"] != defaults_of(self.function)["beta"]:
            warn("beta has no effect on a Problem with no heuristic=. A dk.Tour has one.")
        return replace(self, kind=kind)

    @property
    def search(self) -> str | OwnSearch:
        return self.local_search or self.kind.usual_search

    @property
    def built_in(self) -> BuiltIn | None:
        return _built_in(self.algorithm)

    @property
    def name(self) -> str:
        """A student's copy of a built-in algorithm must not pass for the original."""
        name = name_of(self.algorithm)
        return f"my_{name}" if name in BUILT_IN and not self.built_in else name

    @property
    def twin(self) -> Any:
        twin = BUILT_IN[self.algorithm].twin if isinstance(self.algorithm, str) else None
        return twin if twin and twin.suits(self.kind) else None

    @property
    def has_compiled_search(self) -> bool:
        return self.kind.compiled and self.search in ("none", *self.kind.compiled_searches)

    @property
    def has_own_code(self) -> bool:
        return callable(self.algorithm) or callable(self.local_search) or not self.kind.compiled

    @property
    def function(self) -> Callable[..., Any]:
        return self.algorithm if callable(self.algorithm) else BUILT_IN[self.algorithm].function

    @property
    def default_evaluations(self) -> int | None:
        """The budget that holds if none is given. A time limit lifts it."""
        if self.limits.seconds is not None:
            return None
        return PAPER_BUDGET if self.has_compiled_search else PYTHON_BUDGET

    @property
    def label(self) -> str:
        """The algorithm and what differs from its defaults, such as "rps sigma=4"."""
        if self.given_label:
            return self.given_label
        built_in, usual = self.built_in, defaults_of(self.function)
        changed = [
            (key, value)
            for key, value in self.options.items()
            if _word(value) != _word(usual.get(key, ...))
            or (built_in and key == built_in.always_shown)
        ]
        shown = [
            *([] if self.search == self.kind.usual_search else [("local_search", self.search)]),
            *self.tuning.items(),
            *sorted(changed, key=lambda option: not isinstance(option[1], str)),
            *(limit for limit in self.limits._asdict().items() if limit[1] is not None),
        ]
        return " ".join([self.name, *(f"{key}={_word(value)}" for key, value in shown)])


def name_of(choice: Any) -> str:
    """The name of an algorithm or a local search, whether it is a word or a function."""
    while isinstance(choice, functools.partial):
        choice = choice.func
    return choice if isinstance(choice, str) else getattr(choice, "__name__", type(choice).__name__)


def _word(value: Any) -> str:
    text = name_of(value) if callable(value) else " ".join(str(value).split())
    return text.removesuffix(".0") if isinstance(value, float) else text


def _built_in(algorithm: Algorithm) -> BuiltIn | None:
    entry = BUILT_IN.get(name_of(algorithm))
    return entry if entry and (isinstance(algorithm, str) or algorithm is entry.function) else None


def defaults_of(function: Callable[..., Any]) -> dict[str, Any]:
    """An algorithm's options, with `...` for one that has no default."""
    _, *parameters = inspect.signature(function).parameters.values()
    named = (p for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY))
    return {p.name: ... if p.default is p.empty else p.default for p in named}


def _takes(algorithm: Algorithm, option: str) -> bool:
    if not callable(algorithm):
        return False
    parameters = list(inspect.signature(algorithm).parameters.values())[1:]
    return any(p.name == option or p.kind == p.VAR_KEYWORD for p in parameters)


def _check_label(label: Any) -> str:
    if label is None:
        return ""
    if not str(label).strip() or not str(label).isprintable():
        raise InputError(f"label must be one line of text, not {label!r}.")
    return str(label).strip()


def _check_names(function: Callable[..., Any], given: dict[str, Any]) -> dict[str, Any]:
    name = name_of(function)
    parameters = inspect.signature(function).parameters.values()
    if not parameters:
        raise InputError(f"An algorithm takes the run as its first argument: def {name}(run).")
    options = defaults_of(function)
    if taken := [option for option in options if option in _RESERVED]:
        raise InputError(
            f"{name} has an option {taken[0]!r}, but solve keeps that name for its own. Rename it."
        )
    for option in given:
        if option in _RESERVED or not _takes(function, option):
            raise InputError(
                f"{name} has no option {option!r}.{nearest(option, [*options, *_SHARED])} "
                f"Its options are: {', '.join(options) or 'none'}."
            )
    options |= given
    if missing := [option for option, value in options.items() if value is ...]:
        raise InputError(f"{name} needs a value for its option {missing[0]!r}.")
    return options


def _check_built_in(built_in: BuiltIn, given: dict[str, Any]) -> dict[str, Any]:
    usual = defaults_of(built_in.function)
    for name, default in built_in.tolerated.items():
        if name not in usual and given.pop(name, default) != default:
            warn(f"{name} has no effect on {name_of(built_in.function)}.")
    options = _check_names(built_in.function, given)
    for name, value in options.items():
        allowed = built_in.allowed.get(name)
        if isinstance(usual[name], str):
            check_choice(name, value, built_in.allowed[name])
        elif isinstance(usual[name], int):
            options[name] = check_whole(name, value, 1, allowed or MAX_POPULATION)
        else:
            options[name] = check_number(name, value, 0)
            if allowed and value > allowed:
                raise InputError(f"{name} must be at most {allowed}, not {value}.")
    return options


def _check_tuning(search: Any, kicks: Any, heat: Any) -> dict[str, Any]:
    tuning: dict[str, Any] = {}
    if kicks is not None:
        tuning["block_kicks"] = check_whole("block_kicks", kicks, 1)
    if heat is not None and check_number("block_heat", heat, 0) != 1:
        tuning["block_heat"] = float(heat)
    if tuning and search != "blocks":
        raise InputError(f"{min(tuning)} is an option of local_search='blocks'.")
    return tuning


def _check_limits(limits: Limits) -> Limits:
    evaluations, iterations, seconds, target = limits
    if seconds is not None and check_number("seconds", seconds) <= 0:
        raise InputError(f"seconds must be more than 0, not {seconds}.")
    if target is not None:
        check_number("target", target)
    return limits._replace(
        evaluations=None if evaluations is None else check_whole("evaluations", evaluations, 1),
        iterations=None if iterations is None else check_whole("iterations", iterations, 0),
    )
