"""The demo's panels. Each shows one idea, and has so few settings that a site can record all."""

import functools
import itertools
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from .. import classic
from ..catalogue.names import load
from ..geometry import completion, plane, sequences, sharing
from ..geometry.model import INK, PALE, Drawing, Layer, curve
from ..geometry.schedules import gantt
from ..metric import PseudoSequence, Sequence, Velocity
from ..problems.instance import Instance
from ..problems.rules import edd
from ..problems.tour import Tour
from ..solver.swarm import Swarm
from .base import Drag, Panel, Score, View
from .controls import button, choice, counter, entry, slider
from .notation import parse_sequence
from .reorder import dragged
from .sharing import STOPS

SHORTEST_TOUR = 386  # through STOPS, to the nearest unit
_PAINT = load("paint")
_FIRST_ORDER = Sequence(range(1, 7))
_SHOP = Instance(
    _PAINT.processing_times[:6],
    due_dates=[100, 70, 60, 80, 120, 130],
    weights=_PAINT.weights[:6],
    setups=_PAINT.setups[:6, :6],
    job_names=_PAINT.job_names[:6],
)


@functools.cache
def _least_cost() -> float:
    return min(map(_SHOP.cost, itertools.permutations(_FIRST_ORDER)))


def valley() -> Panel:
    w = slider("inertia, w", 0.9, 1, 0.1)
    c2 = slider("pull to the swarm's best, c2", 0.5, 3, 0.5)
    limits = (-5, 7), (-5.2, 6)
    land = plane.ground(classic.valleys, (-13, 15), limits[1], dots=360)
    goal, radius = np.array([2, 1]), 0.5
    angles = np.linspace(0, 2 * np.pi, 25)
    ring = curve(goal[0] + radius * np.cos(angles), goal[1] + radius * np.sin(angles))
    target = Layer("curves", ring, "#2EE59D", 3, label="deepest valley")
    text = "Particles fly over a landscape, seen from above."
    empty = Drawing("", text, *limits, height=450, axes=False, square=True)

    def draw() -> View:
        flight = classic.fly(w.value, c2=c2.value, m=30, steps=50, per_coordinate=True)
        frames = []
        for step in range(len(flight.positions)):
            tails, dots, best = plane.particles(flight, step, size=11)
            best.label = "swarm's best"
            frames.append([replace(empty, layers=[land, tails, dots, target, best])])
        arrived = int(sum(np.linalg.norm(flight.positions[-1] - goal, axis=1) < radius))
        won = arrived == 30
        ending = "Well done: that is all of them!" if won else "Can you bring them all?"
        score = Score(f"{arrived} of 30", f"will end in the deepest valley.\n{ending}", won)
        return View(frames, interval=220, score=score, autoplay=True)

    w.readout_format = c2.readout_format = ".1f"
    return _exhibit(draw, w=w, c2=c2)


def puzzle() -> Panel:
    order = entry("sequence", _FIRST_ORDER)
    controls = {"sequence": order, "EDD": button("Earliest due first")}
    controls["restart"] = button("Start again")

    def draw() -> View:
        schedule = _SHOP.schedule(parse_sequence(order.value))
        chart = gantt(schedule, "", 360, horizon=235)
        rinses, jobs, _, lateness, fines = chart.layers
        rinses.label, lateness.label = "rinsing", "late, + its fine"
        jobs.drag = True
        chart.title, chart.xlabel, chart.ylabel = "Drag a bar up or down", "minutes", ""
        chart.tick_size = fines.size = 13
        chart.yticks = list(enumerate(f"{s.job} {s.name} ×{s.weight}" for s in schedule.slots))
        score = _fines(schedule.cost, "in fines.", "You found the best of all 720 orders!")
        return View([[chart]], score=score)

    def move(drag: Drag) -> None:
        order.value = str(dragged(_SHOP, parse_sequence(order.value), drag))

    panel = Panel(draw, controls, [["EDD", "restart"]])
    panel.on_drag(move)
    panel.on("EDD", order.set_trait, "value", str(edd(_SHOP)))
    panel.on("restart", order.set_trait, "value", str(_FIRST_ORDER))
    return panel.watch("sequence")


