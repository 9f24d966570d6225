"""Assignment 2."""

import functools
import itertools
import math
import random

from scipy import stats

import dpsokit as dk
from dpsokit.exercises.checking import attempt

from . import ALGORITHMS, marked, questions

JOBS = 9
PAIRS = math.comb(JOBS, 2)


def _without_ties(seed):
    """A cost for which one swap is always the cheapest, so that only one path is right."""
    rng = random.Random(seed)
    prices = {pair: rng.random() for pair in itertools.permutations(range(1, JOBS + 1), 2)}
    return lambda x: sum(prices[pair] for pair in itertools.pairwise(x))


@functools.cache
def _swaps(x):
    """By pair of jobs: the sequence in which the two are swapped."""
    pairs = itertools.combinations(sorted(x), 2)
    return {(a, b): tuple({a: b, b: a}.get(job, job) for job in x) for a, b in pairs}


def _walk(algorithm, cost, steps, seed=1, **options):
    """The start and the sequence after each step, and the result."""
    problem = dk.Problem(JOBS, cost)
    options |= {"algorithm": algorithm, "local_search": "none", "evaluations": 5000}
    result = dk.solve(problem, iterations=steps, seed=seed, history="full", **options)
    path = [tuple(record.positions[0].tolist()) for record in result.history]
    assert len(path) == steps + 1, f"it must go on for {steps} iterations, and yield in each"
    for x, y in itertools.pairwise(path):
        assert y in _swaps(x).values(), f"from {x} to {y} is not one swap"
    return path, result


def _steps(tabu, seed, tenure):
    """For each step: whether aspiration decides it, and whether it was the right one."""
    cost = _without_ties(seed)
    path, _ = _walk(tabu, cost, 30, tenure=tenure)
    made = []
    best = math.inf
    for x, y in itertools.pairwise(path):
        best = min(best, cost(x))
        swaps = _swaps(x)
        ranked = sorted(swaps, key=lambda pair, swaps=swaps: cost(swaps[pair]))
        free = next(pair for pair in ranked if pair not in made[max(0, len(made) - tenure) :])
        aspires = ranked[0] != free and cost(swaps[ranked[0]]) < best
        yield aspires, y == swaps[ranked[0] if aspires else free]
        made.append(next(pair for pair in swaps if swaps[pair] == y))


def _first_start(run):
    x = run.starts(1)[0]
    run.cost(x)
    yield [x]


@marked
def counts(tabu):
    cost = _without_ties(0)
    evaluated = set()

    def noted(x):
        evaluated.add(x)
        return cost(x)

    for seed in (1, 2):
        path, result = attempt(_walk, tabu, noted, 3, seed, without=ALGORITHMS)
        assert path[:1] == _walk(_first_start, cost, 0, seed)[0], "start from run.starts(1)[0]"
        assert evaluated >= set(_swaps(path[0]).values()), "evaluate every swap"
        assert not result.uncounted_evaluations, "find costs only through run.cost"
        assert result.evaluations <= 3 * (PAIRS + 2) + 1, "evaluate each swap only once"


@marked
def walks_uphill(tabu):
    for seed in range(3):
        assert all(right for _, right in _steps(tabu, seed, 0)), "take the cheapest swap"


@marked
def remembers(tabu):
    for seed, tenure in itertools.product(range(5), (1, 3, 8)):
        steps = _steps(tabu, seed, tenure)
        assert all(right for aspires, right in steps if not aspires), f"with tenure={tenure}"


@marked
def aspires(tabu):
    """No swap is forgotten within these walks, so a slip in the tenure is not charged again."""
    steps = [step for seed in range(25) for step in _steps(tabu, seed, PAIRS - 1)]
    assert any(aspires for aspires, _ in steps), "aspiration never had a step to decide"
    assert all(right for _, right in steps), "allow a tabu swap only if it beats all before it"


@marked
def fair(results):
    asked = questions("2-tabu-search")
    assert set(results["fingerprint"]) == {asked.instance.fingerprint}, "use your own instance"
    assert set(results["max_evaluations"]) == {asked.BUDGET}, "give every run BUDGET evaluations"
    assert set(results["local_search"]) == {"none"}, "use no local search"
    assert results.groupby("configuration")["seed"].nunique().min() >= 20, "use 20 seeds or more"
    swarms = results[results["algorithm"] == "dpso"]
    assert len(swarms) and len(_own(results)), "run both your search and DPSO"
    assert swarms["iterations"].max() > 0, "with so many particles, DPSO never moves"
    cut = results["stop_reason"].isin(["iterations", "seconds", "target"])
    assert not (cut & (results["cost"] > asked.optimum)).any(), "set no other limit"
    if "uncounted_evaluations" in results:
        assert not results["uncounted_evaluations"].sum(), "find costs only through run.cost"


def _own(results):
    """The runs of functions that the student wrote."""
    return results[~results["algorithm"].isin(dk.algorithms.__all__)]


@functools.cache
def _without_memory(tabu, seed):
    asked = questions("2-tabu-search")
    options = {"algorithm": tabu, "local_search": "none", "evaluations": asked.BUDGET}
    return dk.solve(asked.instance, seed=seed, tenure=0, **options).cost


@marked
def control(results, tabu):
    """A control may have any name, so one that does not say tenure=0 is known by its costs."""

    def tenure(runs):
        return runs["tenure"].max() if "tenure" in runs else math.nan

    def is_control(runs):
        if tenure(runs) == 0:
            return True
        same = [run.cost == _without_memory(tabu, run.seed) for run in runs[:20].itertuples()]
        return sum(same) >= 0.9 * len(same)  # a search written apart may break a tie another way

    searches = [runs for _, runs in _own(results).groupby("configuration")]
    # On an easy instance the memory may change no cost, so only its option can tell.
    remembering = [runs for runs in searches if tenure(runs) > 0 or not is_control(runs)]
    pairs = itertools.product(remembering, searches)
    found = any(other is not runs and is_control(other) for runs, other in pairs)
    assert found, "run your search with its memory, and with none (tenure=0)"


@marked
def rank_test(p_value):
    """Two methods use their random numbers differently, so their runs are independent samples."""
    suitable = stats.mannwhitneyu, stats.ranksums, stats.kruskal, stats.brunnermunzel
    a = [3 * k for k in range(20)]
    for b in ([3 * k + 13 for k in range(19)] + [900], [2 * k - 0.5 for k in range(25)]):
        got = attempt(p_value, a, b)
        right = [test(a, b).pvalue for test in suitable]
        assert any(math.isclose(got, p, rel_tol=0.01) for p in right), "use the rank-sum test"


@marked
def run_lengths(share_reached):
    options = {"m": 10, "local_search": "none", "evaluations": 500}
    runs = [dk.solve(dk.load("workshop"), seed=seed, **options) for seed in range(10)]
    for target, spent in itertools.product([run.cost for run in runs] + [-1], (10, 100, 500)):
        bests = [min(r.best for r in run.history if r.evaluations <= spent) for run in runs]
        right = sum(best <= target for best in bests) / len(runs)
        got = share_reached(list(runs), target, spent)
        assert math.isclose(got, right), f"{right} of the runs reach {target} by {spent}, not {got}"
