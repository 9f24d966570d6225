"""Running a campaign, and making one of its runs again."""

import ast
import itertools
import json
import os
import threading
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from typing import Any

import pandas as pd

from ..._support.inventory import digest
from ..._support.user_code import warn
from ...catalogue.names import NAMES, load
from ...engine.result import Result
from ...errors import InputError
from ...problems.instance import Instance
from ...problems.problem import Problem
from ...solver.settings import Settings
from ...solver.solve import solve
from ..storage.columns import from_format_1, functions_in, is_given, limits_of, versions
from ..storage.first_digest import FirstDigest
from ..storage.frames import as_frame
from .campaign import Campaign, Progress
from .job import own_generators_seeded

GivenInstance = str | os.PathLike[str] | Instance | Problem


def grid(**options: Any) -> list[dict[str, Any]]:
    """A configuration for each combination of some options' values.

    Args:
        **options: For each option of `solve` or of the algorithm, a list of values or just one.

    Example:
        >>> campaign.grid(w=[0.5, 1], m=30)
        [{'w': 0.5, 'm': 30}, {'w': 1, 'm': 30}]
    """
    choices = [
        value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
        for value in options.values()
    ]
    return [dict(zip(options, values, strict=True)) for values in itertools.product(*choices)]


def run(
    instances: GivenInstance | Iterable[GivenInstance],
    configurations: Mapping[str, Any] | Iterable[Mapping[str, Any]] | None = None,
    *,
    runs: int = 10,
    first_seed: int = 1,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool | Callable[[Progress], object] = True,
    stop: threading.Event | None = None,
    on_run: Callable[[dict[str, Any]], object] | None = None,
    timeout: float | None = None,
    keep_going: bool = False,
) -> pd.DataFrame:
    """Solve each instance with each configuration and several seeds. Returns a row for each run.

    Args:
        instances: Names, suites, files, folders, or Instance or Problem objects.
        configurations: Dicts of the search options of `solve`; by default the paper's settings.
            label= names one, and history="light" keeps each run's improvements, for pictures.
        runs, first_seed: How many seeds, counting up from this one.
        out: A CSV file that gets each run as it ends. Runs already in it are not made again.
        workers: How many runs go side by side; by default, one for each usable core.
        executor: Any `concurrent.futures` executor to run on instead. It is left open.
        progress: Show a bar on standard error, or call this function with a `Progress`.
        stop: Set this event, from any thread, to return early with the runs that have ended.
        on_run: Called with the row of each run as it ends, or is found in the file.
        timeout: A run that takes more seconds than this is ended, and has failed.
        keep_going: Go on past runs that fail, and list them in a warning at the end. They are also
            in the table's `attrs["failures"]`.

    Example:
        >>> settings = campaign.grid(w=[0.5, 1], evaluations=2000)
        >>> results = campaign.run("paint", settings, runs=3, progress=False)
        >>> results.groupby("w")["cost"].min().to_dict()
        {0.5: 395, 1.0: 395}
    """
    campaign = Campaign(
        runs, first_seed, out, workers, executor, progress, stop, on_run, timeout, keep_going
    )
    results = as_frame(campaign.conduct(instances, configurations))
    if campaign.failures:
        listed = sorted(f"{task}: {failure}" for task, failure in campaign.failures)
        results.attrs["failures"] = listed
        shown = "\n".join(listed[:20]) + ("\n..." if len(listed) > 20 else "")
        warn(f"{len(listed):,} of the runs failed, and have no row:\n{shown}")
    return results


def repeat(row: Any, instance: Instance | Problem | None = None, **functions: Any) -> Result:
    """Make the run of one row again. One that was limited by time gets the evaluations it made.

    Args:
        row: A row of results, such as `results.iloc[0]`.
        instance: Its instance, if that did not come from a name or a file.
        **functions: What a file cannot hold, if the run had any, such as `algorithm=climber`.
    """
    cells = dict(row)
    cells = cells if is_given(cells.get("options")) else from_format_1(cells)
    if instance is None and not is_given(cells["source"]) and cells["instance"] not in NAMES:
        raise InputError(f"Pass {cells['instance']} itself: campaign.repeat(row, instance).")
    if instance is None:
        instance = load(cells["source"] if is_given(cells["source"]) else cells["instance"])
    if instance.fingerprint != cells["fingerprint"]:
        raise InputError(f"{instance.name} is not the instance that this row was run on.")
    code = cells["code"] if is_given(cells["code"]) else ""
    if code and not functions:
        raise InputError(
            f"This run used code of your own ({code}), which a row does not hold. Pass it, as in "
            "campaign.repeat(row, algorithm=my_function)."
        )
    limits = limits_of(cells)
    if limits.seconds and cells["stop_reason"] == "seconds":
        limits = limits._replace(evaluations=cells["evaluations"])
    limits = limits._replace(evaluations=limits.evaluations or 2**62 - 1, seconds=None)
    method = {name: cells[name] for name in ("algorithm", "local_search")}
    options = method | _options_in(cells, code) | limits._asdict() | functions
    starts = options.pop("starts", None)
    seed = int(cells["seed"])
    settings = Settings.of(options)
    measures = digest, lambda thing: FirstDigest(thing).digest
    codes = (" ".join(f"{k}@{of(v)}" for k, v in functions_in(settings)) for of in measures)
    if code not in codes:
        raise InputError(f"That is not the code that made this run ({code}), or it was edited.")
    with own_generators_seeded(instance, settings, seed):
        result = solve(instance, seed=seed, starts=starts, **options)
    if code and " ".join(map(str, result.sequence)) != cells.get("sequence"):
        warn("This is not the row's run: something besides its code and its seed decides it.")
    return result


def _options_in(cells: dict[str, Any], code: str) -> dict[str, Any]:
    options = json.loads(cells["options"])
    stand_ins = versions([code])
    for name, value in list(options.items()):
        if not code and name != "starts" and is_given(cells.get(name)):
            options[name] = cells[name]  # a column that the caller has changed counts
        elif name in stand_ins or str(value) in stand_ins:  # JSON could not hold the value
            try:
                options[name] = ast.literal_eval(value)
            except (ValueError, SyntaxError):
                del options[name]  # the caller passes it, or it is the default
    return options
