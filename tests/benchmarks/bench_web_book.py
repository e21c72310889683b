import statistics
import tempfile
import time
from pathlib import Path

import stand_in
from lab_driver import SLIDER, STOPWATCH, WIDGET, Notebook, jupyterlab, write_notebook
from project import CHAPTERS
from servers import chromium, chromium_path
from web_book import build, page_of, run_in_jupyterlite, serving, settle, visit, wake

TITLE = "The web book"
METHOD = """
The site is served over loopback, uncompressed, with the stand-in runtime ([details](web-book.md)),
to headless Chromium. *First live picture* runs from asking for chapter 1.5, with an empty cache, to
its first picture from Python; the peer is the site's own JupyterLite, running the chapter's cells
as far as that widget. Both use the same wheels, but only the page uses the precompiled modules.
Each is timed once, and the target is four times as soon. *Next chapter* is then the same for
chapter 1.6, and no file should be fetched again. *Slider* is the load slider of the bottleneck
widget, from a key press to the new picture having loaded, as the median of thirty; the peer is the
same widget in JupyterLab, and the target is at most 1.5 times its time.
"""
ROUNDS = 3
CELL = "import qnteach as qn\n\nqn.widgets.bottleneck()"
SCREEN = {"width": 1440, "height": 900}


def timed(server, action):
    """The seconds that an action takes, and the files that it fetches."""
    before, start = len(server.sent), time.perf_counter()
    action()
    return time.perf_counter() - start, server.sent[before:]


def cost(seconds, files):
    return f"{seconds:.1f} s, {sum(size for _, size in files) / 1e6:.1f} MB"


def first_picture(page, server, chapter):
    visit(page, server.address + page_of(chapter))
    widget = page.locator(".qn-widget:has(picture)").first.element_handle()
    widget.evaluate("w => { w.id = 'first'; w.closest('details')?.setAttribute('open', ''); }")
    wake(page.locator("#first"))


def moves(slider, wait):
    times = []
    for key in ["ArrowLeft"] * 5 + ["ArrowRight"] * 5:
        slider.press(key)
        times.append(slider.page.wait_for_function("window.took", polling=50).json_value())
        wait()
    return times


def sliders(browser, page, folder):
    """The median times of a move on this page, which is live, and in JupyterLab."""
    cell = page.locator(".qn-code-cell").last
    cell.locator("textarea").fill(CELL)
    cell.get_by_role("button", name="Run").click()
    widget = cell.locator(".qn-widget[data-live]")
    settle(widget)
    with jupyterlab(folder) as lab:
        other = browser.new_page(viewport=SCREEN)
        notebook = Notebook(other, lab, write_notebook(Path(folder, "race.ipynb"), CELL))
        notebook.run_all()
        for each in (page, other):
            each.evaluate(STOPWATCH)
        ours, peer = [], []
        for _ in range(ROUNDS):
            ours += moves(widget.locator("input").first, lambda: settle(widget))
            peer += moves(other.locator(f"{WIDGET} {SLIDER}").first, notebook.settle)
    return statistics.median(ours), statistics.median(peer)


def row(case, ours, peer, ratio, met):
    return {
        "case": case,
        "ours": ours,
        "peer": peer,
        "ratio": ratio,
        "met": "yes" if met else "**no**",
    }


def run():
    if not stand_in.exists():
        raise SystemExit(stand_in.ABSENT)
    first, second = (chapter for chapter in CHAPTERS if chapter.number in ("1.5", "1.6"))
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        site = build(Path(folder, "site"), "--runtime", stand_in.FOLDER, "--chapters", "1.5", "1.6")
        with serving(site) as server:
            page = browser.new_page(viewport=SCREEN)
            page.set_default_timeout(300_000)
            lite = timed(server, lambda: run_in_jupyterlite(page, server.address, first))
            page.close()
            # A private window keeps its cache in memory, and will not hold a file of 10 MB.
            kind = browser.browser_type
            profile = kind.launch_persistent_context(
                Path(folder, "profile"), executable_path=chromium_path(), viewport=SCREEN
            )
            page = profile.new_page()
            page.set_default_timeout(300_000)
            cold = timed(server, lambda: first_picture(page, server, first))
            warm = timed(server, lambda: first_picture(page, server, second))
            ours, peer = sliders(browser, page, Path(folder, "lab"))
            profile.close()
    twice = set(cold[1]) & set(warm[1])
    sooner = lite[0] / cold[0]
    return [
        row("First live picture", cost(*cold), cost(*lite), f"{sooner:.1f}", sooner >= 4),
        row("Next chapter", f"{cost(*warm)}, {len(twice)} files again", "", "", not twice),
        row("Slider", f"{ours:.0f} ms", f"{peer:.0f} ms", f"{ours / peer:.2f}", ours <= 1.5 * peer),
    ]
