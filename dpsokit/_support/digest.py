"""A user's functions in a campaign: noticing that one was edited, and sending it to a worker."""

import functools
import hashlib
import inspect
import io
import marshal
import sys
import threading
from collections.abc import Iterator
from decimal import Decimal
from numbers import Number
from types import CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle
import numpy as np

from .user_code import is_users

_pickling = threading.Lock()  # cloudpickle's list of modules to send whole is global


def digest(thing: Any) -> str:
    """Changes with a function's code, and with the user's functions and values that it names.

    It is taken from the compiled code, so comments, layout and line numbers make no difference.
    """
    return hashlib.sha256("\0".join(_Walk().parts(thing)).encode()).hexdigest()[:8]


def pickled(thing: Any, functions: Any) -> bytes:
    """With the user's modules inside: a worker may lack their files, or find them edited."""
    walk = _Walk()
    list(walk.parts(functions))
    with _pickling:
        known = cloudpickle.list_registry_pickle_by_value()
        modules = [m for m in walk.modules if m.__name__ not in known]
        for module in modules:
            cloudpickle.register_pickle_by_value(module)
        try:
            _Pickler(file := io.BytesIO()).dump(thing)
            return file.getvalue()
        finally:
            for module in modules:
                cloudpickle.unregister_pickle_by_value(module)


class _Pickler(cloudpickle.Pickler):
    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, CodeType):  # cloudpickle would drop the file's name from tracebacks
            return marshal.loads, (marshal.dumps(thing),)
        return super().reducer_override(thing)


class _Walk:
    """Spells out a value as text that is the same in every process."""

    def __init__(self) -> None:
        self.modules: set[ModuleType] = set()
        self._open: list[int] = []  # against circles
        self._names: frozenset[str] = frozenset()  # those that the present function uses

    def parts(self, thing: Any) -> Iterator[str]:
        if thing is None or isinstance(thing, str | bytes | Number | Decimal | range):
            yield repr(thing)
        elif id(thing) not in self._open and len(self._open) < 50:
            self._open.append(id(thing))
            yield f"<{type(thing).__name__}"
            for member in self._members(thing):
                yield from self.parts(member)
            self._open.pop()
            yield ">"

    def _members(self, thing: Any) -> Iterator[Any]:
        if isinstance(thing, list | tuple):
            yield from thing
        elif isinstance(thing, set | frozenset):
            yield from sorted("\0".join(self.parts(member)) for member in thing)
        elif isinstance(thing, dict):
            yield from list(thing.items())
        elif isinstance(thing, FunctionType) and is_users(thing.__code__.co_filename):
            yield from self._function(thing)
        elif isinstance(thing, CodeType):
            yield thing.co_code, thing.co_names, thing.co_consts
        elif isinstance(thing, functools.partial):
            yield thing.func, thing.args, thing.keywords
        elif isinstance(thing, ModuleType):
            yield thing.__name__
            if self._is_users(thing):
                yield [vars(thing)[name] for name in sorted(self._names & vars(thing).keys())]
        elif isinstance(thing, type):
            yield thing.__qualname__
            if self._is_users(sys.modules.get(thing.__module__)):
                own = vars(thing).items()
                yield thing.__bases__, [v for k, v in own if k[0] != "_" or inspect.isroutine(v)]
        elif hasattr(thing, "__array__"):
            array = np.asarray(thing)
            plain = array.tolist() if array.dtype == object else array.tobytes()
            yield array.shape, hashlib.sha256(plain).digest() if type(plain) is bytes else plain
        elif inspect.ismethod(thing):
            yield thing.__func__, thing.__self__
        elif inner := getattr(thing, "__wrapped__", None) or getattr(thing, "fget", None):
            yield inner  # a cached or compiled function, or a property
        elif inspect.isroutine(thing) or isinstance(thing, np.ufunc):
            yield getattr(thing, "__name__", "")
        elif isinstance(getattr(thing, "fingerprint", None), str):
            yield thing.fingerprint
        elif self._is_users(sys.modules.get((kind := type(thing)).__module__)):
            yield kind, getattr(thing, "__dict__", None)
        elif kind.__module__.startswith(("dpsokit", "types", "pathlib", "collections")):
            yield repr(thing).partition(" at 0x")[0]

    def _function(self, function: FunctionType) -> Iterator[Any]:
        code, outer = function.__code__, self._names
        self._is_users(sys.modules.get(function.__module__))
        self._names = names = _names_in(code)
        constants = tuple(None if c is function.__doc__ else c for c in code.co_consts)
        yield code.co_code, code.co_names, constants, function.__defaults__, function.__kwdefaults__
        yield [cell.cell_contents for cell in function.__closure__ or ()]
        yield [function.__globals__[name] for name in sorted(names & function.__globals__.keys())]
        self._names = outer

    def _is_users(self, module: ModuleType | None) -> bool:
        """A notebook, a file that was run, or a module of the user's, which is then noted."""
        if module is None or module.__name__ == "__main__":
            return True
        own = is_users(getattr(module, "__file__", None) or "<frozen")
        if own and not module.__name__.startswith("dpsokit."):
            self.modules.add(module)
        return own


def _names_in(code: CodeType) -> frozenset[str]:
    inner = (_names_in(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return frozenset(code.co_names).union(*inner)
