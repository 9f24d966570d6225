"""The stepper's pictures: one sum or completion, step by step, with the reason for each step."""

from ..metric import PseudoSequence, Step, Velocity
from .model import BLUE, GREEN, INK, ORANGE, Drawing, Layer
from .sequences import HALF_HIGH, arc, queues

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


def frames(
    start: PseudoSequence, velocity: Velocity, trace: list[Step]
) -> list[tuple[list[Drawing], str]]:
    """For the start and for each step: the queues, the procedure, and a caption."""
    n, states = len(start), [start, *(step.state for step in trace)]
    depth = max(2, *(len(queue) for state in states for queue in state))
    shown = []
    for count, step in enumerate([None, *trace]):
        state, last = states[count], count == len(trace)
        title = str(step).partition(":")[0] if step else "the start"
        drawing = queues(step or start, f"Step {count} of {len(trace)}: {title}", depth)
        drawing.width = 420 if n <= 9 else 800
        drawing.glide = 700
        drawing.height = max(250, drawing.height)
        drawing.ylim, drawing.yticks = (-0.6, depth + 0.9), [(0, "front"), (1, "behind")]
        drawing.layers[1].hop, drawing.layers[1].drag = True, step is None
        drawing.layers[1].tips = [
            f"Job {job}, at place {h}" for h, q in enumerate(state, 1) for job in q
        ]

        waiting = [later for later in trace[count:] if later.kind == "move"]
        tops = {job: (h, k + HALF_HIGH) for h, q in enumerate(state, 1) for k, job in enumerate(q)}
        ends = [(s.target, max(0, len(state[s.target - 1]) - 1) + HALF_HIGH) for s in waiting]
        routes = [
            arc(tops[s.job], end, depth - 0.5 + 0.9 * abs(s.target - s.source) / n)
            for s, end in zip(waiting, ends, strict=True)
        ]
        signs = [f"{velocity[s.job]:+} " for s in waiting]
        jobs = [s.job for s in waiting]
        badges = [(tops[s.job][0] - 0.1, tops[s.job][1] + 0.16) for s in waiting]

        # Completion looks at one place at a time, and those behind it are settled.
        h = (
            0
            if not step or step.kind == "move"
            else step.source
            if step.kind == "push"
            else step.target
        )
        settled = n if last else max(0, h - (len(state[h - 1]) > 1))
        cursor = [[h - 0.5, -0.55, h + 0.5, depth + 0.85]] if h else []
        drawing.layers[:0] = [
            Layer("boxes", cursor, ORANGE, opacity=0.22, name="cursor", label="place h"),
            Layer(
                "boxes", [[0.5, -0.58, settled + 0.5, -0.47]], GREEN, name="done", label="settled"
            ),
        ]
        drawing.layers += [
            Layer(
                "arrows",
                routes,
                BLUE,
                1.3,
                style="dashed",
                name="waiting",
                keys=jobs,
                label="move to come" * bool(velocity),
            ),
            Layer("texts", badges, BLUE, 13, style="end", texts=signs, name="signs", keys=jobs),
        ]
        caption = _reason(step, velocity) if step else _opening(velocity)
        ending = f" Done: {state}." if last else f" Now: {state}."
        shown.append(([drawing, _procedure(step.kind if step else "")], caption + ending))
    return shown


def _opening(velocity: Velocity) -> str:
    if velocity:
        return "Each arrow is a move to come. Drag a job to another place to change its move."
    return "Completion starts at the left. Drag a job to put it at the back of another queue."


def _reason(step: Step, velocity: Velocity) -> str:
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
        rest = (
            "is still crowded"
            if len(state[source - 1]) > 1
            else f"is left to job {state[source - 1][0]}"
        )
        return (
            f"Place {source} is crowded, so its front job, {job}, is pushed to the back of place "
            f"{target}. Place {source} {rest}."
        )
    return f"Place {target} holds one job, and keeps it."


def _procedure(active: str) -> Drawing:
    lit = [row for row, (kind, _) in enumerate(_PROCEDURE) if active and kind == active]
    band = [[0, lit[0] - 0.5, 1, lit[-1] + 0.5]] if lit else []
    starts = [(0.01, row) for row in range(len(_PROCEDURE))]
    texts = [line for _, line in _PROCEDURE]
    lines = Layer("texts", starts, INK, 11.5, style="code", texts=texts)
    layers = [Layer("boxes", band, ORANGE, opacity=0.3), lines]
    ylim = len(_PROCEDURE) - 0.4, -0.6
    return Drawing(
        "The procedure",
        "",
        (0, 1),
        ylim,
        layers,
        xticks=[],
        yticks=[],
        height=230,
        width=320,
        axes=False,
    )
