import pickle

import numpy as np
import pytest
from hypothesis import given
from support import sequences, sized, velocities

import dpsokit as dk
from dpsokit import PseudoSequence, Sequence, Velocity

P, Q = Sequence([1, 2, 3, 4]), Sequence([2, 3, 1, 4])


def changes(steps):
    return [str(step.state) for step in steps if step.kind != "keep"]


def test_the_papers_difference():
    assert Velocity({1: 2, 2: -1, 3: -1}) == Q - P
    assert str(Q - P) == "{(1,2),(2,-1),(3,-1)}"


def test_the_papers_sum_step_by_step():
    assert changes(P.steps(Q - P)) == ["(-,2,[3,1],4)", "(2,-,[3,1],4)", "(2,3,1,4)"]


def test_the_papers_completion_step_by_step():
    wreck = PseudoSequence([[1, 3], [], [], [4, 2]])
    assert str(wreck) == "([1,3],-,-,[4,2])"
    assert changes(wreck.steps()) == ["(3,1,-,[4,2])", "(3,1,4,2)"]
    assert [step.kind for step in wreck.steps()] == ["push", "keep", "pull", "keep"]
    assert wreck.complete() == Sequence([3, 1, 4, 2])


@pytest.mark.parametrize(
    ("queues", "expected"),
    [
        ([[1, 2], [3], [], [4]], (2, 1, 3, 4)),  # the paper's prose would give (2,3,1,4)
        ([[], [], [], [2, 4, 1, 3]], (2, 4, 1, 3)),  # its Fig. 1 would never end
        ([[1, 2, 3], [], []], (3, 2, 1)),
    ],
)
def test_completion_where_the_paper_slips(queues, expected):
    assert PseudoSequence(queues).complete() == expected


def test_moves_are_clamped_and_made_in_the_order_of_places():
    assert P + Velocity({2: -9, 3: 9}) == (2, 1, 4, 3)
    assert changes(Sequence([3, 2, 1]).steps(Velocity({1: -1, 3: 1})))[1] == "(-,[2,3,1],-)"


def test_velocities_add_and_round_halves_away_from_zero():
    assert Velocity({1: 2, 2: -1}) + Velocity({2: 1, 3: 4}) == Velocity({1: 2, 3: 4})
    assert 0.5 * Velocity({1: 1, 2: -1, 3: 5, 4: -4}) == Velocity({1: 1, 2: -1, 3: 3, 4: -2})
    assert np.float64(0.4) * Velocity({1: 1, 2: 2}) == Velocity({2: 1})


@given(sized(sequences, sequences))
def test_a_difference_leads_from_one_sequence_to_the_other(pair):
    p, q = pair
    assert p + (q - p) == q


@given(sized(sequences, velocities))
def test_any_sum_is_a_permutation_and_the_end_of_its_steps(pair):
    p, v = pair
    assert sorted(p + v) == sorted(p)
    assert list(p.steps(v))[-1].state == PseudoSequence(p + v)


def test_objects_are_immutable_values():
    for thing in (P, Q - P, PseudoSequence([[1, 2], []])):
        assert {thing} == {pickle.loads(pickle.dumps(thing))}
        with pytest.raises(TypeError):
            thing[1] = 3


@pytest.mark.parametrize(
    ("action", "cause"),
    [
        (lambda: Sequence([1, 1, 3]), "repeated: 1; missing: 2"),
        (lambda: Sequence([0, 1, 2]), "out of range: 0"),
        (lambda: Sequence([1.5, 2]), "whole number"),
        (lambda: Sequence([]), "at least one"),
        (lambda: Velocity([(1, 2), (1, 3)]), "at most one move"),
        (lambda: float("nan") * (Q - P), "finite"),
        (lambda: P + Velocity({5: 1}), "only 4 jobs"),
        (lambda: P - Sequence([1, 2]), "differ in length"),
        (lambda: PseudoSequence([[1, 2]]), "2 jobs need 2 places"),
    ],
)
def test_bad_input_names_its_cause(action, cause):
    with pytest.raises(dk.InputError, match=cause):
        action()


def test_positions_do_not_add_or_scale_as_tuples_do():
    with pytest.raises(TypeError, match="Only a velocity"):
        P + Q
    with pytest.raises(TypeError, match="cannot be scaled"):
        2 * P
