import statistics
import tempfile
import time
from pathlib import Path

from lab_driver import SLIDER, STOPWATCH, WIDGET, Notebook, jupyterlab, write_notebook
from servers import chromium

TITLE = "Sliders, in the browser"
METHOD = """
The bottleneck widget in JupyterLab and headless Chromium, from a key press on a slider to the new
picture having loaded. The peer is `ipywidgets.interact` with the same controls, drawing the same
figure with the same code through pyplot's inline backend, in the same notebook. The two take turns
of six steps, and each time is the median of 120. A key is held for 100 ms, as by a finger, and
the driver asks nothing of the page meanwhile. The targets are 100 ms, and eight times the peer's
speed. The screen's density is 1, at which the peer draws.
"""
ROUNDS = 20
HELD_SECONDS = 0.1

OURS = "import qnteach as qn\n\nqn.widgets.bottleneck()"
PEER = """
import matplotlib.pyplot as plt
from ipywidgets import interact
from qnteach.plots._kit.style import styled

twin = qn.widgets.bottleneck()
for control in twin.controls.values():
    control.unobserve_all("value")

@interact(**twin.controls)
def plain(**values):
    with styled():
        figure = plt.figure(figsize=[side / 100 for side in twin._size], layout="constrained")
        twin._draw(twin._frame(figure), **values)
        plt.show()
"""


def moves(notebook, slider):
    slider.focus()
    notebook.settle()
    times = []
    for key in ["ArrowLeft"] * 3 + ["ArrowRight"] * 3:
        notebook.page.keyboard.down(key)
        time.sleep(HELD_SECONDS)
        notebook.page.keyboard.up(key)
        times.append(notebook.page.wait_for_function("window.took", polling=50).json_value())
        notebook.settle()
    return times


def row(case, ours, peer):
    ours, peer = statistics.median(ours), statistics.median(peer)
    return {
        "slider": case,
        "ours": f"{ours:.0f} ms",
        "`interact`": f"{peer:.0f} ms",
        "ratio": f"{peer / ours:.1f}",
        "met": "yes" if ours <= 100 and peer >= 8 * ours else "**no**",
    }


def run():
    with tempfile.TemporaryDirectory() as folder, jupyterlab(folder) as lab, chromium() as browser:
        page = browser.new_page(viewport={"width": 1280, "height": 900})
        notebook = Notebook(page, lab, write_notebook(Path(folder, "race.ipynb"), OURS, PEER))
        notebook.run_all()
        page.evaluate(STOPWATCH)
        ours, peers = (
            page.locator(f"{box} .widget-slider") for box in (WIDGET, ".widget-interact")
        )
        times = {}
        for mine, theirs in list(zip(ours.all(), peers.all(), strict=True)) * ROUNDS:
            own, other = times.setdefault(mine.locator("label").inner_text(), ([], []))
            own += moves(notebook, mine.locator(SLIDER))
            other += moves(notebook, theirs.locator(SLIDER))
        assert notebook.faults() == []
    return [row(case, *both) for case, both in times.items()]
