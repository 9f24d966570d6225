"""How fast the paper's search runs. Usage: python tests/benchmarks/speed.py

Each figure is a ratio or a pair measured side by side in this one process. Run nothing else.
"""

import statistics
from unittest import mock

import dpsokit as dk
from dpsokit.kernels.compiler import U, inline, kernel
from dpsokit.kernels.metric import copy
from dpsokit.kernels.randomness import two_places
from dpsokit.kernels.timeline import insert


@inline
def full_cost(tables, jobs):
    end = cost = 0
    previous = U(0)
    for place in range(U(1), U(len(jobs) - 1)):
        job = U(jobs[place])
        end += tables.setup[previous, job] + tables.processing[job]
        cost += tables.weight[job] * max(0, end - tables.due[job])
        previous = job
    return cost


@kernel
def rounds_in_full(tables, line, incumbent, incumbent_cost, now, stop_round, allowance, goal, rng):
    """`run_rounds` with no bound: make each move, evaluate it in full, and undo it if it fails."""
    n, jobs = len(incumbent), line.job
    rounds, cost, made = n * (n - 1), full_cost(tables, jobs), 0
    while now < stop_round and made < allowance and incumbent_cost > goal:
        if now % rounds == 0:
            copy(incumbent, jobs[1:])
            for _ in range(2):
                a, b = two_places(rng, n)
                insert(jobs, a, b)
            cost = full_cost(tables, jobs)
            made += 1
        stop = min(stop_round, now - now % rounds + rounds)
        while now < stop and made < allowance and cost > goal:
            a, b = two_places(rng, n)
            insert(jobs, a, b)
            made += 1
            tried = full_cost(tables, jobs)
            if tried < cost:
                cost = tried
                continue
            insert(jobs, b, a)
            if made < allowance:
                a, b = two_places(rng, n)
                jobs[a], jobs[b] = jobs[b], jobs[a]
                made += 1
                tried = full_cost(tables, jobs)
                if tried < cost:
                    cost = tried
                else:
                    jobs[a], jobs[b] = jobs[b], jobs[a]
                    now += 1
        if cost <= incumbent_cost:
            copy(jobs[1 : n + 1], incumbent)
            incumbent_cost = cost
    return incumbent_cost, made


def bound_against_full_evaluation():
    print("A full run, with the bound and evaluating every candidate in full:")
    ratios = []
    for name in (f"own_{k}" for k in range(1, 13)):
        bounded = dk.solve(dk.load(name), seed=1)
        with mock.patch("dpsokit.local_search.paper.run_rounds", rounds_in_full):
            full = dk.solve(dk.load(name), seed=1)
        assert bounded == full, "the two runs must be the same, move for move"
        if bounded.stop_reason == "evaluations":
            ratios.append(full.seconds / bounded.seconds)
            print(f"  {name:7} {bounded.seconds:.2f} s  {full.seconds:.2f} s  {ratios[-1]:.1f} x")
    print(f"  median {statistics.median(ratios):.1f} x, least {min(ratios):.1f} x")


def growth_with_size():
    print("Time for each evaluation:")
    base = None
    for n in (60, 200, 600, 2000):
        result = dk.solve(dk.generate(n, seed=1), seed=1)
        each = result.seconds / result.evaluations
        base = base or each
        print(
            f"  {n:4} jobs  {each * 1e9:4.0f} ns  {each / base:4.1f} x for {n / 60:4.1f} x the jobs"
        )


if __name__ == "__main__":
    bound_against_full_evaluation()
    growth_with_size()
