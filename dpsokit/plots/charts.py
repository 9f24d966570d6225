"""Linked Altair charts, for results that one explores with the mouse."""

import importlib.util
import json
import subprocess
import sys
from subprocess import PIPE
from typing import TYPE_CHECKING, Any

from ..errors import InputError, check_choice
from ..geometry.model import BLUE, SERIES
from .picture import image_bundle, show

if TYPE_CHECKING:
    import pandas as pd

    from ..campaign import Report

# The newest Vega-Lite that JupyterLab can draw with no network. Charts keep to its features.
_MIME = "application/vnd.vegalite.v5+json"
_SCHEMA = "https://vega.github.io/schema/vega-lite/v5.json"
_RENDERER = """
import sys, vl_convert
sys.stdout.buffer.write(vl_convert.vegalite_to_png(sys.stdin.read(), scale=1.25))
"""
_NO_RENDERER = (
    "This chart draws in JupyterLab. A picture of it needs `pip install vl-convert-python`, which "
    "Windows on ARM lacks. `.altair.save('chart.html')` makes a page for a browser."
)


class Chart:
    """An Altair chart (`.altair`) that draws offline in JupyterLab, and as a PNG elsewhere.

    Args:
        chart: The Altair chart.
        description: Its alternative text.
    """

    def __init__(self, chart: Any, description: str) -> None:
        self.altair = chart.properties(background="white", padding=12, description=description)
        self.description = description

    def show(self) -> None:
        """Show it now. Outside a notebook it is a picture; `.altair.save(path)` saves it."""
        show(self, lambda: _render(self._spec()))

    def _spec(self) -> dict[str, Any]:
        import altair as alt

        with alt.data_transformers.enable("default", max_rows=None):
            return dict(self.altair.to_dict()) | {"$schema": _SCHEMA}

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        spec = self._spec()
        try:
            png = _render(spec)
        except ModuleNotFoundError:
            return {_MIME: spec, "text/plain": f"{self.description} {_NO_RENDERER}"}, {}
        width = int.from_bytes(png[16:20]) / 1.25  # from the PNG's header
        data, metadata = image_bundle(png, self.description, width)
        return data | {_MIME: spec}, metadata


def _render(spec: dict[str, Any]) -> bytes:
    """In a subprocess, because the renderer's JavaScript engine never frees its 100 MB."""
    if importlib.util.find_spec("vl_convert") is None:
        raise ModuleNotFoundError(_NO_RENDERER)
    command = [sys.executable, "-c", _RENDERER]
    return subprocess.run(command, input=json.dumps(spec).encode(), stdout=PIPE, check=True).stdout


