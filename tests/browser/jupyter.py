"""A real JupyterLab on loopback, started by `dpsokit lab`, and a browser that drives it."""

import contextlib
import json
import os
import secrets
import shutil
import socket
import subprocess
import urllib.request
from dataclasses import dataclass
from pathlib import Path

from support import COMMAND, wait_until

SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "notebook-extension/tracker": {"windowingMode": "none"},  # render the cells out of view too
    "docmanager-extension/plugin": {"autosave": False},
}


def find_chromium():
    return next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )


@dataclass
class Lab:
    url: str
    token: str
    folder: Path
    pid: int

    def get(self, path, token=None, method="GET"):
        headers = {"Authorization": f"token {token or self.token}"}
        request = urllib.request.Request(f"{self.url}/{path}", headers=headers, method=method)
        return urllib.request.urlopen(request, timeout=30)

    def is_up(self):
        with contextlib.suppress(OSError):
            return self.get("api/status")


@contextlib.contextmanager
def running_lab(home, command=COMMAND, env=None, arguments=()):
    for name, values in SETTINGS.items():
        path = home / "settings" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    token = secrets.token_hex(16)
    private = {f"JUPYTER_{kind}_DIR": str(home / kind) for kind in ("CONFIG", "DATA", "RUNTIME")}
    private |= {"JUPYTERLAB_SETTINGS_DIR": str(home / "settings"), "JUPYTER_TOKEN": token}
    private |= {"JUPYTERLAB_WORKSPACES_DIR": str(home / "workspaces")}
    options = [
        *("--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={port}"),
        *("--expose-app-in-browser", "--LabApp.extension_manager=readonly"),
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    with (home / "lab.log").open("w") as log:
        server = subprocess.Popen(
            [*command, "lab", *arguments, *options], cwd=home, env=(env or os.environ) | private,
            stdin=subprocess.DEVNULL, stdout=log, stderr=log,
        )  # fmt: skip
    try:
        lab = Lab(f"http://127.0.0.1:{port}", token, home / "course", server.pid)
        wait_until(lambda: server.poll() is not None or lab.is_up())
        assert server.poll() is None, (home / "lab.log").read_text()
        yield lab
    finally:
        server.terminate()
        server.wait(60)


@contextlib.contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        # No name resolves, so the browser itself cannot call home either.
        flags = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--disable-gpu"]
        yield playwright.chromium.launch(executable_path=find_chromium(), args=flags)


@contextlib.contextmanager
def opened_lesson(browser, lab, number, height=1000):
    """A page on which the lesson has been run from top to bottom."""
    context, outside = browser.new_context(viewport={"width": 1280, "height": height}), []
    context.route(
        lambda url: not url.startswith(lab.url),
        lambda route: (outside.append(route.request.url), route.abort()),
    )
    page, name = context.new_page(), next(lab.folder.glob(f"{number}-*.ipynb")).name
    page.set_default_timeout(60_000)
    try:
        page.goto(f"{lab.url}/lab/workspaces/{secrets.token_hex(4)}/tree/{name}?token={lab.token}")
        page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus == 'idle'"
        )
        command(page, "notebook:run-all-cells")
        page.set_default_timeout(30_000)
        yield page
        assert not page.locator(".jupyter-widgets-error-widget").count()
        assert not outside
    finally:
        context.close()
        for session in json.load(lab.get("api/sessions")):
            lab.get(f"api/sessions/{session['id']}", method="DELETE")


def command(page, name, **arguments):
    page.evaluate(
        "async ([name, args]) => { await jupyterapp.commands.execute(name, args) }",
        [name, arguments],
    )


def control(panel, label):
    """The widget whose label is exactly this."""
    return panel.locator(f".widget-inline-hbox:has(> label:text-is('{label}'))")


@contextlib.contextmanager
def new_picture(panel):
    """Waits, on leaving, until the panel's picture has been replaced and shown."""
    image = panel.locator("img").element_handle()
    before = image.get_attribute("src")
    yield
    panel.page.wait_for_function(
        "([img, old]) => img.src != old && img.complete", arg=[image, before]
    )


def drag(panel, label, *fractions):
    """Drag a slider through these fractions of its track. The caller releases the mouse."""
    handle = control(panel, label).locator(".noUi-handle")
    handle.hover()
    track, mouse = control(panel, label).locator(".noUi-base").bounding_box(), panel.page.mouse
    mouse.down()
    for fraction in fractions:
        mouse.move(track["x"] + fraction * track["width"], track["y"] + track["height"] / 2)
