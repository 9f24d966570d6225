"""Everything that a user's function can reach: its digest, its modules and its generators."""

import dis
import functools
import hashlib
import importlib.util
import inspect
import itertools
import random
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from .user_code import is_users

GLOBAL_GENERATORS = (random.seed.__self__, np.random.rand.__self__)  # type: ignore[attr-defined]

_GENERATORS = (random.Random, np.random.Generator, np.random.RandomState, np.random.BitGenerator)


def digest(thing: Any) -> str:
    """Changes with a function's code and with all that it reads, but not with comments."""
    return Inventory(thing).digest


class Inventory:
    """A walk through code and values. An object counts by what pickle would save of it."""

    def __init__(self, thing: Any) -> None:
        self.modules: set[ModuleType] = set()  # the user's own
        self.imported: dict[str, ModuleType] = {}  # those that a function imports in its body
        self.generators: list[Any] = []  # of random numbers; a run seeds them, so no state counts
        self.unseeded: set[str] = set()  # calls such as Random(), which no seed can govern
        self._hash = hashlib.sha256()
        self._seen: dict[int, tuple[int, Any]] = {}  # holding each, so that no id is used again
        self._names: set[str] = set()  # any of these may be an attribute of a module
        self._untaken: list[dict[str, Any]] = []  # the other attributes of those modules
        found = [thing]
        while found:
            self._walk(found)
            found = [rest.pop(k) for rest in self._untaken for k in sorted(self._names & {*rest})]
        self.digest = self._hash.hexdigest()[:8]

    def _walk(self, stack: list[Any]) -> None:
        while stack:
            thing = stack.pop()
            if type(thing) is bytes:
                self._hash.update(b"%d:%b" % (len(thing), thing))
            elif thing is None or type(thing) in (str, int, float, bool, complex):
                self._hash.update(f"{thing!a},".encode())
            elif id(thing) in self._seen:
                self._hash.update(b"again %d," % self._seen[id(thing)][0])
            else:
                if type(thing) not in (tuple, frozenset, CodeType):  # Python shares these at will
                    self._seen[id(thing)] = len(self._seen), thing
                members = self._members(thing)
                self._hash.update(f"{type(thing).__name__} {len(members)},".encode())
                stack += members

    def _members(self, thing: Any) -> list[Any]:
        kind = type(thing)
        if kind in (list, tuple):
            return list(thing)
        if kind in (set, frozenset):
            return sorted(thing, key=repr)
        if kind is dict:
            return list(thing.items())
        if kind is FunctionType:
            return self._function(thing)
        if kind is CodeType:
            return _essence(thing, None)
        if kind in (staticmethod, classmethod):
            return [thing.__func__]
        if kind is property:
            return [thing.fget, thing.fset]
        if kind is functools.cached_property:
            return [thing.func]
        if isinstance(thing, ModuleType):
            if self._is_users(thing.__name__):
                self._untaken.append({k: v for k, v in vars(thing).items() if k[:2] != "__"})
            return [thing.__name__]
        if isinstance(thing, type):
            return self._class(thing)
        if isinstance(thing, _GENERATORS):
            if thing not in GLOBAL_GENERATORS:
                self.generators.append(thing)
            return []
        return self._object(thing)

    def _object(self, thing: Any) -> list[Any]:
        kind = type(thing)
        if hasattr(kind, "_digested"):
            return [thing._digested()]  # noqa: SLF001
        if not self._is_users(kind.__module__) and hasattr(thing, "__wrapped__"):
            return [thing.__wrapped__]  # a cached or compiled function
        try:
            recipe = thing.__reduce_ex__(4)
        except Exception:  # such as a lock or an open file
            return [kind, repr(thing)]
        if isinstance(recipe, str):
            return [recipe]
        return [*recipe[:3], *(list(items or ()) for items in recipe[3:5])]

    def _class(self, kind: type) -> list[Any]:
        if not self._is_users(kind.__module__):
            return [kind.__module__, kind.__qualname__]
        own = vars(kind).items()
        parts = [(k, v) for k, v in own if not re.match("__.*__$|_abc_", k) or inspect.isroutine(v)]
        return [kind.__qualname__, kind.__bases__, *parts]

    def _function(self, function: FunctionType) -> list[Any]:
        code = function.__code__
        cells = []
        for cell in function.__closure__ or ():
            with suppress(ValueError):  # not filled yet
                cells.append(cell.cell_contents)
        if not is_users(code.co_filename):
            return [function.__module__, code.co_qualname, getattr(function, "__wrapped__", cells)]
        self._is_users(function.__module__)
        steps = list(_instructions(code))
        words = {word for step in steps for word in re.findall(r"\w+", str(step.argrepr))}
        self._names |= words
        read = {step.argval for step in steps if re.match("LOAD_.*(GLOBAL|NAME)", step.opname)}
        if read & {"globals", "eval", "exec"}:
            read = words
        for step, following in itertools.pairwise(steps):
            if step.argval in ("Random", "SystemRandom", "seed"):
                bare = (following.opname, following.arg) == ("CALL", 0)
                maybe_none = following.argrepr in ("None", *_none_by_default(function))
                if re.match("LOAD_(ATTR|METHOD|GLOBAL)", step.opname) and (bare or maybe_none):
                    self.unseeded.add(f"{step.argval}()")
        imported = [_imported(step.argval) for step in steps if step.opname == "IMPORT_NAME"]
        self.imported |= {module.__name__: module for module in imported if module}
        return [
            *_essence(code, function.__doc__),
            (function.__defaults__, function.__kwdefaults__, vars(function), cells),
            [(name, function.__globals__[name]) for name in sorted(read & {*function.__globals__})],
            imported,
        ]

    def _is_users(self, name: str) -> bool:
        """A notebook, a file that was run, or a module of the user's, which is then noted."""
        module = sys.modules.get(name)
        if module is None or name == "__main__":
            return True
        own = is_users(getattr(module, "__file__", None) or "<frozen")
        if own and not name.startswith("dpsokit."):
            self.modules.add(module)
        return own


def _essence(code: CodeType, docstring: str | None) -> list[Any]:
    constants = tuple(None if value is docstring else value for value in code.co_consts)
    arguments = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
    return [code.co_code, code.co_exceptiontable, code.co_names, constants, arguments]


def _none_by_default(function: FunctionType) -> list[str]:
    parameters = inspect.signature(function).parameters.values()
    return [parameter.name for parameter in parameters if parameter.default is None]


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    for step in dis.get_instructions(code):
        if isinstance(step.argval, CodeType):
            yield from _instructions(step.argval)
        elif step.opname not in ("PRECALL", "PUSH_NULL"):
            yield step


def _imported(name: str) -> ModuleType | None:
    """A module of the user's that a function imports in its body."""
    with suppress(Exception):  # the run will report it
        origin = importlib.util.find_spec(name).origin  # type: ignore[union-attr]
        if origin and origin.endswith(".py") and is_users(origin):
            return importlib.import_module(name)
    return None
