"""The command line."""

import json
import signal
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from threading import Timer
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from ._version import __version__
from .display import number, text_table
from .errors import InputError, check_choice
from .instances import catalogue, download
from .instances.references import Reference, reference
from .instances.tables import setups_beside
from .lab import copy_examples, open_course
from .saving import SCHEDULE_FORMATS, check_destination, save
from .search.result import Result
from .search.settings import Settings
from .search.solve import progress_bar
from .search.swarm import Swarm

if TYPE_CHECKING:
    from concurrent.futures import Executor

INTERRUPTED = 130

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

Algorithm = Annotated[str, Option(help="dpso, rps (random moves) or ils (local search alone).")]
LocalSearch = Annotated[str, Option(help="paper, blocks (much stronger) or none.")]
Update = Annotated[str, Option(help="How the pulls are measured: chained or printed.")]
W = Annotated[float, Option("--w", help="Inertia.")]
C1 = Annotated[float, Option(help="Pull to the personal best.")]
C2 = Annotated[float, Option(help="Pull to the global best.")]
M = Annotated[int, Option("--m", help="Number of particles.")]
Sigma = Annotated[float, Option(help="Size of the random moves of rps.")]
Evaluations = Annotated[int | None, Option(help="Limit; 20000000 unless --seconds is given.")]
Iterations = Annotated[int | None, Option(help="Limit on iterations.")]
Seconds = Annotated[float | None, Option(help="Limit on the time of a run.")]
Target = Annotated[float | None, Option(help="Stop at this cost or below.")]


def main() -> None:
    warnings.showwarning = lambda message, *_, **__: _say(f"Warning: {message}")
    for stream in (sys.stdout, sys.stderr):  # a job's name may be outside the console's code page
        stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    try:
        app(prog_name="dpsokit")
    except InputError as error:
        sys.exit(f"Error: {error}")


def _say(message: str) -> None:
    print(message, file=sys.stderr)


def _search_options(context: typer.Context) -> dict[str, Any]:
    return {field.name: context.params[field.name] for field in fields(Settings)}


@app.callback(invoke_without_command=True)
def _top(version: Annotated[bool, Option("--version", help="Show the version.")] = False) -> None:
    """Discrete particle swarms that schedule jobs on one machine. Start with `dpsokit lab`."""
    if version:
        print(__version__)
        raise typer.Exit


@app.command(context_settings={"allow_extra_args": True, "ignore_unknown_options": True})
def lab(
    context: typer.Context,
    folder: Annotated[Path | None, Option(help="Your folder for the lessons.")] = None,
) -> None:
    """Open the course in JupyterLab.

    Other options, such as --no-browser and --port, are passed on to Jupyter.
    """
    open_course(folder, context.args)


