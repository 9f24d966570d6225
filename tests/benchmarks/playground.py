"""From releasing a slider to the new picture, with the kernel held to one core (Linux).

Usage: PYTHONPATH=tests python tests/benchmarks/playground.py
"""

import random
import statistics
import tempfile
import time
from pathlib import Path

import psutil
from browser.jupyter import chromium, drag, new_picture, opened_lesson, running_lab

WATCH = """panel => {
    addEventListener("mouseup", () => window.released = performance.now(), true);
    const image = panel.querySelector("img");
    image.addEventListener("load", () => window.shown = performance.now());
}"""
DELAY = "window.shown - window.released"

with (
    tempfile.TemporaryDirectory() as home,
    running_lab(Path(home), arguments=["--folder", "course"]) as lab,
    chromium() as browser,
):
    server = psutil.Process(lab.pid)
    server.cpu_affinity(server.cpu_affinity()[-1:])  # the kernel inherits this
    with opened_lesson(browser, lab, "06") as page:
        panel, rng, delays, memory = page.locator(".dpsokit-panel"), random.Random(1), [], []
        kernel = next(
            child for child in server.children() if "ipykernel_launcher" in child.cmdline()
        )
        panel.evaluate(WATCH)
        for move in range(200):
            with new_picture(panel):
                side = 0.1 if move // 4 % 2 else 0.6
                drag(panel, ("w", "c1", "c2", "m")[move % 4], side + 0.3 * rng.random())
                page.mouse.up()
            page.wait_for_timeout(30)
            delays.append(page.evaluate(DELAY))
            memory.append(kernel.memory_info().rss // 2**20)
        print(f"median {statistics.median(delays):.0f} ms, slowest {max(delays):.0f} ms")
        print("kernel MB after 1, 20, 100 and 200 moves:", *(memory[k] for k in (0, 19, 99, 199)))

        drag(panel, "c2", *(k / 80 for k in range(80, 0, -1)))
        page.mouse.up()
        began = time.perf_counter()
        while time.perf_counter() - began < 5:
            page.wait_for_timeout(100)
        assert "c2=0.05," in panel.locator("code").inner_text()
        print(f"last picture {page.evaluate(DELAY):.0f} ms after a drag through 80 values")
