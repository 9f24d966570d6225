"""Sliders for an algorithm's options, over several seeds at once."""

import functools
import statistics
from typing import Any

import numpy as np

from .._support.display import as_html, number
from ..algorithms.table import BUILT_IN, TOPOLOGIES, TRAILS, BuiltIn
from ..catalogue.names import load
from ..catalogue.references import reference
from ..engine.result import Result
from ..engine.starts import MAX_CELLS
from ..geometry import runs, sequences, tours
from ..geometry.model import HALF, Drawing
from ..geometry.schedules import gantt
from ..metric import UPDATES
from ..problems.instance import Instance
from ..problems.problem import Problem
from ..problems.rules import atcs
from ..problems.tour import Tour
from ..problems.traits import traits_of
from ..solver.settings import Algorithm, Settings, defaults_of, name_of
from ..solver.solve import solve
from .base import Panel, Score, View
from .controls import button, choice, counter, seed_box, slider, sliders_for

SEEDS = 7

# Short enough to follow a slider. A compiled local search makes evaluations cheap, and needs more.
_BUDGETS = {"plain": 3_000, "compiled": 100_000}
# For each slider, its highest value and its step.
_SLIDERS = {
    "w": (2, 0.05), "c1": (4, 0.05), "c2": (4, 0.05), "sigma": (20, 0.5),
    "alpha": (3, 0.1), "beta": (8, 0.1), "rho": (1, 0.01),
    "heat": (1, 0.01), "cooling": (1, 0.01), "crossover": (1, 0.05), "mutation": (1, 0.05),
}  # fmt: skip
_MENUS = {"update": UPDATES, "topology": TOPOLOGIES, "trails": TRAILS}
_ITEMS = {Instance: "jobs", Tour: "cities"}


