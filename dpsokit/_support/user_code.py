"""Telling the user's own code from ours and from libraries, to show an error at their line."""

import inspect
import linecache
import os
import site
import sysconfig
import traceback
import warnings
from pathlib import Path

_PACKAGE = f"{Path(__file__).parent.parent}{os.sep}"
_LIBRARIES = (
    *(sysconfig.get_path(kind) for kind in ("stdlib", "purelib", "platlib")),
    *site.getsitepackages(),
    site.getusersitepackages(),
    "<frozen",
)

Line = tuple[str, int | None, str, None]  # file, number, function; the text is looked up later


def is_users(filename: str) -> bool:
    """The built-in algorithms count, since a student may edit them where they are."""
    if filename.startswith(f"{_PACKAGE}algorithms"):
        return not {"twins", "table.py"} & {*Path(filename).parts[-2:]}
    return not filename.startswith((_PACKAGE, *_LIBRARIES))


def warn(message: str) -> None:
    """A warning that points at the user's call, however deep in the package it arises."""
    frames = [frame.f_code.co_filename for frame, _ in traceback.walk_stack(inspect.currentframe())]
    outside = (level for level, file in enumerate(frames, 1) if is_users(file))
    warnings.warn(message, stacklevel=next(outside, 2))


def users_line() -> str:
    """The innermost line of the user's code that is running now."""
    for frame, number in traceback.walk_stack(inspect.currentframe()):
        if is_users(frame.f_code.co_filename):
            return cite(frame.f_code.co_filename, number)
    return ""


def cite(file: str, number: int | None) -> str:
    text = linecache.getline(file, number or 0).strip()
    return f"{os.path.basename(file)}, line {number}: {text:.80}".removesuffix(": ")


def own_lines(error: BaseException) -> list[Line]:
    """Where an error passed through code of the user's that we called, innermost last."""
    if (from_worker := getattr(error, "own_lines", None)) is not None:
        return list(from_worker)
    lines: list[Line] = []
    called_by_us = False
    for frame, number in traceback.walk_tb(error.__traceback__):
        code = frame.f_code
        called_by_us |= code.co_filename.startswith(_PACKAGE)
        if called_by_us and is_users(code.co_filename):
            lines.append((code.co_filename, number, code.co_name, None))
    if isinstance(error, SyntaxError):  # its line never ran, so the traceback lacks it
        lines.append((error.filename or "", error.lineno, "<module>", None))
    return lines + (own_lines(error.__cause__) if error.__cause__ else [])


def quote(lines: list[Line]) -> str:
    return "".join(traceback.format_list(lines[-10:])).rstrip()  # type: ignore[arg-type]
