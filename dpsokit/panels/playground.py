"""Sliders for w, c1, c2 and m, over several seeds at once."""

import statistics
from typing import Any

import ipywidgets as widgets

from .. import plots
from ..algorithms import dpso
from ..catalogue.names import load
from ..catalogue.references import reference
from ..display import as_html, number
from ..engine.result import Result
from ..instance import Instance
from ..metric import UPDATES
from ..plots.canvas import Picture
from ..solver.settings import defaults_of
from ..solver.solve import solve
from .base import Panel, button, choice, counter, slider

SEEDS = 7
_PAPER = defaults_of(dpso)
_PARAMETERS = ("w", "c1", "c2", "m")

# Short enough to follow a slider. A local search makes each evaluation cheaper, and needs more.
_BUDGETS = {"none": 3_000, "paper": 100_000, "blocks": 100_000}


def playground(instance: Instance | None = None) -> Panel:
    """Sliders for a search's parameters, over several seeds at once.

    Args:
        instance: One of your own, to add to the menu.
    """
    built_in = [load(name) for name in ("workshop", "paint", "own_1", "own_6", "own_11")]
    menu = built_in if instance is None else [instance, *built_in]
    controls = {
        "w": slider("w", _PAPER["w"], 2, width=385),
        "m": counter("m", 30, 2, 200, width=385),
        "c1": slider("c1", _PAPER["c1"], 4, width=385),
        "c2": slider("c2", _PAPER["c2"], 4, width=385),
        "instance": choice(
            "instance", [(f"{i.name} ({i.n} jobs)", k) for k, i in enumerate(menu)], 235
        ),
        "update": choice("update", UPDATES, 160),
        "local_search": choice("local search", list(_BUDGETS), 190),
        "seed": widgets.BoundedIntText(1, min=0, max=10**9, description="first seed"),
        "reset": button("Paper's values", 130),
        "pin": button("Pin these runs", 130, button_style="primary"),
        "unpin": button("Unpin", disabled=True),
    }
    controls["seed"].layout.width, controls["seed"].style.description_width = "155px", "initial"
    picture = Picture(5.5)
    picture.set_layout_engine("none")
    cost_ax = picture.add_axes((0.095, 0.6, 0.43, 0.345))
    spread_ax = picture.add_axes((0.6, 0.6, 0.385, 0.345))
    gantt_ax = picture.add_axes((0.135, 0.08, 0.85, 0.375))
    groups: dict[str, list[Result]] = {}  # "these runs", and perhaps "pinned"

    def draw(_: Picture) -> str:
        problem, first_seed = menu[controls["instance"].value], controls["seed"].value
        options: dict[str, Any] = {name: round(controls[name].value, 2) for name in _PARAMETERS}
        options |= {name: controls[name].value for name in ("update", "local_search")}
        options["evaluations"] = _BUDGETS[options["local_search"]]
        runs = [solve(problem, seed=first_seed + k, **options) for k in range(SEEDS)]
        groups["these runs"] = runs

        known, best = reference(problem), min(runs, key=lambda run: run.cost)
        plots.convergence(groups, known.cost if known and known.proven else None, cost_ax)
        plots.diversity(groups, spread_ax)
        plots.gantt(best, gantt_ax, f"Best of {SEEDS} seeds")

        median = statistics.median(run.cost for run in runs)
        verdict = f"Median of {SEEDS} seeds: <b>{number(median)}</b>"
        if known and known.cost:
            verdict += f", {100 * (median / known.cost - 1):.1f} % above the {known.kind}"
        if pinned := groups.get("pinned"):
            median = statistics.median(run.cost for run in pinned)
            verdict += f".<br>Pinned: <b>{number(median)}</b>, with {pinned[0].label}"
        source = "instance" if problem is instance else f"dk.load({problem.name!r})"
        arguments = ", ".join(f"{name}={value!r}" for name, value in options.items())
        call = f"dk.solve({source}, {arguments}, seed={best.seed})"
        return f"{verdict}.<br>The schedule is from <code>{as_html(call)}</code>"

    def pin(keep: bool) -> None:
        groups.pop("pinned", None)
        if keep:
            groups["pinned"] = groups["these runs"]
        controls["unpin"].disabled = not keep

    def reset() -> None:
        for name in (*_PARAMETERS, "update"):
            controls[name].value = _PAPER[name]

    rows = [
        ["w", "m"],
        ["c1", "c2"],
        ["instance", "update", "local_search", "seed"],
        ["reset", "pin", "unpin"],
    ]
    panel = Panel(picture, draw, controls, rows)
    panel.on("reset", reset)
    panel.on("pin", lambda: pin(True))
    for name in ("unpin", "instance"):  # costs on two instances cannot be compared
        panel.on(name, lambda: pin(False))
    return panel.watch(*_PARAMETERS, "update", "local_search", "seed")
