"""Film the playground and the stepper, for the README. It needs Chromium and the `test` extra.

Usage, after `python start.py site`: python tools/animate_panels.py site
"""

import io
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from PIL import Image
from playwright.sync_api import Locator, Page, sync_playwright

FILM = Path(__file__).resolve().parents[1] / "docs" / "panels.gif"
WIDTH = 860
SLIDES = [("c2", "Home"), ("c2", "ArrowRight"), ("w", "Home"), ("w", "End"), ("m", "End")]


def panel_of(page: Page, lesson: Path) -> Locator:
    page.goto(lesson.resolve().as_uri())
    page.locator(".dk-plot").first.wait_for()
    return page.locator(".dpsokit-panel").first


def photograph(panel: Locator) -> Image.Image:
    panel.page.wait_for_timeout(900)  # until its marks have come to rest
    picture = Image.open(io.BytesIO(panel.screenshot())).convert("RGB")
    return picture.resize((WIDTH, picture.height * WIDTH // picture.width), Image.LANCZOS)


def scenes(page: Page, lessons: Path) -> Iterator[Image.Image]:
    playground = panel_of(page, lessons / "06-parameters.html")
    yield photograph(playground)
    for name, key in SLIDES:
        playground.locator(f"[data-control='{name}']").press(key)
        yield photograph(playground)
    stepper = panel_of(page, lessons / "04-sequence-completion.html")
    yield photograph(stepper)
    for _ in range(4):
        stepper.get_by_role("button", name="Forward").click()
        yield photograph(stepper)


if __name__ == "__main__":
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1500, "height": 1000})
        pictures = list(scenes(page, Path(sys.argv[1], "notebooks")))
    height = max(picture.height for picture in pictures)
    frames = [Image.new("RGB", (WIDTH, height), "white") for _ in pictures]
    for frame, picture in zip(frames, pictures, strict=True):
        frame.paste(picture, (0, (height - picture.height) // 2))
    frames = [frame.quantize(128, Image.Quantize.MAXCOVERAGE) for frame in frames]
    frames[0].save(FILM, save_all=True, append_images=frames[1:], duration=1300, loop=0)
