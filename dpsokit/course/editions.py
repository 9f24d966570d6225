"""The student's copies of the lessons: making them, and telling which have a newer edition."""

import json
import os
import shutil
from pathlib import Path

from .._support.resources import NOTEBOOKS
from ..errors import InputError


def copy_missing(copies: dict[Path, Path]) -> list[Path]:
    """Copy each {source: target} whose target is missing. One that exists may hold work."""
    copied = []
    for source, target in copies.items():
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            if not os.path.lexists(target):
                copied.append(shutil.copyfile(source, target))
        except OSError as error:
            folder = target.parent
            raise InputError(f"Cannot write to {folder}: {error.strerror}. Name another.") from None
    return copied


def edition(lesson: Path) -> int:
    """Jupyter keeps this number when the student edits. The first edition had none."""
    try:
        return int(json.loads(lesson.read_bytes())["metadata"]["dpsokit"]["edition"])
    except (OSError, ValueError, LookupError, TypeError):
        return 1


def newer_editions(folder: Path) -> dict[Path, Path]:
    """Our lessons that are newer than the folder's, each with the path that it would get there."""
    beside = {
        ours: folder / f"{ours.stem}-edition-{edition(ours)}.ipynb"
        for ours in sorted(NOTEBOOKS.glob("*.ipynb"))
        if edition(ours) > edition(folder / ours.name)
    }
    return {ours: path for ours, path in beside.items() if not os.path.lexists(path)}
