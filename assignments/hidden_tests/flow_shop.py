"""Assignment 3. No test asks the method to beat its control, or any other method."""

import functools
import itertools
import random
from collections import Counter
from statistics import mean, median
from typing import NamedTuple

import dpsokit as dk
from dpsokit.exercises.checking import attempt

from . import ALGORITHMS, marked, questions

JOBS = 20


def _makespan(times, sequence):
    free = [0] * len(times[0])
    for job in sequence:
        left = 0
        for k, time in enumerate(times[job - 1]):
            left = time + (left if left > free[k] else free[k])  # twice as fast as max
            free[k] = left
    return left


def _shop(jobs, machines, rng):
    return [[rng.randint(1, 99) for _ in range(machines)] for _ in range(jobs)]


def _unseen(seed):
    """The cost function of a shop that no student has."""
    times = _shop(JOBS, 5, random.Random(seed))
    return lambda sequence: _makespan(times, sequence)


class Trace(NamedTuple):
    evaluated: list
    populations: list
    uncounted: int


def _trace(entry, cost, seed=1, evaluations=None, **options):
    """What a run evaluated and what it yielded, in order."""
    evaluated = []
    populations = []

    def noted(sequence):
        evaluated.append(sequence)
        return cost(sequence)

    def watched(run):
        for population in entry(run, **options):
            populations.append([tuple(map(int, member)) for member in population])
            count = len(evaluated)
            yield populations[-1]
            del evaluated[count:]  # the engine's own look at members that were not evaluated

    limits = {"local_search": "none", "evaluations": evaluations or questions("3-flow-shop").BUDGET}
    problem = dk.Problem(JOBS, noted)
    result = dk.solve(problem, algorithm=watched, seed=seed, history="none", **limits)
    uncounted = result.uncounted_evaluations
    return Trace(evaluated[: result.evaluations + uncounted], populations, uncounted)


@functools.cache  # every part begins with it
def _own_population(entry, **options):
    """The trace of a run, if the method is the student's own and has members that all search."""
    # Watching for borrowed functions is slow, so a short run is watched.
    attempt(lambda: _trace(entry, _unseen(0), evaluations=200, **options), without=ALGORITHMS)
    trace = _trace(entry, _unseen(0), **options)
    assert len(trace.populations) > 1, "yield the population at the start and in each iteration"
    assert median(map(len, trace.populations)) >= 5, "yield a population of at least five"
    # Three, not five, since the members of a small swarm may meet at once.
    new = set(trace.evaluated) - set(trace.populations[0])
    moving = max(len(new.intersection(population)) for population in trace.populations)
    assert moving >= 3, "the members must be different sequences, which move and are evaluated"
    return trace


@functools.cache
def _heeds_costs(entry):
    usual = _own_population(entry)
    other = _trace(entry, _unseen(1))
    assert other.evaluated != usual.evaluated, "it tries the same sequences, whatever they cost"


@functools.cache
def _repeats(entry):
    assert _own_population(entry) == _trace(entry, _unseen(0)), "a seed must repeat its run"


def _with_prize(prize):
    """The first unseen shop, but with one sequence that is far better than any other."""
    cost = _unseen(0)
    return lambda sequence: cost(sequence) // 2 if sequence == prize else cost(sequence)


def _prizes(trace):
    """A few early members, each of which stands alone on its sequence."""
    evaluated = set(trace.evaluated)
    alone = (x for members in trace.populations for x in members if members.count(x) == 1)
    return itertools.islice((x for x in alone if x in evaluated), 3)


@marked
def by_hand(answer):
    asked = questions("3-flow-shop")
    right = _makespan(asked.small, asked.order)
    assert answer == right, f"the makespan is {right}"


@marked
def makespan(answer):
    rng = random.Random(1)
    for jobs, machines in ((1, 3), (4, 1), (6, 4), (20, 5), (7, 9)):
        times = _shop(jobs, machines, rng)
        sequence = rng.sample(range(1, jobs + 1), jobs)
        right = _makespan(times, sequence)
        assert attempt(answer, times, sequence) == right, f"{times} and {sequence} give {right}"


@marked
def keeps_the_rules(entry):
    trace = _own_population(entry)
    assert not trace.uncounted, "find costs only through run.cost"
    _repeats(entry)
    _heeds_costs(entry)
    assert _trace(entry, _unseen(0), seed=2) != trace, "another seed must give another run"


@marked
def learns(entry):
    _heeds_costs(entry)
    rng = random.Random(1)
    ratios = []
    for seed in range(3):
        cost = _unseen(seed)
        tried = list(dict.fromkeys(_trace(entry, cost, seed).evaluated))
        late = mean(map(cost, tried[len(tried) // 2 :]))
        chance = mean(cost(rng.sample(range(1, JOBS + 1), JOBS)) for _ in range(1000))
        ratios.append(late / chance)
    assert mean(ratios) <= 0.99, f"its later sequences cost {mean(ratios):.1%} of random ones"


@functools.cache
def _shares(entry):
    """If nothing is shared, one member's good luck changes no other member's path."""
    trace = _own_population(entry)
    _repeats(entry)

    def members_changed(prize):
        lucky = _trace(entry, _with_prize(prize))
        pairs = zip(trace.populations, lucky.populations, strict=False)
        return max((Counter(after) - Counter(before)).total() for before, after in pairs)

    changed = map(members_changed, _prizes(trace))
    assert any(count > 1 for count in changed), "no member is affected by what another finds"


@marked
def shares(entry):
    _shares(entry)


def _closeness(trace, prize):
    """The share of its places or of its links that a typical late member has from the prize."""
    links = set(itertools.pairwise(prize))

    def share(x):
        places = sum(a == b for a, b in zip(x, prize, strict=True))
        return max(places, len(links.intersection(itertools.pairwise(x)))) / JOBS

    late = trace.populations[len(trace.populations) // 2 :]
    return median(share(x) for population in late for x in population)


@marked
def has_a_control(entry):
    _shares(entry)  # or a control that only draws other random numbers would do
    method = _own_population(entry)
    control = _own_population(entry, share=False)
    assert control.evaluated != method.evaluated, "share=False changes nothing"
    same_start = control.populations[0] == method.populations[0]
    assert same_start, "with the same seed, the control must start from the same population"
    spent = len(control.evaluated) - control.uncounted
    assert spent >= 0.9 * (len(method.evaluated) - method.uncounted), "the control stops early"
    # Paths cannot be compared as in `shares`: members that only draw from one generator would
    # disturb each other. But they would not gather round one member's find.
    prize = next(_prizes(control))
    lucky = _trace(entry, _with_prize(prize), share=False)
    gain = _closeness(lucky, prize) - _closeness(control, prize)
    assert gain < 0.25, "with share=False, the members still gather round the best that one found"
