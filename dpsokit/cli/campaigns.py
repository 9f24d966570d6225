"""`dpsokit bench` and `dpsokit report`."""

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
    evaluations: flags.Evaluations = None,
    iterations: flags.Iterations = None,
    seconds: flags.Seconds = None,
    target: flags.Target = None,
    algorithm: flags.Algorithm = "dpso",
    settings: flags.Set = None,
    local_search: flags.LocalSearch = "paper",
    update: flags.Update = None,
    w: flags.W = None,
    c1: flags.C1 = None,
    c2: flags.C2 = None,
    m: flags.M = None,
    sigma: flags.Sigma = None,
    columns: flags.Columns = None,
    ignore: flags.Ignore = None,
    encoding: flags.Encoding = None,
    decimal: flags.Decimal = None,
) -> None:
    """Run a campaign. The same command again resumes it."""
    from .. import campaign

    fixed = {name: [value] for name, value in flags.search_options(context).items()}
    configurations = campaign.grid(**fixed | dict(map(flags.sweep_options, sweep or [])))
    members: list[Any] = list(instances)
    if any((reading := flags.table_options(context)).values()):
        members = [load(member, **reading) for member in expand(instances)]
    try:
        with _executor(scheduler, workers) as (executor, workers):
            results = campaign.run(
                members, configurations, runs=runs, first_seed=seed, out=out,
                workers=workers, executor=executor,
            )  # fmt: skip
    except KeyboardInterrupt:
        say(f"Stopped. The finished runs are in {out}, and the same command resumes.")
        raise typer.Exit(INTERRUPTED) from None
    print(f"All {len(results):,} runs are in {out}. Next: dpsokit report {out}")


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
    reference: Annotated[str, Option(help="optimum, 2007, best, or your own file.")] = "optimum",
    layout: Annotated[str, Option("--format", help="text, markdown or csv.")] = "text",
    table: Annotated[
        str | None, Option(help="Only this one: summary, classes, tests or instances.")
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
        print(judged.to_csv(table or "summary"), end="")
    else:
        print(judged.to_text(table) if layout == "text" else judged.to_markdown(table), end="")
