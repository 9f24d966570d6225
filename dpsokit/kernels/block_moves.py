"""The moves of the block search: listing those around one job, pricing them, making one.

Cut c lies between places c - 1 and c. Three cuts i < j < k mark two adjacent blocks, and an
exchange makes these change places. It alters three setups, however long the blocks are.
"""

from typing import NamedTuple

import numpy as np

from .block_tuning import Neighbourhood
from .compiler import U, inline, kernel
from .tables import Tables
from .timeline import Timeline, shifted_bound, shifted_cost, swap_cost

SWAP = 0  # in place of a move's second cut


class Moves(NamedTuple):
    """Room for the moves at a place x: the exchange at cuts x, y, z, or the swap of x and z."""

    y: np.ndarray
    z: np.ndarray
    rise: np.ndarray  # what the move adds to the total setup time
    closing: np.ndarray  # by cut: the rise if its left job were followed by the job at x
    # The setup table transposed: a column would miss the cache at each entry.
    setup_into: np.ndarray


def new_moves(tables: Tables, reach: int) -> Moves:
    n = len(tables.due) - 1
    y, z, rise = np.zeros((3, (2 * reach + 1) ** 2 + 2 * n), np.int64)
    return Moves(y, z, rise, np.zeros(n + 2, np.int64), tables.setup.T.copy())


@inline
def _note(moves: Moves, count: int, y: int, z: int, rise: int, wanted: bool) -> int:
    # Always write, and count only if wanted: a branch here would often be guessed wrong.
    moves.y[U(count)], moves.z[U(count)], moves.rise[U(count)] = y, z, rise
    return count + wanted


@inline
def _allowed(rise: int, cut: int, other_cut: int, punctual: int) -> int:
    # Where no job is tardy yet, reordering gains nothing, and only less setup can help.
    return rise if (cut > punctual) | (np.int64(other_cut) > punctual) else -1


@kernel
def list_moves(tables: Tables, line: Timeline, x: int, near: Neighbourhood, moves: Moves) -> int:
    """Note the exchanges with a cut at x, and the insertions and swaps of the job at x."""
    job, old, closing = line.job, line.setup, moves.closing
    n, count, punctual = len(job) - 2, 0, 0
    after_left, into_x = tables.setup[job[x - 1]], moves.setup_into[job[x]]
    for cut in range(U(1), U(n + 2)):
        closing[cut] = into_x[U(job[cut - U(1)])] - old[cut]
        punctual += line.cost_before[cut] == 0

    # The job left of x gets the one right of y, the job left of y the one right of z, and the job
    # left of z the one at x. That is an exchange if x, y, z are in order around a circle.
    first, stop = max(1, x - near.reach), min(n + 2, x + near.reach + 1)
    for y in range(first, stop):
        rise = after_left[U(job[U(y)])] - old[U(x)]
        if rise >= near.first_rise or y == x:  # most exchanges that help pass at one of their cuts
            continue
        rise -= old[U(y)]
        after_y = tables.setup[U(job[U(y - 1)])]
        for low, high in ((y + 1, stop if y > x else x), (first, x if y > x else first)):
            for z in range(U(low), U(high)):
                total = rise + after_y[U(job[z])] + closing[z]
                most = _allowed(near.exchange_rise, max(x, y), z, punctual)
                count = _note(moves, count, y, z, total, total <= most)
    if x > n:
        return count

    # Single jobs may go anywhere. With no setups, these are the only moves that are listed.
    after_x, into_right = tables.setup[job[x]], moves.setup_into[job[x + 1]]
    freed = old[x] + old[x + 1]
    rise = after_left[job[x + 1]] - freed
    for z in range(U(1), U(n + 2)):
        total = rise + closing[z] + after_x[U(job[z])]
        most = _allowed(near.single_rise, x + 1, z, punctual)
        count = _note(
            moves, count, x + 1, z, total, (total <= most) & (z != U(x)) & (z != U(x + 1))
        )
    for z in range(U(1), U(n + 1)):
        total = after_left[U(job[z])] + into_right[U(job[z])] - freed
        total += closing[z] + after_x[U(job[z + U(1)])] - old[z + U(1)]
        apart = (z + U(1) < U(x)) | (z > U(x + 1))  # a swap of neighbours is an insertion
        most = _allowed(near.single_rise, x, z, punctual - 1)
        count = _note(moves, count, SWAP, z, total, (total <= most) & apart)
    return count


@inline
def in_order(x: int, y: int, z: int) -> tuple[int, int, int]:
    low, high = min(x, y, z), max(x, y, z)
    return low, x + y + z - low - high, high


@inline
def exchange_cost(tables: Tables, line: Timeline, i: int, j: int, k: int, limit: int) -> int:
    """The cost after the exchange at cuts i < j < k, or a lower bound that reaches `limit`."""
    setup, job, end = tables.setup, line.job, line.end
    end_i, end_j, end_k = end[U(i - 1)], end[U(j - 1)], end[U(k - 1)]
    sooner = end_i + setup[U(job[U(i - 1)]), U(job[U(j)])] - end_j - line.setup[U(j)]
    later = end_k + sooner + setup[U(job[U(k - 1)]), U(job[U(i)])] - end_i - line.setup[U(i)]
    delay = end_j + later + setup[U(job[U(j - 1)]), U(job[U(k)])] - end_k - line.setup[U(k)]

    # The bound overlooks jobs that only now turn tardy, so the last job that goes later is priced
    # exactly. For an insertion, that is the whole block.
    last = U(j - 1)
    known = line.cost_before[U(i)] + line.weight[last] * max(0, line.lateness[last] + later)
    tail = shifted_bound(line, k, len(job) - 1, delay)
    rest = shifted_bound(line, j, k, sooner) + tail
    bound = known + shifted_bound(line, i, j - 1, later) + rest
    if bound >= limit:
        return bound
    known += shifted_cost(line, i, j - 1, later)
    if known + rest >= limit:
        return known + rest
    known += shifted_cost(line, j, k, sooner)
    if known + tail >= limit:
        return known + tail
    return known + shifted_cost(line, k, len(job) - 1, delay)


@kernel
def best_move(
    tables: Tables, line: Timeline, x: int, moves: Moves, count: int, banned: tuple[int, int]
) -> int:
    """The index of the listed move that improves most, or -1. One (cost, rise) is `banned`."""
    best, best_cost, best_rise = -1, line.cost_before[len(line.job) - 1], 0
    for index in range(count):
        y, z, rise = moves.y[U(index)], moves.z[U(index)], moves.rise[U(index)]
        # At equal cost, less setup wins: it makes room among the punctual jobs for a tardy one.
        limit = best_cost + (rise < best_rise)
        if y == SWAP:
            cost = swap_cost(tables, line, min(x, z), max(x, z), limit)
        else:
            i, j, k = in_order(x, y, z)
            cost = exchange_cost(tables, line, i, j, k, limit)
        if cost < limit and not (cost == banned[0] and rise == banned[1]):
            best, best_cost, best_rise = index, cost, rise
    return best


@kernel
def exchange(jobs: np.ndarray, i: int, j: int, k: int) -> None:
    """Reversing each block, then both together, exchanges them in place."""
    for first, stop in ((i, j), (j, k), (i, k)):
        for step in range((stop - first) // 2):
            a, b = U(first + step), U(stop - 1 - step)
            jobs[a], jobs[b] = jobs[b], jobs[a]
