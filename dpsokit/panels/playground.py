"""Sliders for an algorithm's options, over several seeds at once."""

import functools
import statistics
from typing import Any

from .._support.display import as_html, number
from ..algorithms.table import BUILT_IN, TOPOLOGIES, TRAILS
from ..catalogue.names import load
from ..catalogue.references import reference
from ..engine.result import Result
from ..geometry import runs
from ..geometry.model import HALF
from ..geometry.schedules import gantt
from ..metric import UPDATES
from ..problems.instance import Instance
from ..solver.settings import defaults_of
from ..solver.solve import solve
from .base import Panel, View
from .controls import button, choice, counter, seed_box, slider

SEEDS = 7

# Short enough to follow a slider. A local search makes each evaluation cheaper, and needs more.
_BUDGETS = {"none": 3_000, "paper": 100_000, "blocks": 100_000}
# For each slider, its highest value and its step.
_SLIDERS = {
    "w": (2, 0.05), "c1": (4, 0.05), "c2": (4, 0.05), "sigma": (20, 0.5),
    "alpha": (3, 0.1), "beta": (8, 0.1), "rho": (1, 0.01),
    "heat": (1, 0.01), "cooling": (1, 0.01), "crossover": (1, 0.05), "mutation": (1, 0.05),
}  # fmt: skip
_MENUS = {"update": UPDATES, "topology": TOPOLOGIES, "trails": TRAILS}


def playground(instance: Instance | None = None) -> Panel:
    """Sliders for the options of any built-in algorithm, with seven runs of each setting.

    Args:
        instance: One of your own, to add to the menu.
    """
    built_in = [load(name) for name in ("workshop", "paint", "own_1", "own_6", "own_11")]
    menu = built_in if instance is None else [instance, *built_in]
    titles = [(f"{problem.name} ({problem.n} jobs)", k) for k, problem in enumerate(menu)]
    own = {name: slider(name, 0, high, step, 370) for name, (high, step) in _SLIDERS.items()}
    own = {"m": counter("m", 30, 2, 200, 370), **own, "chains": counter("chains", 1, 1, 30, 370)}
    own |= {name: choice(name, choices, 165) for name, choices in _MENUS.items()}
    controls = own | {
        "algorithm": choice("algorithm", list(BUILT_IN), 150),
        "instance": choice("instance", titles, 235),
        "local_search": choice("local search", list(_BUDGETS), 180),
        "seed": seed_box("first seed"),
        "reset": button("Paper's values", 130),
        "pin": button("Pin these runs", 130, button_style="primary"),
        "unpin": button("Unpin", disabled=True),
    }
    algorithm, search = controls["algorithm"], controls["local_search"]
    groups: dict[str, list[Result]] = {}  # "these runs", and perhaps "pinned"

    @functools.cache
    def yardsticks(index: int) -> tuple[Any, tuple[float, float], float]:
        """The known cost, and the ranges of cost and time. No slider moves these axes."""
        problem, known = menu[index], reference(menu[index])
        starts = [solve(problem, m=30, iterations=0, seed=seed) for seed in range(SEEDS)]
        floor = known.cost if known else solve(problem, evaluations=10**6, seed=0).cost
        room = 1.15 * statistics.median(run.cost for run in starts) - floor or 1
        horizon = max(run.schedule.slots[-1].end for run in starts)
        return known, (floor - 0.06 * room, floor + room), 1.05 * horizon

    def draw() -> View:
        problem = menu[controls["instance"].value]
        taken = defaults_of(BUILT_IN[algorithm.value].function)
        values = {name: own[name].value for name in taken if name in own}
        options = {} if algorithm.value == "dpso" else {"algorithm": algorithm.value}
        options |= {k: round(value, 2) if k in _SLIDERS else value for k, value in values.items()}
        if "moves" in taken:
            options["moves"] = _BUDGETS[search.value] // 100
        options |= {"local_search": search.value, "evaluations": _BUDGETS[search.value]}
        results = [solve(problem, seed=controls["seed"].value + k, **options) for k in range(SEEDS)]
        groups["these runs"] = results

        known, costs, horizon = yardsticks(controls["instance"].value)
        best = min(results, key=lambda run: run.cost)
        curves = runs.convergence(groups, known.cost if known and known.proven else None, each=True)
        spread = runs.diversity(groups, each=True)
        curves.ylim, spread.ylim = costs, (0, 0.4 * problem.n)
        for chart in (curves, spread):
            chart.xlim = (0, 1.02 * options["evaluations"])
            chart.width, chart.height = HALF, 260
            chart.glide = 0
        schedule = gantt(best.schedule, f"Best of {SEEDS} seeds", 290, horizon)

        median = statistics.median(run.cost for run in results)
        verdict = f"Median of {SEEDS} seeds: <b>{number(median)}</b>"
        if known and known.cost:
            verdict += f", {100 * (median / known.cost - 1):.1f} % above the {known.kind}"
        verdict += f" (iterations: {best.iterations:,})"
        if "pinned" in groups:
            median = statistics.median(run.cost for run in groups["pinned"])
            verdict += f".<br>Pinned: <b>{number(median)}</b>, with {groups['pinned'][0].label}"
        source = "instance" if problem is instance else f"dk.load({problem.name!r})"
        arguments = ", ".join(f"{name}={value!r}" for name, value in options.items())
        call = f"dk.solve({source}, {arguments}, seed={best.seed})"
        verdict += f".<br>The schedule is from <code>{as_html(call)}</code>"
        return View([[curves, spread, schedule]], verdict)

    def pin(keep: bool) -> None:
        groups.pop("pinned", None)
        if keep:
            groups["pinned"] = groups["these runs"]
        controls["unpin"].disabled = not keep

    def reset(kept: str = "") -> None:
        """Show the chosen algorithm's options, at their defaults."""
        entry = BUILT_IN[algorithm.value]
        defaults = defaults_of(entry.function)
        for name, control in own.items():
            control.layout.display = None if name in defaults else "none"
            if name in defaults and name != kept:
                control.value = defaults[name]
        from_paper = algorithm.value == "dpso"
        controls["reset"].description = "Paper's values" if from_paper else "Defaults"
        search.disabled = entry.local_search == "unused"
        if search.disabled:
            search.value = "none"
        elif entry.local_search == "needed" and search.value == "none":
            search.value = "paper"

    rows = [["algorithm", "instance", "local_search", "seed"], [*own, "reset", "pin", "unpin"]]
    panel = Panel(draw, controls, rows)
    reset(kept="m")
    panel.on("reset", reset)
    panel.on("algorithm", reset, "m")
    panel.on("pin", pin, True)
    panel.on("unpin", pin, False)
    panel.on("instance", pin, False)  # costs on two instances cannot be compared
    return panel.watch(*own, "local_search", "seed")
