"""Build the web book, serve it as GitHub Pages does, and work a chapter as a reader does."""

import contextlib
import functools
import http.server
import subprocess
import sys
import threading
from pathlib import Path

from project import ROOT

from qnteach._cli.marks import _find

NEEDS = {"6.2": {"pandas", "scipy"}, "7.2": {"scipy"}}
"""The chapters that import scipy or pandas, themselves or through the library."""

SUB_PATH = "/courses/qnteach/"
_SETTLE = """async root => {
    const busy = () => !root.widget.settled || root.querySelector('[data-unsettled]');
    do { await new Promise(done => setTimeout(done, 20)); } while (busy());
}"""
_RUN_TO_FIRST_PICTURE = """async () => {
    const notebook = jupyterapp.shell.currentWidget.content;
    const isPicture = ({model}) => model.type === 'code'
        && /widgets\\.(?!animation)/.test(model.sharedModel.source);
    notebook.activeCellIndex = notebook.widgets.findIndex(isPicture);
    await jupyterapp.commands.execute('notebook:run-all-above');
    notebook.activeCellIndex = notebook.widgets.findIndex(isPicture);
    await jupyterapp.commands.execute('notebook:run-cell');
    await notebook.scrollToItem(notebook.activeCellIndex);
}"""


def build(folder, *options):
    command = [sys.executable, ROOT / "book/build.py", folder, *options]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return Path(folder)


class _Handler(http.server.SimpleHTTPRequestHandler):
    def translate_path(self, path):
        inside = path.startswith(SUB_PATH)
        return super().translate_path(path.removeprefix(SUB_PATH[:-1]) if inside else "/absent")

    def end_headers(self):
        self.send_header("Cache-Control", "max-age=600")
        super().end_headers()

    def copyfile(self, source, output):
        content = source.read()
        self.server.sent.append((self.path.removeprefix(SUB_PATH), len(content)))
        with contextlib.suppress(ConnectionError):
            output.write(content)

    def log_message(self, *_):
        pass


@contextlib.contextmanager
def serving(folder):
    """Serve a site under a sub-path. The server has its `address`, and lists the files `sent`."""
    handler = functools.partial(_Handler, directory=folder)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        server.address, server.sent = f"http://localhost:{server.server_port}{SUB_PATH}", []
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


def page_of(chapter):
    return f"notebooks/{chapter.name.with_suffix('.html').as_posix()}"


def visit(page, address):
    """Open a page, and wait until its scripts have run."""
    page.goto(address)
    page.wait_for_selector("html.qn-live")


def settle(widget):
    """Wait until Python has answered every move of a widget, and the page shows the answer."""
    widget.evaluate(_SETTLE)


def wake(widget):
    """Touch a widget's controls without moving them, and wait until it is live."""
    widget.scroll_into_view_if_needed()
    widget.locator(".qn-controls").dispatch_event("pointerdown")
    settle(widget)
    assert widget.locator(".qn-note").text_content() == ""


def sentence(widget):
    return widget.locator(".qnteach-sentence").text_content()


def question(page, name):
    return page.locator(f".qn-cell[data-name='{name}']")


def outcome(cell):
    """What a cell shows, once it has run."""
    cell.and_(cell.page.locator("[aria-busy='false']")).wait_for(timeout=400_000)
    return " ".join(cell.locator(".qn-outputs, :scope > .qn-note").all_text_contents())


def type_answer(cell, *values):
    for box, value in zip(cell.locator(".qn-answer input").all(), values, strict=True):
        box.fill(value)
    box.press("Enter")
    return outcome(cell)


def run_code(cell, code):
    if not cell.locator("textarea").is_visible():
        cell.get_by_role("button", name="Work it out in Python").click()
    cell.locator("textarea").fill(code)
    cell.locator("textarea").press("Shift+Enter")
    return outcome(cell)


def answer_options(cell):
    """Press each of an exercise's options. Only the right one, by CPython's word, is accepted."""
    exercise = _find("exercise", cell.get_attribute("data-name"))
    verdicts = []
    for letter, option in zip("abcdefgh", cell.locator(".qn-option").all(), strict=False):
        option.click()
        verdicts.append("✓ Correct" in cell.locator(".qn-outputs").text_content())
        assert verdicts[-1] == exercise.check(letter).correct
    assert sum(verdicts) == 1 < len(verdicts)


def run_in_jupyterlite(page, address, chapter):
    """Open a chapter, and run its cells in order as far as the first picture."""
    page.set_default_timeout(600_000)
    page.goto(f"{address}lite/lab/index.html?path={chapter.name.as_posix()}")
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
    )
    page.evaluate(_RUN_TO_FIRST_PICTURE)
    page.wait_for_function("document.querySelector('img.qnteach-picture')?.naturalWidth")
