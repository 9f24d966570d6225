"""Keeping apart what only shares a name: programs, and versions of a function."""

import os
from pathlib import Path

import pandas as pd

from .columns import marked, versions


def as_text(results: pd.DataFrame, column: str) -> pd.Series:
    cells = results.reindex(columns=[column])[column].astype(object)
    return cells.where(cells.notna(), "").map(str)


def tell_programs_apart(results: pd.DataFrame) -> pd.DataFrame:
    """The same runs, under labels that no two programs, and no two versions of one, share."""
    labels, codes, files = (as_text(results, name) for name in ("configuration", "code", "file"))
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
