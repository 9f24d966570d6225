"""The built-in algorithms, each a plain function to read, copy and change.

`algorithm="dpso"` runs a compiled twin, and `algorithm=algorithms.dpso` the function itself. The
two give the same run. `dpsokit.Run` says how to write such a function.
"""

from .dpso import dpso
from .ils import ils
from .rps import rps

__all__ = ["dpso", "ils", "rps"]
