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

_PANELS: tuple[Any, ...] = (reorder, classic_pso, stepper, playground, good_news, colony)
# Each blank line takes the next panel.
_PAGE = """<style>
.dk-demo {max-width: 1000px; margin: auto}
.dk-demo h1, .dk-demo h2 {margin: 1.2em 0 0.2em; line-height: 1.2; font-weight: 600}
.dk-demo :is(h1, h2) + p {font-size: 16px; line-height: 1.45; margin: 0 0 0.5em}
.dk-demo a {color: var(--jp-content-link-color); text-decoration: underline}
</style>
<h1>Swarms that schedule</h1>
<p>Six things to play with, from a course of fourteen lessons. LINK.</p>
<h2>Can you beat the rules?</h2>
<p>A paint shop has eight orders, each with a due date (◆). Late orders cost money, and a lighter
paint needs a long rinse (grey). Drag the jobs to lower the cost.</p>

<h2>A swarm searches a landscape</h2>
<p>Each particle is drawn to the lowest point that it has seen, and to the lowest that any has seen.
Press Play, then drag the red point out of the green region.</p>

<h2>Sequences can fly too</h2>
<p>When moves send several jobs to one place, a repair pushes and pulls them into a sequence again.
Press Play, or drag a job first.</p>

<h2>Tune the swarm</h2>
<p>Each change makes seven new searches for a schedule. Slide c2 to 0, so that the particles stop
listening to each other.</p>

<h2>Who listens to whom</h2>
<p>One particle knows the best schedule. Press Play, and watch the news cross a crowd and go round a
ring.</p>

<h2>Ants leave trails</h2>
<p>The best ant of each round marks its choices, and later ants tend to follow. Press Play.</p>

<h2>Does the swarm deserve the credit?</h2>
<p>The course builds all of this, and then tests it. LINK.</p>"""


def demo() -> Any:
    """The best of the panels on one page, with a way on to the course."""
    # Voilà says where it serves this page. JupyterLab is on the same server.
    here = os.environ.get("VOILA_REQUEST_URL", "").partition("?")[0].rpartition("/")[0]
    lesson = f"/{here.split('/', 3)[-1]}/".replace("/voila/render/", "/lab/tree/") if here else ""
    link = f'<a href="{html.escape(lesson)}00-start-here.ipynb">Open the course</a>'
    texts = [widgets.HTML(text.replace("LINK", link)) for text in _PAGE.split("\n\n")]
    parts = texts[:1]
    for panel, text in zip(_PANELS, texts[1:], strict=True):
        parts += [panel(), text]
    return widgets.VBox(parts).add_class("dk-demo")
