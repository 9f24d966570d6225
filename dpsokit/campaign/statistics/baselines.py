"""The reference cost and the class of each instance in some results."""

import os
import warnings
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from ...catalogue.names import SUITES
from ...catalogue.references import facts, find_reference
from ...errors import InputError, check_number, nearest
from ...files.cells import BLANKS, label
from ...files.headers import REFERENCE_COLUMNS, Choices, find_header
from ...files.numeric import Numbers
from ...files.sheets import read_sheets
from .samples import plain_name, without_noise

References = str | os.PathLike[str] | Mapping[str, float]

_TITLES = {
    "optimum": "the optimum (or, where none is proven, the best known cost)",
    "2007": "the best known costs of 2007",
    "best": "the best cost in these results",
}


def title(reference: References) -> str:
    if isinstance(reference, Mapping):
        return "your reference costs"
    return _TITLES.get(str(reference)) or f"the costs in {Path(reference).name}"


def describe_instances(results: pd.DataFrame, reference: References) -> pd.DataFrame:
    """The columns reference and class, with a row for each value of results["instance"]."""
    own = reference if isinstance(reference, Mapping) else None
    if own is None and reference not in _TITLES:
        own = _read_references(Path(str(reference)))
    rows = {}
    lowest = results.groupby("instance")["cost"].min()
    firsts = results.drop_duplicates("instance")[["instance", "name", "fingerprint"]]
    for instance, name, fingerprint in firsts.itertuples(index=False):
        name = plain_name(name)
        known = facts(name, fingerprint)
        cost: float | None
        if own is not None:
            cost = _own_reference(own, instance)
        elif reference == "best":
            cost = lowest[instance]
        elif reference == "2007":
            cost = int(known["best_known_2007"]) if known.get("best_known_2007") else None
        else:
            cost = found.cost if (found := find_reference(name, fingerprint)) else None
        group = name.split("_")[0] if name in SUITES["orlib"] else "other"
        if known.get("tau"):
            group = f"tau={known['tau']} R={known['R']} eta={known['eta']}"
        rows[instance] = cost, group
    frame = pd.DataFrame.from_dict(rows, orient="index", columns=["reference", "class"])
    return frame.assign(reference=without_noise(frame["reference"]))


def _own_reference(own: Mapping[str, float], instance: str) -> float | None:
    """Two instances that share a name have their fingerprints added, and so match nothing."""
    names = [instance]
    if instance not in own:
        spellings = {str(instance).casefold(), plain_name(instance)}
        names = [n for n in own if str(n).casefold() in spellings or plain_name(n) == str(instance)]
    return check_number(f"The reference of {instance}", own[names[0]]) if len(names) == 1 else None


def _read_references(path: Path) -> dict[str, float]:
    if not path.is_file():
        raise InputError(
            f"The reference must be optimum, 2007, best or a file, but there is no file {path}."
            f"{nearest(path, _TITLES)}"
        )
    costs: dict[str, float] = {}
    sheets = [sheet for sheet in read_sheets(path, "references", 16, None) if sheet.head]
    for sheet in sheets:
        header = find_header(sheet, REFERENCE_COLUMNS, Choices(REFERENCE_COLUMNS))
        if len(header.columns) < len(REFERENCE_COLUMNS):
            warnings.warn(f"{sheet.label} has no references, and was ignored.", stacklevel=4)
            continue
        rows = [row for row in sheet.rows() if row.number > header.row.number]
        numbers = Numbers(sheet, [header.take(row, "reference") for row in rows], None)
        for row in rows:
            sheet.check_width(*row, len(header.row.cells))
            name, cell = label(header.take(row, "instance")), header.take(row, "reference")
            if cell not in BLANKS and row.cells != header.row.cells:
                cost = numbers.read(row.number, cell, "the reference", signed=True)
                if costs.setdefault(name, cost) != cost:
                    raise sheet.error(row.number, f"{name!r} is there twice, with different costs.")
    if not costs:
        raise InputError(f"{path.name} needs the columns instance and reference, and some rows.")
    return costs
