"""The demo's panels. Each shows one idea, and has so few settings that a site can record all."""

import itertools
from dataclasses import replace
from typing import Any

import numpy as np

from .. import classic
from ..catalogue.names import load
from ..geometry import completion, plane, sequences, sharing
from ..geometry.model import GREEN, INK, Drawing, Layer, curve
from ..geometry.schedules import gantt
from ..metric import PseudoSequence, Sequence
from ..problems.instance import Instance
from ..problems.rules import edd
from ..problems.tour import Tour
from ..solver.swarm import Swarm
from .base import Panel, Score, View
from .controls import button, choice, counter, entry, slider
from .notation import parse_sequence, parse_velocity
from .reorder import dragged
from .sharing import STOPS

SHORTEST_TOUR = 386  # through STOPS, to the nearest unit
_PAINT = load("paint")
SHOP = Instance(
    _PAINT.processing_times[:6],
    due_dates=[100, 70, 60, 80, 120, 130],
    weights=_PAINT.weights[:6],
    setups=_PAINT.setups[:6, :6],
    job_names=_PAINT.job_names[:6],
)
LEAST_COST = min(map(SHOP.cost, itertools.permutations(range(1, 7))))


def valley() -> Panel:
    w = slider("inertia, w", 0.9, 1, 0.1)
    c2 = slider("pull to the swarm's best, c2", 0.5, 3, 0.5)
    limits = (-8.5, 12.5), (-5.2, 6)
    land = plane.ground(classic.valleys, *limits, dots=420)
    goal, radius = np.array([2, 1]), 0.5
    angles = np.linspace(0, 2 * np.pi, 25)
    ring = curve(*(goal + radius * np.column_stack([np.cos(angles), np.sin(angles)])).T)
    target = Layer("curves", ring, GREEN, 3, label="the deepest valley")

    def draw() -> View:
        flight = classic.fly(w.value, c2=c2.value, m=30, steps=50, per_coordinate=True)
        arrived = (np.linalg.norm(flight.positions - goal, axis=2) < radius).sum(axis=1)
        frames = []
        for step, count in enumerate(arrived):
            tails, dots, best = plane.particles(flight, step, size=11)
            best.label = "the swarm's best so far"
            text = f"A landscape from above. {count} of 30 particles are in its deepest valley."
            drawing = Drawing("", text, *limits, [land, tails, dots, target, best], height=470)
            frames.append([replace(drawing, axes=False, square=True, xticks=[], yticks=[])])
        won = bool(arrived[-1] == 30)
        ending = "You brought them all home!" if won else "Can you bring them all?"
        score = Score(f"{arrived[-1]} of 30", f"end in the deepest valley. {ending}", won)
        return View(frames, interval=220, score=score, autoplay=True)

    return _exhibit(draw, w=w, c2=c2)


def puzzle() -> Panel:
    first = str(Sequence(range(1, 7)))
    order = entry("sequence", first)
    controls = {"sequence": order, "EDD": button("Most urgent first")}
    controls["restart"] = button("Start again")

    def draw() -> View:
        schedule = SHOP.schedule(parse_sequence(order.value))
        chart = gantt(schedule, "", 360, horizon=235)
        rinses, jobs, _, lateness, fines = chart.layers
        rinses.label, lateness.label = "rinsing", "late, + its fine"
        jobs.drag = True
        chart.title, chart.xlabel, chart.ylabel = "Drag a bar up or down", "minutes", ""
        chart.tick_size = fines.size = 14
        chart.yticks = [(y, slot.name) for y, slot in enumerate(schedule.slots)]
        return View([[chart]], score=_fines(schedule.cost, "You found the best of all 720 orders!"))

    panel = Panel(draw, controls, [["EDD", "restart"]])
    panel.on_drag(
        lambda drag: order.set_trait("value", str(dragged(SHOP, parse_sequence(order.value), drag)))
    )
    panel.on("EDD", order.set_trait, "value", str(edd(SHOP)))
    panel.on("restart", order.set_trait, "value", first)
    return panel.watch("sequence")


