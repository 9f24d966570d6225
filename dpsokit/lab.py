"""Opening the course in JupyterLab, in a folder where the student may write."""

import os
import shutil
import subprocess
import sys
import sysconfig
import threading
from pathlib import Path

from .algorithms.table import BUILT_IN
from .catalogue.names import load
from .errors import InputError
from .resources import DATA, IN_CHECKOUT, NOTEBOOKS
from .solver.swarm import Swarm

FIRST_LESSON = "00-start-here.ipynb"


def _copy_missing(files: list[Path], folder: Path) -> list[Path]:
    """Copy the files that the folder lacks. One that is there may hold the student's work."""
    copied = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for file in files:
            if not os.path.lexists(folder / file.name):
                copied.append(shutil.copyfile(file, folder / file.name))
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {error.strerror}. Name another.") from None
    return copied


def copy_examples(folder: Path) -> list[Path]:
    """Put the example spreadsheets in a folder, and return their paths there."""
    examples = sorted((DATA / "examples").iterdir())
    _copy_missing(examples, folder)
    return [folder / example.name for example in examples]


def warm_up() -> None:
    """Compile every kernel into the disk cache."""
    for local_search in ("paper", "blocks"):
        Swarm(load("paint"), local_search=local_search)
    for algorithm in BUILT_IN:
        Swarm(load("paint"), algorithm=algorithm)


def open_course(folder: Path | None, jupyter_options: list[str], demo: bool = False) -> None:
    """Run JupyterLab until it is closed. Voilà serves the demo from it, behind the same token."""
    folder = (
        (folder or (NOTEBOOKS if IN_CHECKOUT else Path("dpsokit-course"))).expanduser().resolve()
    )
    copied = _copy_missing(sorted(NOTEBOOKS.glob("*.ipynb")), folder)
    print(f"Your lessons are in {folder}", file=sys.stderr)
    if copied:  # ours, unchanged: let Jupyter show their stored outputs
        subprocess.run([sys.executable, "-m", "nbformat.sign", *copied], capture_output=True)

    compiler = subprocess.Popen(
        [sys.executable, "-c", "from dpsokit.lab import warm_up; warm_up()"],
        stderr=subprocess.DEVNULL,
    )
    threading.Thread(target=compiler.wait, daemon=True).start()  # or it lingers as a zombie
    # The lessons send students to Jupyter's terminal for the `dpsokit` command.
    os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])
    for paths in ("JUPYTER_PATH", "JUPYTER_CONFIG_PATH"):  # for the demo's template
        os.environ[paths] = os.pathsep.join(filter(None, [os.getenv(paths), str(DATA / "jupyter")]))
    from jupyterlab.labapp import LabApp

    page = "/voila/render/demo.ipynb" if demo else f"/lab/tree/{FIRST_LESSON}"
    options = [f"--ServerApp.root_dir={folder}", f"--LabApp.default_url={page}"]
    try:
        LabApp.launch_instance(argv=[*options, *jupyter_options])
    finally:
        compiler.terminate()
