"""The settings of the block search, which its plain form and its kernels share."""

import math
from typing import NamedTuple

from .tables import Tables

FAR_KICKS = 0.5  # the share of kicks that throw one block anywhere
KICK_TRIES = 8  # the other kicks take the one of this many that adds the least setup


class Neighbourhood(NamedTuple):
    """Which moves are worth pricing. These limits are guesses that save time, not bounds."""

    reach: int  # how far an exchange's other cuts may lie from the first
    first_rise: int  # the first new setup must exceed the one it replaces by less than this
    exchange_rise: int  # the most that an exchange may add to the total setup time
    single_rise: int  # the same for an insertion or a swap


class Cooling(NamedTuple):
    """The temperature falls from `hot` to `cold` mean setbacks, over this many kicks."""

    kicks: int
    hot: float
    cold: float


def settings_for(
    tables: Tables, block_kicks: int | None = None, block_heat: float = 1.0
) -> tuple[Neighbourhood, Cooling]:
    """One recipe for all instances, tuned on generated ones."""
    n = len(tables.due) - 1
    mean_setup = tables.setup.sum(dtype=float) / n**2
    near = Neighbourhood(
        reach=min(max(40, n // 4), 150),
        first_rise=math.ceil(0.05 * mean_setup),
        exchange_rise=int(0.3 * mean_setup),
        single_rise=min(int(1.5 * mean_setup), 2**62),
    )
    # A long sequence collects setbacks in many places at once, so it is kept cooler.
    warmth = min(1, 60 / n) * max(block_heat, 1e-300)
    return near, Cooling(kicks=block_kicks or 50 * n, hot=0.6 * warmth, cold=0.06 * warmth)