def collision() -> Panel:
    start = Sequence(range(1, 7))
    moves = {
        "two jobs want one place": "{(1,2)}",
        "three jobs want one place": "{(1,3),(6,-2)}",
        "all want to be first": "{(2,-1),(3,-2),(4,-3),(5,-4),(6,-5)}",
    }
    example = choice("", list(moves))

    def draw() -> View:
        v = parse_velocity(moves[example.value])
        trace = [step for step in start.steps(v) if step.kind != "keep"]
        frames = []
        for drawing, _ in completion.frames(PseudoSequence(start), v, trace):
            for layer in drawing.layers:
                layer.drag = False
                layer.label = ""
            frames.append([replace(drawing, title="", height=340, unit=100, yticks=[])])
        captions = ["Each arrow is a move to come."]
        captions += [completion.reason(step, v) for step in trace]
        order = "\N{THIN SPACE}".join(map(str, start + v))
        score = Score(order, "is the new order, with one job in each place.")
        return View(frames, captions=captions, interval=2200, score=score, autoplay=True)

    return _exhibit(draw, example=example)


def orders() -> Panel:
    m = counter("particles, m", 4, 2, 8)
    seed = counter("roll of the dice, seed", 2, 1, 6)

    def draw() -> View:
        options: dict[str, Any] = {"m": m.value, "seed": seed.value, "local_search": "none"}
        swarm = Swarm(SHOP, starts="random", iterations=15, **options)
        frames = [[_orders(swarm)]]
        while swarm.step():
            frames.append([_orders(swarm)])
        praise = f"It found the best of 720 orders, in {swarm.evaluations} tries!"
        return View(frames, interval=800, score=_fines(swarm.best_cost, praise), autoplay=True)

    return _exhibit(draw, m=m, seed=seed)


def _orders(swarm: Swarm) -> Drawing:
    rows = {f"particle {k}": order for k, order in enumerate(swarm.positions, 1)}
    drawing = sequences.rows("", {"best so far": swarm.best_sequence} | rows)
    for layer in drawing.layers:
        layer.drag = False
    spots = [(6.6, y) for y, _ in drawing.yticks or ()]
    fines = [f"{cost:,}" for cost in (swarm.best_cost, *swarm.costs)]
    drawing.layers.append(Layer("texts", spots, INK, 15, style="start", texts=fines))
    return replace(drawing, xlim=(0.4, 7.6), height=400, tick_size=14, glide=600)


def ants() -> Panel:
    alpha = slider("trust in trails, alpha", 2, 2, 0.5)
    rho = slider("evaporation, rho", 0.3, 0.5, 0.1)

    def draw() -> View:
        options: dict[str, Any] = {"alpha": alpha.value, "rho": rho.value, "local_search": "none"}
        colony = Swarm(Tour(STOPS), algorithm="aco", beta=0, seed=1, **options)
        frames = []
        for _ in range(41):
            colony.step()
            length = round(colony.best_cost)
            title = f"Shortest so far: {length} km"
            drawing = sharing.trail_map(title, colony.shown["trails"], STOPS, colony.best_sequence)
            frames.append([replace(drawing, height=420)])
        won = length == SHORTEST_TOUR
        ending = "No tour is shorter!" if won else f"Can they reach {SHORTEST_TOUR} km?"
        score = Score(f"{length} km", f"is the ants' best tour. {ending}", won)
        return View(frames, score=score, autoplay=True)

    return _exhibit(draw, alpha=alpha, rho=rho)


def _fines(cost: float, praise: str) -> Score:
    won = cost == LEAST_COST
    ending = praise if won else f"The least possible is {LEAST_COST}."
    return Score(f"{cost:,}", f"in fines. {ending}", won)


def _exhibit(draw: Any, **controls: Any) -> Panel:
    for control in controls.values():
        if hasattr(control, "step") and control.step < 1:
            control.readout_format = ".1f"
    return Panel(draw, controls, [controls]).watch(*controls)
