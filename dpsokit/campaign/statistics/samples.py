"""The runs as the statistics need them: each once, and with no noise in its cost."""

import re
from decimal import Decimal

import pandas as pd

from ...errors import InputError
from ..storage.columns import versions
from ..storage.namesakes import as_text, tell_programs_apart, unlabelled_codes


def distinct_runs(results: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Each run once, with `instance` and `configuration` made unique; and notes on what it took."""
    if missing := {"instance", "configuration", "cost"} - set(results.columns):
        raise InputError(f"The results have no column {' or '.join(sorted(missing))}.")
    if results.empty:
        raise InputError("There are no runs to report on.")
    given = results.reset_index(drop=True)
    notes = []
    results = tell_programs_apart(given)
    if results is not given or any(len(v) > 1 for v in versions(unlabelled_codes(given)).values()):
        notes.append("Programs, or versions of a function, that share a name are kept apart.")
    runs = results.reindex(columns=["instance", "configuration", "seed", "run", "cost"])
    fingerprints = as_text(results, "fingerprint")
    fingerprints[(fingerprints == "") & (as_text(results, "dpsokit") != "")] = "problem"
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
    for column in ("name", "configuration"):
        spellings = runs[column].drop_duplicates()
        keys = spellings.map(plain_name if column == "name" else str).str.casefold()
        if alike := ", ".join(map(repr, spellings[keys.duplicated(keep=False)])):
            notes.append(f"These are spelt differently, and so are kept apart: {alike:.300}.")
    return runs, notes


def plain_name(instance: object) -> str:
    """In lower case, and without the folder and ending that another program may give it."""
    return re.sub(r"^.*[/\\]|\.(instance|txt|dat|[ct]sv|xlsx?|tsp)$", "", str(instance).casefold())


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
