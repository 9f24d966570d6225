"""Results as data frames: reading them, and repeating a run from its row."""

import io
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from ..errors import InputError, check_choice
from ..instance import Instance
from ..instances.catalogue import load
from ..resources import DATA
from ..search.result import Result
from ..search.solve import solve
from . import store

_NUMBERS = (
    *("format", "seed", "cost", "evaluations", "iterations", "seconds", "w", "c1", "c2", "m"),
    *("sigma", "max_evaluations", "max_iterations", "max_seconds", "target"),
)


def as_frame(rows: Iterable[Mapping[str, Any]]) -> pd.DataFrame:
    frame = pd.DataFrame(list(rows), columns=store.COLUMNS)
    return frame.assign(**{column: _as_numbers(frame[column]) for column in _NUMBERS})


def _as_numbers(column: pd.Series) -> pd.Series:
    numbers = pd.to_numeric(column)
    # pandas's own parser can be off in the last digit, which would change a repeated run.
    return column.mask(numbers.isna()).astype(float) if numbers.dtype == float else numbers


def read(*paths: str | os.PathLike[str]) -> pd.DataFrame:
    """The runs in these results files.

    Another program's CSV is read too, if it has the columns instance, seed and cost. Without a
    configuration column, it is named after its file.
    """
    if not paths:
        raise InputError("Name at least one results file.")
    frames = [_read_one(Path(path).expanduser()) for path in paths]
    return pd.concat([frame for frame in frames if len(frame)] or frames, ignore_index=True)


def _read_one(path: Path) -> pd.DataFrame:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    store.check_format(path.name, content)
    rows = store.parse(path.name, content)[0] if store.is_ours(content) else None
    try:
        if rows is not None:
            return as_frame(rows)
        frame = pd.read_csv(io.BytesIO(content), dtype=str, keep_default_na=False)
        if missing := {"instance", "seed", "cost"} - set(frame.columns):
            raise ValueError(f"it has no column {' or '.join(sorted(missing))}")
        frame = frame.assign(
            **{name: _as_numbers(frame[name]) for name in _NUMBERS if name in frame}
        )
        if frame["cost"].isna().any():
            raise ValueError(f"row {frame['cost'].isna().argmax() + 2} has no cost")
    except ValueError as error:
        raise InputError(f"{path.name} cannot be read as a results file: {error}.") from None
    return frame if "configuration" in frame else frame.assign(configuration=path.stem)


def stored(*names: str) -> pd.DataFrame:
    """Our own campaigns on the benchmark: "dpso", "printed", "rps", "ils", "blocks" and more.

    With no names, all of them.
    """
    paths = {path.stem: path for path in sorted((DATA / "results").glob("*.csv"))}
    for name in names:
        check_choice("A stored campaign", name, paths)
    return read(*(paths[name] for name in names or paths))


def repeat(row: Any, instance: Instance | None = None) -> Result:
    """Make the run of one row again. Pass its instance if that did not come from a name or file.

    A run that was limited by time is repeated for the evaluations that it made.
    """
    if instance is None:
        instance = load(row["source"] or row["instance"])
    if instance.fingerprint != row["fingerprint"]:
        raise InputError(f"{instance.name} is not the instance that this row was run on.")
    options = store.options_of(row)
    if options.pop("seconds", None):
        options["evaluations"] = int(row["evaluations"])
    return solve(instance, seed=int(row["seed"]), **options)
