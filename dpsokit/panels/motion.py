"""Panels in which particles move."""

from typing import Any

from .. import classic
from ..catalogue.names import load
from ..geometry import plane, runs
from ..metric import UPDATES
from ..problems.instance import Instance
from ..solver.solve import solve
from .base import Drag, Panel, View
from .controls import button, choice, seed_controls, slider

_PRESETS = {
    "Stable": (0.7, 1.5, 1.5),
    "The paper's": (1.0, 1.5, 2.0),
    "Loners": (0.7, 1.5, 0.0),
    "Hasty": (0.1, 0.0, 1.0),
}


def classic_pso() -> Panel:
    """Classic PSO on a landscape, beside a map of the settings under which it settles."""
    w, c1, c2 = slider("w", 0.7, 1.2, 0.01), slider("c1", 1.5, 4, 0.01), slider("c2", 1.5, 4, 0.01)
    controls = {"w": w, "c1": c1, "c2": c2} | seed_controls(8)
    controls |= {name: button(name, 105) for name in _PRESETS}
    share = 0.5  # of c1 in the sum, which a drag through 0 must not lose

    def draw() -> View:
        seed = controls["seed"].value
        flight = classic.fly(w.value, c1.value, c2.value, seed=seed, per_coordinate=True)
        settings = plane.stability(w.value, c1.value + c2.value)
        spread = plane.spread(flight)
        steps = range(len(flight.positions))
        frames = [[plane.landscape(flight, k), settings, spread.with_cursor(k)] for k in steps]
        return View(frames, interval=300)

    def choose(*values: float) -> None:
        w.value, c1.value, c2.value = (round(value, 2) for value in values)

    def move(drag: Drag) -> None:
        nonlocal share
        pull = c1.value + c2.value
        if pull > 1:
            share = c1.value / pull
        x, y = drag.x, drag.y
        if drag.step:
            x, y = pull + 0.1 * drag.step[0], w.value + 0.05 * drag.step[1]
        x = min(max(x, 0), 6)
        choose(y, share * x, (1 - share) * x)

    panel = Panel(draw, controls, [["w", "c1", "c2"], [*_PRESETS, "new", "seed"]])
    panel.with_steps("step")
    panel.on_drag(move)
    for name, values in _PRESETS.items():
        panel.on(name, choose, *values)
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
