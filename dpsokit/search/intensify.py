"""The intensification phase: running a local search within the budget of a run.

Each class here improves one particle's position in place, and returns its new cost.
"""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ..errors import InputError, check_permutation
from ..kernels.block_moves import new_moves
from ..kernels.block_search import Memory, new_memory, search_blocks
from ..kernels.paper_search import run_rounds
from ..kernels.timeline import new_timeline, retime
from ..randomness import Stream
from .judge import InstanceJudge, Judge, as_sequence
from .plain import Order, paper_search
from .plain_blocks import settings_for
from .settings import OwnSearch

Intensifier = Callable[[np.ndarray, Any], Any]

# Evaluations x jobs in one call of a kernel: few enough that limits and Ctrl-C are noticed soon.
_WORK_PER_CALL = 5_000_000


def intensifier(local_search: str | OwnSearch, judge: Judge, rng: Stream) -> Intensifier | None:
    if local_search == "none":
        return None
    if callable(local_search):
        return PythonSearch(judge, rng, local_search)
    if isinstance(judge, InstanceJudge):
        return PaperSearch(judge, rng) if local_search == "paper" else BlockSearch(judge, rng)
    if local_search == "paper":
        return PythonSearch(judge, rng, None)
    raise InputError(
        "local_search='blocks' needs a scheduling Instance, as it reads setups and due dates. "
        "For a Problem use 'paper', 'none' or a function of your own."
    )


class PaperSearch:
    """The compiled S-LS."""

    def __init__(self, judge: InstanceJudge, rng: Stream) -> None:
        self._judge, self._rng, self._line = judge, rng, new_timeline(judge.problem.n)
        self._run(np.zeros(judge.problem.n, np.int64), 0, 0, 0)  # compile

    def _run(self, order: np.ndarray, cost: int, first: int, stop: int) -> tuple[int, int]:
        judge = self._judge
        tables, left, rng = judge.problem._tables, judge.budget.left, self._rng.state
        return run_rounds(tables, self._line, order, cost, first, stop, left, judge.goal, rng)

    def __call__(self, order: np.ndarray, cost: int) -> int:
        n = len(order)
        rounds, stride = max(1, n // 5) * n * (n - 1), _WORK_PER_CALL // n
        for first in range(0, rounds, stride):
            if not self._judge.budget.left:
                break
            cost, made = self._run(order, cost, first, min(first + stride, rounds))
            self._judge.charge(made, cost)
        return cost


class BlockSearch:
    """The compiled block search: one whole cooling for each call."""

    def __init__(self, judge: InstanceJudge, rng: Stream) -> None:
        instance = judge.problem
        self._judge, self._rng, self._line = judge, rng, new_timeline(instance.n)
        self._near, self._cooling = settings_for(instance)
        self._moves = new_moves(instance._tables, self._near.reach)
        order = np.arange(1, instance.n + 1, dtype=np.int64)
        self._run(self._begin(order), order, 0)  # compile

    def _begin(self, order: np.ndarray) -> Memory:
        self._line.job[1:-1] = order
        retime(self._judge.problem._tables, self._line, 1)
        return new_memory(order)

    def _run(self, memory: Memory, order: np.ndarray, cost: int) -> tuple[int, int, bool]:
        judge = self._judge
        return search_blocks(
            judge.problem._tables, self._line, memory, self._moves, self._near, self._cooling,
            order, cost, judge.budget.left, judge.goal, self._rng.state,
        )  # fmt: skip

    def __call__(self, order: np.ndarray, cost: int) -> int:
        memory, done = self._begin(order), False
        while self._judge.budget.left and not done:
            cost, made, done = self._run(memory, order, cost)
            self._judge.charge(made, cost)
        return cost


class _OutOfBudget(BaseException):
    """Ends a Python search from inside its cost function. `except Exception` lets it pass."""


class PythonSearch:
    """A user's `search(sequence, cost, rng)`, or with none the plain S-LS."""

    def __init__(self, judge: Judge, rng: Stream, own: OwnSearch | None) -> None:
        self._judge, self._rng, self._own = judge, rng, own

    def __call__(self, order: np.ndarray, cost: Any) -> Any:
        start = as_sequence(order)
        self._best: Order = start
        self._best_cost = cost
        try:
            if self._own is None:
                self._best = paper_search(start, cost, self._evaluate, self._rng)
            else:
                self._cost_for_user(self._own(start, self._cost_for_user, self._rng))
        except _OutOfBudget:
            pass
        order[:] = self._best
        return self._best_cost

    def _evaluate(self, order: Order) -> Any:
        if not self._judge.budget.left:
            raise _OutOfBudget
        cost = self._judge.cost(order)
        if cost <= self._best_cost:
            self._best, self._best_cost = order, cost
        self._judge.charge(1, cost)
        return cost

    def _cost_for_user(self, jobs: Iterable[int]) -> Any:
        try:
            order = check_permutation(jobs, self._judge.problem.n)
        except InputError as error:
            raise InputError(f"The local search tried or returned no sequence. {error}") from None
        return self._judge.in_user_units(self._evaluate(order))
