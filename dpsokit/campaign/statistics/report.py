"""A campaign's statistics, as tables for a terminal, a notebook, a spreadsheet or a document."""

import os
import re
import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import pandas as pd

from ..._support.display import as_html, html_table, text_table
from ...errors import InputError, check_choice
from ...files.writing import guarded
from ..storage.frames import read
from .baselines import References, describe_instances, title
from .measures import deviation, measures, percent_above, rank_tests
from .samples import distinct_runs, mean_costs

TABLES = ("summary", "classes", "tests", "instances")

Section = tuple[str, list[str], list[list[str]], int]  # caption, header, rows, columns of words


@dataclass(frozen=True, repr=False)
class Report:
    """What `report` returns. Each table is a data frame, with deviations in per cent.

    Attributes:
        reference: What the runs were judged against, in words.
        summary: The measures of the paper's Table 1, for each configuration.
        classes: The same for each class of instance.
        tests: The configurations in pairs: a rank test, and their `difference` with its `margin`.
        instances: Each configuration's best and mean cost on each instance.
        notes: What was left out or kept apart.
    """

    reference: str
    summary: pd.DataFrame
    classes: pd.DataFrame
    tests: pd.DataFrame
    instances: pd.DataFrame
    notes: tuple[str, ...]

    def to_csv(self, table: str = "summary") -> str:
        """One table, with every column and every digit.

        Args:
            table: "summary", "classes", "tests" or "instances".
        """
        check_choice("table", table, TABLES)
        return str(getattr(self, table).map(guarded).to_csv(index=False, lineterminator="\n"))

    def to_text(self, table: str | None = None) -> str:
        """Tables in aligned columns.

        Args:
            table: Only this one; by default, all but the instances.
        """
        blocks = [
            f"{textwrap.fill(caption, 100)}\n\n{text_table(header, rows, range(words))}"
            for caption, header, rows, words in self._sections(table)
        ]
        return "\n\n".join([*blocks, *(textwrap.fill(note, 100) for note in self.notes)]) + "\n"

    def to_markdown(self, table: str | None = None) -> str:
        """Tables as Markdown.

        Args:
            table: Only this one; by default, all but the instances.
        """
        blocks = []
        for caption, header, rows, words in self._sections(table):
            rule = ["---"] * words + ["---:"] * (len(header) - words)
            first, *rest = ([_as_markdown(cell) for cell in line] for line in (header, *rows))
            lines = [f"| {' | '.join(line)} |" for line in (first, rule, *rest)]
            blocks += [_as_markdown(caption), "\n".join(lines)]
        return "\n\n".join([*blocks, *map(_as_markdown, self.notes)]) + "\n"

    def __repr__(self) -> str:
        return self.to_text()

    def _repr_html_(self) -> str:
        def as_table(caption: str, header: list[str], rows: list[list[str]], words: int) -> str:
            cells = ([*row[:words], *(c.replace(" ", "\xa0") for c in row[words:])] for row in rows)
            table = html_table(map(as_html, header), (map(as_html, row) for row in cells))
            return f"<p>{as_html(caption)}</p>{table}"

        pairs = as_table(*self._pairs()) if len(self.tests) else ""
        if len(self.tests) > 6:
            pairs = f"<details><summary>The {len(self.tests)} pairs</summary>{pairs}</details>"
        notes = "".join(f"<p>{as_html(note)}</p>" for note in self.notes)
        return as_table(*self._summary()) + pairs + notes

    def _sections(self, table: str | None) -> Iterator[Section]:
        if table is not None:
            check_choice("table", table, TABLES)
        if table in (None, "summary"):
            yield self._summary()
        if table == "classes" or (table is None and self.classes["class"].nunique() > 1):
            yield self._table_1("By class of instance.", self.classes, ["class", "configuration"])
        if table == "tests" or (table is None and len(self.tests)):
            yield self._pairs()
        if table == "instances":
            yield "Each instance.", *_cells(self.instances, "{:,.2f}"), 3

    def _summary(self) -> Section:
        caption = (
            f"Against {self.reference}. Deviations are in per cent, ± a 95 % interval. "
            "Improved and identical count the instances by their best run."
        )
        return self._table_1(caption, self.summary, ["configuration"])

    def _pairs(self) -> Section:
        caption = (
            "In pairs. The difference is the first's deviation minus the second's, ± a 95 % "
            "interval. Wilcoxon's test follows, with the instances on which each is better."
        )
        header, rows = _cells(self.tests.drop(columns=["difference", "margin"]), "{:.2g}")
        header.insert(3, "difference")
        for row, *paired in zip(rows, self.tests["difference"], self.tests["margin"], strict=True):
            row.insert(3, _interval(*paired))
        return caption, header, rows, 3

    def _table_1(self, caption: str, frame: pd.DataFrame, keys: list[str]) -> Section:
        header = [
            "instances",
            "runs",
            "mean run",
            "best run",
            "improved",
            "identical",
            "zeros reached",
        ]
        rows = [
            [
                *(row[key] for key in keys),
                str(row["instances"]),
                str(row["runs"]),
                *(
                    _interval(row[f"{r}_run_deviation"], row[f"{r}_run_margin"])
                    for r in ("mean", "best")
                ),
                *(
                    _share(row[count], row[f"{count}_percent"])
                    for count in ("improved", "identical")
                ),
                f"{row['zeros_reached']} of {row['zero_references']}",
            ]
            for row in frame.to_dict("records")
        ]
        return caption, [*keys, *header], rows, len(keys)


