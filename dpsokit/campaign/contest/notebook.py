"""Of a student's notebook, the statements that one function needs, and none of the experiments."""

import ast
import json
import linecache
import re
import symtable
from collections.abc import Iterator
from pathlib import Path

from ...errors import InputError

Statement = tuple[str, ast.stmt]  # the file or cell that it is in, and itself

_EXPERIMENTS = {"solve", "solve_exactly", "Swarm", "campaign", "panels", "plots", "check"}
_DEFINITIONS = (ast.FunctionDef, ast.ClassDef)
_CHANGERS = ("append", "extend", "insert", "update", "add", "setdefault", "sort", "fill")


def needed_statements(path: Path, function: str) -> tuple[list[Statement], list[Statement]]:
    """Those to run; and experiments, not run, that would have had the last word on a value."""
    candidates = []
    tainted = {"input"}
    left_out: dict[str, Statement] = {}
    effects: dict[str, set[str]] = {}  # by function: the names that a call of it changes
    for cell, statement in _statements(path, function):
        reads, writes = _reads(statement), _writes(statement)
        is_lambda = isinstance(getattr(statement, "value", None), ast.Lambda)
        is_definition = is_lambda or isinstance(statement, _DEFINITIONS)
        if reads & tainted and isinstance(statement, (*_DEFINITIONS, ast.Assign)):
            tainted |= writes  # whatever calls it, or uses its outcome, is an experiment too
        elif not reads & tainted:
            tainted = tainted - writes | _experiments_imported(statement)
        if reads & tainted and not is_definition:
            left_out |= dict.fromkeys(writes, (cell, statement))
            continue
        left_out = {name: where for name, where in left_out.items() if name not in writes}
        if isinstance(statement, _DEFINITIONS):
            inner = (node for node in ast.walk(statement) if isinstance(node, ast.stmt))
            effects[statement.name] = reads & set().union(*map(_writes, inner))
            called = {name for node in statement.decorator_list for name in _reads(node)}
        else:
            called = reads
        writes = writes.union(*(effects.get(name, ()) for name in called))
        if isinstance(statement, ast.Assign) and isinstance(statement.value, ast.Name):
            reads = writes = reads | writes  # two names for one thing
        candidates.append((cell, statement, reads, writes))

    needed, count = {function, "*", "sys"}, 0  # imports may depend on sys.path
    while len(needed) > count:
        count = len(needed)
        kept = [candidate for candidate in candidates if candidate[3] & needed]
        needed = needed.union(*(reads for _, _, reads, _ in kept))
    missed = [where for name, where in left_out.items() if name in needed]
    return [(cell, statement) for cell, statement, _, _ in kept], missed


def _experiments_imported(statement: ast.stmt) -> set[str]:
    names = set()
    if isinstance(statement, ast.Import | ast.ImportFrom) and "dpsokit" in ast.unparse(statement):
        for alias in statement.names:
            name = alias.asname or alias.name
            names |= {f"{name}.{experiment}".removeprefix("*.") for experiment in _EXPERIMENTS}
            if alias.name.rpartition(".")[2] in _EXPERIMENTS:
                names.add(name)
    return names


def _statements(path: Path, function: str) -> Iterator[Statement]:
    from IPython.core.inputtransformer2 import TransformerManager

    try:
        cells = json.loads(path.read_bytes())["cells"]
        code = [(k, cell) for k, cell in enumerate(cells, 1) if cell["cell_type"] == "code"]
        sources = {number: "".join(cell["source"]) for number, cell in code}
    except (ValueError, LookupError, TypeError):
        raise InputError(f"{path.name} is not a notebook, or is damaged.") from None
    for number, source in sources.items():
        cell = f"{path} cell {number}"
        linecache.cache[cell] = len(source), None, source.splitlines(keepends=True), cell
        source = re.sub(r"(?m)^%time +|^%%(time|capture)\b.*", "", source)
        source = re.sub(r"(?m)^%run +(\S+)\.py *$", _as_import, source)
        blank_lines = source[: len(source) - len(source.lstrip())].count("\n")  # IPython drops them
        python = "\n" * blank_lines + TransformerManager().transform_cell(source)
        try:
            yield from ((cell, statement) for statement in ast.parse(python, cell).body)
        except SyntaxError:
            if f"def {function}" in source:  # any other cell may be scrap paper
                raise


def _as_import(run: re.Match[str]) -> str:
    return f"from {run[1].removeprefix('./').replace('/', '.')} import *"


def _reads(code: ast.AST) -> set[str]:
    """The notebook's names that it uses, and the likes of "dk.solve"."""
    names = {ast.unparse(node) for node in ast.walk(code) if isinstance(node, ast.Attribute)}
    scopes = [symtable.symtable(ast.unparse(code), "", "exec")]
    for scope in scopes:
        scopes += scope.get_children()
        for symbol in scope.get_symbols():
            if symbol.is_global() and (symbol.is_referenced() or scope is not scopes[0]):
                names.add(symbol.get_name())
    return names


def _writes(node: ast.AST) -> set[str]:
    """The names that it binds or changes."""
    if isinstance(node, _DEFINITIONS):
        return {node.name}
    if isinstance(node, ast.alias):
        return {node.asname or node.name.partition(".")[0]}
    if isinstance(node, ast.comprehension | ast.Lambda):
        return set()
    is_stored = isinstance(getattr(node, "ctx", None), ast.Store)
    if is_stored or (isinstance(node, ast.Attribute) and node.attr in _CHANGERS):
        while isinstance(node, ast.Attribute | ast.Subscript):
            node = node.value
        if isinstance(node, ast.Name):
            return {node.id}
    return set().union(*map(_writes, ast.iter_child_nodes(node)))
