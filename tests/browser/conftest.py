import functools

import nbformat
import pytest
from browser.jupyter import chromium, find_chromium, opened_lesson, running_lab
from playwright.sync_api import expect

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def lab(tmp_path_factory, browser):
    home = tmp_path_factory.mktemp("lab")
    with running_lab(home, arguments=["--folder", "course"], page="demo") as lab:
        yield lab


@pytest.fixture(scope="module")
def browser():
    if not find_chromium():
        pytest.skip("install Chromium to run the browser tests")
    with chromium() as browser:
        yield browser


@pytest.fixture
def lesson(browser, lab):
    return functools.partial(opened_lesson, browser, lab)


@pytest.fixture
def cells(lab, lesson):
    """Opens these cells as lesson 99, and runs them."""

    def run(*sources, **options):
        notebook = nbformat.read(next(lab.folder.glob("00*")), 4)
        sources = "import dpsokit as dk\nfrom dpsokit import panels", *sources
        notebook.cells = list(map(nbformat.v4.new_code_cell, sources))
        nbformat.write(notebook, lab.folder / "99.ipynb")
        return lesson("99", **options)

    return run
