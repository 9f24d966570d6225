"""Dispatching rules: each builds one sequence at once, with no search. Ties go to the lower job."""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ..errors import InputError
from ..kernels.tables import Tables
from ..metric import Sequence
from .traits import tables_of, traits_of

if TYPE_CHECKING:
    from .instance import Instance


class AtcsTerms(NamedTuple):
    """The parts of the logarithm of the ATCS index that do not change during a schedule."""

    density: np.ndarray  # log(weight / processing time), by job
    ant_density: np.ndarray  # the same, but a weightless job still has a small chance
    slack_unit: float  # k1 * mean processing time: the slack that lowers the logarithm by 1
    setup_unit: float  # k2 * mean setup


_terms: WeakKeyDictionary[Any, AtcsTerms] = WeakKeyDictionary()


def edd(instance: "Instance") -> Sequence:
    """Earliest due date first.

    Args:
        instance: The jobs to sort.
    """
    return Sequence((np.argsort(instance.due_dates, kind="stable") + 1).tolist())


def spt(instance: "Instance") -> Sequence:
    """Shortest processing time first.

    Args:
        instance: The jobs to sort.
    """
    return Sequence((np.argsort(instance.processing_times, kind="stable") + 1).tolist())


def atcs(instance: "Instance") -> Sequence:
    """Apparent tardiness cost with setups (Lee, Bhaskaran and Pinedo, 1997).

    The next job is the one that best combines much weight for its length, little slack and a
    short setup. Priorities are compared as logarithms, which cannot underflow.

    Args:
        instance: The jobs to order.
    """
    processing, due, _, setup = tables_of(instance)
    density, _, slack_unit, setup_unit = atcs_terms(instance)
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


def atcs_index(problem: Any, begun: Iterable[int] = ()) -> np.ndarray:
    """How good ATCS finds each job as the next one: 1 for the best, and less for the others.

    The array is indexed by job number, with 0 for the jobs already placed. A job of weight 0
    counts as having a small one.

    Args:
        problem: An `Instance`. On a `Problem` there is no ATCS, so every waiting item gets 1.
        begun: The jobs placed so far, in order.

    Example:
        >>> dk.atcs_index(dk.load("paint"), [3]).round(2).tolist()
        [0.0, 0.81, 1.0, 0.0, 0.59, 0.03, 0.54, 0.58, 0.03]
    """
    placed = [0, *begun]
    if min(placed) < 0 or max(placed) > problem.n or len(set(placed)) < len(placed):
        raise InputError(f"begun must hold different jobs from 1 to {problem.n}, not {placed[1:]}.")
    jobs = np.array(placed, int)
    priority = np.zeros(problem.n + 1)
    if traits_of(problem).heuristic == "atcs":
        processing, due, _, setup = tables_of(problem)
        terms = atcs_terms(problem)
        time = setup[jobs[:-1], jobs[1:]].sum() + processing[jobs].sum()
        slack = np.maximum(due - processing - time, 0)
        priority = terms.ant_density - slack / terms.slack_unit - setup[jobs[-1]] / terms.setup_unit
    priority[jobs] = -np.inf
    return np.exp(priority - priority.max(initial=-1e300))


def log_heuristic(problem: Any) -> tuple[Tables, np.ndarray, float]:
    """For compiled ants: tables to keep time by, a term for each link, and the unit of slack."""
    kind = traits_of(problem).heuristic
    size = problem.n + 1
    if kind == "atcs":
        tables, terms = tables_of(problem), atcs_terms(problem)
        return tables, terms.ant_density - tables.setup / terms.setup_unit, terms.slack_unit
    nothing = np.zeros(size, np.int64)
    timeless = Tables(nothing, nothing, nothing, np.zeros((size, size), np.int64))
    if kind == "none":
        return timeless, np.zeros((size, size)), math.inf
    terms_by_link = np.log(problem._appeal(slice(None)))  # noqa: SLF001
    terms_by_link[1:, 0] = terms_by_link[range(1, size), range(1, size)] = terms_by_link.min()
    return timeless, terms_by_link - terms_by_link.max(axis=1, keepdims=True), math.inf


def atcs_terms(instance: "Instance") -> AtcsTerms:
    if instance not in _terms:
        processing, _, weight, _ = tables_of(instance)
        length = np.maximum(processing, 1e-9)
        with np.errstate(divide="ignore"):  # a weightless job gets minus infinity, and goes last
            density = np.log(weight / length)
        small = 0.1 * min(weight[weight > 0], default=1)
        ant_density = np.log(np.where(weight, weight, small) / length)
        _terms[instance] = AtcsTerms(density, ant_density, *_atcs_units(instance))
    return _terms[instance]


def _atcs_units(instance: "Instance") -> tuple[float, float]:
    n = instance.n
    processing, due, _, setup = tables_of(instance)
    mean_processing = processing[1:].mean() or 1.0
    mean_setup = setup.sum(dtype=float) / n**2
    makespan = n * (mean_processing + 0.3 * mean_setup)
    tightness = 1 - due[1:].mean() / makespan
    spread = (int(due[1:].max()) - int(due[1:].min())) / makespan
    k1 = 4.5 + spread if spread <= 0.5 else 6 - 2 * spread
    k2 = tightness / (2 * math.sqrt(mean_setup / mean_processing)) if mean_setup else 1.0
    # The formulas turn negative for due dates that are very loose or very spread out.
    return max(k1, 0.1) * mean_processing, max(k2, 0.1) * (mean_setup or 1.0)