def heat_map(results: "pd.DataFrame", x: str, y: str) -> Chart:
    """Mean cost over two options of a campaign on one instance. Click a cell to see its runs.

    Args:
        results: Runs from `campaign.run` or `campaign.read`.
        x, y: The names of two options.
    """
    import altair as alt

    for column in (x, y):
        check_choice("An axis", column, [c for c in results.columns if c not in ("seed", "cost")])
    instances = results.reindex(columns=["instance", "fingerprint"]).drop_duplicates()
    programs = results.reindex(columns=["algorithm", "code"]).drop_duplicates()
    cells_and_programs = results.filter(list({x, y, "algorithm", "code"})).drop_duplicates()
    on_an_axis = {"algorithm", "local_search", "configuration"} & {x, y}
    if len(programs) > 1 and (not on_an_axis or cells_and_programs.duplicated([x, y]).any()):
        raise InputError("These runs are of several algorithms. Pick one, or make that an axis.")
    if len(instances) != 1 or x == y:
        raise InputError("A heat map takes two different options, and the runs of one instance.")
    runs = results[[x, y, "seed", "cost"]]
    means = runs.groupby([x, y])["cost"].mean()
    # Shades stop at the upper quartile, or one bad corner would make all the rest look alike.
    shades = [float(means.min()), float(max(means.quantile(0.75), means.min() + 1e-9))]
    start: Any = means.index.to_frame().to_dict("records")[int(means.argmin())]
    picked = alt.selection_point(name="cell", fields=[x, y], value=[start], toggle=False)

    cells = (
        alt.Chart(runs, title="Mean cost (click a cell)", width=390, height=270)
        .transform_aggregate(mean="mean(cost)", groupby=[x, y])
        .encode(alt.X(f"{x}:O").axis(labelAngle=0), alt.Y(f"{y}:O").sort("descending"))
    )
    colour = alt.Color("mean:Q").scale(scheme="cividis", domain=shades, clamp=True, reverse=True)
    tiles = cells.mark_rect(stroke="#D55E00").encode(
        colour.title("mean cost").legend(format="~s", orient="left"),
        strokeWidth=alt.condition(picked, alt.value(4), alt.value(0), empty=False),
        order=alt.condition(picked, alt.value(1), alt.value(0)),
        tooltip=[f"{x}:O", f"{y}:O", alt.Tooltip("mean:Q", format=",.0f")],
    )
    light = alt.datum.mean < sum(shades) / 2
    labels = cells.mark_text(fontSize=10).encode(
        alt.Text("mean:Q", format=".3~s"),
        color=alt.condition(light, alt.value("black"), alt.value("white")),
    )
    extremes = [float(runs["cost"].min()), float(runs["cost"].max())]
    costs = alt.Y("cost:Q").scale(domain=extremes, nice=True).axis(format="~s")
    seeds = alt.X("seed:Q").scale(zero=False).axis(tickMinStep=1)
    dots = (
        alt.Chart(runs, title="That cell's runs", width=150, height=270)
        .mark_circle(size=45, color=BLUE, opacity=0.8)
        .encode(seeds, costs, tooltip=["seed:Q", "cost:Q"])
        .transform_filter(picked)
    )
    lowest = ", ".join(f"{name} = {value}" for name, value in start.items())
    text = f"Heat map of the mean cost over {x} and {y}. It is lowest at {lowest}."
    return Chart((tiles.add_params(picked) + labels) | dots, text)


def by_class(report: "Report") -> Chart:
    """Mean deviation in each class of instance. Click a class to see its instances.

    Args:
        report: From `campaign.report`.
    """
    import altair as alt

    table = report.instances.dropna(subset="mean_deviation").round(2)
    if table.empty:
        raise InputError("No instance has a reference above 0. Try report(results, 'best').")
    table = table[["configuration", "instance", "class", "reference", "best", "mean_deviation"]]
    hardest = table.groupby("class")["mean_deviation"].mean().idxmax()
    start = {"class": str(hardest)}
    picked = alt.selection_point(name="group", fields=["class"], value=[start], toggle=False)
    names = list(table["configuration"].unique())
    legend = alt.Legend(orient="bottom", title=None, columns=2, labelLimit=340)
    base = (
        alt.Chart(table, height=300)
        .mark_point(filled=True, size=90, cursor="pointer")
        .encode(
            alt.Color("configuration:N", legend=legend).scale(domain=names, range=list(SERIES)),
            alt.Shape("configuration:N", legend=legend).scale(domain=names),
        )
    )
    across = "mean run, % above the reference"
    classes = base.encode(
        alt.X("mean(mean_deviation):Q", title=across),
        alt.Y("class:N", title=None).axis(grid=True, labelPadding=8),
        opacity=alt.condition(picked, alt.value(1), alt.value(0.45)),
        tooltip=["class:N", "configuration:N", alt.Tooltip("mean(mean_deviation):Q", format=".2f")],
    ).properties(title="Each class (click a point)", width=260)
    members = base.encode(
        alt.X("mean_deviation:Q", title=across),
        alt.Y("instance:N", title=None, sort=None).axis(grid=True, labelPadding=8),
        tooltip=["instance:N", "configuration:N", "reference:Q", "best:Q", "mean_deviation:Q"],
    ).properties(title="That class's instances", width=230)
    text = f"Mean deviation by class of instance. It is largest for {hardest}."
    return Chart(classes.add_params(picked) | members.transform_filter(picked), text)
