"""Panels for part two: news spreading among particles, and trails forming among ants."""

import math
from dataclasses import replace

import numpy as np

from ..algorithms.table import TOPOLOGIES
from ..catalogue.names import load
from ..display import number
from ..drawings import sharing
from ..drawings.model import INK, SERIES, Drawing, Layer, curve
from ..drawings.plane import cursor
from ..metric import Sequence
from ..problem import Problem
from ..solver.swarm import Swarm
from .base import Panel, View
from .controls import button, choice, seed_box, slider

_WORKSHOP_OPTIMUM = Sequence(
    [7, 4, 12, 10, 2, 15, 9, 5, 11, 1, 13, 14, 3, 8, 6]
)  # a test checks it; the exact solver would take a second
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
    optimum, links = (
        workshop.cost(_WORKSHOP_OPTIMUM),
        {t: sharing.network(t, m) for t in TOPOLOGIES},
    )
    start = choice("start", ["one particle knows the optimum", "an ordinary search"], 300)
    controls = {"start": start, "new": button("New seed", 100), "seed": seed_box()}

    def personal_costs(topology: str) -> list[list[float]]:
        options = {"m": m, "local_search": "none", "seed": controls["seed"].value}
        if start.index == 0:
            options["starts"] = [_WORKSHOP_OPTIMUM, *Swarm(workshop, **options).positions[1:]]
        swarm, costs, known = (
            Swarm(workshop, topology=topology, history="none", **options),
            [],
            dict[Sequence, float](),
        )
        for _ in range(101 if start.index else 41):
            bests = swarm.personal_bests
            known |= {p: workshop.cost(p) for p in set(bests) - known.keys()}
            costs.append([known[p] for p in bests])
            swarm.step()
        return costs

    def draw() -> View:
        costs = {topology: np.array(personal_costs(topology)) for topology in TOPOLOGIES}
        steps, worst = np.arange(len(costs["ring"])), np.median(costs["ring"][0])
        measure, name = (np.min, "best") if start.index else (np.median, "median personal best")
        lines = [
            Layer(
                "curves",
                curve(steps, measure(rows, axis=1)),
                colour,
                2.2,
                style=style,
                label=topology,
            )
            for (topology, rows), colour, style in zip(
                costs.items(), SERIES, ("", "dashed"), strict=False
            )
        ]
        lines.append(
            Layer(
                "curves", [[0, optimum, steps[-1], optimum]], INK, style="dotted", label="optimum"
            )
        )
        room = measure(costs["ring"][0]) - optimum
        ends = "; ".join(f"{t} ends at {number(measure(rows[-1]))}" for t, rows in costs.items())
        chart = Drawing(
            f"The {name}",
            f"The {name}: {ends}.",
            (0, steps[-1]),
            (optimum - 0.08 * room - 1, optimum + 1.1 * room + 1),
            lines,
            "iteration",
            "cost",
            height=200,
        )
        return View(
            [
                [
                    *(
                        sharing.news(t, links[t], costs[t][k].tolist(), optimum, worst)
                        for t in TOPOLOGIES
                    ),
                    replace(chart, layers=[*lines, cursor(k, chart)]),
                ]
                for k in steps.tolist()
            ],
            interval=150 if start.index else 300,
        )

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
        options |= {
            "algorithm": "aco",
            "local_search": "none",
            "history": "none",
            "seed": controls["seed"].value,
        }
        line, salesman, frames = (
            Swarm(paint, trails=trails.value, **options),
            Swarm(tour, **options),
            [],
        )
        for iteration in range(0, 81, 2):
            title = f"Iteration {iteration}, paint line: best {number(line.best_cost)}"
            table = sharing.trail_table(
                title,
                line.shown["trails"],
                paint.job_names,
                line.best_sequence,
                trails.value == "places",
            )
            title = f"Tour, with no heuristic: best {salesman.best_cost:.0f}"
            frames.append(
                [
                    table,
                    sharing.trail_map(
                        title, salesman.shown["trails"], _STOPS, salesman.best_sequence
                    ),
                ]
            )
            for swarm in (line, salesman) * 2:
                swarm.step()
        return View(frames)

    return _with_seeds(Panel(draw, controls, [sliders, ["trails", "new", "seed"]]))
