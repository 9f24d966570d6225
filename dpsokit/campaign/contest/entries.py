"""Finding the students' files, and loading the function in each. Only a worker runs their code."""

import __future__

import ast
import glob
import inspect
import linecache
import os
import random
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from ..._support.user_code import cite
from ...errors import InputError, nearest
from .notebook import Statement, needed_statements

_KINDS = (".py", ".ipynb")


def find_entries(where: str | os.PathLike[str], function: str) -> dict[str, Path]:
    """By name: each student's file, or their folder if it has none with the function."""
    root = Path(where).expanduser()
    places = _visible(root, "*") if root.is_dir() else [root]
    if not root.exists():
        places = [Path(match) for match in sorted(glob.glob(str(root)))]
    found: list[tuple[str, Path]] = []
    for place in (place.resolve() for place in places):
        name = place.name if place.is_dir() else place.stem
        if "submitted" in place.parts[:-2]:  # nbgrader's submitted/STUDENT/ASSIGNMENT/
            name = place.parts[-place.parts[::-1].index("submitted")]
        name = "".join(c if c.isprintable() else "?" for c in name).strip() or "?"
        if place.is_dir():
            files = [file for file in _visible(place, "**/*") if _mentions(file, function)]
            found += [(name, file) for file in files or [place]]
        elif place.suffix.lower() in _KINDS:
            found.append((name, place))
    if not found:
        raise InputError(f"There is no .py or .ipynb file in {where}.")
    files = [path for _, path in found if path.is_file()]
    found = [(name, path) for name, path in found if not _is_helper(path, files, function)]
    entries = {}
    for name, path in found:
        namesakes = [other for same, other in found if same == name]
        if len(namesakes) > 1:
            name += f" ({path.relative_to(os.path.commonpath(namesakes)).as_posix()})"
        entries[name] = path
    return entries


def _visible(folder: Path, pattern: str) -> list[Path]:
    """Without Jupyter's checkpoints, Python's caches, and what macOS leaves in an archive."""
    paths = sorted(folder.glob(pattern))
    return [p for p in paths if not re.search(r"/(\.|__)", f"/{p.relative_to(folder).as_posix()}")]


def _is_helper(path: Path, files: list[Path], function: str) -> bool:
    """A module that is no entry, and that one imports."""
    if path.suffix != ".py" or _mentions(path, function):
        return False
    pattern = rf"(import|from) +{re.escape(path.stem)}\b".encode()
    return any(re.search(pattern, file.read_bytes()) for file in files if file != path)


def _mentions(file: Path, function: str) -> bool:
    if file.suffix.lower() not in _KINDS or not file.is_file():
        return False
    name = re.escape(function)
    pattern = rf"(def|import|as) +{name}\b|\b{name} *="
    return bool(re.search(pattern.encode(), file.read_bytes()))


class Entry:
    """Stands for a student's function. Unpickled in a worker, it is that function."""

    def __init__(self, path: Path, function: str) -> None:
        self.__name__ = function
        self._path = path
        self.note = ""
        if path.is_dir():
            raise InputError(f"No file in this folder has a function {function}.")
        if path.suffix.lower() == ".ipynb":
            self._statements, missed = needed_statements(path, function)
            if missed:
                where = cite(missed[0][0], missed[0][1].lineno)
                self.note = f"An experiment that sets one of its values was not run ({where})."
        else:
            body = ast.parse(path.read_bytes(), str(path)).body
            self._statements = [(str(path), statement) for statement in body]

    def __call__(self, run: Any) -> None:
        raise AssertionError("An entry runs only in a worker.")

    def __reduce__(self) -> tuple[Any, ...]:
        cells = {k: text for k, text in linecache.cache.items() if f"{self._path} cell " in k}
        return _load, (self._path, self._statements, self.__name__, cells)

    def _digested(self) -> list[str]:
        """Its code without comments, and that of the modules beside it which it imports."""
        trees: list[ast.AST] = [statement for _, statement in self._statements]
        neighbours: set[Path] = set()
        for node in (node for tree in trees for node in ast.walk(tree)):
            module = node.name if isinstance(node, ast.alias) else getattr(node, "module", None)
            stem = self._path.parent / str(module).partition(".")[0]
            for file in [stem.with_suffix(".py"), *sorted(stem.glob("**/*.py"))] if module else ():
                if file not in neighbours:
                    neighbours.add(file)
                    with suppress(OSError, SyntaxError, ValueError):
                        trees.append(ast.parse(file.read_bytes()))
        return [ast.unparse(tree) for tree in trees]


def _load(path: Path, statements: list[Statement], name: str, cells: Any) -> Callable[..., Any]:
    """Afresh for each run, so that nothing is left over from the last."""
    os.chdir(folder := path.parent)
    linecache.cache.update(cells)
    sys.dont_write_bytecode = True
    if str(folder) not in sys.path:
        sys.path.append(str(folder))  # last, or a student's random.py would hide Python's
    for key, module in list(sys.modules.items()):
        file = getattr(module, "__dict__", {}).get("__file__") or ""
        if file.startswith(os.path.join(folder, key.partition(".")[0])) and "dpsokit" not in key:
            del sys.modules[key]
    random.seed(0)  # for constants that are drawn at random
    np.random.seed(0)
    module = sys.modules["entry"] = ModuleType("entry")
    module.__file__ = str(path)
    postponed = __future__.annotations.compiler_flag  # annotations need no imports
    for file, statement in statements:
        exec(compile(ast.Module([statement], []), file, "exec", postponed), vars(module))
    function = vars(module).get(name)
    if not callable(function):
        raise InputError(f"It has no function {name}.{nearest(name, vars(module))}")
    try:
        inspect.signature(function).bind(None)
    except TypeError as error:
        raise InputError(f"{name} must take the run, and need nothing else: {error}.") from None
    return function
