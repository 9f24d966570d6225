"""The block search: kick, descend, accept or go back. The twin of `local_search/blocks.py`."""

import math
from typing import NamedTuple

import numpy as np

from .block_moves import SWAP, Moves, best_move, exchange, in_order, list_moves
from .block_tuning import FAR_KICKS, KICK_TRIES, Cooling, Neighbourhood
from .compiler import U, inline, kernel
from .metric import copy
from .randomness import between, uniform
from .tables import Tables
from .timeline import Timeline, retime

_WORK_PER_CALL = 100_000  # moves looked at before Python gets to check its limits

_COUNTERS = ["awake", "kicks", "accepted_cost", "accepted_end", "setbacks"]
_STATE = np.dtype((np.record, [*((name, np.int64) for name in _COUNTERS), ("mean_setback", float)]))


class Memory(NamedTuple):
    """All that the search carries from one call to the next, besides its timeline."""

    place: np.ndarray  # by job; job 0 is at n + 1
    # Only jobs beside a changed setup are looked at again ("don't-look bits").
    is_awake: np.ndarray
    awake: np.ndarray
    accepted: np.ndarray  # the local optimum that the last kick started from
    state: np.ndarray


def new_memory(order: np.ndarray) -> Memory:
    """A search that starts from this order, with every job awake."""
    n = len(order)
    place = np.argsort(np.append(order, 0)).astype(np.int64) + 1
    state = np.array([(n + 1, 0, -1, -1, 0, 0.0)], _STATE)
    return Memory(
        place, np.ones(n + 1, bool), np.arange(n + 1, dtype=np.int64), order.copy(), state
    )


@inline
def _wake(line: Timeline, memory: Memory, cut: int) -> None:
    for job in (line.job[cut - 1], line.job[cut]):
        if not memory.is_awake[job]:
            memory.is_awake[job] = True
            memory.awake[memory.state[0].awake] = job
            memory.state[0].awake += 1


@inline
def _settle(tables: Tables, line: Timeline, memory: Memory, first: int, stop: int) -> None:
    for place in range(U(first), U(stop)):
        memory.place[U(line.job[place])] = place
    retime(tables, line, first)


@inline
def _cheap_reordering(
    tables: Tables, job: np.ndarray, rng: np.ndarray
) -> tuple[int, int, int, int]:
    """Cuts for turning three short blocks ABC into CBA, which no single exchange undoes."""
    n = len(job) - 2
    longest, centre = min(between(rng, 2, 10), n // 3), between(rng, 1, n)
    best, best_rise = (0, 0, 0, 0), 2**63 - 1
    for _ in range(KICK_TRIES):
        a, b, c = between(rng, 1, longest), between(rng, 1, longest), between(rng, 1, longest)
        i = min(max(1, centre - between(rng, 0, a + b + c)), n + 1 - a - b - c)
        j, k, stop = i + a, i + a + b, i + a + b + c
        rise = 0
        for cut, partner in ((i, k), (j, stop), (k, i), (stop, j)):
            after = tables.setup[U(job[cut - 1])]
            rise += after[U(job[partner])] - after[U(job[cut])]
        if rise < best_rise:
            best, best_rise = (i, j, k, stop), rise
    return best


@kernel
def _kick(tables: Tables, line: Timeline, memory: Memory, rng: np.ndarray) -> None:
    n = len(line.job) - 2
    if n < 3 or uniform(rng) < FAR_KICKS:
        # Now and then a long block, so that a whole batch of one family can move.
        size = between(rng, 1, min(16 if uniform(rng) < 0.25 else 4, n - 1))
        start, to = between(rng, 1, n + 1 - size), between(rng, 1, n - size)
        i, j, k = in_order(start, start + size, to if to < start else to + size + 1)
        stop = k
    else:
        i, j, k, stop = _cheap_reordering(tables, line.job, rng)
    for cut in (i, j, k, stop):
        _wake(line, memory, cut)
    exchange(line.job, i, j, k)
    if stop > k:
        exchange(line.job, i, k, stop)


@kernel
def _accept_or_go_back(line: Timeline, memory: Memory, cooling: Cooling, rng: np.ndarray) -> None:
    n, state = len(line.job) - 2, memory.state[0]
    setback = line.cost_before[n + 1] - state.accepted_cost
    if state.kicks > 0 and setback > 0:
        # Measuring the temperature in recent setbacks makes it suit costs of any size.
        state.setbacks += 1
        state.mean_setback += (setback - state.mean_setback) / min(state.setbacks, 100)
        heat = cooling.hot * (cooling.cold / cooling.hot) ** (state.kicks / cooling.kicks)
        if setback > -heat * state.mean_setback * math.log(1 - uniform(rng)):
            copy(memory.accepted, line.job[1:])
            return
    copy(line.job[1 : n + 1], memory.accepted)
    state.accepted_cost, state.accepted_end = line.cost_before[n + 1], line.end[n]


@kernel
def search_blocks(
    tables: Tables,
    line: Timeline,
    memory: Memory,
    moves: Moves,
    near: Neighbourhood,
    cooling: Cooling,
    best: np.ndarray,
    best_cost: int,
    allowance: int,
    goal: int,
    rng: np.ndarray,
) -> tuple[int, int, bool]:
    """Search on for a moment. Returns the best cost, the evaluations, and whether it is done."""
    n, state = len(best), memory.state[0]
    made = work = 0
    while work + made < _WORK_PER_CALL and made < allowance and best_cost > goal:
        work += n
        if state.awake == 0:
            if state.kicks == cooling.kicks:
                return best_cost, made, True
            _accept_or_go_back(line, memory, cooling, rng)
            _kick(tables, line, memory, rng)
            state.kicks += 1
            made += 1
            first, stop = 1, n + 1
        else:
            pick = between(rng, 0, state.awake - 1)
            job = memory.awake[pick]
            state.awake -= 1
            memory.awake[pick], memory.is_awake[job] = memory.awake[state.awake], False

            x = memory.place[job]
            count = min(list_moves(tables, line, x, near, moves), allowance - made)
            made += count
            # Left alone, most descents would just undo the kick and find nothing new.
            way_back = state.accepted_cost, state.accepted_end - line.end[n]
            chosen = best_move(tables, line, x, moves, count, way_back)
            if chosen < 0:
                continue
            y, z = moves.y[chosen], moves.z[chosen]
            for cut in (x, x + 1, z, z + 1) if y == SWAP else (x, y, z, z):
                _wake(line, memory, cut)
            if y == SWAP:
                line.job[x], line.job[z] = line.job[z], line.job[x]
                first, stop = min(x, z), max(x, z) + 1
            else:
                first, middle, stop = in_order(x, y, z)
                exchange(line.job, first, middle, stop)

        _settle(tables, line, memory, first, stop)
        cost = line.cost_before[n + 1]
        if cost < best_cost:
            best_cost = cost
            copy(line.job[1 : n + 1], best)
    return best_cost, made, False
