"""The stepper's pictures: one sum or completion, step by step, with the reason for each step."""

from ..metric import PseudoSequence, Step, Velocity
from .model import BLUE, GREEN, INK, ORANGE, WHOLE, Drawing, Layer
from .sequences import HALF_HIGH, arc, placed, queues

_PROCEDURE = [
    ("move", "1. For each move, from the left:"),
    ("move", "   the job joins the back of the"),
    ("move", "   queue at place + d, within 1..n"),
    ("", "2. For each place h, from the left:"),
    ("keep", "   one job: KEEP it"),
    ("pull", "   empty: PULL the front job of the"),
    ("pull", "      nearest queue to the right"),
    ("push", "   crowded: PUSH the front job to"),
    ("push", "      h + 1, until one is left"),
]


def frames(start: PseudoSequence, velocity: Velocity, trace: list[Step]) -> list[list[Drawing]]:
    """For the start and for each step: the queues, and the procedure."""
    states = [start, *(step.state for step in trace)]
    depth = max(2, *(len(queue) for state in states for queue in state))
    shown = []
    for count, step in enumerate([None, *trace]):
        title = str(step).partition(":")[0] if step else "the start"
        drawing = queues(step or start, f"Step {count} of {len(trace)}: {title}", depth)
        drawing.width = 420 if len(start) <= 9 else WHOLE
        drawing.height = max(250, drawing.height)
        drawing.ylim = (-0.6, depth + 0.9)
        drawing.yticks = [(0, "front"), (1, "behind")]
        drawing.glide = 700
        jobs = drawing.layers[1]
        jobs.hop = True
        jobs.drag = step is None
        jobs.tips = [f"Job {job}, at place {h}" for h, _, job in placed(states[count])]
        behind = _progress(states[count], step, count == len(trace), depth)
        ahead = _moves_to_come(states[count], velocity, trace[count:], depth)
        drawing.layers = behind + drawing.layers + ahead
        shown.append([drawing, _procedure(step)])
    return shown


def _progress(state: PseudoSequence, step: Step | None, done: bool, depth: int) -> list[Layer]:
    """Completion looks at one place at a time, and those behind it are settled."""
    cursor, settled = [], 0
    if step and step.kind != "move":
        h = step.source if step.kind == "push" else step.target
        cursor = [[h - 0.5, -0.55, h + 0.5, depth + 0.85]]
        settled = h if len(state[h - 1]) <= 1 else h - 1
    bar = [[0.5, -0.58, (len(state) if done else settled) + 0.5, -0.47]]
    return [
        Layer("boxes", cursor, ORANGE, opacity=0.22, name="cursor", label="place h"),
        Layer("boxes", bar, GREEN, name="done", label="settled"),
    ]


def _moves_to_come(state: PseudoSequence, v: Velocity, rest: list[Step], depth: int) -> list[Layer]:
    tops = {job: (h, k + HALF_HIGH) for h, k, job in placed(state)}
    waiting = [step for step in rest if step.kind == "move"]
    routes = []
    for _, job, source, target, _ in waiting:
        end = target, max(0, len(state[target - 1]) - 1) + HALF_HIGH
        routes.append(arc(tops[job], end, depth - 0.5 + 0.9 * abs(target - source) / len(state)))
    jobs = [step.job for step in waiting]
    spots = [(tops[job][0] - 0.1, tops[job][1] + 0.16) for job in jobs]
    signs = [f"{v[job]:+} " for job in jobs]
    label = "move to come" if v else ""
    return [
        Layer("arrows", routes, BLUE, 1.3, style="dashed", name="waiting", keys=jobs, label=label),
        Layer("texts", spots, BLUE, 13, style="end", texts=signs, name="signs", keys=jobs),
    ]


def _procedure(step: Step | None) -> Drawing:
    lit = [row for row, (kind, _) in enumerate(_PROCEDURE) if step and kind == step.kind]
    band = [[0, lit[0] - 0.5, 1, lit[-1] + 0.5]] if lit else []
    starts = [(0.01, row) for row in range(len(_PROCEDURE))]
    lines = Layer("texts", starts, INK, 11.5, style="code", texts=[line for _, line in _PROCEDURE])
    layers = [Layer("boxes", band, ORANGE, opacity=0.3), lines]
    ylim = len(_PROCEDURE) - 0.4, -0.6
    return Drawing("The procedure", "", (0, 1), ylim, layers, height=230, width=320, axes=False)


def captions(start: PseudoSequence, velocity: Velocity, trace: list[Step]) -> list[str]:
    """For the start and for each step: the reason for it, and the state after it."""
    said = [(_opening(velocity), start), *((reason(step, velocity), step.state) for step in trace)]
    endings = ["Now"] * len(trace) + ["Done"]
    return [f"{why} {end}: {state}." for (why, state), end in zip(said, endings, strict=True)]


def _opening(velocity: Velocity) -> str:
    if velocity:
        return "Each arrow is a move to come. Drag a job to another place to change its move."
    return "Completion starts at the left. Drag a job to put it at the back of another queue."


def reason(step: Step, velocity: Velocity) -> str:
    kind, job, source, target, state = step
    if kind == "move":
        clamped = ", which stops at the end" if source + velocity[job] != target else ""
        return (
            f"Job {job} moves by {velocity[job]:+}{clamped}. It joins the back of place "
            f"{target}, and no other job changes place."
        )
    if kind == "pull":
        return (
            f"Place {target} is empty, so it pulls job {job}: the front of the nearest queue to "
            "its right."
        )
    if kind == "push":
        left = state[source - 1]
        rest = "is still crowded" if len(left) > 1 else f"is left to job {left[0]}"
        return (
            f"Place {source} is crowded, so its front job, {job}, is pushed to the back of place "
            f"{target}. Place {source} {rest}."
        )
    return f"Place {target} holds one job, and keeps it."