@app.command()
def solve(
    context: typer.Context,
    name_or_file: Annotated[str, Argument(help="See `dpsokit data` for the names.")] = "workshop",
    seed: Annotated[int | None, Option(help="Repeats a run; drawn if not given.")] = None,
    evaluations: Evaluations = None,
    iterations: Iterations = None,
    seconds: Seconds = None,
    target: Target = None,
    algorithm: Algorithm = Settings.algorithm,
    local_search: LocalSearch = "paper",
    update: Update = Settings.update,
    w: W = Settings.w,
    c1: C1 = Settings.c1,
    c2: C2 = Settings.c2,
    m: M = Settings.m,
    sigma: Sigma = Settings.sigma,
    setups: Annotated[Path | None, Option(help="The setups for a table of jobs.")] = None,
    encoding: Annotated[str | None, Option(help="Code page of a CSV that is not Unicode.")] = None,
    decimal: Annotated[str | None, Option(help="The decimal mark, if it is in doubt.")] = None,
    out: Annotated[
        list[Path] | None, Option(help="Save the schedule: .csv, .xlsx, .png, .svg or .pdf.")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Schedule one instance. Ctrl-C prints the best schedule so far."""
    with warnings.catch_warnings(action="ignore"):  # the notes repeat them
        instance = catalogue.load(name_or_file, setups, encoding=encoding, decimal=decimal)
    for note in instance.notes:
        _say(note)
    inputs = [Path(name_or_file), setups or setups_beside(Path(name_or_file))]
    for path in out or []:
        check_destination(path, SCHEDULE_FORMATS)
        if path.exists() and any(given.exists() and path.samefile(given) for given in inputs):
            raise InputError(f"--out {path} would overwrite the instance. Choose another name.")

    with _notice_if_slow("Compiling the search. Only the first run has to."):
        swarm = Swarm(instance, seed=seed, history="none", **_search_options(context))
    signal.signal(signal.SIGINT, lambda *_: swarm.stop())
    with progress_bar(swarm):
        result = swarm.run()
    signal.signal(signal.SIGINT, signal.default_int_handler)

    known = reference(instance)
    print(_as_json(result, known) if as_json else _as_text(result, known), flush=True)
    gap_may_remain = result.cost > known.cost if known else result.cost > 0 and instance.n > 15
    if gap_may_remain and local_search != "blocks":
        _say("For a stronger search than the paper's, add: --local-search blocks --seconds 2")
    for path in out or []:
        save(result, path)
    if result.stop_reason == "interrupted":
        raise typer.Exit(INTERRUPTED)


@contextmanager
def _notice_if_slow(message: str) -> Iterator[None]:
    timer = Timer(1.5, _say, [message])
    timer.start()
    try:
        yield
    finally:
        timer.cancel()


def _gap(result: Result, known: Reference | None) -> float | None:
    return 100 * (result.cost - known.cost) / known.cost if known and known.cost else None


def _as_json(result: Result, known: Reference | None) -> str:
    names = ("cost", "sequence", "evaluations", "iterations", "seconds", "seed", "stop_reason")
    return json.dumps(
        {
            "instance": result.problem.name,
            **{name: getattr(result, name) for name in names},
            "job_names": [slot.name for slot in result.schedule.slots],
            "reference": known and known.cost,
            "gap_percent": _gap(result, known),
        }
    )


def _as_text(result: Result, known: Reference | None) -> str:
    verdict = ""
    if known:
        gap = _gap(result, known)
        shown = number(result.cost - known.cost) if gap is None else f"{gap:.2f} %"
        verdict = f" (gap to the {known.kind}, {known.cost:,}: {shown})"
    return (
        f"{result.schedule}\n\n"
        f"Sequence: {result.sequence}\n"
        f"Cost: {number(result.cost)}{verdict}\n"
        f"Run: {result.label}, seed {result.seed}, {result.evaluations:,} evaluations in "
        f"{result.seconds:.2f} s (stopped: {result.stop_reason})"
    )


@app.command()
def bench(
    context: typer.Context,
    instances: Annotated[list[str], Argument(help="Suites, names, files or folders.")],
    out: Annotated[Path, Option(help="The results file (CSV).")],
    runs: Annotated[int, Option(help="Runs for each instance.")] = 10,
    seed: Annotated[int, Option(help="The first seed; the others follow it.")] = 1,
    workers: Annotated[int | None, Option(help="Runs side by side; one a core by default.")] = None,
    scheduler: Annotated[str | None, Option(help="Run on this Dask scheduler.")] = None,
    sweep: Annotated[
        list[str] | None, Option(help="Try several values of an option, as in w=0,0.5,1.")
    ] = None,
    evaluations: Evaluations = None,
    iterations: Iterations = None,
    seconds: Seconds = None,
    target: Target = None,
    algorithm: Algorithm = Settings.algorithm,
    local_search: LocalSearch = "paper",
    update: Update = Settings.update,
    w: W = Settings.w,
    c1: C1 = Settings.c1,
    c2: C2 = Settings.c2,
    m: M = Settings.m,
    sigma: Sigma = Settings.sigma,
) -> None:
    """Run a campaign. The same command again resumes it."""
    from . import campaign

    configurations = campaign.grid(
        **_search_options(context) | dict(map(_parse_sweep, sweep or []))
    )
    try:
        with _executor(scheduler, workers) as (executor, workers):
            results = campaign.run(
                instances, configurations, runs=runs, first_seed=seed, out=out,
                workers=workers, executor=executor,
            )  # fmt: skip
    except KeyboardInterrupt:
        _say(f"Stopped. The finished runs are in {out}, and the same command resumes.")
        raise typer.Exit(INTERRUPTED) from None
    print(f"All {len(results):,} runs are in {out}. Next: dpsokit report {out}")


def _parse_sweep(text: str) -> tuple[str, list[Any]]:
    name, _, values = text.partition("=")
    if not values:
        raise InputError(f"--sweep takes an option and its values, as in w=0,0.5,1, not {text!r}.")

    def parse(value: str) -> float | str:
        try:
            return float(value)
        except ValueError:
            return value.strip()

    return name.replace("-", "_"), [parse(value) for value in values.split(",")]


@contextmanager
def _executor(
    address: str | None, workers: int | None
) -> Iterator[tuple["Executor | None", int | None]]:
    if address is None:
        yield None, workers
        return
    try:
        from distributed import Client

        client = Client(address, timeout=10)
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install distributed") from None
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        if not (threads := sum(client.nthreads().values())):
            _say("The scheduler has no workers yet. Waiting for one.")
        yield client.get_executor(pure=False), workers or max(1, threads)


@app.command()
def report(
    files: Annotated[list[Path], Argument(help="Results files.")],
    reference: Annotated[str, Option(help="optimum, 2007, best, or your own file.")] = "optimum",
    layout: Annotated[str, Option("--format", help="text, markdown or csv.")] = "text",
    table: Annotated[
        str | None, Option(help="Only this one: summary, classes, tests or instances.")
    ] = None,
) -> None:
    """Print the statistics of campaigns."""
    from . import campaign

    check_choice("--format", layout, ("text", "markdown", "csv"))
    judged = campaign.report(files, reference)
    if layout == "csv":
        print(judged.to_csv(table or "summary"), end="")
    else:
        print(judged.to_text(table) if layout == "text" else judged.to_markdown(table), end="")


@app.command()
def data(
    fetch: Annotated[bool, Option("--download", help="Fetch the public sets (4 MB).")] = False,
    examples: Annotated[
        Path | None, Option(help="Copy example spreadsheets to this folder.")
    ] = None,
) -> None:
    """List the instances, or download the public sets."""
    if examples:
        print(*copy_examples(examples), sep="\n")
        return
    if fetch:
        from tqdm import tqdm

        with tqdm(download.checksums(), unit="file") as files:
            for relative in files:
                download.fetch(relative)
    rows = [
        ["paint", "", "8", "a paint line with named jobs", "built in"],
        ["workshop", "", "15", "small enough for the exact solver", "built in"],
    ]
    for suite, jobs, about in (
        ("own", "60", "one of each benchmark class"),
        ("cicirello", "60", "the paper's benchmark (V. A. Cicirello)"),
        *((f"wt{n}", str(n), "no setups (OR-Library, J. E. Beasley)") for n in (40, 50, 100)),
    ):
        first, *_, last = catalogue.SUITES[suite]
        state = "available" if catalogue.is_available(suite) else "not downloaded"
        rows.append(
            [f"{first} ... {last}", suite, jobs, about, "built in" if suite == "own" else state]
        )
    print(text_table(["instances", "suite", "jobs", "about", "state"], rows, left=[0, 1, 3, 4]))
    print(f"\nPublic files are kept in {download.folder()}")
    if not (catalogue.is_available("cicirello") and catalogue.is_available("orlib")):
        print(download.HOW_TO_GET)
