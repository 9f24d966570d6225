"""Install dpsokit among Google Colab's versions, and run every lesson there. It takes minutes.

Usage, with Colab's Python: python3.13 tests/benchmarks/colab.py
"""

import subprocess
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
VERSIONS = Path(__file__).with_name("colab-versions.txt")
RUN = """
import re, sys, nbformat, nbclient
notebook = nbformat.read(sys.argv[1], 4)
nbclient.NotebookClient(notebook).execute()
assert not re.search('<div role="alert"|Traceback', str(notebook.metadata.get("widgets")))
for cell in notebook.cells:
    assert all(output.get("name") != "stderr" for output in cell.get("outputs", [])), cell.outputs
    if cell.cell_type == "code" and re.search("^panels[.]", cell.source, re.MULTILINE):
        assert {"image/png", "application/vnd.jupyter.widget-view+json"} <= {*cell.outputs[-1].data}
"""

with tempfile.TemporaryDirectory() as folder:
    venv.create(folder, with_pip=True)

    def python(*arguments):
        return subprocess.check_output([f"{folder}/bin/python", *arguments], cwd=folder, text=True)

    python("-m", "pip", "install", "-r", VERSIONS)
    before = set(python("-m", "pip", "freeze").splitlines())
    python("-m", "pip", "install", ROOT)
    changed = before - set(python("-m", "pip", "freeze").splitlines())
    assert not changed, f"Installing dpsokit replaced {changed}"
    print(f"None of the {len(before)} packages was changed.")
    for lesson in sorted(ROOT.glob("notebooks/[0-9]*.ipynb")):
        python("-c", RUN, lesson)
        print(lesson.name, "runs", flush=True)
