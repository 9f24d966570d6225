"""The page of `dpsokit demo`: the best of the panels, with a sentence each and no code."""

import html
import os
from typing import Any

import ipywidgets as widgets

from .motion import classic_pso
from .playground import playground
from .reorder import reorder
from .sequences import stepper
from .sharing import colony, good_news

_STYLE = """<style>
.dk-demo {max-width: 1000px; margin: auto}
.dk-demo h1, .dk-demo h2 {margin: 1.2em 0 0.2em; line-height: 1.2; font-weight: 600}
.dk-demo .dk-words {font-size: 16px; line-height: 1.45; margin: 0 0 0.5em}
.dk-demo a {color: var(--jp-content-link-color); text-decoration: underline}
</style>"""
_SECTIONS = [
    (
        reorder,
        "Can you beat the rules?",
        "A paint shop has eight orders, each with a due date (◆). Late orders cost money, and a "
        "lighter paint needs a long rinse (grey). Drag the jobs to lower the cost.",
    ),
    (
        classic_pso,
        "A swarm searches a landscape",
        "Each particle is drawn to the lowest point that it has seen, and to the lowest that "
        "any has seen. Press Play, then drag the red point out of the green region.",
    ),
    (
        stepper,
        "Sequences can fly too",
        "When moves send several jobs to one place, a repair pushes and pulls them into a "
        "sequence again. Press Play, or drag a job first.",
    ),
    (
        playground,
        "Tune the swarm",
        "Each change makes seven new searches for a schedule. Slide c2 to 0, so that the "
        "particles stop listening to each other.",
    ),
    (
        good_news,
        "Who listens to whom",
        "One particle knows the best schedule. Press Play, and watch the news cross a crowd and "
        "go round a ring.",
    ),
    (
        colony,
        "Ants leave trails",
        "The best ant of each round marks its choices, and later ants tend to follow. Press Play.",
    ),
]


def demo() -> Any:
    """The best of the panels on one page, with a way on to the course."""
    # Voilà says where it serves this page. JupyterLab is on the same server.
    here = os.environ.get("VOILA_REQUEST_URL", "").partition("?")[0].rpartition("/")[0]
    lesson = f"/{here.split('/', 3)[-1]}/".replace("/voila/render/", "/lab/tree/") if here else ""
    link = f'<a href="{html.escape(lesson)}00-start-here.ipynb">Open the course</a>'
    parts = [
        widgets.HTML(
            f'{_STYLE}<h1>Swarms that schedule</h1><p class="dk-words">Six things to play with, '
            f"from a course of thirteen lessons. {link}.</p>"
        )
    ]
    for panel, title, words in _SECTIONS:
        parts += [widgets.HTML(f'<h2>{title}</h2><p class="dk-words">{words}</p>'), panel()]
    parts.append(
        widgets.HTML(
            '<h2>Does the swarm deserve the credit?</h2><p class="dk-words">The course builds '
            f"all of this, and then tests it. {link}.</p>"
        )
    )
    return widgets.VBox(parts).add_class("dk-demo")
