"""Comparing an answer with the right one, and saying something useful about the difference."""

import copy
import inspect
import math
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from .._support.display import as_html


@dataclass(frozen=True, repr=False)
class Feedback:
    """What `check` returns. It is true only if the answer is right.

    Attributes:
        state: "right", "wrong" or "untried".
        message: What the student reads.
    """

    state: str
    message: str

    def __bool__(self) -> bool:
        return self.state == "right"

    def __repr__(self) -> str:
        return self.message

    def _repr_html_(self) -> str:
        colour = {"right": "#009E73", "wrong": "#D55E00", "untried": "#999999"}[self.state]
        style = f"border-left:5px solid {colour};padding:4px 10px;white-space:pre-wrap"
        return f'<div style="{style}">{as_html(self.message)}</div>'


class Exercise(NamedTuple):
    """`fault(answer)` describes what is wrong, or gives None."""

    fault: Callable[[Any], str | None]
    hint: str


class Verdict(Exception):
    """Ends a check at once. Its arguments are those of `Feedback`."""


def judge(exercise: Exercise, answer: Any) -> Feedback:
    try:
        fault = exercise.fault(_tried(answer))
    except Verdict as verdict:
        return Feedback(*verdict.args)
    except Exception as error:
        fault = f"Checking {answer!r:.200} raised {error!r}."
    if fault:
        return Feedback("wrong", f"✗ {fault}\nHint: {exercise.hint}")
    return Feedback("right", "✓ Correct.")


def attempt(function: Any, *arguments: Any, without: Iterable[Any] = ()) -> Any:
    """Call a student's function. It may change its arguments, but not use those in `without`."""
    copies = [copy.deepcopy(x) if type(x) in (list, np.ndarray) else x for x in arguments]
    names = {id(ours.__code__): ours.__qualname__ for ours in without}
    called: set[int] = set()
    profiler = sys.getprofile()
    if names:  # a profiler sees every call, under whatever name the function was imported
        sys.setprofile(lambda frame, *_: called.add(id(frame.f_code)))
    try:
        answer = function(*copies)
        answer = list(answer) if isinstance(answer, Iterator) else answer  # a generator works now
    finally:
        sys.setprofile(profiler)
    if borrowed := [name for code, name in names.items() if code in called]:
        raise Verdict("wrong", f"✗ This uses the package's {borrowed[0]}. Write that yourself.")
    return _tried(answer)


def _tried(answer: Any) -> Any:
    if answer is ...:
        raise Verdict("untried", "Not tried yet. Put your answer in place of the three dots.")
    return answer


def _same(got: Any, expected: Any) -> bool:
    if isinstance(expected, Real):
        return isinstance(got, Real) and math.isclose(got, expected, rel_tol=1e-6, abs_tol=1e-9)
    if isinstance(expected, Mapping):
        return isinstance(got, Mapping) and dict(got) == dict(expected)
    if isinstance(expected, tuple | list | np.ndarray):
        items = list(got) if isinstance(got, Iterable) else []
        return len(items) == len(expected) and all(map(_same, items, expected))
    return bool(got == expected)


def value(right: Callable[[], Any], hint: str) -> Exercise:
    """An exercise with one right answer, which the feedback does not give away."""
    return Exercise(lambda got: None if _same(got, right()) else f"{got!r} is not it.", hint)


def function(
    right: Callable[..., Any], cases: Callable[[], Iterable[Any]], hint: str, without: Any = ()
) -> Exercise:
    """An exercise to write a function, which must agree with `right` on some cases."""

    def fault(answer: Any) -> str | None:
        for case in cases():
            named = zip(inspect.signature(right).parameters, case, strict=True)
            given = ", ".join(f"{name} = {argument!r:.120}" for name, argument in named)
            try:
                got = attempt(answer, *case, without=without)
            except Verdict:
                raise
            except Exception as error:
                return f"With {given}, your function raised {error!r}."
            if not _same(got, right(*case)):
                return f"With {given}, your function returned {got!r}, not {right(*case)!r}."
        return None

    return Exercise(fault, hint)
