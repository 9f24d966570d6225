"""Draw the improving schedule of the README and lesson 00.

Usage: python tools/animate_schedule.py
"""

import base64
from pathlib import Path

import nbformat
import numpy as np

import dpsokit as dk
from dpsokit.geometry.model import GREY, INK, RED
from dpsokit.geometry.schedules import gantt

ROOT = Path(__file__).resolve().parents[1]
WIDTH, HEIGHT, SECONDS = 720, 250, 14
ALT = "A Gantt chart of 15 jobs. They slide into better and better orders, and the cost falls."


def improvements(instance: dk.Instance) -> list[dk.Sequence]:
    """Ten of the best sequences so far, in a search that starts from the earliest due dates."""
    found = []

    def cost(order: dk.Sequence) -> float:
        if not found or instance.cost(order) < instance.cost(found[-1]):
            found.append(order)
        return instance.cost(order)

    dk.solve(dk.Problem(instance.n, cost), starts=[dk.edd(instance)], m=10, seed=1)
    return [found[round(k)] for k in np.linspace(0, len(found) - 1, 10)]


def keyframes(name: str, states: list[str], moving: float) -> str:
    """Each state is held, and then gives way to the next. The last is held four times as long."""
    step = 100 / (len(states) + 3)
    spans = [(k * step, (k + 1 - moving) * step) for k in range(len(states) - 1)]
    spans.append((100 - 4 * step, 100))
    stops = (f"{a:.1f}%,{b:.1f}%{{{state}}}" for (a, b), state in zip(spans, states, strict=True))
    return f"#{name}{{{states[-1]};animation-name:{name}}}@keyframes {name}{{{''.join(stops)}}}"


def animation(instance: dk.Instance) -> str:
    schedules = [instance.schedule(order) for order in improvements(instance)]
    horizon = max(schedule.slots[-1].end for schedule in schedules)
    charts = [gantt(schedule, "", HEIGHT, horizon) for schedule in schedules]
    (left, right), row = charts[0].xlim, (HEIGHT - 60) / instance.n
    scale = np.array([(WIDTH - 40) / (right - left), row])
    styles, shapes = [], []
    for kind, layer in enumerate(charts[0].layers[:4]):  # setups, jobs, due dates and tardiness
        for job in range(1, instance.n + 1):
            states = []
            for chart in charts:
                marks = dict(zip(chart.layers[1].keys, chart.layers[1].points[:, 2:], strict=True))
                marks |= dict(zip(chart.layers[kind].keys, chart.layers[kind].points, strict=True))
                corners = (marks[job].reshape(-1, 2) - (left, 0)) * scale + (24, 40)
                (x, y), length = corners[0], corners[-1, 0] - corners[0, 0]
                stretch = 1 if layer.kind == "dots" else length
                states.append(f"transform:matrix({stretch:.0f},0,0,1,{x:.0f},{y:.1f})")
            bar = f"M0 0h1v{0.76 * row:.1f}h-1z"
            path = {"dots": "M0-4l3 4-3 4-3-4z", "segments": "M0-1h1v2h-1z"}.get(layer.kind, bar)
            colour = layer.colour[layer.keys.index(job)] if kind == 1 else layer.colour
            shapes.append(f'<path id="m{kind}-{job}" d="{path}" fill="{colour}"/>')
            styles.append(keyframes(f"m{kind}-{job}", states, 0.6))
    for k, schedule in enumerate(schedules):
        shapes.append(
            f'<text id="t{k}" x="24" y="22" font-size="17" font-weight="bold">'
            f"cost {schedule.cost:,}</text>"
        )
        shown = [f"opacity:{int(other is schedule)}" for other in schedules]
        styles.append(keyframes(f"t{k}", shown, 0.02))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" '
        f'viewBox="0 0 {WIDTH} {HEIGHT}" font-family="sans-serif" font-size="12" fill="{INK}">'
        f"<title>{ALT}</title><style>[id]{{animation:{SECONDS}s infinite}}{''.join(styles)}"
        "@media(prefers-reduced-motion:reduce){[id]{animation:none!important}}</style>"
        f'<rect width="100%" height="100%" rx="6" fill="white"/>{"".join(shapes)}'
        f'<text x="{WIDTH - 16}" y="22" text-anchor="end">one row a job   '
        f'<tspan dx="12" fill="{GREY}">■</tspan> setup <tspan dx="12">◆</tspan> due date '
        f'<tspan dx="12" fill="{RED}">▬</tspan> late</text>'
        f'<path d="M24 {HEIGHT - 22}H{WIDTH - 16}" stroke="{GREY}"/>'
        f'<text x="{WIDTH / 2}" y="{HEIGHT - 7}" text-anchor="middle">time →</text></svg>\n'
    )


if __name__ == "__main__":
    svg = animation(dk.load("workshop")).encode()
    (ROOT / "docs" / "schedule.svg").write_bytes(svg)
    # The lesson carries its own copy, because students move notebooks about.
    lesson = nbformat.read(path := ROOT / "notebooks" / "00-start-here.ipynb", as_version=4)
    (cell,) = (cell for cell in lesson.cells if cell.source.startswith("<img"))
    address = f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
    cell.source = f'<img alt="{ALT}" src="{address}">'
    nbformat.write(lesson, path)
