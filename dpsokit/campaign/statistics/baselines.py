"""The reference cost and the class of each instance in some results."""

import os
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from ...catalogue.names import SUITES
from ...catalogue.references import facts, find_reference
from ...errors import InputError, check_number, nearest
from ...files.cells import Numbers, parse
from ...files.headers import find_header
from ...files.sheets import label, read_sheets
from .samples import without_noise

References = str | os.PathLike[str] | Mapping[str, float]

_TITLES = {
    "optimum": "the optimum (or, where none is proven, the best known cost)",
    "2007": "the best known costs of 2007",
    "best": "the best cost in these results",
}
_COLUMNS = {
    "instance": ("instance name", ""),
    "reference": ("reference referencecost", "cost optimum bestknown best value"),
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
    rows, lowest = {}, results.groupby("instance")["cost"].min()
    firsts = results.drop_duplicates("instance")[["instance", "name", "fingerprint"]]
    for instance, name, fingerprint in firsts.itertuples(index=False):
        known = facts(name, fingerprint)
        cost: float | None
        if own is not None:
            # A name that two instances share does not tell whose reference it is.
            cost = (
                check_number(f"The reference of {name}", own[instance]) if instance in own else None
            )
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
    rows = [row for row in sheet.rows() if row[0] > header.row]
    numbers = Numbers(sheet, {parse(header.take(row, "reference"))[1] for row in rows}, None)
    for row in rows:
        sheet.check_width(row, len(header.cells))
        name = label(header.take(row, "instance"))
        cost = numbers.read(row[0], header.take(row, "reference"), "the reference", signed=True)
        if costs.setdefault(name, cost) != cost:
            raise sheet.error(row[0], f"{name!r} is there twice, with different costs.")
    return costs
