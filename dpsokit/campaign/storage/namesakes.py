"""Keeping apart what only shares a name: programs, and versions of a function."""

from pathlib import Path

import pandas as pd

from ..._support.inventory import digest
from .columns import marked, method_of, versions


def as_text(results: pd.DataFrame, column: str) -> pd.Series:
    cells = results.reindex(columns=[column])[column].astype(object)
    return cells.where(cells.notna(), "").map(str)


def _is_labelled(results: pd.DataFrame) -> pd.Series:
    given = as_text(results, "label")
    return (given != "") & (given == as_text(results, "configuration").str.split(" @").str[0])


def unlabelled_codes(results: pd.DataFrame) -> pd.Series:
    """Functions that the user has labelled are not told apart by their names."""
    return as_text(results, "code").mask(_is_labelled(results), "")


def tell_programs_apart(results: pd.DataFrame) -> pd.DataFrame:
    """The same runs, under labels that no two programs, and no two versions of one, share."""
    labels, files = as_text(results, "configuration"), as_text(results, "file")
    codes = unlabelled_codes(results)
    new = labels.copy()
    # Within one file, `run` has marked each later version. Across files, nothing has.
    plain = [
        word for label, code in set(zip(labels, codes, strict=True)) for word in code.split()
        if word[word.rfind("@") :] not in label
    ]  # fmt: skip
    if doubtful := {name: found for name, found in versions(plain).items() if len(found) > 1}:
        new[:] = [marked(*pair, doubtful) for pair in zip(labels, codes, strict=True)]
    for label in labels[_is_labelled(results)].unique():
        ours = (labels == label) & (as_text(results, "options") != "")
        methods = results[ours].fillna({"code": ""}).apply(method_of, axis=1)
        if methods.groupby(results.loc[ours, "instance"].to_numpy()).nunique().max() > 1:
            new[ours] = [f"{label} @{digest(method)}" for method in methods]
    for label in labels[files != ""].unique():
        runs, its_files = results[labels == label], files[labels == label]
        paths = [Path(file) for file in its_files.unique() if file]
        by_name = all(path.stem == label for path in paths)
        clash = runs.groupby(["instance", "seed"])["cost"].nunique().max() > 1
        if its_files.nunique() > 1 and (by_name or clash or "" in set(its_files)):
            shared = set.intersection(*(set(path.parents) for path in paths))  # none on two drives
            for path in paths:
                where = Path(*path.parts[len(shared) :]).as_posix()
                new[(labels == label) & (files == str(path))] = (
                    where if by_name else f"{label} ({where})"
                )
    return results if new.equals(labels) else results.assign(configuration=new)