def _interval(mean: float, margin: float) -> str:
    return "-" if pd.isna(mean) else f"{mean:.2f}" + ("" if pd.isna(margin) else f" ± {margin:.2f}")


def _share(count: int, percent: float) -> str:
    return "-" if pd.isna(percent) else f"{count} ({percent:.1f} %)"


def _cells(frame: pd.DataFrame, layout: str) -> tuple[list[str], list[list[str]]]:
    rows = [
        ["-" if pd.isna(c) else layout.format(c) if isinstance(c, float) else str(c) for c in row]
        for row in frame.itertuples(index=False)
    ]
    return [column.replace("_", " ") for column in frame.columns], rows


def _as_markdown(text: str) -> str:
    return re.sub(r"([\\`*|$\[\]<>&~]|(?<!\w)_|_(?!\w))", r"\\\1", text)


def report(
    results: pd.DataFrame | str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
    reference: References = "optimum",
) -> Report:
    """The statistics of some runs, against reference costs.

    Args:
        results: A data frame from `run`, `read` or `stored`, or one or more results files.
        reference: "optimum", "2007" (the best known costs then), "best" (of these runs), a dict of
            {instance name: cost}, or a file with the columns instance and reference.

    Example:
        >>> campaign.report(campaign.stored("dpso")).summary["identical"].tolist()
        [30]
    """
    if not isinstance(results, pd.DataFrame):
        results = read(*([results] if isinstance(results, str | os.PathLike) else results))
    if "seed" not in results.columns:
        raise InputError("The results have no column seed.")
    runs, notes = distinct_runs(results)
    costs = runs.groupby(["configuration", "instance"], sort=False)["cost"]
    table = costs.agg(runs="size", best="min").assign(mean=mean_costs(runs)).reset_index()
    table = table.join(describe_instances(runs, reference), on="instance")
    table.insert(2, "class", table.pop("class"))
    for kind in ("best", "mean"):
        table[f"{kind}_deviation"] = percent_above(table[kind], table["reference"])

    def summarise(keys: list[str], sort: bool) -> pd.DataFrame:
        groups = table.groupby(keys, sort=sort)
        return pd.DataFrame([dict(zip(keys, k, strict=True)) | measures(g) for k, g in groups])

    notes += _remarks(results, table, reference)
    summary = summarise(["configuration"], False)
    classes = summarise(["class", "configuration"], True)
    tests = rank_tests(runs, table.groupby("instance")["reference"].first())
    return Report(title(reference), summary, classes, tests, table, tuple(notes))


def _remarks(results: pd.DataFrame, table: pd.DataFrame, reference: References) -> Iterator[str]:
    references = table.groupby("instance")["reference"].first()
    if zeros := (references == 0).sum():
        yield (
            f"The reference is 0 for {zeros} of the instances. They have no deviation, but count "
            "under improved, identical and zeros reached."
        )
    if missing := references.isna().sum():
        yield (
            f"There is no reference for {missing} of the instances, which count only in the tests. "
            "The reference 'best' judges against the best cost in these results."
        )
    if reference == "optimum" and (below := table[table["best"] < table["reference"]]).size:
        yield f"Check the costs below the reference on {', '.join(below['instance'].unique())}."
    names = table["configuration"].unique()
    if len(table) < len(names) * len(references) or table["runs"].nunique() > 1:
        yield "The numbers of runs or instances are uneven, so compare the lines with care."
    rps = [name for name in names if re.fullmatch(r"rps sigma=[\d.]+", name)]
    if rps and "dpso" in names and len(table) == len(names) * len(references):
        lead = deviation(results, rps, "dpso")
        yield f"RPS, at its best sigma for each instance, is above DPSO by {lead}."
