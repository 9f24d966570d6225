"""The reference cost and the class of each instance in some results."""

import os
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from ..errors import InputError, check_number, nearest
from ..instances.catalogue import SUITES
from ..instances.headers import find_header
from ..instances.references import facts, find_reference
from ..instances.sheets import label, read_sheets

Yardstick = str | os.PathLike[str] | Mapping[str, float]

_TITLES = {
    "optimum": "the optimum (or, where none is proven, the best known cost)",
    "2007": "the best known costs of 2007",
    "best": "the best cost in these results",
}
_COLUMNS = {
    "instance": ("instance name", ""),
    "reference": ("reference referencecost", "cost optimum bestknown best value"),
}


def title(yardstick: Yardstick) -> str:
    if isinstance(yardstick, Mapping):
        return "your reference costs"
    return _TITLES.get(str(yardstick)) or f"the costs in {Path(yardstick).name}"


def describe_instances(results: pd.DataFrame, yardstick: Yardstick) -> pd.DataFrame:
    """The columns reference and class, with a row for each value of results["instance"]."""
    own = yardstick if isinstance(yardstick, Mapping) else None
    if own is None and yardstick not in _TITLES:
        own = _read_references(Path(str(yardstick)))
    rows = {}
    for instance, runs in results.groupby("instance", sort=False):
        name, fingerprint = runs.iloc[0][["name", "fingerprint"]]
        known = facts(name, fingerprint)
        cost: float | None
        if own is not None:
            cost = check_number(f"The reference of {name}", own[name]) if name in own else None
        elif yardstick == "best":
            cost = runs["cost"].min()
        elif yardstick == "2007":
            cost = int(known["best_known_2007"]) if known.get("best_known_2007") else None
        else:
            cost = found.cost if (found := find_reference(name, fingerprint)) else None
        group = name.split("_")[0] if name in SUITES["orlib"] else "other"
        if known.get("tau"):
            group = f"tau={known['tau']} R={known['R']} eta={known['eta']}"
        rows[instance] = cost, group
    frame = pd.DataFrame.from_dict(rows, orient="index", columns=["reference", "class"])
    return frame.assign(reference=pd.to_numeric(frame["reference"]))


def _read_references(path: Path) -> dict[str, float]:
    if not path.is_file():
        raise InputError(
            f"The reference must be optimum, 2007, best or a file, but there is no file {path}."
            f"{nearest(path, _TITLES)}"
        )
    sheet = read_sheets(path, "references", 16, None)[0]
    header = find_header(sheet, _COLUMNS)
    if len(header.columns) < len(_COLUMNS):
        raise InputError(f"{sheet.label} needs the columns instance and reference.")
    costs: dict[str, float] = {}
    for row in sheet.rows[header.position + 1 :]:
        sheet.check_width(row, len(header.cells))
        name = label(header.take(row, "instance"))
        cost = sheet.number(row[0], header.take(row, "reference"), "the reference", signed=True)
        if costs.setdefault(name, cost) != cost:
            raise sheet.error(row[0], f"{name!r} is there twice, with different costs.")
    return costs
