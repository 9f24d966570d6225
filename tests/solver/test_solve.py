import itertools
import random
import threading

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import instances, wait_until

import dpsokit as dk

WORKSHOP, FACTORY = dk.load("workshop"), dk.load("own_6")
METHODS = [
    {"algorithm": algorithm, "local_search": search}
    for algorithm in ("dpso", "rps", "ils")
    for search in ("paper", "blocks", "none")
    if (algorithm, search) != ("ils", "none")
]
every_method = pytest.mark.parametrize("method", METHODS, ids=lambda m: "-".join(m.values()))


def brute_force(instance):
    return min(map(instance.cost, itertools.permutations(range(1, instance.n + 1))))


@settings(max_examples=150)
@given(instances(), st.sampled_from(METHODS), st.integers(1, 3000), st.integers(1, 20))
def test_a_run_keeps_its_books(instance, method, budget, m):
    result = dk.solve(instance, evaluations=budget, m=m, seed=budget, **method)
    assert result.cost == instance.cost(result.sequence) == result.history[-1].best
    assert result.evaluations == budget or result.stop_reason == "optimal"
    assert result.evaluations <= budget
    bests = [record.best for record in result.history]
    assert bests == sorted(bests, reverse=True)


@given(instances(largest=6))
def test_the_exact_solver_agrees_with_brute_force(instance):
    assert instance.cost(dk.solve_exactly(instance)) == brute_force(instance)


@pytest.mark.parametrize("tau", [0.3, 0.6, 0.9])
def test_the_exact_solvers_full_pass_recovers_from_a_poor_first_one(tau):
    from dpsokit.problems.exact import _grow

    instance = dk.generate(8, tau=tau, eta=0.75, seed=3)
    optimum = brute_force(instance)
    assert instance.cost(_grow(instance._tables, optimum + 1, None)) == optimum
    assert _grow(instance._tables, optimum, None) is None


def test_the_exact_solver_refuses_a_large_instance():
    with pytest.raises(dk.InputError, match="up to 16 jobs"):
        dk.solve_exactly(FACTORY)


@every_method
@pytest.mark.parametrize(
    "instance",
    [
        dk.Instance([5], [2]),
        dk.Instance([5, 1], [2, 1]),
        dk.Instance([3, 1, 2], [0, 0, 0], [0, 0, 0]),
        dk.Instance([0, 0, 0], [0, 1, 0], None, [[0, 4, 1], [2, 0, 7], [3, 1, 0]]),
        dk.Instance([3, 1, 2, 5], [-4, -9, 0, 3], [1, 0, 2, 3]),
    ],
    ids=["one job", "two jobs", "no weight", "no work", "overdue"],
)
def test_edge_instances_are_solved(instance, method):
    assert dk.solve(instance, evaluations=3000, seed=1, **method).cost == brute_force(instance)


@pytest.mark.parametrize(
    "options", [{"m": 1}, {"w": 0}, {"w": 2}, {"w": 1e300}, {"c1": 0, "c2": 0}]
)
def test_at_edge_settings_the_particles_still_move_and_improve(options):
    options = {"m": 10, "local_search": "none", "evaluations": 3000} | options
    runs = [dk.solve(dk.load("paint"), seed=seed, **options) for seed in range(10)]
    assert sum(run.cost < run.history[0].best for run in runs) >= 5


@pytest.mark.parametrize(
    ("base", "change"),
    [
        *(({}, {name: 0.7}) for name in ("w", "c1", "c2")),
        ({}, {"m": 29}),
        ({}, {"seed": 2}),
        ({}, {"update": "printed"}),
        ({}, {"algorithm": "rps"}),
        ({}, {"local_search": "paper"}),
        ({}, {"starts": [range(1, 16)]}),
        ({"local_search": "paper"}, {"local_search": "blocks"}),
        ({"local_search": "paper"}, {"algorithm": "ils"}),
        ({"algorithm": "rps"}, {"sigma": 2}),
    ],
)
def test_every_parameter_changes_a_run(base, change):
    base = {"m": 30, "local_search": "none", "evaluations": 2000, "seed": 1} | base
    assert dk.solve(WORKSHOP, **base).history != dk.solve(WORKSHOP, **base | change).history


def test_a_parameter_with_no_effect_is_not_accepted_in_silence():
    with pytest.warns(UserWarning, match="sigma has no effect on dpso"):
        dk.solve(WORKSHOP, sigma=4, evaluations=10)


@every_method
def test_a_seed_repeats_a_run_whatever_the_history(method):
    states = random.getstate(), np.random.get_state()[1].tolist()
    first = dk.solve(WORKSHOP, evaluations=20_000, **method)
    for history in ("full", "none"):
        again = dk.solve(WORKSHOP, evaluations=20_000, seed=first.seed, history=history, **method)
        assert (again.sequence, again.iterations) == (first.sequence, first.iterations)
    assert states == (random.getstate(), np.random.get_state()[1].tolist())


