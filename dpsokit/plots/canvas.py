"""What all the matplotlib pictures share. None uses pyplot, whose global state threads corrupt."""

import base64
import html
import io
from typing import Any

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

WIDTH = 8.0  # inches: fills a notebook's column on a screen 1280 pixels wide
PIXELS_PER_INCH = 100

# The colour-blind-safe palette of Okabe and Ito.
BLUE, ORANGE, GREEN, RED, PINK, SKY = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#D55E00",
    "#CC79A7",
    "#56B4E9",
)
SERIES = (BLUE, ORANGE, GREEN, PINK, RED, SKY)
INK, GREY, PALE = "#222222", "#777777", "#E4E4E4"


class Picture(Figure):
    """A figure that shows itself in a notebook. Its white ground keeps it legible in any theme."""

    def __init__(self, height: float, width: float = WIDTH) -> None:
        super().__init__((width, height), dpi=125, facecolor="white")
        self.lay_out()
        self.description = ""  # the alternative text
        self._agg = FigureCanvasAgg(self)

    def lay_out(self) -> None:
        """Fit the axes and their labels into the figure whenever it is drawn."""
        self.set_layout_engine("constrained", w_pad=0.1, h_pad=0.08)

    def png(self) -> bytes:
        self._agg.draw()
        pixels = Image.frombuffer(
            "RGBA", self._agg.get_width_height(), bytes(self._agg.buffer_rgba())
        )
        file = io.BytesIO()
        pixels.convert("RGB").save(file, "png", compress_level=2)
        return file.getvalue()

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        width = round(self.get_figwidth() * PIXELS_PER_INCH)
        data, metadata = image_bundle(self.png(), self.description, width)
        # JupyterLab passes alternative text on to a screen reader only from HTML.
        source, alt = f"data:image/png;base64,{data['image/png']}", html.escape(self.description)
        data["text/html"] = (
            f'<img src="{source}" alt="{alt}" width="{width}" style="max-width:100%">'
        )
        return data, metadata


def image_bundle(png: bytes, text: str, width: float) -> tuple[dict[str, Any], dict[str, Any]]:
    data = {"image/png": base64.b64encode(png).decode(), "text/plain": text}
    return data, {"image/png": {"width": round(width), "alt": text}}


def axes(ax: Axes | None, height: float, width: float = WIDTH) -> Axes:
    return Picture(height, width).subplots() if ax is None else ax


def finish(ax: Axes, title: str, description: str, xlabel: str = "", ylabel: str = "") -> Figure:
    """Label a drawing in the house style, and return its figure."""
    ax.set_title(literal(title), loc="left", fontsize=10.5, y=1.0)
    ax.set_xlabel(xlabel, fontsize=9)
    ax.set_ylabel(ylabel, fontsize=9)
    ax.tick_params(labelsize=8)
    ax.spines[["top", "right"]].set_visible(False)
    figure = ax.figure.figure
    assert isinstance(figure, Figure)
    if isinstance(figure, Picture):
        figure.description = f"{figure.description} {description}".strip()
    return figure


def wipe(picture: Picture) -> None:
    """Empty each axes for the next frame. This is several times faster than making new ones."""
    picture.description = ""
    for ax in picture.axes:
        for artist in (*ax.lines, *ax.collections, *ax.patches, *ax.texts, *ax.images):
            artist.remove()
        if legend := ax.get_legend():
            legend.remove()
        ax.relim()
        ax.set_autoscale_on(True)


def literal(text: str, longest: int = 120) -> str:
    """Text that matplotlib will not take for mathematics, shortened if need be."""
    text = " ".join(text.split())
    return (text if len(text) <= longest else text[: longest - 1] + "…").replace("$", r"\$")


def size_in_points(ax: Axes) -> tuple[float, float]:
    return ax.bbox.width * 72 / ax.figure.dpi, ax.bbox.height * 72 / ax.figure.dpi
