"""What every panel is made of: controls, one picture that is redrawn, and a line of text."""

import base64
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import ipywidgets as widgets

from ..display import as_html
from ..errors import InputError
from ..plots.canvas import PIXELS_PER_INCH, WIDTH, Picture, image_bundle, wipe

_WIDTH = round(WIDTH * PIXELS_PER_INCH)


class Panel(widgets.VBox):
    """Calls `draw(picture)` whenever a control changes. What it returns is shown as HTML.

    `controls` holds the widgets by name, and `rows` lays them out. Callbacks run one at a time, and
    the browser merges what a control sends meanwhile, so dragging a slider builds no backlog.
    """

    def __init__(
        self,
        picture: Picture,
        draw: Callable[[Picture], str | None],
        controls: dict[str, Any],
        rows: Iterable[Iterable[str]],
    ) -> None:
        self.picture, self.controls, self._draw, self._held = picture, controls, draw, False
        self.error = widgets.HTML()
        self.text = widgets.HTML()
        self.image = widgets.Image(format="png", layout={"width": "100%", "margin": "4px 0"})
        # An Image widget has no alternative text, so screen readers get this hidden line.
        self._alternative = widgets.HTML(
            layout={"height": "0", "overflow": "hidden", "margin": "0"}
        )
        wrap = {"flex_flow": "row wrap", "align_items": "center"}
        lines = [widgets.HBox([controls[name] for name in row], layout=wrap) for row in rows]
        super().__init__(
            [*lines, self.error, self.image, self._alternative, self.text],
            layout={"max_width": f"{_WIDTH}px"},
        )
        self.add_class("dpsokit-panel")

    def watch(self, *names: str) -> "Panel":
        """Draw now, and again whenever one of these controls changes."""
        for name in names:
            self.controls[name].observe(lambda _: self.redraw(), "value")
        self.render()
        return self

    def on(self, name: str, action: Callable[[], object]) -> None:
        """Run `action` when a button is pressed or a control changes, then draw once."""

        def react(_: object) -> None:
            if not self._held:
                with self.showing_errors():
                    with self._holding():
                        action()
                    self.render()

        control = self.controls[name]
        if isinstance(control, widgets.Button):
            control.on_click(react)
        else:
            control.observe(react, "value")

    def redraw(self) -> None:
        if not self._held:
            with self.showing_errors():
                self.render()

    def render(self) -> None:
        with self._holding():
            wipe(self.picture)
            text = self._draw(self.picture) or ""
        self.image.value = self.picture.png()
        self._alternative.value = as_html(self.picture.description)
        self.picture.set_layout_engine("none")  # the first frame's layout stays, so nothing jumps
        self.text.value = f'<div style="line-height:1.6">{text}</div>'

    @contextmanager
    def _holding(self) -> Iterator[None]:
        self._held = True
        try:
            yield
        finally:
            self._held = False

    @contextmanager
    def showing_errors(self) -> Iterator[None]:
        """JupyterLab would send a callback's error to a log that nobody sees."""
        try:
            yield
            self.error.value = ""
        except Exception as error:
            message = as_html(error if isinstance(error, InputError) else repr(error))
            style = "background:#FDE7D9;color:#5A2300;padding:6px 10px;line-height:1.4"
            self.error.value = f'<div role="alert" style="{style}">{message}</div>'

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        text = f"{self.picture.description} Run this cell for the live panel."
        data, metadata = image_bundle(bytes(self.image.value), text, _WIDTH)
        return super()._repr_mimebundle_(**options) | data, metadata


def _sized(label: str, width: int) -> dict[str, Any]:
    style = {"description_width": "initial"}
    return {
        "description": label,
        "style": style,
        "layout": {"width": f"{width}px", "margin": "2px 6px"},
    }


def slider(label: str, value: float, high: float, step: float = 0.05, width: int = 250) -> Any:
    return widgets.FloatSlider(value, min=0, max=high, step=step, **_sized(label, width))


def counter(label: str, value: int, low: int, high: int, width: int = 250) -> Any:
    return widgets.IntSlider(value, min=low, max=high, **_sized(label, width))


def choice(label: str, options: Any, width: int = 185) -> Any:
    return widgets.Dropdown(options=options, **_sized(label, width))


def entry(label: str, value: object, width: int = 250) -> Any:
    """A text field that reports on Enter, or when it loses the focus."""
    return widgets.Text(str(value), continuous_update=False, **_sized(label, width))


def button(label: str, width: int = 90, **options: Any) -> Any:
    return widgets.Button(description=label, layout={"width": f"{width}px"}, **options)


def player(frame: Any, interval: int = 300) -> Any:
    """Play and pause buttons for a slider. The browser keeps the time: no video is made."""
    play = widgets.Play(
        frame.value, min=frame.min, max=frame.max, interval=interval, show_repeat=False
    )
    widgets.jslink((play, "value"), (frame, "value"))
    widgets.dlink((frame, "max"), (play, "max"))
    return play


def download_link(name: str, content: bytes) -> str:
    """A link that carries the file itself, so that it works on any hub."""
    address = f"data:application/octet-stream;base64,{base64.b64encode(content).decode()}"
    style = "color:var(--jp-content-link-color);text-decoration:underline;margin-right:1em"
    return f'<a download="{name}" href="{address}" style="{style}">Download {name}</a>'
