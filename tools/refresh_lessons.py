"""Run the lessons and store their outputs. Usage: python tools/refresh_lessons.py [00 03 ...]

Panels are stored as their pictures alone, which is all that GitHub can show. A lesson whose cells
differ from those of the last commit gets the next edition number.
"""

import base64
import io
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from PIL import Image

from dpsokit._support.resources import NOTEBOOKS


def smaller(png: str) -> str:
    file = io.BytesIO()
    picture = Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB")
    picture.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(
        file, "png", optimize=True
    )
    return base64.b64encode(file.getvalue()).decode()


def refresh(notebook: nbformat.NotebookNode) -> None:
    with tempfile.TemporaryDirectory() as folder:
        place = {"metadata": {"path": folder}}
        NotebookClient(
            notebook, record_timing=False, store_widget_state=False, resources=place
        ).execute()
    notebook.metadata.language_info = {"name": "python"}
    for cell in notebook.cells:
        for output in list(cell.get("outputs", [])):
            data = output.get("data", {})
            if data.get("text/html", "").startswith('<style class="dk-still-'):
                cell.outputs.remove(output)  # it stands in for a widget, and we store none
            data.pop("application/vnd.jupyter.widget-view+json", None)
            data.pop("application/vnd.vegalite.v5+json", None)
            if "image/png" in data:
                data.pop("text/html", None)  # the same picture again
                data["image/png"] = smaller(data["image/png"])


def number_edition(notebook: nbformat.NotebookNode, path: Path) -> None:
    git = ["git", "show", f"HEAD:./{path.name}"]
    committed = subprocess.run(git, cwd=path.parent, capture_output=True, encoding="utf-8").stdout
    before = nbformat.reads(committed, as_version=4) if committed else notebook
    changed = [cell.source for cell in before.cells] != [cell.source for cell in notebook.cells]
    edition = before.metadata.get("dpsokit", {}).get("edition", 1) + changed
    notebook.metadata.dpsokit = {"edition": edition}


if __name__ == "__main__":
    for path in sorted(NOTEBOOKS.glob("[0-9]*.ipynb")):
        if path.name.startswith(tuple(sys.argv[1:]) or ""):
            began, notebook = time.perf_counter(), nbformat.read(path, as_version=4)
            refresh(notebook)
            number_edition(notebook, path)
            nbformat.write(notebook, path)
            seconds, kilobytes = time.perf_counter() - began, path.stat().st_size // 1000
            print(f"{path.name}: {seconds:.0f} s, {kilobytes} kB")