def collision() -> Panel:
    moves = {
        "two jobs want one place": Velocity({1: 2}),
        "three jobs want one place": Velocity({1: 3, 6: -2}),
        "two pairs collide": Velocity({3: -2, 4: 2}),
    }
    example = choice("What if", list(moves))

    def draw() -> View:
        v = moves[example.value]
        trace = [step for step in _FIRST_ORDER.steps(v) if step.kind != "keep"]
        frames = []
        for drawing, _ in completion.frames(PseudoSequence(_FIRST_ORDER), v, trace):
            for layer in drawing.layers:
                layer.drag, layer.label = False, ""
            frames.append([replace(drawing, title="", height=320, unit=100, yticks=[])])
        captions = ["Each arrow is a move to come."]
        captions += [completion.reason(step, v) for step in trace]
        order = "\N{THIN SPACE}".join(map(str, _FIRST_ORDER + v))
        score = Score(order, "is the new order, with one job in each place.")
        return View(frames, captions=captions, interval=2600, score=score, autoplay=True)

    return _exhibit(draw, example=example)


def orders() -> Panel:
    m = counter("particles, m", 4, 2, 8)
    seed = counter("roll of the dice, seed", 2, 1, 6)

    def draw() -> View:
        options: dict[str, Any] = {"m": m.value, "seed": seed.value, "local_search": "none"}
        swarm = Swarm(_SHOP, starts="random", iterations=15, **options)
        frames = [[_rows(swarm)]]
        while swarm.step():
            frames.append([_rows(swarm)])
        praise = f"It found the best of all 720 orders, and tried only {swarm.evaluations}!"
        score = _fines(swarm.best_cost, "in fines, after all 15 moves.", praise)
        return View(frames, interval=800, score=score, autoplay=True)

    return _exhibit(draw, m=m, seed=seed)


def _rows(swarm: Swarm) -> Drawing:
    rows = {f"particle {k}": order for k, order in enumerate(swarm.positions, 1)}
    drawing = sequences.rows("", {"best so far": swarm.best_sequence} | rows)
    for layer in drawing.layers:
        layer.drag = False
    spots = [(6.6, y) for y, _ in drawing.yticks or ()]
    fines = [f"{cost:,}" for cost in (swarm.best_cost, *swarm.costs)]
    band = Layer("boxes", [[0.4, -0.55, 7.7, 0.55]], PALE, name="band")
    costs = Layer("texts", spots, INK, 15, style="start", texts=fines, name="fines")
    drawing.layers = [band, *drawing.layers, costs]
    drawing.xlim, drawing.xticks, drawing.xlabel = (0.4, 7.7), [], ""
    return replace(drawing, height=360, tick_size=13, glide=600)


def ants() -> Panel:
    alpha = slider("trust in trails, alpha", 1.5, 2, 0.5)
    rho = slider("evaporation, rho", 0.1, 0.5, 0.1)

    def draw() -> View:
        options: dict[str, Any] = {"alpha": alpha.value, "rho": rho.value, "local_search": "none"}
        colony = Swarm(Tour(STOPS), algorithm="aco", beta=0, seed=1, **options)
        frames = []
        for _ in range(41):
            colony.step()
            length = round(colony.best_cost)
            title = f"Shortest so far: {length} km"
            drawing = sharing.trail_map(title, colony.shown["trails"], STOPS, colony.best_sequence)
            drawing.layers[1].size = 3
            frames.append([replace(drawing, height=420)])
        won = length == SHORTEST_TOUR
        ending = "No tour is shorter!" if won else f"Can they reach {SHORTEST_TOUR} km?"
        score = Score(f"{length} km", f"will be their best tour.\n{ending}", won)
        return View(frames, score=score, autoplay=True)

    alpha.readout_format = rho.readout_format = ".1f"
    return _exhibit(draw, alpha=alpha, rho=rho)


def _fines(cost: float, label: str, praise: str) -> Score:
    won = cost == _least_cost()
    ending = praise if won else f"The least possible is {_least_cost()}."
    return Score(f"{cost:,}", f"{label}\n{ending}", won)


def _exhibit(draw: Callable[[], View], **controls: Any) -> Panel:
    return Panel(draw, controls, [controls]).watch(*controls)
