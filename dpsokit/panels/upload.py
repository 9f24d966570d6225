"""An upload button for files of any size that we can read."""

from types import SimpleNamespace
from typing import Any

import anywidget
import traitlets

from .canvas import script


class Upload(anywidget.AnyWidget):
    """`value` is as in ipywidgets 8's FileUpload. `arriving` is the name of a file under way."""

    _esm = script("upload.js")
    description = traitlets.Unicode().tag(sync=True)
    accept = traitlets.Unicode().tag(sync=True)
    limit = traitlets.Int(128 * 2**20).tag(sync=True)
    value = traitlets.Any(())
    arriving = traitlets.Unicode()

    def __init__(self, description: str, accept: str) -> None:
        super().__init__(description=description, accept=accept)
        self.size = 0
        self._content = bytearray()
        self.on_msg(self._receive)

    def _receive(self, _: Any, message: dict[str, Any], buffers: list[Any]) -> None:
        if "name" in message:
            self._content.clear()
            self.value = ()
            self.arriving, self.size = message["name"], message["size"]
        self._content += b"".join(buffers or [])
        if len(self._content) == self.size:
            file = SimpleNamespace(name=self.arriving, content=bytes(self._content))
            self._content.clear()
            self.arriving = ""
            self.value = (file,)
