"""Tables with captions, for a terminal, a document or a notebook. A user's text stays text."""

import re
import textwrap
from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

from ..._support.display import as_html, html_table, text_table
from ...files.writing import guarded


class Section(NamedTuple):
    caption: str
    header: list[str]
    rows: list[list[str]]
    words: list[int]  # the columns that hold words, and not numbers

    def as_text(self) -> str:
        table = text_table(self.header, self.rows, self.words)
        return f"{textwrap.fill(self.caption, 100)}\n\n{table}"

    def as_markdown(self) -> str:
        rule = ["---" if k in self.words else "---:" for k in range(len(self.header))]
        first, *rest = ([_escaped(cell) for cell in line] for line in (self.header, *self.rows))
        lines = [f"| {' | '.join(line)} |" for line in (first, rule, *rest)]
        return "\n".join([_escaped(self.caption), "", *lines])

    def as_html(self) -> str:
        rows = [[as_html(cell.replace(" ± ", "\xa0±\xa0")) for cell in row] for row in self.rows]
        return f"<p>{as_html(self.caption)}</p>{html_table(map(as_html, self.header), rows)}"


def text(sections: Iterable[Section], notes: Iterable[str]) -> str:
    blocks = [section.as_text() for section in sections]
    return "\n\n".join(blocks + [textwrap.fill(note, 100) for note in notes]) + "\n"


def markdown(sections: Iterable[Section], notes: Iterable[str]) -> str:
    blocks = [section.as_markdown() for section in sections]
    return "\n\n".join([*blocks, *map(_escaped, notes)]) + "\n"


def csv(frame: pd.DataFrame) -> str:
    return frame.astype(object).map(guarded).to_csv(index=False, lineterminator="\n")


def _escaped(text: str) -> str:
    return re.sub(r"([\\`*|$\[\]<>&~]|(?<!\w)_|_(?!\w))", r"\\\1", text)
