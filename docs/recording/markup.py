"""Widgets as plain HTML, under the class names that ipywidgets gives them and our styles expect."""

from collections.abc import Mapping
from html import escape

import ipywidgets as widgets

from dpsokit.panels.canvas import Canvas


def html_of(widget: widgets.Widget, ready: Mapping[widgets.Widget, str]) -> str:
    """A widget with all that is in it. Of the controls, only those that are `ready` are kept."""
    if widget in ready:
        return ready[widget]
    if isinstance(widget, Canvas):
        return "<div data-canvas></div>"
    if isinstance(widget, widgets.HTML):
        content = f'<div class="widget-html-content">{widget.value}</div>'
        return f'<div class="{_classes(widget, "widget-html")}">{content}</div>'
    inside = "".join(html_of(child, ready) for child in getattr(widget, "children", ()))
    return f'<div class="{_classes(widget, "widget-box")}">{inside}</div>' if inside else ""


def control_html(name: str, control: widgets.Widget, stops: list[str]) -> str:
    """A button, or a slider or menu whose value is the number of one of its stops."""
    label = escape(control.description)
    hook = f'data-control="{escape(name)}"'
    if isinstance(control, widgets.Button):
        classes = _classes(control, f"jupyter-button mod-{control.button_style}")
        return f'<button class="{classes}" {hook}>{label}</button>'
    hook += f' aria-label="{label or escape(name)}"'
    if control.has_trait("readout"):
        kind = "widget-slider"
        field = f'<input type="range" max="{len(stops) - 1}" {hook}>'
        field += '<span class="widget-readout"></span>'
    else:
        kind = "widget-dropdown"
        options = (f'<option value="{k}">{escape(stop)}</option>' for k, stop in enumerate(stops))
        field = f"<select {hook}>{''.join(options)}</select>"
    label = f'<label class="widget-label">{label}</label>' if label else ""
    return f'<div class="{_classes(control, f"widget-inline-hbox {kind}")}">{label}{field}</div>'


def _classes(widget: widgets.Widget, kind: str) -> str:
    return " ".join(["jupyter-widgets", kind, *widget.get_state("_dom_classes")["_dom_classes"]])
