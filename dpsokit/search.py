"""Old names that the lessons of release 0.1 use. Students keep their copies, so these stay.

Those lessons also show `metric._complete`, which therefore keeps its name.
"""

import sys
from types import ModuleType

from .algorithms import dpso
from .local_search import blocks as plain_blocks
from .local_search.paper import inserted, paper_search, swapped
from .metric import three_hops
from .solver.swarm import Swarm

plain = ModuleType(f"{__name__}.plain")
vars(plain).update({old.__name__: old for old in (inserted, paper_search, swapped, three_hops)})
sys.modules.update({plain.__name__: plain, f"{__name__}.plain_blocks": plain_blocks})

# Lesson 05 shows its source as "the steps of the paper's Fig. 3".
Swarm._iterate = staticmethod(dpso)  # type: ignore[attr-defined]  # noqa: SLF001
