"""Reordering a few jobs by hand, against the dispatching rules and the optimum."""

from functools import partial

from .. import plots
from ..catalogue.names import load
from ..display import number
from ..exact import solve_exactly
from ..instance import Instance
from ..local_search.paper import inserted
from ..metric import Sequence
from ..plots.canvas import Picture
from ..rules import atcs, edd, spt
from .base import Panel, button, choice, entry
from .notation import parse_sequence


def reorder(instance: Instance | None = None) -> Panel:
    """Move the jobs of a small instance under a live Gantt chart.

    Args:
        instance: Up to 16 jobs; by default, "paint".
    """
    problem = instance or load("paint")
    rivals = {"EDD": edd(problem), "SPT": spt(problem), "ATCS": atcs(problem)}
    optimum = problem.cost(solve_exactly(problem))
    jobs = [(f"{job} {name}", job) for job, name in enumerate(problem.job_names, start=1)]
    order = entry("sequence", Sequence(range(1, problem.n + 1)), 300)
    controls = {
        "job": choice("move", jobs, 220),
        "earlier": button("Earlier", icon="arrow-up"),
        "later": button("Later", icon="arrow-down"),
        "sequence": order,
        **{name: button(f"Use {name}") for name in rivals},
    }
    picture = Picture(1.3 + 0.25 * problem.n)
    ax, costs_seen = picture.subplots(), []

    def draw(_: Picture) -> str:
        schedule = problem.schedule(parse_sequence(order.value))
        costs_seen.append(schedule.cost)
        plots.gantt(schedule, ax, "Your order")
        scores = [
            f"{name} {number(cost)}{' ✓ beaten' if schedule.cost < cost else ''}"
            for name, cost in ((name, problem.cost(rule)) for name, rule in rivals.items())
        ]
        scores.append(f"optimum {number(optimum)}{' ★ found' if schedule.cost == optimum else ''}")
        mine = f"<b>Cost {number(schedule.cost)}</b> (your best: {number(min(costs_seen))})"
        return " &nbsp;|&nbsp; ".join([mine, *scores])

    def shift(places: int) -> None:
        sequence = parse_sequence(order.value)
        problem.cost(sequence)  # says what is wrong if jobs are missing
        place = sequence.places()[controls["job"].value]
        order.value = str(
            Sequence(inserted(sequence, place, min(max(place + places, 1), problem.n)))
        )

    panel = Panel(picture, draw, controls, [["job", "earlier", "later", "sequence"], rivals])
    panel.on("earlier", partial(shift, -1))
    panel.on("later", partial(shift, +1))
    for name, rule in rivals.items():
        panel.on(name, partial(setattr, order, "value", str(rule)))
    return panel.watch("sequence")