@every_method
def test_a_timed_run_is_repeated_by_its_count_of_evaluations(method):
    timed = dk.solve(FACTORY, seconds=0.05, seed=3, **method)
    counted = dk.solve(FACTORY, evaluations=timed.evaluations, seed=3, **method)
    assert (timed.stop_reason, timed.sequence) == ("seconds", counted.sequence)


@pytest.mark.parametrize(
    ("limits", "reason"),
    [
        ({"iterations": 3, "evaluations": 10**9}, "iterations"),
        ({"iterations": 10**6, "evaluations": 500, "seconds": 1000}, "evaluations"),
        ({"target": 10**5, "iterations": 10**6}, "target"),
        ({"callback": lambda swarm: swarm.iteration == 3}, "callback"),
    ],
)
def test_limits_combine(limits, reason):
    result = dk.solve(FACTORY, seed=1, **limits)
    assert result.stop_reason == reason
    if reason == "target":
        assert result.history[-2].best > 10**5 >= result.cost
    elif reason == "evaluations":
        assert result.evaluations == 500
    else:
        assert result.iterations == 3


def test_seconds_alone_lifts_the_default_budget():
    assert dk.solve(FACTORY, seed=1).evaluations == 20_000_000
    result = dk.solve(FACTORY, seconds=1000, callback=lambda s: s.evaluations > 20_000_000, seed=1)
    assert result.stop_reason == "callback"


def test_a_cost_of_zero_ends_the_run():
    result = dk.solve(dk.generate(30, tau=0.1, R=0.75), seed=1)
    assert (result.cost, result.stop_reason) == (0, "optimal")
    assert result.evaluations < 10**6


@pytest.mark.parametrize("local_search", ["paper", "blocks"])
def test_a_long_iteration_can_be_stopped_and_keeps_its_gains(local_search):
    swarm = dk.Swarm(dk.generate(2000), local_search=local_search, seconds=1000, seed=1)
    start, runner = swarm.best_cost, threading.Thread(target=swarm.run, daemon=True)
    runner.start()
    wait_until(lambda: swarm.best_cost < start)
    swarm.stop()
    runner.join(60)
    assert not runner.is_alive()
    result = swarm.result()
    assert (result.stop_reason, result.iterations) == ("interrupted", 1)
    assert result.problem.cost(result.sequence) == result.cost < start


def test_stepping_gives_the_run_that_solve_gives():
    options = {"m": 10, "local_search": "none", "iterations": 15, "seed": 4}
    swarm = dk.Swarm(WORKSHOP, **options)
    before = swarm.positions
    while swarm.step():
        assert swarm.costs == [WORKSHOP.cost(x) for x in swarm.positions]
        for old, new, v, best in zip(
            before, swarm.positions, swarm.velocities, swarm.personal_bests, strict=True
        ):
            assert v and (old == new or v == new - old)
            assert swarm.best_cost <= WORKSHOP.cost(best) <= min(map(WORKSHOP.cost, (old, new)))
        distances = [sum(map(abs, (swarm.best_sequence - x).values())) for x in swarm.positions]
        assert swarm.diversity == pytest.approx(sum(distances) / 150)
        before = swarm.positions
    assert swarm.result() == dk.solve(WORKSHOP, **options)


def test_a_run_is_never_worse_than_its_starts():
    best = dk.solve_exactly(WORKSHOP)
    assert dk.solve(WORKSHOP, starts=[dk.edd(WORKSHOP), best], evaluations=2).sequence == best
    assert dk.solve(FACTORY, local_search="blocks", evaluations=1).sequence == dk.atcs(FACTORY)


def test_history_does_not_fill_memory():
    result = dk.solve(WORKSHOP, m=1, local_search="none", evaluations=25_000, seed=1)
    assert 5000 <= len(result.history) <= 10_001
    assert result.history[-1].iteration == 24_999


def test_the_block_search_beats_the_rules_and_the_papers_search():
    instance = dk.generate(200, seed=5)
    blocks, paper = (
        dk.solve(instance, local_search=s, evaluations=3e6, seed=1) for s in ("blocks", "paper")
    )
    assert blocks.cost < min(paper.cost, instance.cost(dk.atcs(instance)))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"algorithm": "dspo"}, "Did you mean 'dpso'"),
        ({"local_search": "block"}, "Did you mean 'blocks'"),
        ({"algorithm": "ils", "local_search": "none"}, "local search alone"),
        ({"w": float("nan")}, "w must be a finite number"),
        ({"c1": -1}, "at least 0"),
        ({"m": 0}, "m must be at least 1"),
        ({"m": 10**9}, "m must be at most"),
        ({"evaluations": 0}, "evaluations must be at least 1"),
        ({"seconds": 0}, "more than 0"),
        ({"seed": -1}, "seed"),
        ({"starts": [[1, 2]]}, "Not a permutation"),
        ({"starts": dk.edd(WORKSHOP)}, "list of one or more sequences"),
    ],
)
def test_bad_options_name_their_cause(options, cause):
    with pytest.raises(dk.InputError, match=cause):
        dk.solve(WORKSHOP, **options)
