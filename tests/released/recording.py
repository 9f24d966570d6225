"""What release 9d641be did, for later ones to match. It uses the public interface alone.

Run under that release, `python tests/released/recording.py` writes the files beside it.
"""

import hashlib
import itertools
import json
from pathlib import Path

import dpsokit as dk
from dpsokit import campaign, classic

HERE = Path(__file__).parent


def reversal(sequence, cost, rng):
    i, j = sorted(rng.sample(range(len(sequence) + 1), 2))
    return sequence[:i] + sequence[i:j][::-1] + sequence[j:]


def jumps(order):
    return sum(abs(a - b) * (a % 3 + 0.5) for a, b in itertools.pairwise(order))


PAINT = dk.load("paint")
AWKWARD = dk.Instance(
    PAINT.processing_times / 8, PAINT.due_dates / 4 - 19.5, PAINT.weights / 10, PAINT.setups,
    PAINT.initial_setups, name="awkward",
    job_names=["=1+1", "<b>", "Bäckerei", "'=a", "start", "007", "-5", 'é, "ß"'],
)  # fmt: skip
PROBLEMS = {
    "workshop": dk.load("workshop"),
    "own_6": dk.load("own_6"),
    "decimals": AWKWARD,
    "reaches 0": dk.generate(30, tau=0.1, R=0.75),
    "ties": dk.Instance([1] * 9, [3, 3, 3, 3, 5, 5, 5, 5, 5]),
    "function": dk.Problem(10, jumps),
}
SAVED = {"awkward.csv": AWKWARD, "awkward.xlsx": AWKWARD, "w.instance": PROBLEMS["workshop"]}
METHODS = {
    "dpso": {},
    "printed": {"update": "printed", "w": 0.4, "c1": 1, "c2": 1.25},
    "rps": {"algorithm": "rps", "sigma": 2.5},
    "ils": {"algorithm": "ils"},
}
SEARCHES = {"paper": "paper", "blocks": "blocks", "none": "none", "own": reversal}
CAMPAIGN = [
    {"w": 0.1 + 0.2, "evaluations": 2000},
    {"algorithm": "rps", "sigma": 4, "m": 9, "iterations": 3},
    {"algorithm": "ils", "local_search": "blocks", "seconds": 0.01},
    {"update": "printed", "local_search": "none", "target": 30_000, "evaluations": 500},
]


def cases():
    for (name, problem), method, search in itertools.product(PROBLEMS.items(), METHODS, SEARCHES):
        if (method, search) == ("ils", "none") or (name, search) == ("function", "blocks"):
            continue
        whole = 997 if search in ("none", "own") else 5003 if name == "function" else 300_007
        limits = {
            "whole": {"evaluations": whole, "m": 12},
            "short": {"evaluations": 7, "m": 12},
            "starts": {"iterations": 2, "m": 5, "starts": [range(problem.n, 0, -1)]},
        }
        for seed, (kind, limit) in enumerate(limits.items(), start=len(name)):
            options = METHODS[method] | limit | {"local_search": SEARCHES[search], "seed": seed}
            yield f"{name}, {method}, {search}, {kind}", problem, options


def digest(thing):
    return hashlib.sha256(json.dumps(thing).encode()).hexdigest()[:12]


def summary(result):
    history = [
        (r.iteration, r.evaluations, r.best, f"{r.mean:.9g}", r.diversity, r.positions.tolist())
        for r in result.history
    ]
    counts = result.cost, result.evaluations, result.iterations, result.stop_reason
    return [*counts, digest([result.sequence, history])]


def outcome(problem, options):
    swarm = dk.Swarm(problem, history="full", **options)
    result = swarm.run()
    inside = [swarm.costs, swarm.personal_bests, [str(v) for v in swarm.velocities]]
    return [result.label, digest(inside), *summary(result)]


def flight():
    return classic.fly().positions[-1].round(9).tolist()


if __name__ == "__main__":
    runs = {name: outcome(problem, options) for name, problem, options in cases()}
    lines = (f"{json.dumps(k)}: {json.dumps(v)}" for k, v in (runs | {"flight": flight()}).items())
    (HERE / "runs.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    for name, instance in SAVED.items():
        dk.save(instance, HERE / "files" / name)
    campaign.run(["paint", "workshop"], CAMPAIGN, runs=2, out=HERE / "files" / "format-1.csv")
