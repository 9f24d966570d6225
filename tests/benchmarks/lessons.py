"""Each lesson's time and peak memory, in a fresh kernel (Linux).

Usage: taskset -c 0 python tests/benchmarks/lessons.py
"""

import tempfile
import time

import nbformat
from nbclient import NotebookClient

from dpsokit._support.resources import NOTEBOOKS

PROBE = """
import resource
from dpsokit.kernels.compiler import _kernels
compiled = sum(len(kernel.stats.cache_misses) for kernel in _kernels)
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024, "MB,", compiled, "compiled")
"""

for path in sorted(NOTEBOOKS.glob("[0-9][0-9]-*.ipynb")):
    notebook, began = nbformat.read(path, as_version=4), time.perf_counter()
    notebook.cells.append(nbformat.v4.new_code_cell(PROBE))
    with tempfile.TemporaryDirectory() as folder:
        NotebookClient(notebook, resources={"metadata": {"path": folder}}).execute()
    print(
        f"{path.stem}: {time.perf_counter() - began:.0f} s,",
        notebook.cells[-1].outputs[0].text,
        end="",
    )
