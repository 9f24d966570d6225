"""The tests that give marks. Each gets the student's answer, and nothing else of their notebook.

They are in modules so that a student may reuse any name, even `sum`, and lose nothing by it.
"""

import contextlib
import functools
import io
import json
import warnings
from pathlib import Path
from types import SimpleNamespace

from dpsokit.algorithms.table import BUILT_IN

SOURCE = Path(__file__).resolve().parent.parent / "source"
ALGORITHMS = [built_in.function for built_in in BUILT_IN.values()]


def marked(test):
    """nbgrader gives nothing for a cell that writes to standard error, even a harmless warning."""

    @functools.wraps(test)
    def quietly(*answers):
        with contextlib.redirect_stderr(io.StringIO()), warnings.catch_warnings(action="ignore"):
            test(*answers)

    return quietly


@functools.cache
def questions(assignment):
    """What the teacher's copy of the cell `questions` draws for the student being marked."""
    (path,) = (SOURCE / assignment).glob("*.ipynb")
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    code = {cell["id"]: "".join(cell["source"]) for cell in cells}
    names = {}
    exec(code["student-id"], names)
    with contextlib.redirect_stdout(io.StringIO()):
        exec(code["questions"], names)
    return SimpleNamespace(**names)
