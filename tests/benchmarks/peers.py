"""dpsokit against what a Python user would pick instead, with equal time on one core.

Usage: python tests/benchmarks/peers.py [SECONDS [NAME ...]], with the `peers` extra installed.

Every solver may use the three dispatching rules' sequences. pymoo gets our compiled cost, a whole
population at a time, so that Python is not what slows it. Building a model is not timed.
"""

import itertools
import sys
import time

import numpy as np
from ortools.sat.python import cp_model
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.algorithms.soo.nonconvex.pso import PSO
from pymoo.core.problem import Problem
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.optimize import minimize
from pymoo.termination.max_time import TimeBasedTermination

import dpsokit as dk
from dpsokit.kernels.timeline import score


class Orders(Problem):
    def __init__(self, instance, decode, **bounds):
        super().__init__(n_var=instance.n, n_obj=1, **bounds)
        self.instance, self.decode = instance, decode

    def _evaluate(self, x, out, *_, **__):
        costs = np.zeros(len(x), np.int64)
        score(self.instance._tables, np.ascontiguousarray(self.decode(x), np.int64), costs, -1)
        out["F"] = costs.astype(float)

    def search(self, algorithm, seconds):
        found = minimize(self, algorithm, TimeBasedTermination(seconds), seed=1)
        return self.decode(np.atleast_2d(found.X))[0].tolist(), found.F.min()


def first_population(instance, size):
    rng = np.random.default_rng(1)
    rules = [np.array(rule(instance)) - 1 for rule in (dk.atcs, dk.edd, dk.spt)]
    return np.array(rules + [rng.permutation(instance.n) for _ in range(size - 3)])


class Insertion(InversionMutation):
    """pymoo's own mutation reverses a stretch, which ruins setups that differ by direction."""

    rng = np.random.default_rng(1)

    def _do(self, problem, x, **_):
        places = self.rng.integers(problem.n_var, size=(len(x), 2))
        return np.array(
            [np.insert(np.delete(row, a), b, row[a]) for row, (a, b) in zip(x, places, strict=True)]
        )


def genetic(instance, seconds):
    algorithm = GA(
        50, first_population(instance, 50), crossover=OrderCrossover(), mutation=Insertion()
    )
    return Orders(instance, lambda x: x + 1, xl=0, xu=instance.n - 1, vtype=int).search(
        algorithm, seconds
    )


def random_keys(instance, seconds):
    keys = (np.argsort(first_population(instance, 25)) + 0.5) / instance.n
    return Orders(instance, lambda x: np.argsort(x) + 1, xl=0.0, xu=1.0).search(
        PSO(25, keys), seconds
    )


def cp_sat(instance, seconds):
    """A circuit for the order, intervals for the machine, and every variable hinted from ATCS."""
    processing, due, weight, setup = (table.tolist() for table in instance._tables)
    jobs, hint = range(1, instance.n + 1), dk.atcs(instance)
    horizon = sum(processing) + sum(map(max, zip(*setup, strict=True)))
    model, end, tardiness, intervals = cp_model.CpModel(), {0: 0}, {}, []
    for slot in instance.schedule(hint).slots:
        j = slot.job
        end[j] = model.new_int_var(processing[j], horizon, "")
        tardiness[j] = model.new_int_var(0, horizon + abs(due[j]), "")
        model.add_max_equality(tardiness[j], [0, end[j] - due[j]])
        intervals.append(
            model.new_fixed_size_interval_var(end[j] - processing[j], processing[j], "")
        )
        model.add_hint(end[j], slot.end)
        model.add_hint(tardiness[j], slot.tardiness)
    model.add_no_overlap(intervals)
    if instance._tables.setup.any():
        hinted, arcs = set(itertools.pairwise((0, *hint, 0))), []
        for i, j in itertools.permutations((0, *jobs), 2):
            arcs.append((i, j, follows := model.new_bool_var("")))
            model.add_hint(follows, (i, j) in hinted)
            if j:
                model.add(end[j] >= end[i] + setup[i][j] + processing[j]).only_enforce_if(follows)
        model.add_circuit(arcs)
    model.minimize(sum(weight[j] * tardiness[j] for j in jobs))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    # Its portfolio needs several workers. They share the one core that this process is held to.
    solver.parameters.num_workers = 8
    solver.parameters.cp_model_probing_level = 0  # or presolving takes most of the time
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return hint, instance.cost(hint)
    return sorted(jobs, key=lambda j: solver.value(end[j])), solver.objective_value


def ours(local_search):
    def solver(instance, seconds):
        result = dk.solve(instance, local_search=local_search, seconds=seconds, seed=1)
        return result.sequence, result.cost

    return solver


SOLVERS = {
    "blocks": ours("blocks"),
    "paper": ours("paper"),
    "pymoo GA": genetic,
    "pymoo PSO": random_keys,
    "CP-SAT": cp_sat,
}


def main(seconds=5, *names):
    import psutil

    if hasattr(process := psutil.Process(), "cpu_affinity"):
        process.cpu_affinity(process.cpu_affinity()[-1:])
    dk.solve(dk.load("paint"), evaluations=1)  # compile before pymoo's clock starts
    print("| Instance | Reference | ATCS |", " | ".join(SOLVERS), "|\n|---|" + "---:|" * 7)
    longest = dict.fromkeys(SOLVERS, 0)
    for name in names or (
        "wt_sds_1",
        "wt_sds_11",
        "wt_sds_41",
        "wt_sds_71",
        "wt_sds_111",
        "wt100_41",
    ):
        instance = dk.load(name)
        costs = [dk.reference(instance).cost, instance.cost(dk.atcs(instance))]
        for label, solver in SOLVERS.items():
            began = time.perf_counter()
            sequence, claimed = solver(instance, float(seconds))
            longest[label] = max(longest[label], round(time.perf_counter() - began, 1))
            costs.append(instance.cost(sequence))
            assert costs[0] <= costs[-1] <= claimed  # CP-SAT may leave idle time, which we close up
        print(f"| {name} |", " | ".join(f"{cost:,}" for cost in costs), "|", flush=True)
    print("Longest call, in seconds:", longest)


if __name__ == "__main__":
    main(*sys.argv[1:])
