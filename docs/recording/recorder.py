"""Working a real panel through the settings of a grid, and noting what it shows at each."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import ipywidgets as widgets
import numpy as np

from dpsokit.panels.base import Panel

from .grids import Grid

MOST_STATES = 2000
NEW_SEED = "new"  # this button would lead on for ever, so the page takes it round the seeds

Settings = tuple[Any, ...]  # a value for each of a panel's controls


class State(NamedTuple):
    """Where the panel can go from one setting. Other states are given by their numbers."""

    presses: dict[str, int]  # by button
    steps: dict[str, list[int]]  # by mark: one place back, and one place on
    places: dict[str, list[float]]  # of the marks that can be dragged


class Recorder:
    """The panel is drawn only once in each state, however many ways lead to it."""

    def __init__(self, panel: Panel, grid: Grid) -> None:
        self.panel = panel
        self.grid = grid
        self.inputs = {name: c for name, c in panel.controls.items() if c.has_trait("value")}
        self.found: list[Settings] = []
        self._numbers: dict[Settings, int] = {}
        self._asked = {name: {_tidy(control.value)} for name, control in self.inputs.items()}
        self._render = panel.render
        panel.render = lambda: None  # type: ignore[method-assign]

    def states(self) -> Iterator[State]:
        """Each state, from the opening one. The panel shows a state while it is yielded."""
        opening = self.found[self._number()]
        for sweep in self.grid.sweeps:
            self._restore(opening)  # a menu's options may depend on the other controls
            lists = [values or every_value(self.inputs[name]) for name, values in sweep.items()]
            for name, values in zip(sweep, lists, strict=True):
                self._asked[name].update(values)
            for values in itertools.product(*lists):
                self._restore(opening)
                self._set(dict(zip(sweep, values, strict=True)))
                self._number()
        for settings in self.found:  # it grows as buttons and drags lead to new states
            self._restore(settings)
            self._render()
            marks = dict(self._marks()) if self.grid.drag else {}
            state = State({}, {}, {f"{layer}/{key}": at for (layer, key), at in marks.items()})
            yield state
            for name in self.grid.buttons:
                if name != NEW_SEED:
                    state.presses[name] = self._press(settings, name)
            for layer, key in marks if self.grid.drag == "order" else ():
                state.steps[f"{layer}/{key}"] = [
                    self._step(settings, layer, key, d) for d in (-1, 1)
                ]

    def is_on_grid(self, name: str) -> bool:
        """A menu may give a control a value that the grid lacks, such as a method's default."""
        return _tidy(self.inputs[name].value) in self._asked[name]

    def _press(self, settings: Settings, button: str) -> int:
        self._restore(settings)
        self.panel.controls[button].click()
        return self._number()

    def _step(self, settings: Settings, layer: str, key: Any, direction: int) -> int:
        self._restore(settings)
        report = {"layer": layer, "key": key, "step": [direction, 0]}
        self.panel.canvas.drag = report | {"from": settings}  # an equal report would not be heard
        return self._number()

    def _marks(self) -> Iterator[tuple[tuple[str, Any], list[float]]]:
        for drawing in self.panel.view.frames[0]:
            for layer in (layer for layer in drawing.layers if layer.drag):
                centres = np.reshape(layer.points, (len(layer.points), -1, 2)).mean(axis=1)
                for key, centre in zip(layer.keys or [""], centres.round(3).tolist(), strict=True):
                    yield (layer.name, key), centre

    def _number(self) -> int:
        """That of the state which the panel is in."""
        if self.panel.error.value:
            raise ValueError(self.panel.error.value)
        settings = tuple(_tidy(control.value) for control in self.inputs.values())
        if settings not in self._numbers:
            if len(self.found) == MOST_STATES:
                raise ValueError(f"A panel with {list(self.inputs)} has too many states to record.")
            self._numbers[settings] = len(self.found)
            self.found.append(settings)
        return self._numbers[settings]

    def _restore(self, settings: Settings) -> None:
        for _ in range(2):  # a menu may reset the controls that were set before it
            self._set(dict(zip(self.inputs, settings, strict=True)))

    def _set(self, values: Mapping[str, Any]) -> None:
        for name, value in values.items():
            if self.inputs[name].value != value:
                self.inputs[name].value = value


def every_value(control: widgets.Widget) -> Sequence[Any]:
    if control.has_trait("options"):
        return [option[1] if isinstance(option, tuple) else option for option in control.options]
    count = round((control.max - control.min) / control.step)
    return [_tidy(control.min + k * control.step) for k in range(count + 1)]


def _tidy(value: Any) -> Any:
    return round(value, 9) if isinstance(value, float) else value
