"""Assignment 1."""

import random

import dpsokit as dk
from dpsokit import metric
from dpsokit.exercises.checking import attempt

from . import marked, questions

OPERATORS = [
    dk.Velocity.__mul__,
    dk.Sequence.__add__,
    dk.Sequence.steps,
    dk.PseudoSequence.complete,
    dk.PseudoSequence.steps,
    metric._make_moves,  # noqa: SLF001
    metric._complete,  # noqa: SLF001
]


@marked
def difference(answer):
    asked = questions("1-metric")
    assert dict(answer) == dict(asked.q - asked.p), f"q - p is {asked.q - asked.p}"


@marked
def half(answer):
    asked = questions("1-metric")
    right = 0.5 * (asked.q - asked.p)
    assert dict(answer) == dict(right), f"0.5 (q - p) is {right}"


@marked
def completed(answer):
    right = questions("1-metric").pseudo.complete()
    assert tuple(answer) == right, f"completion gives {right}"


@marked
def total(answer):
    asked = questions("1-metric")
    assert tuple(answer) == asked.p + asked.v, f"p + v is {asked.p + asked.v}"


@marked
def scales(scale):
    v = {1: 1, 2: -1, 3: 5, 4: -5, 5: 3, 6: -2}
    for c in (0, 0.25, 0.5, 1.5, 0.3, 2):
        got = attempt(scale, c, dict(v), without=OPERATORS)
        assert dict(got) == dict(c * dk.Velocity(v)), f"{c} * {v} is not {got}"


def _expect_moves(make_moves, p, v, right):
    got = attempt(make_moves, p, dict(v), without=OPERATORS)
    assert [list(queue) for queue in got] == right, f"{p} and {v} give {right}, not {got}"


@marked
def moves(make_moves):
    """No move here passes an end, which has a mark of its own."""
    rng = random.Random(1)
    for n in [*range(2, 8)] * 10:
        p = rng.sample(range(1, n + 1), n)
        v = dk.Velocity({job: rng.randrange(n) - p.index(job) for job in rng.sample(p, n - 1)})
        right = [[job] for job in p]
        for step in dk.Sequence(p).steps(v):
            if step.kind == "move":
                right = [list(queue) for queue in step.state]
        _expect_moves(make_moves, p, v, right)


@marked
def stops_at_the_ends(make_moves):
    _expect_moves(make_moves, [1, 2, 3], {2: -2}, [[1, 2], [], [3]])
    _expect_moves(make_moves, [1, 2, 3], {2: 7}, [[1], [], [3, 2]])
    _expect_moves(make_moves, [4, 3, 2, 1], {2: -9, 3: 3}, [[4, 2], [], [], [1, 3]])


def _pseudo_sequences():
    rng = random.Random(1)
    for n in [*range(1, 9)] * 25:
        queues = [[] for _ in range(n)]
        for job in rng.sample(range(1, n + 1), n):
            rng.choice(queues).append(job)
        yield queues


@marked
def completes(complete):
    for queues in _pseudo_sequences():
        order = attempt(complete, queues, without=OPERATORS)[0]
        assert tuple(order) == dk.PseudoSequence(queues).complete(), f"{queues} gave {order}"


@marked
def disturbance(complete):
    """Measured on the student's own sequence, so that a slip in completion is charged once."""
    for queues in _pseudo_sequences():
        order, got = attempt(complete, queues, without=OPERATORS)
        before = {job: place for place, queue in enumerate(queues) for job in queue}
        assert sorted(order) == sorted(before), f"{queues} gave {order}"
        right = sum(abs(place - before[job]) for place, job in enumerate(order))
        assert got == right, f"from {queues} to {order} is {right}, not {got}"
