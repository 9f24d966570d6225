"""OR-Library's weighted tardiness sets: 125 instances without setups to a file."""

import functools
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..files.text import open_text
from ..problems.instance import Instance
from .download import fetch, folder

SET_SIZE = 125
REFERENCE_FILES = {"wt40": "wtopt40", "wt50": "wtopt50", "wt100": "wtbest100b"}

# The instances whose listed cost OR-Library does not state to be optimal.
_UNPROVEN = {
    "wt40": [19],
    "wt50": [11, 12, 14, 19, 36, 44, 66, 87, 88, 111],
    "wt100": range(1, SET_SIZE + 1),
}


def _numbers(stem: str, count: int) -> np.ndarray:
    path = fetch(f"wt/{stem}.txt")
    with open_text(path) as file:
        words = file.read().split()
    if len(words) != count or not "".join(words).isdecimal():
        raise InputError(
            f"{path} should hold {count:,} whole numbers and nothing else, but has {len(words):,} "
            "entries. Is it truncated or damaged?"
        )
    return np.array(words, np.int64)


def read_orlib(name: str) -> Instance:
    """An instance such as wt40_1."""
    stem, k = name.split("_")
    processing, weights, due = _instances(stem)[int(k) - 1]
    return Instance(processing, due, weights, name=name)


def _instances(stem: str) -> np.ndarray:
    n = int(stem.removeprefix("wt"))
    return _numbers(stem, SET_SIZE * 3 * n).reshape(SET_SIZE, 3, n)


def name_of(fingerprint: str) -> str | None:
    """The instance with these numbers, among the sets that are on this machine."""
    for stem in REFERENCE_FILES:
        file = folder() / "wt" / f"{stem}.txt"
        if file.is_file() and fingerprint in _fingerprints(stem, file):
            return _fingerprints(stem, file)[fingerprint]
    return None


@functools.cache
def _fingerprints(stem: str, _file: Path) -> dict[str, str]:
    every = enumerate(_instances(stem), start=1)
    return {Instance(p, d, w).fingerprint: f"{stem}_{k}" for k, (p, w, d) in every}


def listed_cost(name: str) -> tuple[int, bool]:
    """The best known cost, and whether it is known to be optimal."""
    stem, k = name.split("_")
    cost = int(_numbers(REFERENCE_FILES[stem], SET_SIZE)[int(k) - 1])
    return cost, cost == 0 or int(k) not in _UNPROVEN[stem]
