"""The page of `dpsokit demo`, for a visitor who has never seen a swarm or a schedule."""

import html
import os
from typing import Any

import ipywidgets as widgets

from . import exhibits

_PANELS = exhibits.valley, exhibits.puzzle, exhibits.collision, exhibits.orders, exhibits.ants
# Each blank line takes the next panel.
_PAGE = """<h1>Swarms that schedule</h1>
<p>Thirty particles look for the lowest, darkest point of a landscape that they cannot see. Each
keeps some of its speed (its <em>inertia</em>), and is pulled to the best spots found so far.</p>

<h2>Now you search: which job goes first?</h2>
<p>A paint shop has one machine and six jobs. Each job has a due date (◆), and a fine for every
minute that it is late (×2 is 2 a minute). A light paint after a dark one needs a long rinse. Find
the cheapest order.</p>

<h2>An order can move too</h2>
<p>A particle moves by a small step. An order of jobs moves by sending some jobs to other places.
When jobs collide they queue, and a repair spreads them out again.</p>

<h2>So a swarm can search for you</h2>
<p>Here each particle is an order of your six jobs, with its fines beside it. The particles start at
random and make 15 moves, pulled to the best orders so far. How many particles does it take
to find the cheapest? And how much is luck?</p>

<h2>Ants share what they learn in another way</h2>
<p>These ants want a short tour of twelve towns, and cannot see distances. The best ant marks its
roads, later ants tend to follow the marks, and old marks evaporate. With too much trust, they
all follow an early mistake.</p>

<h2>Does the swarm deserve the credit?</h2>
<p>Six jobs have 720 orders. Sixty jobs have a number of orders with 82 digits, and a swarm must
compete with simpler searches. Fourteen lessons in Python build all of this, and then test it
fairly. LINK.</p>"""


def demo() -> Any:
    """Five things to play with on one page, with a way on to the course."""
    # Voilà says where it serves this page. JupyterLab is on the same server.
    here = os.environ.get("VOILA_REQUEST_URL", "").partition("?")[0].rpartition("/")[0]
    lesson = f"/{here.split('/', 3)[-1]}/".replace("/voila/render/", "/lab/tree/") if here else ""
    link = f'<a href="{html.escape(lesson)}00-start-here.ipynb">Open the course</a>'
    texts = [widgets.HTML(text.replace("LINK", link)) for text in _PAGE.split("\n\n")]
    parts = texts[:1]
    for panel, text in zip(_PANELS, texts[1:], strict=True):
        parts += [panel(), text]
    return widgets.VBox(parts).add_class("dk-demo")
