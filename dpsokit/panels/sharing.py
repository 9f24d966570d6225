"""Panels for part two: news spreading among particles, and trails forming among ants."""

import functools
from typing import Any

import numpy as np

from .._support.display import number
from ..algorithms.table import TOPOLOGIES
from ..catalogue.names import load
from ..geometry import runs, sharing
from ..problems.tour import Tour
from ..solver.solve import solve
from ..solver.swarm import Swarm
from .base import Panel, View
from .controls import choice, seed_controls, slider

STOPS = np.array(
    [[5, 78, 41, 96, 22, 60, 8, 83, 35, 57, 99, 28], [12, 90, 48, 8, 95, 5, 56, 38, 20, 70, 66, 70]]
).T


def good_news() -> Panel:
    """A global swarm and a ring side by side, each particle coloured by its personal best."""
    workshop = load("workshop")
    m = 24
    news = solve(workshop, evaluations=300_000, seed=1)
    links = {topology: sharing.network(topology, m) for topology in TOPOLOGIES}
    start = choice("start", ["one particle has good news", "an ordinary search"])
    controls = {"start": start} | seed_controls(7)  # a typical one

    def personal_costs(topology: str) -> np.ndarray:
        options = {"m": m, "local_search": "none", "seed": controls["seed"].value}
        if start.index == 0:
            options["starts"] = [news.sequence, *Swarm(workshop, **options).positions[1:]]
        swarm = Swarm(workshop, topology=topology, history="none", **options)
        cost = functools.cache(workshop.cost)
        rows = []
        for _ in range(101 if start.index else 41):
            rows.append(list(map(cost, swarm.personal_bests)))
            swarm.step()
        return np.array(rows)

    def draw() -> View:
        costs = {topology: personal_costs(topology) for topology in TOPOLOGIES}
        measure, name = (np.min, "best") if start.index else (np.median, "median personal best")
        lines = {topology: measure(rows, axis=1) for topology, rows in costs.items()}
        chart = runs.lines(lines, f"The {name}", "iteration", "cost", floor=news.cost)
        chart.height = 200
        worst = np.median(costs["ring"][0])
        frames = []
        for k in range(len(lines["ring"])):
            now = {topology: rows[k].tolist() for topology, rows in costs.items()}
            circles = [sharing.news(t, links[t], now[t], news.cost, worst) for t in TOPOLOGIES]
            frames.append([*circles, chart.with_cursor(k)])
        return View(frames, interval=150 if start.index else 300)

    panel = Panel(draw, controls, [controls])
    panel.with_steps("step")
    return panel.watch("start", "seed")


def colony() -> Panel:
    """Trails as they form, on the paint line and on a tour, with sliders for the colony."""
    paint, tour = load("paint"), Tour(STOPS)
    sliders = {
        "alpha": slider("alpha", 1, 3, 0.1),
        "beta": slider("beta", 2, 6, 0.1),
        "rho": slider("rho", 0.1, 1, 0.01),
    }
    trails = choice("trails on the paint line", ["links", "places"])
    controls = sliders | {"trails": trails} | seed_controls()

    def draw() -> View:
        options: dict[str, Any] = {name: control.value for name, control in sliders.items()}
        options |= {"algorithm": "aco", "local_search": "none", "seed": controls["seed"].value}
        line = Swarm(paint, trails=trails.value, **options)
        options["beta"] = 0  # on the tour, so that the trails' own work shows
        salesman = Swarm(tour, **options)
        by_place = trails.value == "places"
        frames = []
        iterations = list(range(0, 81, 2))
        for iteration in iterations:
            title = f"Iteration {iteration}, paint line: best {number(line.best_cost)}"
            trail, best = line.shown["trails"], line.best_sequence
            table = sharing.trail_table(title, trail, paint.job_names, best, by_place)
            title = f"Tour, with no heuristic: best {salesman.best_cost:.0f}"
            trail, best = salesman.shown["trails"], salesman.best_sequence
            frames.append([table, sharing.trail_map(title, trail, STOPS, best)])
            for swarm in (line, line, salesman, salesman):  # two iterations to a frame
                swarm.step()
        return View(frames, numbers=iterations)

    panel = Panel(draw, controls, [sliders, ["trails", "new", "seed"]])
    panel.with_steps("step")
    return panel.watch(*sliders, "trails", "seed")
