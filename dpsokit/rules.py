"""Dispatching rules: each builds one sequence at once, with no search. Ties go to the lower job."""

import math

import numpy as np

from .instance import Instance, tables_of
from .metric import Sequence


def edd(instance: Instance) -> Sequence:
    """Earliest due date first.

    Args:
        instance: The jobs to sort.
    """
    return Sequence((np.argsort(instance.due_dates, kind="stable") + 1).tolist())


def spt(instance: Instance) -> Sequence:
    """Shortest processing time first.

    Args:
        instance: The jobs to sort.
    """
    return Sequence((np.argsort(instance.processing_times, kind="stable") + 1).tolist())


def atcs(instance: Instance) -> Sequence:
    """Apparent tardiness cost with setups (Lee, Bhaskaran and Pinedo, 1997).

    The next job is the one that best combines much weight for its length, little slack and a
    short setup. Priorities are compared as logarithms, which cannot underflow.

    Args:
        instance: The jobs to order.
    """
    processing, due, weight, setup = tables_of(instance)
    slack_unit, setup_unit = _atcs_units(instance)
    with np.errstate(divide="ignore"):  # a weightless job gets minus infinity, and goes last
        density = np.log(weight / np.maximum(processing, 1e-9))
    waiting = np.arange(1, instance.n + 1)
    order, time, job = [], 0.0, 0
    while waiting.size:
        slack = np.maximum(due[waiting] - (processing[waiting] + time), 0)
        priority = density[waiting] - slack / slack_unit - setup[job, waiting] / setup_unit
        previous, job = job, int(waiting[priority.argmax()])
        time += setup[previous, job] + processing[job]
        waiting = waiting[waiting != job]
        order.append(job)
    return Sequence(order)


def _atcs_units(instance: Instance) -> tuple[float, float]:
    """k1 * mean processing time and k2 * mean setup: the slack and setup that count as much."""
    n, (processing, due, _, setup) = instance.n, tables_of(instance)
    mean_processing = processing[1:].mean() or 1.0
    mean_setup = setup.sum(dtype=float) / n**2
    makespan = n * (mean_processing + 0.3 * mean_setup)
    tightness = 1 - due[1:].mean() / makespan
    spread = (int(due[1:].max()) - int(due[1:].min())) / makespan
    k1 = 4.5 + spread if spread <= 0.5 else 6 - 2 * spread
    k2 = tightness / (2 * math.sqrt(mean_setup / mean_processing)) if mean_setup else 1.0
    # The formulas turn negative for due dates that are very loose or very spread out.
    return max(k1, 0.1) * mean_processing, max(k2, 0.1) * (mean_setup or 1.0)
