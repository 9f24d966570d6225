"""Pictures of the sequence metric: moves as arrows, and pseudo-sequences as queues over places."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..geometry import sequences
from ..metric import PseudoSequence, Sequence, Step, Velocity
from .paint import paint
from .picture import Picture


def moves(
    p: Sequence, v: Velocity | Sequence, ax: Axes | None = None, title: str | None = None
) -> Figure:
    """Each move as an arrow, from a sequence to the queue that its job joins.

    Args:
        p: The sequence.
        v: A velocity, or a sequence q for q - p.
        ax: Axes to draw on; by default, a new figure's.
        title: In place of the usual one.
    """
    p = Sequence(p)
    return paint(sequences.moves(p, v if isinstance(v, Velocity) else Sequence(v) - p, title), ax)


def queues(
    state: PseudoSequence | Step, ax: Axes | None = None, title: str | None = None, depth: int = 0
) -> Figure:
    """Each place's queue as a stack, with its front at the bottom.

    Args:
        state: A pseudo-sequence, or a step, which also shows the job that moved.
        ax: Axes to draw on; by default, a new figure's.
        title: In place of the usual one.
        depth: Leave room for a queue this long, so that several pictures share a scale.
    """
    return paint(sequences.queues(state, title, depth), ax)


def steps(start: Sequence | PseudoSequence, v: Velocity | None = None) -> Figure:
    """A strip of pictures: each step of `start + v`, or of completing a pseudo-sequence.

    Args:
        start: A sequence or a pseudo-sequence.
        v: The velocity, if `start` is a sequence.
    """
    first = PseudoSequence(start)
    every = first.steps() if v is None else Sequence(start).steps(v)  # type: ignore[arg-type]
    changes = [step for step in every if step.kind != "keep"]
    shown = changes[:23]
    depth = max(len(queue) for state in (first, *(s.state for s in shown)) for queue in state)
    fitting = 1 + sum(len(first) <= jobs for jobs in (15, 7, 5))  # fewer jobs, more columns
    columns = min(fitting, len(shown) + 1)
    rows = len(shown) // columns + 1
    picture = Picture(rows * min(0.95 + 0.3 * depth, 3))
    cells = picture.subplots(rows, columns, squeeze=False).ravel()
    queues(first, cells[0], "start", depth)
    for count, (ax, step) in enumerate(zip(cells[1:], shown, strict=False), start=1):
        queues(step, ax, f"{count}. {step.kind} job {step.job}", depth)
    for ax in cells[len(shown) + 1 :]:
        ax.set_visible(False)
    if len(changes) > len(shown):
        picture.suptitle(f"The first {len(shown)} steps", fontsize=10)
    return picture


def hops(
    x: Sequence,
    v: Velocity,
    p: Sequence,
    g: Sequence,
    w: float = 1.0,
    c1r1: float = 0.75,
    c2r2: float = 1.0,
    update: str = "chained",
    ax: Axes | None = None,
) -> Figure:
    """One particle's three sums, with the global best under them.

    Args:
        x, v, p, g, w, c1r1, c2r2, update: As for `three_hops`.
        ax: Axes to draw on; by default, a new figure's.
    """
    return paint(sequences.hops(x, v, p, g, (w, c1r1, c2r2), update), ax)
