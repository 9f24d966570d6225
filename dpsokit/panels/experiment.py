"""A campaign that can be started, stopped, resumed and downloaded from a notebook."""

import os
import threading
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import ipywidgets as widgets

from .. import plots
from ..catalogue.names import SUITES, is_available, one_of_each_class
from ..display import as_html
from ..plots.canvas import Picture
from .base import Panel, button, choice, download_link

if TYPE_CHECKING:
    import pandas as pd

    from ..campaign import Progress

# Running a cell again replaces its panel, so the old panel's campaign must let go of its file.
_stops: dict[Path, threading.Event] = {}


def experiment(
    configurations: Iterable[Mapping[str, Any]] = ({},),
    out: str | os.PathLike[str] = "my-results.csv",
    results: "pd.DataFrame | None" = None,
) -> Panel:
    """Start, stop and resume a campaign of a chosen size.

    Args:
        configurations: As for `campaign.run`.
        out: The results file.
        results: Runs to show until the campaign is started.
    """
    from .. import campaign

    configurations, path, stop = list(configurations), Path(out).resolve(), threading.Event()
    if path in _stops:
        _stops[path].set()
    _stops[path] = stop

    suite = "cicirello" if is_available("cicirello") else "own"
    plans = {
        "Small": (one_of_each_class(), 2),
        "Medium": (SUITES[suite], 3),
        "Complete": (SUITES[suite], 10),
    }
    sizes = {
        f"{size}: {len(members)} instances × {runs} seeds × {len(configurations)}": (members, runs)
        for size, (members, runs) in plans.items()
    }
    controls = {
        "size": choice("size", list(sizes), 340),
        "start": button("Start or resume", 140, button_style="primary"),
        "stop": button("Stop", disabled=True),
        "bar": widgets.IntProgress(0, max=1, layout={"width": "340px", "margin": "2px 6px"}),
        "status": widgets.HTML("Not started."),
    }
    latest, download = results, ""

    def draw(picture: Picture) -> str:
        picture.clear()
        picture.lay_out()
        if latest is None or latest.empty:
            picture.text(0.5, 0.5, "No runs yet. Press Start.", ha="center")
            picture.description = "No runs yet."
        else:
            plots.deviations(campaign.report(latest), picture.subplots())
        source = (
            "stored runs, until you press Start"
            if latest is results
            else f"your runs in {as_html(path.name)}"
        )
        fallback = (
            " The benchmark files are not on this machine, so it runs on our own suite. "
            "<code>dpsokit data --download</code> fetches them."
        )
        return f"{download}The picture shows {source}.{fallback if suite == 'own' else ''}"

    def show(progress: "Progress") -> None:
        controls["bar"].max, controls["bar"].value = progress.total, progress.done
        minutes, seconds = divmod(round(progress.seconds_left or 0), 60)
        left = "" if progress.seconds_left is None else f", about {minutes}:{seconds:02} left"
        controls["status"].value = f"Running: {progress.done:,} of {progress.total:,} runs{left}"

    def work(members: list[str], runs: int) -> None:
        nonlocal latest, download
        with panel.showing_errors():
            latest = campaign.run(
                members, configurations, runs=runs, out=path, progress=show, stop=stop
            )
            download = download_link("results.csv", path.read_bytes())
            panel.render()
        done, total = controls["bar"].value, controls["bar"].max
        controls[
            "status"
        ].value = f"{'Finished' if done == total else 'Stopped'}: {done:,} of {total:,} runs"
        running(False)

    def running(now: bool) -> None:
        controls["start"].disabled = controls["size"].disabled = now
        controls["stop"].disabled = not now

    def start(_: object) -> None:
        if not controls["start"].disabled:
            stop.clear()
            running(True)
            controls["status"].value = "Starting…"
            # JupyterLab hears no button while a callback runs, so the work goes to a thread.
            threading.Thread(target=work, args=sizes[controls["size"].value], daemon=True).start()

    picture = Picture(1.4 + 0.42 * max(2, len(configurations)))
    panel = Panel(picture, draw, controls, [["size", "start", "stop"], ["bar", "status"]])
    controls["start"].on_click(start)
    controls["stop"].on_click(lambda _: stop.set())
    return panel.watch()
