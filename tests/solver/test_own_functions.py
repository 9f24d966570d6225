import math

import pytest

import dpsokit as dk

PAINT = dk.load("paint")


def misplaced(sequence):
    return sum(abs(place - item) for place, item in enumerate(sequence, start=1))


@pytest.mark.parametrize("algorithm", ["dpso", "rps", "ils"])
def test_a_python_cost_makes_the_very_run_that_the_kernels_make(algorithm):
    options = {"algorithm": algorithm, "m": 6, "iterations": 5, "seed": 2, "starts": [range(1, 9)]}
    compiled = dk.solve(PAINT, **options)
    in_python = dk.solve(dk.Problem(8, PAINT.cost), **options)
    assert (in_python.sequence, in_python.history) == (compiled.sequence, compiled.history)


@pytest.mark.parametrize("budget", [1, 7, 120, 121, 2000])
def test_each_call_of_the_cost_is_one_evaluation(budget):
    seen = []
    problem = dk.Problem(9, lambda sequence: seen.append(sequence) or misplaced(sequence))
    result = dk.solve(problem, evaluations=budget, seed=1)
    assert len(seen) == result.evaluations == budget
    assert result.cost == min(map(misplaced, seen)) == misplaced(result.sequence)


def test_a_cost_of_zero_or_below_is_not_taken_for_optimal():
    result = dk.solve(dk.Problem(8, lambda s: misplaced(s) - 20.5), evaluations=5000, seed=1)
    assert (result.cost, result.stop_reason) == (-20.5, "evaluations")
    assert dk.solve(dk.Problem(3, lambda s: 0), evaluations=300).evaluations == 300


def test_infinity_marks_a_forbidden_sequence():
    problem = dk.Problem(6, lambda s: misplaced(s) if s[0] == 2 else math.inf)
    assert dk.solve(problem, evaluations=3000, seed=1).sequence == (2, 1, 3, 4, 5, 6)
    assert dk.solve(dk.Problem(3, lambda s: math.inf), evaluations=300).cost == math.inf


@pytest.mark.parametrize(
    ("cost", "cause"),
    [
        (lambda s: math.nan, r"returned NaN for \("),
        (lambda s: None, "returned None"),
        (lambda s: [0] * 3 and [0, 0, 0][max(s)], "raised IndexError.*numbered from 1"),
    ],
)
def test_a_faulty_cost_is_reported_with_its_sequence(cost, cause):
    with pytest.raises(dk.InputError, match=cause):
        dk.solve(dk.Problem(3, cost))


def test_a_search_of_ones_own_is_used_and_held_to_the_budget():
    def endless(sequence, cost, rng):
        while True:
            cost(rng.sample(sequence, len(sequence)))

    result = dk.solve(PAINT, local_search=endless, m=3, evaluations=2000, seed=1)
    assert (result.evaluations, result.iterations) == (2000, 1)
    assert result.cost == PAINT.cost(result.sequence) < result.history[0].best
    assert result == dk.solve(PAINT, local_search=endless, m=3, evaluations=2000, seed=1)


def test_a_search_of_ones_own_sees_costs_in_the_users_units():
    instance, seen = dk.Instance([0.5, 1.5], [0, 0]), set()

    def look(sequence, cost, rng):
        seen.add(cost([1, 2]))
        return sequence

    assert dk.solve(instance, local_search=look, iterations=1).cost == 2.5
    assert seen == {2.5}


def test_a_search_that_never_evaluates_still_ends():
    result = dk.solve(
        dk.Problem(5, misplaced),
        algorithm="ils",
        m=1,
        evaluations=9,
        local_search=lambda s, *_: sorted(s),
    )
    assert (result.cost, result.evaluations) == (0, 9)


def test_misuse_is_explained():
    with pytest.raises(dk.InputError, match="local search tried or returned no sequence"):
        dk.solve(PAINT, local_search=lambda sequence, cost, rng: None)
    with pytest.raises(dk.InputError, match="needs a scheduling Instance"):
        dk.solve(dk.Problem(3, misplaced), local_search="blocks")
