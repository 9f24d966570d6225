"""Panels for the sequence metric and for completion."""

from collections.abc import Mapping

from matplotlib.axes import Axes

from .. import plots
from ..errors import InputError
from ..metric import PseudoSequence, Sequence, Step
from ..plots.canvas import INK, Picture
from .base import Panel, button, choice, counter, entry, player, slider
from .notation import parse_queues, parse_sequence, parse_velocity

EXAMPLES = {
    "The paper: completion (Fig. 2)": ("([1,3],-,-,[4,2])", ""),
    "The paper: p + (q - p)": ("(1,2,3,4)", "{(1,2),(2,-1),(3,-1)}"),
    "The paper: one move alone": ("(1,2,3,4)", "{(1,2)}"),
    "A collision of three": ("(1,2,3,4,5)", "{(1,2),(5,-2)}"),
    "Clamping at both ends": ("(1,2,3,4,5)", "{(2,-4),(4,6)}"),
    "A crowd beside an occupied place": ("([1,2],3,-,4)", ""),
    "A long search to the right": ("(-,-,-,[2,4,1,3])", ""),
}

_PROCEDURE = [
    ("move", "for each job with a move, from the left:"),
    ("move", "    it joins the back of the queue at"),
    ("move", "    place + d, clamped to 1..n"),
    ("", "for each place h, from the left:"),
    ("keep", "    one job: leave it"),
    ("pull", "    empty: pull the front job of the"),
    ("pull", "        nearest queue to the right"),
    ("push", "    crowded: push the front job to the"),
    ("push", "        back of h + 1, until one is left"),
]


def metric(p: Sequence | str = "(1,2,3,4,5,6)", q: Sequence | str = "(4,6,1,5,3,2)") -> Panel:
    """Edit two sequences, see q - p as arrows, and slide c along p + c * (q - p).

    Args:
        p, q: The sequences to begin with.
    """
    controls = {"p": entry("p", p), "q": entry("q", q), "c": slider("c", 1.0, 2.0)}
    picture = Picture(4.6)
    arrows, landing = picture.subplots(2, 1, height_ratios=(3, 0.85))

    def draw(_: Picture) -> str:
        start, goal = (parse_sequence(controls[name].value) for name in "pq")
        c = controls["c"].value
        v = c * (goal - start)
        plots.moves(start, v, arrows, f"The moves of {c:.2f} * (q - p)")
        arrived = {start: ", which is p", goal: ", which is q"}.get(start + v, "")
        plots.queues(PseudoSequence(start + v), landing, f"After completion{arrived}")
        landing.set_xlim(arrows.get_xlim())
        return (
            f"q - p = {(goal - start)._repr_html_()}<br>c * (q - p) = {v._repr_html_()}<br>"
            f"p + c * (q - p) = {(start + v)._repr_html_()}"
        )

    return Panel(picture, draw, controls, [["p", "q", "c"]]).watch("p", "q", "c")


def stepper(examples: Mapping[str, tuple[object, object]] | None = None) -> Panel:
    """Step through moves and completion.

    Args:
        examples: {title: (start, velocity or "")}; by default, the paper's and some harder ones.
    """
    examples = examples or EXAMPLES
    first = next(iter(examples.values()))
    step = counter("step", 0, 0, 1, width=330)
    controls = {
        "example": choice("example", list(examples), 320),
        "start": entry("start", first[0], 210),
        "velocity": entry("velocity", first[1], 230),
        "back": button("Back"),
        "forward": button("Forward", button_style="primary"),
        "step": step,
        "play": player(step, interval=900),
    }
    picture = Picture(2.9)
    drawing, listing = picture.subplots(1, 2, width_ratios=(1.25, 1))

    def draw(_: Picture) -> str:
        start, trace = _trace(controls["start"].value, controls["velocity"].value)
        step.max = len(trace)
        now = trace[step.value - 1] if step.value else None
        depth = max(len(queue) for state in (start, *(s.state for s in trace)) for queue in state)
        title = str(now).partition(":")[0] if now else "start"
        plots.queues(now or start, drawing, f"Step {step.value} of {step.max}: {title}", depth)
        _list_procedure(listing, now.kind if now else None)
        state = now.state if now else start
        return f"{'Done' if step.value == step.max else 'Now'}: {state._repr_html_()}"

    def load_example() -> None:
        controls["start"].value, controls["velocity"].value = map(
            str, examples[controls["example"].value]
        )
        step.value = 0

    panel = Panel(
        picture,
        draw,
        controls,
        [["example", "start", "velocity"], ["back", "forward", "step", "play"]],
    )
    panel.on("example", load_example)
    panel.on("back", lambda: setattr(step, "value", step.value - 1))
    panel.on("forward", lambda: setattr(step, "value", step.value + 1))
    for name in ("start", "velocity"):
        panel.on(name, lambda: setattr(step, "value", 0))
    return panel.watch("step")


def _trace(start_text: str, velocity_text: str) -> tuple[PseudoSequence, list[Step]]:
    start, velocity = parse_queues(start_text), parse_velocity(velocity_text)
    if not velocity:
        return start, list(start.steps())
    if any(len(queue) != 1 for queue in start):
        raise InputError(
            "A velocity needs a start with one job at each place. Clear one of the two."
        )
    return start, list(start.complete().steps(velocity))


def _list_procedure(ax: Axes, active: str | None) -> None:
    ax.set(xlim=(0, 1), ylim=(len(_PROCEDURE) - 0.4, -0.6))
    ax.axis("off")
    for row, (kind, line) in enumerate(_PROCEDURE):
        if kind == active:
            ax.axhspan(row - 0.5, row + 0.5, color="#FFE9A8", linewidth=0)
        colour = INK if kind == active else "#555555"
        ax.text(0.02, row, line, family="monospace", fontsize=8.5, va="center", color=colour)
