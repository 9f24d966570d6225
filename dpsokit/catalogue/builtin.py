"""Our own instances, which need no download."""

import itertools
from collections.abc import Callable
from functools import partial

from ..problems.instance import Instance
from .generator import generate

# (tau, R, eta), in the order of the benchmark's twelve classes.
CLASSES = list(itertools.product((0.3, 0.6, 0.9), (0.25, 0.75), (0.25, 0.75)))


def _paint() -> Instance:
    """A morning on a paint line, in minutes. Going to a lighter paint takes a long rinse."""
    orders = [  # name (to match the job's colour in pictures), darkness, minutes, due, weight
        ("blue lockers", 5, 40, 130, 5),
        ("red bikes", 4, 35, 90, 4),
        ("yellow signs", 2, 15, 60, 3),
        ("green gates", 7, 25, 100, 2),
        ("pink shelves", 1, 20, 190, 1),
        ("sky-blue carts", 3, 10, 200, 2),
        ("olive benches", 6, 20, 170, 3),
        ("white doors", 0, 30, 150, 4),
    ]
    names, darkness, minutes, due, weights = zip(*orders, strict=True)
    setups = [[5 + 5 * max(0, before - after) for after in darkness] for before in darkness]
    return Instance(minutes, due, weights, setups, [5] * 8, job_names=names, name="paint")


OWN_SUITE: dict[str, Callable[[], Instance]] = {
    f"own_{k}": partial(generate, 60, tau=tau, R=R, eta=eta, seed=k, name=f"own_{k}")
    for k, (tau, R, eta) in enumerate(CLASSES, start=1)
}
BUILT_IN: dict[str, Callable[[], Instance]] = {
    "paint": _paint,
    "workshop": partial(generate, 15, tau=0.6, R=0.75, eta=0.75, seed=30, name="workshop"),
    **OWN_SUITE,
}
