"""What people write in Python when they expect a swarm library to behave as Python does."""

import io
import itertools
import os
import re
from pathlib import Path

import numba
import numpy as np
import pytest
from support import python

import dpsokit as dk

PAINT = dk.load("paint")
D = np.random.default_rng(1).integers(1, 99, (6, 6))


def tour(order):
    return sum(D[a - 1, b - 1] for a, b in itertools.pairwise(order + order[:1]))


@pytest.mark.parametrize(
    ("callback", "iterations"),
    [
        (lambda swarm: io.StringIO().write("a line"), 3),
        (lambda swarm: [swarm], 3),
        (lambda swarm: True, 1),
        (lambda swarm: np.float64(swarm.best_cost) > 0, 1),
    ],
)
def test_only_true_from_a_callback_stops(callback, iterations):
    assert dk.solve(PAINT, iterations=3, callback=callback).iterations == iterations


def test_a_run_goes_on_after_a_callback_stopped_it():
    swarm = dk.Swarm(PAINT, iterations=6, seed=1)
    assert swarm.run(lambda swarm: True).stop_reason == swarm.stop_reason == "callback"
    assert swarm.run() == dk.solve(PAINT, iterations=6, seed=1)


def interrupted_at(count, seen):
    def cost(order):
        if len(seen) == count:
            seen.append(np.inf)
            raise KeyboardInterrupt
        seen.append(PAINT.cost(order))
        return seen[-1]

    return dk.Problem(8, cost)


@pytest.mark.parametrize("algorithm", ["dpso", dk.algorithms.dpso])
@pytest.mark.parametrize("count", [3, 8, 90], ids=["start", "moves", "local search"])
def test_interrupting_solve_raises_and_says_where_the_best_is(algorithm, count):
    seen = []
    with pytest.raises(KeyboardInterrupt, match=r"dk\.last_interrupted\(\)"):
        dk.solve(interrupted_at(count, seen), algorithm=algorithm, m=5, seed=1)
    result = dk.last_interrupted()
    assert (result.cost, result.stop_reason) == (min(seen), "interrupted")
    assert PAINT.cost(result.sequence) == result.cost


def test_an_interrupted_swarm_has_the_best_evaluated_and_goes_on():
    seen = []
    swarm = dk.Swarm(interrupted_at(90, seen), m=5, evaluations=500, seed=1)
    with pytest.raises(KeyboardInterrupt):
        swarm.run()
    assert swarm.result().cost == min(seen) < min(seen[:10])
    assert swarm.run().evaluations == 500
    assert swarm.costs == list(map(PAINT.cost, swarm.positions))


@pytest.mark.parametrize("form", [np.array, lambda cost: np.array([cost]), np.int32])
def test_numpys_numbers_are_numbers(form):
    problem = dk.Problem(6, lambda order: form(2_000_000_000 + tour(order)))
    result = dk.solve(problem, evaluations=2000, seed=1)
    assert type(result.cost) is int and result.history[-1].mean >= result.cost > 2e9


@pytest.mark.parametrize(
    "cost",
    [
        lambda order: D[order].sum(),
        lambda order: D[0, order - 1].sum(),
        lambda order: (order + 1)[0],
        numba.njit(lambda order: (order - 1).sum()),
    ],
)
def test_taking_a_sequence_for_an_array_gets_the_right_hint(cost):
    with pytest.raises(dk.InputError, match=r"np\.array\(order\)") as raised:
        dk.solve(dk.Problem(6, cost), evaluations=5)
    assert len(str(raised.value)) < 400


def test_a_small_problem_is_solved_exactly_and_a_large_one_refused():
    shortest = min(map(tour, itertools.permutations(range(1, 7))))
    assert tour(dk.solve_exactly(dk.Problem(6, tour))) == shortest
    with pytest.raises(dk.InputError, match="up to 9 items"):
        dk.solve_exactly(dk.Problem(10, sum))


def test_show_in_a_script_with_no_screen_names_a_file(tmp_path):
    code = "import dpsokit as dk, dpsokit.plots as p; p.setups(dk.load('paint')).show()"
    run = python(code, env=os.environ | {"MPLBACKEND": "agg", "TMPDIR": str(tmp_path)})
    assert Path(re.search(r"It is in (.*)", run.stderr)[1]).read_bytes().startswith(b"\x89PNG")


def test_the_kernels_run_as_python_for_a_debugger():
    code = """
import dpsokit as dk
for algorithm in dk.algorithms.__all__:
    for search in ("paper", "blocks")[: 1 + (algorithm == "dpso")]:
        options = {"algorithm": algorithm, "local_search": search, "evaluations": 3000}
        print(dk.solve(dk.load("workshop"), seed=1, **options).history[-1].mean)
"""
    stepped = python(code, env=os.environ | {"NUMBA_DISABLE_JIT": "1"})
    assert (stepped.stderr, stepped.stdout) == ("", python(code).stdout) and stepped.stdout
