"""Panels for part two: news spreading among particles, and trails forming among ants."""

import functools
import math
from dataclasses import replace

import numpy as np

from .._support.display import number
from ..algorithms.table import TOPOLOGIES
from ..catalogue.names import load
from ..geometry import runs, sharing
from ..geometry.plane import cursor
from ..metric import Sequence
from ..problems.problem import Problem
from ..solver.solve import solve
from ..solver.swarm import Swarm
from .base import Panel, View
from .controls import button, choice, seed_box, slider

_STOPS = np.array(
    [[5, 78, 41, 96, 22, 60, 8, 83, 35, 57, 99, 28], [12, 90, 48, 8, 95, 5, 56, 38, 20, 70, 66, 70]]
).T


def _with_seeds(panel: Panel) -> Panel:
    seed = panel.controls["seed"]
    panel.with_steps("step")
    panel.on("new", lambda: setattr(seed, "value", seed.value + 1))
    return panel.watch(
        *(name for name in panel.controls if name not in ("new", "step", "back", "forward"))
    )


def good_news() -> Panel:
    """A global swarm and a ring side by side, each particle coloured by its personal best."""
    workshop, m = load("workshop"), 24
    news = solve(workshop, evaluations=300_000, seed=1)
    links = {topology: sharing.network(topology, m) for topology in TOPOLOGIES}
    start = choice("start", ["one particle has good news", "an ordinary search"], 300)
    controls = {"start": start, "new": button("New seed", 100), "seed": seed_box()}

    def personal_costs(topology: str) -> np.ndarray:
        options = {"m": m, "local_search": "none", "seed": controls["seed"].value}
        if start.index == 0:
            options["starts"] = [news.sequence, *Swarm(workshop, **options).positions[1:]]
        swarm = Swarm(workshop, topology=topology, history="none", **options)
        cost, rows = functools.cache(workshop.cost), []
        for _ in range(101 if start.index else 41):
            rows.append(list(map(cost, swarm.personal_bests)))
            swarm.step()
        return np.array(rows)

    def draw() -> View:
        costs = {topology: personal_costs(topology) for topology in TOPOLOGIES}
        measure, name = (np.min, "best") if start.index else (np.median, "median personal best")
        lines = {topology: measure(rows, axis=1) for topology, rows in costs.items()}
        chart = runs.lines(lines, f"The {name}", "iteration", "cost", floor=news.cost)
        chart.height, worst = 200, np.median(costs["ring"][0])
        frames = [
            [
                *(sharing.news(t, links[t], costs[t][k].tolist(), news.cost, worst) for t in costs),
                replace(chart, layers=[*chart.layers, cursor(k, chart)]),
            ]
            for k in range(len(lines["ring"]))
        ]
        return View(frames, interval=150 if start.index else 300)

    return _with_seeds(Panel(draw, controls, [list(controls)]))


def _tour_length(order: Sequence) -> float:
    stops = _STOPS[np.array(order) - 1].tolist()
    return round(sum(map(math.dist, stops, stops[1:] + stops[:1])), 1)


def colony() -> Panel:
    """Trails as they form, on the paint line and on a tour, with sliders for the colony."""
    paint, tour = load("paint"), Problem(len(_STOPS), _tour_length)
    sliders = {
        "alpha": slider("alpha", 1, 3, 0.1),
        "beta": slider("beta", 2, 6, 0.1),
        "rho": slider("rho", 0.1, 1, 0.01),
    }
    trails = choice("trails on the paint line", ["links", "places"], 250)
    controls = sliders | {"trails": trails, "new": button("New seed", 100), "seed": seed_box()}

    def draw() -> View:
        options = {name: control.value for name, control in sliders.items()}
        options |= {"algorithm": "aco", "local_search": "none", "seed": controls["seed"].value}
        line, salesman = Swarm(paint, trails=trails.value, **options), Swarm(tour, **options)
        frames, by_place = [], trails.value == "places"
        for iteration in range(0, 81, 2):
            title = f"Iteration {iteration}, paint line: best {number(line.best_cost)}"
            trail, best = line.shown["trails"], line.best_sequence
            table = sharing.trail_table(title, trail, paint.job_names, best, by_place)
            title = f"Tour, with no heuristic: best {salesman.best_cost:.0f}"
            trail, best = salesman.shown["trails"], salesman.best_sequence
            frames.append([table, sharing.trail_map(title, trail, _STOPS, best)])
            for swarm in (line, salesman) * 2:
                swarm.step()
        return View(frames)

    return _with_seeds(Panel(draw, controls, [sliders, ["trails", "new", "seed"]]))
