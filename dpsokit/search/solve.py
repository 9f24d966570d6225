"""One whole run."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from ..instance import Instance
from ..problem import Problem
from .result import Result
from .settings import OwnSearch, Settings
from .swarm import Swarm


def solve(
    problem: Instance | Problem,
    *,
    algorithm: str = Settings.algorithm,
    w: float = Settings.w,
    c1: float = Settings.c1,
    c2: float = Settings.c2,
    m: int = Settings.m,
    update: str = Settings.update,
    sigma: float = Settings.sigma,
    local_search: str | OwnSearch = "paper",
    evaluations: int | None = None,
    iterations: int | None = None,
    seconds: float | None = None,
    target: float | None = None,
    seed: int | None = None,
    starts: Iterable[Iterable[int]] | None = None,
    history: str = "light",
    callback: Callable[[Swarm], object] | None = None,
    progress: bool = False,
) -> Result:
    """Search for the sequence of lowest cost. The defaults are the paper's.

    Args:
        algorithm: "dpso", the swarm; "rps", particles that move at random; or "ils", the local
            search alone, from the best of m starting positions.
        w, c1, c2: Inertia, and the pulls to the personal and the global best.
        m: The number of particles.
        update: Each pull is measured from the sequence that it is added to ("chained"), or from
            the old position ("printed").
        sigma: The standard deviation of a job's displacement in "rps".
        local_search: "paper", "blocks" (much stronger), "none", or a function
            `search(sequence, cost, rng)` that returns a sequence.
        evaluations, iterations, seconds, target: The run ends at the first limit reached. With
            neither evaluations nor seconds it makes 20,000,000 evaluations, or 200,000 if the
            cost or the local search is a Python function.
        seed: Repeats a run. With none, one is drawn and recorded in the result.
        starts: Sequences of your own. One particle starts on each, and the rest nearby.
        history: "light" (best, mean, diversity), "full" (every position too) or "none".
        callback: Called with the swarm after each iteration. Return True to stop.
        progress: Show a progress bar on standard error.
    """
    swarm = Swarm(
        problem, seed=seed, starts=starts, history=history, algorithm=algorithm,
        w=w, c1=c1, c2=c2, m=m, update=update, sigma=sigma, local_search=local_search,
        evaluations=evaluations, iterations=iterations, seconds=seconds, target=target,
    )  # fmt: skip
    if not progress:
        return swarm.run(callback)
    with progress_bar(swarm):
        return swarm.run(callback)


@contextmanager
def progress_bar(swarm: Swarm) -> Iterator[None]:
    from tqdm import tqdm

    layout = "{desc} {percentage:3.0f}%|{bar:25}| {elapsed}<{remaining}{postfix}"
    with tqdm(total=1000, desc=swarm.problem.name, bar_format=layout, miniters=0) as bar:

        def show() -> None:
            bar.set_postfix_str(f"{swarm.evaluations:,} evaluations", refresh=False)
            bar.update(int(1000 * swarm._budget.share_used) - bar.n)

        swarm._budget.heartbeat = show
        yield
        show()
