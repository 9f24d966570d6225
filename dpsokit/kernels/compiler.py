"""How kernels are compiled, and kept on disk for the next process."""

import contextlib
import functools
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache

Function = TypeVar("Function", bound=Callable[..., Any])

# Without the GIL, threads search side by side. Without numba's runtime (NRT), passing an array
# costs no reference counting.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_kernels: list[Any] = []

# An unsigned index spares numba its test for a negative one, and lets loops be vectorised. Run as
# Python, numpy would turn its sum with a signed number into a float.
U: Any = int if numba.config.DISABLE_JIT else np.uint64


def kernel(function: Function) -> Function:
    """Compile a function on first use, without forcing it inline."""
    if numba.config.DISABLE_JIT:  # for a debugger. Random draws overflow on purpose.

        @functools.wraps(function)
        def in_python(*arguments: Any) -> Any:
            with np.errstate(over="ignore"):
                return function(*arguments)

        return cast(Function, in_python)
    _kernels.append(numba.njit(**_OPTIONS)(function))
    return cast(Function, _kernels[-1])


def inline(function: Function) -> Function:
    """Compile a helper into the body of each kernel that calls it."""
    return cast(Function, numba.njit(forceinline=True, **_OPTIONS)(function))


class _Cache(FunctionCache):
    def save_overload(self, *compiled: Any) -> None:
        with contextlib.suppress(OSError):  # a full disk only means compiling again next time
            super().save_overload(*compiled)


@functools.cache
def use_disk_cache() -> None:
    """Switch numba's cache on. Doing so touches the disk, so it waits for the first search."""
    if numba.config.DISABLE_JIT:
        return
    # numba would not notice a changed helper in another file, nor bounds checking being switched
    # on. A digest of both goes into the name that each kernel is stored under.
    digest = hashlib.sha256(str(numba.config.BOUNDSCHECK).encode())
    folder = Path(__file__).parent
    constants = folder.parent / "_support" / "stream.py"
    for source in [*sorted(folder.glob("*.py")), constants]:
        digest.update(source.read_bytes())
    for compiled in _kernels:
        compiled.py_func.__qualname__ = f"{compiled.__name__}_{digest.hexdigest()[:8]}"
        with contextlib.suppress(RuntimeError):  # no writable folder: compile in every process
            compiled._cache = _Cache(compiled.py_func)  # noqa: SLF001
