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

DEMO = "voila/render/demo.ipynb"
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
def running_lab(home, command=COMMAND, env=None, arguments=(), page="lab"):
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
            [*command, page, *arguments, *options], cwd=home, env=(env or os.environ) | private,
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
def opened(browser, lab, path, **options):
    """A page that fails the test if it asks another host for anything, or if a script fails."""
    context = browser.new_context(**{"viewport": {"width": 1280, "height": 1000}} | options)
    faults = []
    context.route(
        lambda url: not url.startswith(lab.url),
        lambda route: (faults.append(route.request.url), route.abort()),
    )
    page = context.new_page()
    page.on(
        "pageerror", lambda error: "blob:" in (error.stack or "") and faults.append(error.stack)
    )
    page.set_default_timeout(60_000)
    try:
        page.goto(f"{lab.url}/{path}?token={lab.token}", wait_until="commit")
        yield page
        assert not page.locator(".jupyter-widgets-error-widget").count()
        assert not faults, faults
    finally:
        context.close()
        for kernel in json.load(lab.get("api/kernels")):
            with contextlib.suppress(OSError):
                lab.get(f"api/kernels/{kernel['id']}", method="DELETE")


@contextlib.contextmanager
def opened_lesson(browser, lab, number, run=True, **options):
    """A page on which the lesson has been run from top to bottom."""
    name = next(lab.folder.glob(f"{number}*.ipynb")).name
    with opened(
        browser, lab, f"lab/workspaces/{secrets.token_hex(4)}/tree/{name}", **options
    ) as page:
        page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus == 'idle'"
        )
        if run:
            command(page, "notebook:run-all-cells")
        yield page


def command(page, name, **arguments):
    page.evaluate(
        "async ([name, args]) => { await jupyterapp.commands.execute(name, args) }",
        [name, arguments],
    )


def control(panel, label):
    """The widget whose label is exactly this."""
    return panel.locator(f".widget-inline-hbox:has(> label:text-is('{label}'))")


def score(panel):
    """The result in large type."""
    return panel.locator(".dk-score strong")


def press(panel, label):
    panel.get_by_role("button", name=label).first.click()


@contextlib.contextmanager
def new_picture(panel):
    """Waits, on leaving, until the panel's picture has changed."""
    figures = panel.locator(".dk-figures").element_handle()
    before = figures.inner_html()
    yield
    panel.page.wait_for_function("([now, old]) => now.innerHTML != old", arg=[figures, before])


def mark(panel, name):
    """Something to drag, by the start of its name."""
    return panel.locator(f".dk-drag[aria-label^='{name}']")


def centre(thing):
    thing.scroll_into_view_if_needed()
    box = thing.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def carry(thing, dx, dy):
    """Drag something by so many pixels. The caller releases the mouse."""
    (x, y), mouse = centre(thing), thing.page.mouse
    mouse.move(x, y)
    mouse.down()
    mouse.move(x + dx, y + dy, steps=8)


def drag(panel, label, *fractions):
    """Drag a slider through these fractions of its track. The caller releases the mouse."""
    handle = control(panel, label).locator(".noUi-handle")
    handle.hover()
    track, mouse = control(panel, label).locator(".noUi-base").bounding_box(), panel.page.mouse
    mouse.down()
    for fraction in fractions:
        mouse.move(track["x"] + fraction * track["width"], track["y"] + track["height"] / 2)
