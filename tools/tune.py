"""Tune every method and control with the same effort, then race them on the benchmark.

    pip install ".[tuning]"
    python tools/tune.py long FOLDER    # makes FOLDER/tuned.csv
    python tools/tune.py short FOLDER   # makes FOLDER/tuned-short.csv

Every run is kept in FOLDER, so the same command goes on after an interruption.
"""

import argparse
import functools
import itertools
from pathlib import Path
from typing import Any

import optuna
from optuna.distributions import CategoricalDistribution as Choice
from optuna.distributions import FloatDistribution as Real
from optuna.distributions import IntDistribution as Whole

import dpsokit as dk
from dpsokit import campaign

Options = dict[str, Any]

TRIALS = 20  # settings that Optuna tries, with seed 1
FINALISTS = 3  # the best of those meet the defaults on seeds 2 and 3

RACES = {
    "long": ("tuned.csv", {}),
    "short": ("tuned-short.csv", {"local_search": "none", "evaluations": 30_000}),
}

SIZE = {"m": Whole(5, 400, log=True)}
MEMORY = SIZE | {"w": Real(0, 1.2), "c1": Real(0, 2.5)}
PULL = {"c2": Real(0.1, 2.5)}
UPDATE = {"update": Choice(["chained", "printed"])}
ANTS = {"m": Whole(5, 100, log=True), "beta": Real(1, 16, log=True)}
TRAILS = {"alpha": Real(0.5, 2), "rho": Real(0.01, 0.5, log=True)}
MUTATION = SIZE | {"mutation": Real(0.1, 1)}
TEMPERATURE = {"heat": Real(0.01, 1, log=True), "cooling": Real(0.001, 0.5, log=True)}

# For each label, the options that are fixed and the ranges of those that are tuned.
METHODS: dict[str, tuple[Options, Options]] = {
    "sa": ({"algorithm": "sa"}, TEMPERATURE),
    "sa, no heat": ({"algorithm": "sa", "heat": 0}, {}),
    "aco": ({"algorithm": "aco"}, ANTS | TRAILS),
    "aco, no trails": ({"algorithm": "aco", "trails": "none"}, ANTS),
    "ils": ({"algorithm": "ils", "local_search": "paper"}, SIZE | {"chains": Whole(1, 16, True)}),
    "dpso": ({}, MEMORY | PULL | UPDATE),
    "dpso, no sharing": ({"c2": 0}, MEMORY | UPDATE),
    "ring": ({"topology": "ring"}, MEMORY | PULL | UPDATE),
    "ga": ({"algorithm": "ga"}, MUTATION | {"crossover": Real(0.1, 1)}),
    "ga, no crossover": ({"algorithm": "ga", "crossover": 0}, MUTATION),
    "keys": ({"algorithm": "keys"}, MEMORY | PULL),
    "keys, no sharing": ({"algorithm": "keys", "c2": 0}, MEMORY),
    "rps": ({"algorithm": "rps"}, SIZE | {"sigma": Real(0.1, 20, log=True)}),
}


@functools.cache
def training_set() -> dict[dk.Instance, int]:
    """Twelve generated instances, each with the cost that the block search finds."""
    # Half have loose due dates, where methods differ most.
    due_dates = [(0.3, 0.25)] * 3 + [(0.6, 0.25), (0.6, 0.75), (0.9, 0.75)]
    seeds = itertools.count(101)
    best = {}
    for (tau, R), eta in itertools.product(due_dates, (0.25, 0.75)):
        cost = 0
        while cost < 1000:  # a gap to a smaller cost is mostly noise
            instance = dk.generate(60, tau=tau, R=R, eta=eta, seed=next(seeds))
            cost = dk.solve(instance, local_search="blocks", evaluations=5_000_000, seed=1).cost
        best[instance] = cost
    return best


def mean_gap(options: Options, **how: Any) -> float:
    best = {instance.name: cost for instance, cost in training_set().items()}
    results = campaign.run(training_set(), options, progress=False, **how)
    return float(100 * (results["cost"] / results["instance"].map(best) - 1).mean())


def rounded(options: Options) -> Options:
    """To two digits, which a reader can type."""
    return {name: float(f"{x:.2g}") if isinstance(x, float) else x for name, x in options.items()}


def tune(fixed: Options, ranges: Options, **how: Any) -> Options:
    if not ranges:
        return {}
    study = optuna.create_study(sampler=optuna.samplers.TPESampler(n_startup_trials=8, seed=1))
    for _ in range(TRIALS):
        trial = study.ask(ranges)
        study.tell(trial, mean_gap(fixed | rounded(trial.params), runs=1, **how))
    leaders = sorted(study.trials, key=lambda trial: trial.value)[:FINALISTS]
    finalists = [{}, *(rounded(trial.params) for trial in leaders)]
    return min(finalists, key=lambda tuned: mean_gap(fixed | tuned, runs=2, first_seed=2, **how))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("race", choices=RACES)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--workers", type=int)
    asked = parser.parse_args()
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    asked.folder.mkdir(parents=True, exist_ok=True)
    file, rules = RACES[asked.race]
    for label, (fixed, ranges) in METHODS.items():
        trials = asked.folder / f"{asked.race} {label}.csv"
        tuned = tune(rules | fixed, ranges, out=trials, workers=asked.workers)
        print(f"{label}: {tuned or 'the defaults'}", flush=True)
        entry = rules | fixed | tuned | {"label": f"tuned {label}"}
        campaign.run("cicirello", entry, runs=3, out=asked.folder / file, workers=asked.workers)


if __name__ == "__main__":
    main()
