"""Keeping apart what only shares a name: programs, versions of a function, and instances."""

import os
from decimal import Decimal
from pathlib import Path

import pandas as pd

from ..errors import InputError
from .rows import marked, versions


def _text(results: pd.DataFrame, column: str) -> pd.Series:
    cells = results.reindex(columns=[column])[column].astype(object)
    return cells.where(cells.notna(), "").map(str)


def tell_programs_apart(results: pd.DataFrame) -> pd.DataFrame:
    """The same runs, under labels that no two programs, and no two versions of one, share."""
    labels, codes, files = (_text(results, name) for name in ("configuration", "code", "file"))
    new = labels.copy()
    # Within one file, `run` has marked each later version. Across files, nothing has.
    plain = [
        word for label, code in set(zip(labels, codes, strict=True)) for word in code.split()
        if word[word.rfind("@") :] not in label
    ]  # fmt: skip
    if doubtful := {name: found for name, found in versions(plain).items() if len(found) > 1}:
        new[:] = [marked(*pair, doubtful) for pair in zip(labels, codes, strict=True)]
    for label in labels[files != ""].unique():
        runs, its_files = results[labels == label], files[labels == label]
        paths = [Path(file) for file in its_files.unique() if file]
        by_name = all(path.stem == label for path in paths)
        clash = runs.groupby(["instance", "seed"])["cost"].nunique().max() > 1
        if its_files.nunique() > 1 and (by_name or clash or "" in set(its_files)):
            root = os.path.commonpath([path.parent for path in paths])
            for path in paths:
                where = path.relative_to(root).as_posix()
                new[(labels == label) & (files == str(path))] = (
                    where if by_name else f"{label} ({where})"
                )
    return results if new.equals(labels) else results.assign(configuration=new)


def distinct_runs(results: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Each run once, with `instance` and `configuration` made unique; and notes on what it took."""
    if missing := {"instance", "configuration", "cost"} - set(results.columns):
        raise InputError(f"The results have no column {' or '.join(sorted(missing))}.")
    if results.empty:
        raise InputError("There are no runs to report on.")
    given, notes = results.reset_index(drop=True), []
    results = tell_programs_apart(given)
    if results is not given or any(len(v) > 1 for v in versions(_text(given, "code")).values()):
        notes.append("Programs, or versions of a function, that share a name are kept apart.")
    runs = results.reindex(columns=["instance", "configuration", "seed", "run", "cost"])
    fingerprints = _text(results, "fingerprint")
    fingerprints[(fingerprints == "") & (_text(results, "dpsokit") != "")] = "problem"
    # Another program's rows have none. They count as our instance of that name, if there is one.
    by_name = fingerprints.where(fingerprints != "").groupby(runs["instance"])
    sole = by_name.transform("first").where(by_name.transform("nunique") == 1, "")
    runs = runs.assign(
        name=runs["instance"], fingerprint=fingerprints.where(fingerprints != "", sole)
    )
    runs["cost"] = without_noise(runs["cost"])
    runs = runs[~(runs.duplicated() & runs["seed"].notna())].copy()
    if len(runs) < len(results):
        notes.append(f"{len(results) - len(runs)} runs were given twice, and count once.")
    changed = runs.groupby("instance")["fingerprint"].transform("nunique") > 1
    if changed.any():
        names = ", ".join(map(str, runs.loc[changed, "name"].unique()))
        notes.append(f"Instances that share a name but differ in content are kept apart: {names}.")
        told_apart = (runs["name"].map(str) + " " + runs["fingerprint"]).str.strip()
        runs["instance"] = runs["name"].mask(changed, told_apart)
    return runs, notes


def without_noise(costs: pd.Series) -> pd.Series:
    """Sums of the same decimals in another order differ in their last digits, but are a tie."""
    costs = pd.to_numeric(costs)
    if costs.dtype.kind != "f":
        return costs
    return costs.map(lambda cost: float(f"{cost:.13g}") if cost % 1 else cost)


def mean_costs(runs: pd.DataFrame) -> pd.Series:
    """By configuration and instance. Decimals are added exactly, so equal means come out equal."""
    costs = runs.groupby(["configuration", "instance"], sort=False)["cost"]
    if runs["cost"].dtype.kind != "f":
        return costs.mean()
    return costs.agg(
        lambda c: float(sum(map(Decimal, map(repr, c.dropna().tolist()))) / max(1, c.count()))
    )
