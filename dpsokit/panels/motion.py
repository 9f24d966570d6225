"""Panels in which particles move."""

import functools
from typing import Any

import numpy as np

from .. import classic, plots
from ..catalogue.names import load
from ..engine.result import Result
from ..instance import Instance
from ..metric import UPDATES, Sequence, Velocity
from ..plots.canvas import BLUE, RED, Picture, finish
from ..solver.solve import solve
from .base import Panel, button, choice, counter, player, slider

_PRESETS = {
    "Stable": (0.7, 1.5, 1.5),
    "The paper's": (1.0, 1.5, 2.0),
    "Loners": (0.7, 1.5, 0.0),
    "Hasty": (0.1, 0.0, 1.0),
}


def classic_pso() -> Panel:
    """Classic PSO on a landscape, with play and step."""
    step = counter("step", 0, 0, 60, width=330)
    controls = {
        "w": slider("w", 0.7, 1.2),
        "c1": slider("c1", 1.5, 4),
        "c2": slider("c2", 1.5, 4),
        "play": player(step),
        "step": step,
        "forward": button("Step"),
        **{name: button(name, 110) for name in _PRESETS},
    }
    picture = Picture(3.8)
    left, right = picture.subplots(1, 2)
    right.set_yscale("log")
    right.minorticks_off()

    def draw(_: Picture) -> None:
        flight = classic.fly(
            w=controls["w"].value, c1=controls["c1"].value, c2=controls["c2"].value
        )
        plots.landscape(flight, step.value, left)
        distances = np.linalg.norm(flight.positions - flight.global_bests[:, None], axis=2)
        right.plot(
            np.maximum(np.median(distances, axis=1), 1e-4), color=BLUE, label="median particle"
        )
        right.axvline(step.value, color=RED, linewidth=1, label="now")
        right.set(xlim=(-1, step.max + 1), ylim=(5e-5, 1e4))
        right.set_yticks([1e-4, 0.01, 1, 100, 1e4], ["0.0001", "0.01", "1", "100", "10,000"])
        right.legend(loc="upper right", fontsize=8, frameon=False)
        finish(
            right,
            "Does the swarm settle?",
            "Beside it, the swarm's spread.",
            "step",
            "distance from the global best",
        )

    def preset(values: tuple[float, ...]) -> None:
        controls["w"].value, controls["c1"].value, controls["c2"].value = values

    panel = Panel(
        picture, draw, controls, [["w", "c1", "c2"], _PRESETS, ["play", "step", "forward"]]
    )
    panel.on("forward", lambda: setattr(step, "value", step.value + 1))
    for name, values in _PRESETS.items():
        panel.on(name, functools.partial(preset, values))
    return panel.watch("w", "c1", "c2", "step")


def hops(x: Sequence, v: Velocity, p: Sequence, g: Sequence) -> Panel:
    """One particle's three sums under both update rules, side by side.

    Args:
        x, v, p, g: As for `three_hops`.
    """
    controls = {
        "w": slider("w", 1.0, 2),
        "c1r1": slider("c1·r1", 0.75, 1.5),
        "c2r2": slider("c2·r2", 1.0, 2),
    }
    picture = Picture(3.7)
    sides = dict(zip(("printed", "chained"), picture.subplots(1, 2), strict=True))

    def draw(_: Picture) -> None:
        w, c1r1, c2r2 = (control.value for control in controls.values())
        for update, ax in sides.items():
            plots.hops(x, v, p, g, w, c1r1, c2r2, update, ax)

    return Panel(picture, draw, controls, [controls]).watch(*controls)


def swarm_in_motion(instance: Instance | None = None, **options: Any) -> Panel:
    """Play a run, iteration by iteration.

    Args:
        instance: By default, "workshop".
        **options: For `solve`.
    """
    problem = instance or load("workshop")
    options = {"m": 30, "iterations": 60, "local_search": "none", "seed": 1, **options}
    frame = counter("iteration", 0, 0, 1, width=380)
    controls = {"update": choice("update", UPDATES), "play": player(frame), "frame": frame}
    controls["update"].value = options.pop("update", UPDATES[0])

    @functools.cache
    def run(update: str) -> Result:
        return solve(problem, update=update, history="full", **options)

    def draw(picture: Picture) -> None:
        result = run(controls["update"].value)
        frame.max = len(result.history) - 1
        plots.swarm(result, frame.value, picture)

    return Panel(Picture(3.5), draw, controls, [controls]).watch("update", "frame")
