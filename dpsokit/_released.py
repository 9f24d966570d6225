"""Old names that released lessons and pasted algorithms use. Students keep those, so these stay.

The lessons also show `metric._complete`, which therefore keeps its name.
"""

import sys
from types import ModuleType

from .algorithms import dpso
from .local_search import blocks
from .local_search.paper import inserted, paper_search, swapped
from .metric import three_hops
from .problems import exact, instance, problem, rules, schedule
from .solver.swarm import Swarm

plain = ModuleType("dpsokit.search.plain")
for function in (inserted, paper_search, swapped, three_hops):
    setattr(plain, function.__name__, function)

_OLD_PATHS = {
    "dpsokit.exact": exact,
    "dpsokit.instance": instance,
    "dpsokit.problem": problem,
    "dpsokit.rules": rules,
    "dpsokit.schedule": schedule,
    "dpsokit.search": ModuleType("dpsokit.search"),
    "dpsokit.search.plain": plain,
    "dpsokit.search.plain_blocks": blocks,
}
for path, module in _OLD_PATHS.items():
    parent, _, name = path.rpartition(".")
    sys.modules[path] = module
    setattr(sys.modules[parent], name, module)

# Lesson 05 of release 0.1 shows its source as "the steps of the paper's Fig. 3".
Swarm._iterate = staticmethod(dpso)  # type: ignore[attr-defined]  # noqa: SLF001
