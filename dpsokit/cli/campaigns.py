"""`dpsokit bench`, `dpsokit tournament` and `dpsokit report`."""

import logging
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from ..catalogue.names import expand, load
from ..errors import InputError, check_choice
from . import flags
from .flags import INTERRUPTED, say


@flags.with_shared_flags
def bench(
    instances: Annotated[list[str], Argument(help="Suites, names, files or folders.")],
    out: Annotated[Path, Option(help="The results file (CSV).")],
    runs: flags.RunCount = 10,
    seed: flags.FirstSeed = 1,
    workers: flags.Workers = None,
    timeout: flags.Timeout = None,
    keep_going: Annotated[bool, Option("--keep-going", help="Go on past runs that fail.")] = False,
    history: Annotated[bool, Option("--history", help="Keep each run's improvements.")] = False,
    label: Annotated[str | None, Option(help="A name for the configuration.")] = None,
    scheduler: Annotated[str | None, Option(help="Run on this Dask scheduler.")] = None,
    sweep: Annotated[
        list[str] | None, Option(help="Try several values of an option, as in w=0,0.5,1.")
    ] = None,
    **shared: Any,
) -> None:
    """Run a campaign. The same command again resumes it."""
    from .. import campaign

    fixed = {name: [value] for name, value in flags.search_options(shared).items()}
    if history:
        fixed["history"] = ["light"]
    if label is not None:
        fixed["label"] = [label]
    configurations = campaign.grid(**fixed | dict(map(flags.sweep_options, sweep or [])))
    members: list[Any] = list(instances)
    if any((reading := flags.table_options(shared)).values()):
        members = [load(member, **reading) for member in expand(instances)]
    with _resumable(out), _executor(scheduler, workers) as (executor, workers):
        results = campaign.run(
            members,
            configurations,
            runs=runs,
            first_seed=seed,
            out=out,
            workers=workers,
            executor=executor,
            timeout=timeout,
            keep_going=keep_going,
        )
    if results.attrs.get("failures"):
        say(f"The other {len(results):,} runs are in {out}.")
        raise typer.Exit(1)
    print(f"All {len(results):,} runs are in {out}. Next: dpsokit report {out}")


def tournament(
    entries: Annotated[str, Argument(help="A folder of .py and .ipynb files, or of folders.")],
    instances: Annotated[list[str], Argument(help="Suites, names, files or folders.")],
    out: Annotated[Path | None, Option(help="The results file (CSV), for resuming.")] = None,
    runs: flags.RunCount = 3,
    seed: flags.FirstSeed = 1,
    evaluations: Annotated[int | None, Option(help="Limit; 30000 unless by --seconds.")] = None,
    seconds: flags.Seconds = None,
    timeout: flags.Timeout = None,
    function: Annotated[str, Option(help="The algorithm's name in each file.")] = "my_entry",
    yardstick: Annotated[list[str] | None, Option(help="Built-in rivals, as in aco,sa.")] = None,
    local_search: Annotated[str | None, Option(help="What run.improve does.")] = None,
    reference: flags.Against = "optimum",
    workers: flags.Workers = None,
    layout: flags.Layout = "text",
    page: Annotated[Path | None, Option(help="Write a page for a projector (.html).")] = None,
) -> None:
    """Rank a class's algorithms. This is no sandbox: they run with your permissions."""
    from .. import campaign
    from ..campaign.contest.tournament import check_page_path

    check_choice("--format", layout, ("text", "markdown", "csv"))
    if page:
        check_page_path(page)
    with _resumable(out):
        race = campaign.tournament(
            entries,
            instances,
            runs=runs,
            evaluations=evaluations,
            seconds=seconds,
            timeout=timeout,
            out=out,
            function=function,
            yardsticks=[name.strip() for names in yardstick or [] for name in names.split(",")],
            local_search=local_search,
            reference=reference,
            first_seed=seed,
            workers=workers,
        )
    print(getattr(race, f"to_{layout}")(), end="")
    if page:
        race.save_page(page)


@contextmanager
def _resumable(out: Path | None) -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt as interrupt:
        say(" ".join(["Stopped.", *getattr(interrupt, "__notes__", [])]))
        if out:
            say(f"The finished runs are in {out}, and the same command resumes.")
        raise typer.Exit(INTERRUPTED) from None
    except Exception as error:
        if hasattr(error, "run"):
            say(f"The run of {error.run} failed. With --keep-going, the other runs go on.")
        raise


@contextmanager
def _executor(
    address: str | None, workers: int | None
) -> Iterator[tuple[Executor | None, int | None]]:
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
    # If the scheduler goes, we say so in one line. Dask would add its tracebacks.
    logging.disable(logging.CRITICAL)
    with client:
        if not (threads := sum(client.nthreads().values())):
            say("The scheduler has no workers yet. Waiting for one.")
        yield client.get_executor(pure=False), workers or max(1, threads)


def report(
    files: Annotated[list[Path], Argument(help="Results files.")],
    reference: flags.Against = "optimum",
    layout: flags.Layout = "text",
    table: Annotated[
        str | None, Option(help="Only one: ranking, summary, classes, tests or instances.")
    ] = None,
    columns: Annotated[
        str | None, Option(help="Another program's algorithm, instance, seed, cost: cost=twt.")
    ] = None,
    encoding: flags.Encoding = None,
    decimal: flags.Decimal = None,
) -> None:
    """Print the statistics of campaigns."""
    from .. import campaign

    check_choice("--format", layout, ("text", "markdown", "csv"))
    results = campaign.read(*files, decimal=decimal, encoding=encoding, columns=columns)
    judged = campaign.report(results, reference)
    if layout == "csv":
        table = table or "summary"
    print(getattr(judged, f"to_{layout}")(table), end="")
