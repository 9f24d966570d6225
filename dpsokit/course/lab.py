"""Opening the course in JupyterLab, in a folder where the student may write."""

import asyncio
import os
import subprocess
import sys
import sysconfig
import threading
from pathlib import Path

from .._support.resources import DATA, IN_CHECKOUT, NOTEBOOKS
from ..algorithms.table import BUILT_IN
from ..catalogue.names import load
from ..problems.tour import Tour
from ..solver.swarm import Swarm
from .editions import copy_missing, newer_editions

FIRST_LESSON, DEMO = "/lab/tree/00-start-here.ipynb", "/voila/render/demo.ipynb"


def copy_examples(folder: Path) -> list[Path]:
    """Put the example spreadsheets in a folder, and return their paths there."""
    copies = {example: folder / example.name for example in sorted((DATA / "examples").iterdir())}
    copy_missing(copies)
    return list(copies.values())


def warm_up() -> None:
    """Compile every kernel into the disk cache."""
    for local_search in ("paper", "blocks"):
        Swarm(load("paint"), local_search=local_search)
    Swarm(Tour([(0, 0), (0, 1)]))
    for algorithm in BUILT_IN:
        Swarm(load("paint"), algorithm=algorithm)


def hand_out(folder: Path, update: bool) -> str:
    """Give the folder the lessons that it lacks. Returns what the student should be told."""
    copied = copy_missing({ours: folder / ours.name for ours in NOTEBOOKS.glob("*.ipynb")})
    newer = newer_editions(folder)
    news = f"Your lessons are in {folder}"
    if newer and update:
        copied += copy_missing(newer)
        news += "\nThese new editions are now beside your own copies:"
        news += "".join(f"\n  {path.name}" for path in newer.values())
    elif newer:
        news += "\nThese have a newer edition. Add --update to put it beside your own copy:"
        news += "".join(f"\n  {path.name}" for path in newer)
    if copied:  # ours, unchanged: let Jupyter show their stored outputs
        subprocess.run([sys.executable, "-m", "nbformat.sign", *copied], capture_output=True)
    return news


def open_course(folder: Path | None, options: list[str], page: str, update: bool = False) -> None:
    """Run JupyterLab until it is closed. Voilà serves the demo from it, behind the same token."""
    folder = folder or (NOTEBOOKS if IN_CHECKOUT else Path("dpsokit-course"))
    folder = folder.expanduser().resolve()
    news = hand_out(folder, update)
    command = [sys.executable, "-c", "from dpsokit.course.lab import warm_up; warm_up()"]
    compiler = subprocess.Popen(command, stderr=subprocess.DEVNULL)
    threading.Thread(target=compiler.wait, daemon=True).start()  # or it lingers as a zombie
    # The lessons send students to Jupyter's terminal for the `dpsokit` command.
    os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])
    for paths in ("JUPYTER_PATH", "JUPYTER_CONFIG_PATH"):  # for the demo's template
        os.environ[paths] = os.pathsep.join(filter(None, [os.getenv(paths), str(DATA / "jupyter")]))
    from jupyterlab.labapp import LabApp

    options = [f"--ServerApp.root_dir={folder}", f"--LabApp.default_url={page}", *options]
    # Only Windows has this policy, until Python 3.16. If Jupyter switched to it, our loop would go.
    if hasattr(asyncio, "WindowsSelectorEventLoopPolicy"):
        asyncio.set_event_loop_policy(asyncio.WindowsSelectorEventLoopPolicy())
    loop = asyncio.SelectorEventLoop()
    asyncio.set_event_loop(loop)
    loop.call_later(0.5, lambda: print(f"\n{news}\n", file=sys.stderr))  # below Jupyter's own log
    try:
        LabApp.launch_instance(argv=options)
    finally:
        compiler.terminate()
        # A page that Voilà is still making would keep the process from ending.
        for task in asyncio.all_tasks(loop):
            task.cancel()
        loop.run_until_complete(asyncio.sleep(0.2))
