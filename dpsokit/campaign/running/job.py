"""One method on one problem, and making a run of it, wherever that is."""

import json
import pickle
import random
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

import numpy as np

from ..._support.inventory import Inventory
from ...engine.budget import UNLIMITED
from ...engine.result import Result
from ...errors import InputError
from ...problems.traits import traits_of
from ...solver.prepare import prepare
from ...solver.settings import Settings
from ..storage.columns import Row, functions_in
from .failure import Failure
from .sending import pickled

MAX_IMPROVEMENTS = 500  # of a run; more might not fit into a spreadsheet's cell
TIME_TO_LOAD = 10  # seconds on top of a timeout, since imports are slow

Deadline = Callable[[float], AbstractContextManager[Any]]  # takes the seconds of grace

_one_at_a_time = threading.RLock()  # threads share the global generators, and one core


class Job:
    """What the seeds share. A worker on another machine needs nothing else."""

    def __init__(self, problem: Any, settings: Settings, starts: Any, history: bool) -> None:
        self.parts: Any = problem, settings, starts
        self.history = history
        self._sealed = b""

    def seal(self) -> None:
        """Each run that is sent away gets the user's variables as they are now."""
        if not self._sealed:
            inventory = inventory_of(*self.parts[:2])
            self._sealed = pickled((self.parts, inventory.imported), inventory.modules)

    def __getstate__(self) -> dict[str, Any]:
        self.seal()
        return vars(self) | {"parts": None}

    def open(self) -> Any:
        if self.parts:
            return self.parts
        try:
            parts, imported = pickle.loads(self._sealed)
        except Exception as error:
            error.add_note("That was while a worker process was loading the code.")
            raise
        sys.modules.update(imported)  # with any values that the notebook has set in them
        return parts


def inventory_of(problem: Any, settings: Settings) -> Inventory:
    return Inventory([functions_in(settings), None if traits_of(problem).kernels else problem])


def run_once(
    job: Job, seed: int, halt: threading.Event | None, deadline: Deadline = nullcontext
) -> Row | Failure:
    """The columns that only the run can fill, and the referee's remarks."""
    try:
        with deadline(TIME_TO_LOAD):
            problem, settings, starts = job.open()
        search = prepare(problem, settings, seed, starts)
        search.referee.silent = True
        budget = search.budget
        if halt:
            budget.heartbeat = lambda: budget.stop("interrupted") if halt.is_set() else None
        with own_generators_seeded(problem, settings, seed), deadline(0):
            result = search.finish()
        search.release()
    except BaseException as error:  # even a call of exit() ends only this run
        return Failure.of(error)
    return {
        **{name: getattr(result, name) for name in ("seed", "cost", "evaluations", "iterations")},
        "seconds": round(result.seconds, 4),
        "stop_reason": result.stop_reason,
        "max_evaluations": None if budget.max_evaluations == UNLIMITED else budget.max_evaluations,
        "sequence": " ".join(map(str, result.sequence)),
        "remarks": search.referee.remarks,
        **_optional_columns(result, search.referee.tally.where, job.history),
    }


def _optional_columns(result: Result, where: str, history: bool) -> Row:
    columns: Row = {}
    if result.uncounted_evaluations:
        columns["uncounted_evaluations"] = result.uncounted_evaluations
        columns["uncounted_at"] = where
    if result.unevaluated_cost is not None:
        columns["unevaluated_cost"] = result.unevaluated_cost
    if history:
        *steps, last = result.improvements
        kept = [*steps[:: 1 + len(steps) // MAX_IMPROVEMENTS], last]
        columns["improvements"] = json.dumps(kept, separators=(",", ":"), default=float)
    return columns


@contextmanager
def own_generators_seeded(problem: Any, settings: Settings, seed: int) -> Iterator[None]:
    """A generator that the user made would otherwise start every run from the same state."""
    if not (settings.has_own_code or not traits_of(problem).kernels):
        yield
        return
    with _one_at_a_time:
        generators = inventory_of(problem, settings).generators
        before = [_swap_state(g, None, f"{seed} {k}") for k, g in enumerate(generators)]
        try:
            yield
        finally:
            for generator, state in reversed(list(zip(generators, before, strict=True))):
                _swap_state(generator, state, "")


def _swap_state(generator: Any, state: Any, key: str) -> Any:
    """Give it this state, or else one made from the key. Returns the state that it had."""
    seed = random.Random(key).getrandbits(63)
    old: Any
    if isinstance(generator, random.SystemRandom):
        raise InputError("No seed can govern a SystemRandom. Use run.rng.")
    if isinstance(generator, random.Random):
        old = generator.getstate()
        generator.seed(seed)
        generator.setstate(state or generator.getstate())
    elif isinstance(generator, np.random.RandomState):
        old = generator.get_state()
        generator.set_state(state or np.random.RandomState(seed % 2**32).get_state())
    else:
        bits = getattr(generator, "bit_generator", generator)
        old = bits.state
        bits.state = state or type(bits)(seed).state
    return old
