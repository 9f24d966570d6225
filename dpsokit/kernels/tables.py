"""A problem's numbers, as the kernels take them."""

from typing import NamedTuple

import numpy as np

from .compiler import inline


class Tables(NamedTuple):
    """An instance in whole numbers, indexed by job number. Job 0 stands for the idle machine."""

    processing: np.ndarray
    due: np.ndarray
    weight: np.ndarray
    setup: np.ndarray


# numba takes longer to unpack a named tuple than to cost a sequence. So to cost just one, a kernel
# gets a single array with these rows. ORDER is indexed by place, from 0, and the others by job.
PROCESSING, DUE, WEIGHT, ORDER, PLACE = range(5)


def new_sheet(tables: Tables) -> np.ndarray:
    return np.vstack([*tables[:3], np.zeros((2, len(tables.due)), np.int64)])


@inline
def is_permutation(sheet: np.ndarray) -> bool:
    """Whether the row ORDER holds each job once. If so, the row PLACE says where."""
    n = sheet.shape[1] - 1
    for place in range(n):
        job = sheet[ORDER, place]
        if not 1 <= job <= n:
            return False
        sheet[PLACE, job] = place
    for place in range(n):  # noqa: SIM110
        if sheet[PLACE, sheet[ORDER, place]] != place:
            return False
    return True
