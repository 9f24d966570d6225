"""What release 7e1e0ed did, for later ones to match. It uses the public interface alone.

Run in `tests/` under that release, `python -m released.v0_2.recording` writes the files beside it.
The digests in `format-2.csv` are those of Python 3.11.
"""

import inspect
import itertools
import json
import shutil
from pathlib import Path

from released import recording as first

import dpsokit as dk
from dpsokit import algorithms, campaign, classic, exercises, panels, plots

HERE = Path(__file__).parent

METHODS = {
    "dpso": {"m": 12},
    "ring": {"topology": "ring", "m": 12},
    "rps": {"algorithm": "rps", "m": 12},
    "ils": {"algorithm": "ils", "m": 12, "chains": 3},
    "aco": {"algorithm": "aco", "m": 12},
    "places": {"algorithm": "aco", "m": 9, "trails": "places", "alpha": 2, "rho": 0.3},
    "no trails": {"algorithm": "aco", "m": 9, "trails": "none"},
    "keys": {"algorithm": "keys", "m": 12},
    "ga": {"algorithm": "ga", "m": 12},
    "sa": {"algorithm": "sa", "moves": 100},
}
NAMES = {
    "totals": ["Total", "Sum", "Average"],
    "bars": ["1|2|3|4|5", "a;b;c;d;e", "x\ty"],
    "headers": ["name", "processing_time", "due_date"],
    "numbers": ["3", "0", "1.50"],
}
SAVED = {
    f"{name}.{kind}": dk.Instance(
        [2, 3, 5],
        [4, 9, 7],
        [1, 1, 2],
        [[0, 1, 2], [2, 0, 1], [1, 2, 0]],
        [1, 0, 3],
        job_names=jobs,
    )
    for name, jobs in NAMES.items()
    for kind in ("csv", "xlsx")
}


def cell(name):
    """What a file defines when it is pasted into a notebook."""
    names = {"__name__": "__main__"}
    exec(compile((HERE / name).read_text(encoding="utf-8"), "<cell>", "exec"), names)
    return names


def cases():
    choices = first.PROBLEMS.items(), METHODS, first.SEARCHES
    for (name, problem), method, search in itertools.product(*choices):
        if (method, search) == ("ils", "none") or (name, search) == ("function", "blocks"):
            continue
        if method == "sa" and search != "none":
            continue
        whole = 397 if search in ("none", "own") else 2003 if name == "function" else 100_003
        limits = {
            "whole": {"evaluations": whole},
            "short": {"evaluations": 7},
            "starts": {"iterations": 2, "starts": [range(problem.n, 0, -1)]},
        }
        for seed, (kind, limit) in enumerate(limits.items(), start=len(name)):
            options = METHODS[method] | limit | {"seed": seed}
            options["local_search"] = first.SEARCHES[search]
            yield f"{name}, {method}, {search}, {kind}", problem, options


def flight():
    options = {"w": 0.6, "m": 5, "steps": 9, "seed": 2, "per_coordinate": True, "v_max": 1.5}
    return classic.fly(**options).positions[-1].round(9).tolist()


def interface():
    """Every public name, with the parameters of those that can be called."""
    found = {}
    for module in (dk, algorithms, campaign, classic, exercises, panels, plots):
        for name in module.__all__:
            thing = getattr(module, name)
            classes = thing.__mro__[::-1] if inspect.isclass(thing) else ()
            ours = [kind for kind in classes if kind.__module__.startswith("dpsokit")]
            members = {key: value for kind in ours for key, value in vars(kind).items()}
            things = {name: thing} | {f"{name}.{k}": v for k, v in members.items() if k[0] != "_"}
            for path, member in things.items():
                called = callable(member) and member not in (dk.InputError, dk.Run)
                parameters = list(inspect.signature(member).parameters) if called else []
                found[f"{module.__name__}.{path}"] = parameters
    return found


def write(name, table):
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in table.items())
    (HERE / name).write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    runs = {name: first.outcome(problem, options) for name, problem, options in cases()}
    write("runs.json", runs | {"flight": flight()})
    write("interface.json", interface())
    for name, instance in SAVED.items():
        dk.save(instance, HERE / "files" / name)
    results = HERE / "files" / "format-2.csv"
    campaign.run(["paint", "workshop"], cell("student.txt")["CAMPAIGN"], runs=2, out=results)
    package = Path(dk.__file__).parent
    for name in algorithms.__all__:
        shutil.copy(package / "algorithms" / f"{name}.py", HERE / "pasted" / f"{name}.txt")
    for path in package.parent.glob("notebooks/[0-9]*.ipynb"):
        lesson = json.loads(path.read_bytes())
        lesson["cells"] = [
            part | {"outputs": [], "execution_count": None} if "outputs" in part else part
            for part in lesson["cells"]
            if "outputs" in part or "Show a solution" in part["source"][0]
        ]
        (HERE / "lessons" / path.name).write_text(json.dumps(lesson, indent=1) + "\n")