def playground(
    instance: Instance | Problem | None = None, algorithm: Algorithm | None = None
) -> Panel:
    """Sliders for the options of an algorithm, with seven runs of each setting.

    Args:
        instance: An `Instance`, `Tour` or `Problem` of your own, to add to the menu.
        algorithm: The one to open on. A function of your own gets a slider for each numeric option.
    """
    if callable(instance):
        instance, algorithm = None, instance
    mine = Settings.of({"algorithm": algorithm or "dpso"})
    entries = {mine.name: mine.built_in or BuiltIn(mine.function)} | BUILT_IN
    built_in = [load(name) for name in ("workshop", "paint", "own_1", "own_6", "own_11")]
    menu: list[Any] = built_in if instance is None else [instance, *built_in]
    kinds = [traits_of(problem) for problem in menu]
    titles = [(f"{p.name} ({p.n} {_ITEMS.get(type(p), 'items')})", k) for k, p in enumerate(menu)]
    own = {name: slider(name, 0, high, step) for name, (high, step) in _SLIDERS.items()}
    own = {"m": counter("m", 30, 2, 200), **own, "chains": counter("chains", 1, 1, 30)}
    own |= {name: choice(name, choices) for name, choices in _MENUS.items()}
    # A function's sliders are apart from ours, even where an option has the same name.
    theirs = sliders_for(mine.options) if not mine.built_in else {}
    controls = own | {f"my {name}": control for name, control in theirs.items()}
    controls |= {
        "algorithm": choice("algorithm", list(entries)),
        "instance": choice("instance", titles),
        "local_search": choice("local search", ["none"]),
        "starts": choice("starts", [("near the rules", ""), ("random", "random")]),
        "seed": seed_box("first seed"),
        "restart": button("Start again"),
        "reset": button("Paper's values"),
        "pin": button("Pin these runs", button_style="primary"),
        "unpin": button("Unpin", disabled=True),
    }
    method, search = controls["algorithm"], controls["local_search"]
    groups: dict[str, list[Result]] = {}  # "these runs", and perhaps "pinned"

    @functools.cache
    def axes(index: int, starts: str | None) -> tuple[Any, tuple[float, float], float]:
        """The known cost, and the ranges of cost and time. No slider moves these axes."""
        problem, known = menu[index], reference(menu[index])
        first = [solve(problem, m=30, iterations=0, starts=starts, seed=k) for k in range(SEEDS)]
        effort = 10**6 if kinds[index].compiled else 20_000
        floor = known.cost if known else solve(problem, evaluations=effort, seed=0).cost
        top = statistics.median(run.cost for run in first)
        room = top + 0.15 * abs(top) - floor or 1
        timed = first if isinstance(problem, Instance) else []
        horizon = max((run.schedule.slots[-1].end for run in timed), default=0)
        return known, (floor - 0.06 * room, floor + room), 1.05 * horizon

    @functools.cache
    def yardsticks(index: int, starts: str | None) -> dict[str, float]:
        """What can be had with no search: by a rule, and by spending the budget on starts."""
        problem = menu[index]
        m = _BUDGETS["plain"]
        found = {"ATCS alone": problem.cost(atcs(problem))} if kinds[index].rules else {}
        if m * problem.n <= MAX_CELLS:
            options: dict[str, Any] = {"m": m, "iterations": 0, "starts": starts, "history": "none"}
            costs = [solve(problem, seed=1000 + k, **options).cost for k in range(2 * SEEDS + 1)]
            found[f"{m:,} starts, no move"] = statistics.median(costs)
        return {name: cost for name, cost in found.items() if np.isfinite(float(cost))}

    def sliders() -> dict[str, Any]:
        """Those of the chosen algorithm, by option."""
        if method.value not in BUILT_IN:
            return theirs
        taken = defaults_of(entries[method.value].function)
        return {name: own[name] for name in taken if name in own}

    def draw() -> View:
        index = controls["instance"].value
        problem, kind = menu[index], kinds[index]
        options: dict[str, Any] = {} if method.value == "dpso" else {"algorithm": method.value}
        for name, control in sliders().items():
            is_real = isinstance(control.value, float)
            options[name] = float(f"{control.value:.9g}") if is_real else control.value
        if kind.heuristic == "none" and method.value == "aco":
            del options["beta"]
        budget = _BUDGETS["compiled" if search.value in kind.compiled_searches else "plain"]
        if method.value == "sa":
            options["moves"] = budget // 100
        options |= {"local_search": search.value, "evaluations": budget}
        starts = controls["starts"].value or None
        options |= {"starts": starts} if starts else {}
        arguments = ", ".join(f"{name}={value!r}" for name, value in options.items())
        if method.value not in BUILT_IN:
            arguments = arguments.replace(repr(method.value), name_of(algorithm), 1)
            options["algorithm"] = algorithm
        results = [solve(problem, seed=controls["seed"].value + k, **options) for k in range(SEEDS)]
        groups["these runs"] = results

        known, costs, horizon = axes(index, starts)
        levels = yardsticks(index, starts)
        best = min(results, key=lambda run: run.cost)
        optimum = known.cost if known and known.proven else None
        curves = runs.convergence(runs.traces(groups, "best"), optimum, True, levels)
        spread = runs.diversity(groups, each=True)
        median = statistics.median(run.cost for run in results)
        if np.isfinite([*costs, float(median)]).all():  # it grows only to show the median
            highest = max([median, *levels.values()])
            curves.ylim = costs[0], max(costs[1], costs[0] + 1.1 * (highest - costs[0]))
        spread.ylim = (0, 0.4 * problem.n)
        for chart in (curves, spread):
            chart.xlim = (0, 1.02 * options["evaluations"])
            chart.width, chart.height = HALF, 260
            chart.glide = 0

        verdict = f"Median of {SEEDS} seeds"
        if known and known.cost:
            verdict += f", {100 * (median / known.cost - 1):.1f} % above the {known.kind}"
        marks = (f"{name} {'✓' if median < cost else '✗'}" for name, cost in levels.items())
        verdict += f".\nBeats: {'; '.join(marks)}" if levels else ""
        score = Score(number(round(median, 2)), verdict, median == optimum)
        text = ""
        if "pinned" in groups:
            median = statistics.median(run.cost for run in groups["pinned"])
            score = score._replace(label=f"{verdict}. Pinned: {number(round(median, 2))}")
            text = f"Pinned: {as_html(groups['pinned'][0].label)}.<br>"
        source = "instance" if problem is instance else f"dk.load({problem.name!r})"
        call = f"dk.solve({source}, {arguments}, seed={best.seed})"
        text += f"The best run (iterations: {best.iterations:,}) is <code>{as_html(call)}</code>"
        return View([[curves, spread, _answer(best, horizon)]], text, score=score)

    def pin(keep: bool) -> None:
        groups.pop("pinned", None)
        if keep:
            groups["pinned"] = groups["these runs"]
        controls["unpin"].disabled = not keep

    def offer_searches() -> None:
        need = entries[method.value].local_search
        before = search.value
        offered = ["none", *(kinds[controls["instance"].value].compiled_searches or ["paper"])]
        search.options = offered
        search.value = before if before in offered and need != "unused" else "none"
        if need == "needed" and search.value == "none":
            search.value = offered[1]
        search.disabled = need == "unused"

    def reset(kept: str = "") -> None:
        """Show the chosen algorithm's options, at their defaults."""
        defaults = defaults_of(entries[method.value].function)
        for control in (*own.values(), *theirs.values()):
            control.layout.display = None if control in sliders().values() else "none"
        for name, control in sliders().items():
            if name != kept:
                control.value = defaults[name]
        from_paper = method.value == "dpso"
        controls["reset"].description = "Paper's values" if from_paper else "Defaults"
        offer_searches()

    def restart() -> None:
        reset()
        own["m"].value = 30

    def change_instance() -> None:
        pin(False)  # costs on two instances cannot be compared
        offer_searches()

    names = [*own, *(f"my {name}" for name in theirs)]
    rows = [
        ["algorithm", "instance", "local_search", "starts", "seed"],
        [*names, "restart", "reset", "pin", "unpin"],
    ]
    panel = Panel(draw, controls, rows)
    reset(kept="m")
    panel.on("reset", reset)
    panel.on("algorithm", reset, "m")
    panel.on("pin", pin, True)
    panel.on("unpin", pin, False)
    panel.on("instance", change_instance)
    panel.on("starts", pin, False)
    panel.on("restart", restart)
    return panel.watch(*names, "local_search", "seed")


def _answer(best: Result, horizon: float) -> Drawing:
    problem = best.problem
    title = f"Best of {SEEDS} seeds"
    if isinstance(problem, Instance):
        return gantt(best.schedule, title, 290, horizon)
    title += f": cost {number(round(best.cost, 2))}"
    if isinstance(problem, Tour):
        return tours.round_trip(title, tours.places_of(problem), best.sequence)
    drawing = sequences.rows(title, {"": best.sequence})
    drawing.layers[0].drag = False
    return drawing
