"""Of a student's notebook, the statements that one function needs, and none of the experiments."""

import ast
import json
import linecache
import symtable
from collections.abc import Iterator
from pathlib import Path

from ...errors import InputError

Statement = tuple[str, ast.stmt]  # the file or cell that it is in, and itself

_EXPERIMENTS = {"solve", "solve_exactly", "Swarm", "campaign", "panels", "plots", "check", "input"}
_DEFINITIONS = (ast.FunctionDef, ast.ClassDef)
_CHANGERS = ("append", "extend", "insert", "update", "add", "setdefault", "sort", "fill")


def needed_statements(path: Path, function: str) -> list[Statement]:
    candidates, tainted = [], set(_EXPERIMENTS)
    for cell, statement in _statements(path, function):
        is_import = isinstance(statement, ast.Import | ast.ImportFrom)
        experiments = not is_import and _reads(statement) & tainted
        if experiments and isinstance(statement, (*_DEFINITIONS, ast.Assign)):
            tainted |= _writes(statement)  # whatever calls it, or uses its outcome, is one too
        elif not experiments and not is_import:
            tainted -= _writes(statement)
        if not experiments or isinstance(statement, _DEFINITIONS):
            candidates.append((cell, statement))

    needed, count = {function, "*"}, 0
    while len(needed) > count:
        count = len(needed)
        kept = [(cell, statement) for cell, statement in candidates if _writes(statement) & needed]
        for _, statement in kept:
            needed |= _reads(statement)
    return kept


def _statements(path: Path, function: str) -> Iterator[Statement]:
    from IPython.core.inputtransformer2 import TransformerManager

    try:
        cells = json.loads(path.read_bytes())["cells"]
        sources = {k: "".join(c["source"]) for k, c in enumerate(cells, 1) if "outputs" in c}
    except (ValueError, LookupError, TypeError):
        raise InputError(f"{path.name} is not a notebook, or is damaged.") from None
    for number, source in sources.items():
        cell = f"{path} cell {number}"
        linecache.cache[cell] = len(source), None, source.splitlines(keepends=True), cell
        if source.lstrip().startswith(("%%time\n", "%%capture")):
            source = source.replace("%%", "#", 1)
        blank_lines = source[: len(source) - len(source.lstrip())].count("\n")  # IPython drops them
        python = "\n" * blank_lines + TransformerManager().transform_cell(source)
        try:
            yield from ((cell, statement) for statement in ast.parse(python, cell).body)
        except SyntaxError:
            if f"def {function}" in source:  # any other cell may be scrap paper
                raise


def _reads(statement: ast.stmt) -> set[str]:
    """The notebook's names that it uses, and any attribute that makes an experiment."""
    names = {node.attr for node in ast.walk(statement) if isinstance(node, ast.Attribute)}
    names &= {"solve", "solve_exactly", "Swarm", "campaign"}
    scopes = [symtable.symtable(ast.unparse(statement), "", "exec")]
    for scope in scopes:
        scopes += scope.get_children()
        names |= {s.get_name() for s in scope.get_symbols() if s.is_global() and s.is_referenced()}
    return names


def _writes(node: ast.AST) -> set[str]:
    """The notebook's names that it binds or changes."""
    if isinstance(node, _DEFINITIONS):  # a decorator may put it on a list
        return {node.name, *(d.id for d in node.decorator_list if isinstance(d, ast.Name))}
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
