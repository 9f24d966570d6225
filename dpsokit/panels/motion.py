"""Panels in which particles move."""

import functools
from dataclasses import replace
from typing import Any

from .. import classic
from ..catalogue.names import load
from ..geometry import plane, runs
from ..metric import UPDATES
from ..problems.instance import Instance
from ..solver.solve import solve
from .base import Drag, Panel, View
from .controls import button, choice, seed_box, slider

_PRESETS = {
    "Stable": (0.7, 1.5, 1.5),
    "The paper's": (1.0, 1.5, 2.0),
    "Loners": (0.7, 1.5, 0.0),
    "Hasty": (0.1, 0.0, 1.0),
}


def classic_pso() -> Panel:
    """Classic PSO on a landscape, beside a map of the settings under which it settles."""
    w, c1, c2 = slider("w", 0.7, 1.2, 0.01), slider("c1", 1.5, 4, 0.01), slider("c2", 1.5, 4, 0.01)
    seed = seed_box(value=8)
    controls = {"w": w, "c1": c1, "c2": c2, "seed": seed, "new": button("New seed", 100)}
    controls |= {name: button(name, 105) for name in _PRESETS}
    share = 0.5  # of c1 in the sum, which a drag through 0 must not lose

    def draw() -> View:
        flight = classic.fly(w.value, c1.value, c2.value, seed=seed.value, per_coordinate=True)
        spread, settings = plane.spread(flight), plane.stability(w.value, c1.value + c2.value)
        return View(
            [
                [
                    plane.landscape(flight, step),
                    settings,
                    replace(spread, layers=[*spread.layers, plane.cursor(step, spread)]),
                ]
                for step in range(len(flight.positions))
            ],
            interval=300,
        )

    def move(drag: Drag) -> None:
        nonlocal share
        pull = c1.value + c2.value
        share = c1.value / pull if pull > 1 else share
        x, y = (
            (pull + 0.1 * drag.step[0], w.value + 0.05 * drag.step[1]) if drag.step else drag[2:4]
        )
        x = min(max(x, 0), 6)
        w.value, c1.value, c2.value = (round(value, 2) for value in (y, share * x, (1 - share) * x))

    def preset(values: tuple[float, ...]) -> None:
        w.value, c1.value, c2.value = values

    panel = Panel(draw, controls, [["w", "c1", "c2"], [*_PRESETS, "new", "seed"]])
    panel.with_steps("step")
    panel.on_drag(move)
    panel.on("new", lambda: setattr(seed, "value", seed.value + 1))
    for name, values in _PRESETS.items():
        panel.on(name, functools.partial(preset, values))
    return panel.watch("w", "c1", "c2", "seed")


def swarm_in_motion(instance: Instance | None = None, **options: Any) -> Panel:
    """Play a run, iteration by iteration.

    Args:
        instance: By default, "workshop".
        **options: For `solve`.
    """
    problem = instance or load("workshop")
    options = {"m": 30, "iterations": 60, "local_search": "none", "seed": 1, **options}
    update = choice("update", UPDATES)
    update.value = options.pop("update", UPDATES[0])
    update.disabled = options.get("algorithm", "dpso") != "dpso"

    def draw() -> View:
        chosen = {} if update.disabled else {"update": update.value}
        result = solve(problem, history="full", **options | chosen)
        count = len(result.history)
        return View(runs.swarm(result, [*range(0, count - 1, 1 + count // 300), count - 1]))

    panel = Panel(draw, {"update": update}, [["update"]])
    panel.with_steps("frame")
    return panel.watch("update")
