"""The flags that several commands share, and turning them into options."""

import ast
import runpy
import sys
from inspect import Signature, signature
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from ..algorithms.table import BUILT_IN, FIRST_OPTIONS
from ..engine.budget import Limits
from ..errors import InputError, nearest

Seconds = Annotated[float | None, Option(help="Limit on the time of a run.")]
LocalSearch = Annotated[str | None, Option(help="paper, blocks, links, none or FILE.py:NAME.")]
RunCount = Annotated[int, Option(help="Runs for each instance.")]
FirstSeed = Annotated[int, Option(help="The first seed; the others follow it.")]
Workers = Annotated[int | None, Option(help="Runs side by side; one a core by default.")]
Timeout = Annotated[float | None, Option(help="A run that takes more seconds has failed.")]
Against = Annotated[str, Option(help="optimum, 2007, best, or your own file.")]
Layout = Annotated[str, Option("--format", help="text, markdown or csv.")]

Encoding = Annotated[str | None, Option(help="Code page of a CSV that is not Unicode.")]
Decimal = Annotated[str | None, Option(help="The decimal mark, if it is in doubt.")]
Columns = Annotated[str | None, Option(help="Which column is which: name,p,w,d or due=Termin,p=2.")]
Ignore = Annotated[list[str] | None, Option(help="A column, job, label or sheet to leave out.")]

INTERRUPTED = 130


def _shared(
    evaluations: Annotated[int | None, Option(help="Limit; 20000000 unless by --seconds.")] = None,
    iterations: Annotated[int | None, Option(help="Limit on iterations.")] = None,
    seconds: Seconds = None,
    target: Annotated[float | None, Option(help="Stop at this cost or below.")] = None,
    algorithm: Annotated[str, Option(help=f"{', '.join(BUILT_IN)}, or FILE.py:NAME.")] = "dpso",
    settings: Annotated[list[str] | None, Option("--set", help="Any option: tries=50.")] = None,
    local_search: LocalSearch = None,
    update: Annotated[str | None, Option(help="dpso's pulls: chained (default), printed.")] = None,
    w: Annotated[float | None, Option("--w", help="Inertia (1).")] = None,
    c1: Annotated[float | None, Option(help="Pull to the personal best (1.5).")] = None,
    c2: Annotated[float | None, Option(help="Pull to the global best (2).")] = None,
    m: Annotated[int | None, Option("--m", help="Size of the population (120 for dpso).")] = None,
    sigma: Annotated[float | None, Option(help="Size of the random moves of rps (6).")] = None,
    columns: Columns = None,
    ignore: Ignore = None,
    encoding: Encoding = None,
    decimal: Decimal = None,
) -> None:
    """The flags for the search and for reading a table, which `solve` and `bench` both have."""


def with_shared_flags(command: Any) -> Any:
    """typer makes a command's flags from its signature. There, ours replace `**shared`."""
    *own, _ = signature(command).parameters.values()
    command.__signature__ = Signature([*own, *signature(_shared).parameters.values()])
    return command


def say(message: str) -> None:
    print(message, file=sys.stderr)


def search_options(given: dict[str, Any]) -> dict[str, Any]:
    names = ("algorithm", "local_search", *FIRST_OPTIONS, *Limits._fields)
    options = {name: _function(given[name]) for name in names if given[name] is not None}
    for text in given["settings"] or []:
        name, value = _assignment(text, "--set takes an option and its value, as in tries=50")
        options[name] = _value(value)
    return options


def sweep_options(text: str) -> tuple[str, list[Any]]:
    name, values = _assignment(text, "--sweep takes an option and its values, as in w=0,0.5,1")
    return name, [_value(value) for value in values.split(",")]


def table_options(given: dict[str, Any]) -> dict[str, Any]:
    options = {name: given[name] for name in ("encoding", "decimal", "columns")}
    whole = given["ignore"] or []  # a header may have a comma in it, or be one of a list
    return options | {"ignore": [*whole, *(part for text in whole for part in text.split(","))]}


def _assignment(text: str, usage: str) -> tuple[str, str]:
    name, _, value = text.partition("=")
    if not value:
        raise InputError(f"{usage}, not {text!r}.")
    return name.strip().replace("-", "_"), value


def _value(text: str) -> Any:
    """A Python literal if it is one, or else a word or a function."""
    for parse in (ast.literal_eval, int, float):
        try:
            return parse({"true": "True", "false": "False"}.get(text.strip(), text.strip()))
        except (ValueError, SyntaxError):
            pass
    return _function(text.strip())


def _function(given: Any) -> Any:
    """What FILE.py:NAME names. Anything else stays as it is."""
    if not isinstance(given, str) or not (given.endswith(".py") or ".py:" in given):
        return given
    file, _, name = given.rpartition(":") if ".py:" in given else (given, "", "")
    if not (path := Path(file).expanduser().resolve()).is_file():
        raise InputError(f"There is no file {file}.")
    sys.path.insert(0, str(path.parent))  # as for a script, so that it can import its neighbours
    names = runpy.run_path(str(path), run_name="own_code")
    if not callable(names.get(name)):
        own = [k for k, v in names.items() if getattr(v, "__module__", None) == "own_code"]
        raise InputError(
            f"{file} has no function {name!r}.{nearest(name, own)} Name one as {file}:NAME; it "
            f"has {', '.join(own) or 'none'}."
        )
    return names[name]
