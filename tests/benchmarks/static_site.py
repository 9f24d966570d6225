"""The static site: its build, its sizes, and how soon it moves in Chromium (Linux or macOS).

Usage: PYTHONPATH=tests python tests/benchmarks/static_site.py [a site that is already built]
"""

import os
import statistics
import sys
import tempfile
import time
from pathlib import Path

from browser.jupyter import chromium
from built_site import LESSONS, build, bytes_loaded, ready_panels, served, size_of, visited

# From the start of the navigation until a mark that was drawn has moved.
FIRST_MOTION = """(function watch(before) {
    const now = document.querySelector(".dk-figures")?.innerHTML;
    if (before && now != before) window.moved = performance.now();
    else requestAnimationFrame(() => watch(now));
})()"""
# From a slider's move until the frame after its new scene was drawn. A canvas parses each scene.
ANSWER = """(slider, stop) => new Promise(done => {
    const [began, parse] = [performance.now(), JSON.parse];
    const finish = () => done(performance.now() - began);
    JSON.parse = (text) => {
        JSON.parse = parse;
        requestAnimationFrame(() => setTimeout(finish));
        return parse(text);
    };
    slider.value = stop;
    slider.dispatchEvent(new Event("input"));
    setTimeout(() => done(null), 1000);  // two stops may have the same scene
})"""


def timed_build(folder):
    began = time.perf_counter()
    site = build(folder)
    used = os.times().children_user + os.times().children_system
    print(f"The build takes {time.perf_counter() - began:.0f} s, and {used:.0f} s of CPU")
    return site


def first_motion(browser, address):
    with browser.new_context() as context:  # so with an empty cache
        context.add_init_script(FIRST_MOTION)
        page = context.new_page()
        page.goto(f"{address}/index.html")
        return page.wait_for_function("window.moved", polling=200).json_value()


def answers(panel):
    """Milliseconds, as each slider goes through its stops and back to where it was."""
    panel.hover()
    for slider in panel.locator(".widget-slider input").all():
        start = int(slider.input_value())
        stops = [stop for stop in range(int(slider.get_attribute("max")) + 1) if stop != start]
        for stop in [*stops, start]:
            panel.page.wait_for_timeout(150)
            yield slider.evaluate(ANSWER, stop)


def measure(browser, address, name):
    with visited(browser, address, name) as page:
        shown = ready_panels(page)
        line = f"{name}: {bytes_loaded(page) / 1e6:.2f} MB untouched"
        delays = sorted(delay for panel in shown for delay in answers(panel) if delay)
        if delays:
            line += f"; a slider answers in {statistics.median(delays):.0f} ms"
            line += f" (the median of {len(delays)}; slowest {delays[-1]:.0f})"
        print(line)


with tempfile.TemporaryDirectory() as scratch:
    site = Path(sys.argv[1]).resolve() if sys.argv[1:] else timed_build(Path(scratch, "copy"))
    recordings = size_of(site / "_panels")
    print(f"The site has {size_of(site) / 1e6:.1f} MB, {recordings / 1e6:.1f} of them in _panels")
    with served(site) as address, chromium() as browser:
        times = [first_motion(browser, address) for _ in range(7)]
        print(f"The front page moves after {statistics.median(times):.0f} ms (the median of 7)")
        for name in ["index.html", *(f"notebooks/{path.stem}.html" for path in LESSONS)]:
            measure(browser, address, name)
