"""How kernels are compiled, and kept on disk for the next process."""

import contextlib
import functools
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Without the GIL, threads search side by side. Without numba's runtime (NRT), passing an array
# costs no reference counting.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_kernels: list[Any] = []


def kernel(function: Function) -> Function:
    """Compile, on first use, a function that Python calls."""
    _kernels.append(numba.njit(**_OPTIONS)(function))
    return cast(Function, _kernels[-1])


def inline(function: Function) -> Function:
    """Compile a helper into the body of each kernel that calls it."""
    return cast(Function, numba.njit(forceinline=True, **_OPTIONS)(function))


@functools.cache
def use_disk_cache() -> None:
    """Switch numba's cache on. Doing so touches the disk, so it waits for the first search."""
    # numba would not notice a changed helper in another file, nor bounds checking being switched
    # on. A digest of both goes into the name that each kernel is stored under.
    digest = hashlib.sha256(str(numba.config.BOUNDSCHECK).encode())
    folder = Path(__file__).parent
    for source in [*sorted(folder.glob("*.py")), folder.parent / "randomness.py"]:
        digest.update(source.read_bytes())
    for compiled in _kernels:
        compiled.py_func.__qualname__ = f"{compiled.__name__}_{digest.hexdigest()[:8]}"
        with contextlib.suppress(RuntimeError):  # no writable folder: compile in every process
            compiled.enable_caching()
