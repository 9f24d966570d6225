import functools

import pytest
from browser.jupyter import chromium, find_chromium, opened_lesson, running_lab
from playwright.sync_api import expect

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    if not find_chromium():
        pytest.skip("install Chromium to run the browser tests")
    home = tmp_path_factory.mktemp("lab")
    with running_lab(home, arguments=["--folder", "course"], page="demo") as lab:
        yield lab


@pytest.fixture(scope="module")
def browser(lab):
    with chromium() as browser:
        yield browser


@pytest.fixture
def lesson(browser, lab):
    return functools.partial(opened_lesson, browser, lab)
