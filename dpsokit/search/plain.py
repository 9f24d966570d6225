"""A particle's move and the paper's local search, in plain Python.

The lessons show these, tests hold the kernels to them, and `paper_search` also runs for real when
the cost is a Python function.
"""

from collections.abc import Callable

from ..errors import check_choice
from ..metric import Sequence, Velocity
from ..randomness import Stream
from .settings import UPDATES

Cost = Callable[[tuple[int, ...]], float]
Order = tuple[int, ...]


def three_hops(
    x: Sequence,
    v: Velocity,
    p: Sequence,
    g: Sequence,
    w: float,
    c1r1: float,
    c2r2: float,
    update: str = "chained",
) -> tuple[Sequence, Sequence, Sequence]:
    """Where a particle at x stands after inertia, the pull to p and the pull to g."""
    check_choice("update", update, UPDATES)
    is1 = x + w * v
    if update == "printed":  # both pulls are measured from the old position
        is2 = is1 + c1r1 * (p - x)
        return is1, is2, is2 + c2r2 * (g - x)
    is2 = is1 + c1r1 * (p - is1)
    return is1, is2, is2 + c2r2 * (g - is2)


def inserted(order: Order, a: int, b: int) -> Order:
    """The job at place a is taken out and put back at place b. The jobs between them shift."""
    jobs = list(order)
    jobs.insert(b - 1, jobs.pop(a - 1))
    return tuple(jobs)


def swapped(order: Order, a: int, b: int) -> Order:
    """The jobs at places a and b change places."""
    jobs = list(order)
    jobs[a - 1], jobs[b - 1] = jobs[b - 1], jobs[a - 1]
    return tuple(jobs)


def paper_search(best: Order, best_cost: float, cost: Cost, rng: Stream) -> Order:
    """S-LS: kick, improve by random insertions and swaps, keep if no worse."""
    n = len(best)
    for _ in range(max(1, n // 5)):
        current = inserted(inserted(best, *rng.two_places(n)), *rng.two_places(n))
        current_cost = cost(current)
        rounds_left = n * (n - 1)
        while rounds_left:
            for move in (inserted, swapped):
                candidate = move(current, *rng.two_places(n))
                if (candidate_cost := cost(candidate)) < current_cost:
                    current, current_cost = candidate, candidate_cost
                    break  # the round starts again
            else:
                rounds_left -= 1  # two failures in a row
        if current_cost <= best_cost:
            best, best_cost = current, current_cost
    return best
