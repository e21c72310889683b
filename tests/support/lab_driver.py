"""Work a notebook in real JupyterLab, as a student does."""

import contextlib
import json
import tempfile
from pathlib import Path
from urllib.parse import quote, urlsplit

import nbformat
from nbformat.v4 import new_code_cell, new_notebook
from servers import QNTEACH, serving

WIDGET = ".qnteach-widget"
PICTURE = "img.qnteach-picture"
EXPOSE = "--LabApp.expose_app_in_browser=True"
SLIDER = ".noUi-handle"

# Sets `took` to the milliseconds from each key press to the next picture having loaded.
STOPWATCH = """() => {
    let pressed;
    addEventListener('keydown', () => { pressed = performance.now(); window.took = 0; }, true);
    document.addEventListener('load', () => { window.took ||= performance.now() - pressed; }, true);
}"""

# A fault in a widget's callback reaches no cell, so listen to the kernel itself. A request is
# pending until the kernel reports that it is idle again on that request's behalf.
_LISTEN = """() => {
    window.faults = [];
    window.pending = new Set();
    const kernel = jupyterapp.shell.currentWidget.sessionContext.session.kernel;
    kernel.anyMessage.connect((_, {msg, direction}) => {
        const type = msg.header.msg_type, content = msg.content;
        if (direction === 'send' && type === 'comm_msg') pending.add(msg.header.msg_id);
        if (content.execution_state === 'idle') pending.delete(msg.parent_header.msg_id);
        if (type === 'error') faults.push(`${content.ename}: ${content.evalue}`);
        const words = content.data?.state?.value;
        if (typeof words === 'string' && words.includes('The widget failed')) faults.push(words);
        if (type === 'stream' && content.name === 'stderr') {
            // On opening, JupyterLab asks for the widgets of a kernel that has none yet.
            if (!content.text.startsWith('No such comm')) faults.push(content.text);
        }
    });
}"""

_SETTLE = """async () => {
    const waiting = () => pending.size || document.querySelector('[data-unsettled]');
    do { await new Promise(done => setTimeout(done, 30)); } while (waiting());
    await new Promise(requestAnimationFrame);
}"""

_PLAYS = """async ({player}) => {
    const times = new Set();
    for (let i = 0; i < 600 && times.size < 3; i++) {
        times.add(player.tape.time);
        await new Promise(done => setTimeout(done, 100));
    }
    return times.size === 3 && !player.error;
}"""

_PIXELS = """async image => {
    await image.decode();
    const canvas = document.createElement('canvas');
    [canvas.width, canvas.height] = [image.naturalWidth, image.naturalHeight];
    canvas.getContext('2d').drawImage(image, 0, 0);
    return canvas.toDataURL();
}"""


def write_settings(directory, theme="JupyterLab Light"):
    """Settings that put every cell in the page, for $JUPYTERLAB_SETTINGS_DIR."""
    settings = {
        "notebook-extension/tracker": {"windowingMode": "none"},
        "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
        "apputils-extension/themes": {"theme": theme},
        "docmanager-extension/plugin": {"autosave": False},
    }
    for name, values in settings.items():
        path = Path(directory, "@jupyterlab", f"{name}.jupyterlab-settings")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))


@contextlib.contextmanager
def jupyterlab(folder, qnteach=QNTEACH, theme="JupyterLab Light"):
    """Run `qnteach lab` on a folder, with every cell in the page and the application in reach.

    The same server serves Notebook 7: see `Notebook`.
    """
    with tempfile.TemporaryDirectory() as directory:
        write_settings(directory, theme)
        apps = ("LabApp", "JupyterNotebookApp")
        command = [*qnteach, "lab", folder, *(f"--{a}.expose_app_in_browser=True" for a in apps)]
        with serving(command, directory, JUPYTERLAB_SETTINGS_DIR=directory) as address:
            yield address


def write_notebook(path, *cells):
    """Write a notebook of these code cells, and return its name."""
    kernel = {"name": "python3", "display_name": "Python 3"}
    notebook = new_notebook(cells=list(map(new_code_cell, cells)), metadata={"kernelspec": kernel})
    nbformat.write(notebook, path)
    return path.name


class Notebook:
    """A notebook open in a page: the one at `path`, or else the one that `address` opens.

    `app` is "lab" for JupyterLab, or "notebook" for Notebook 7.
    """

    def __init__(self, page, address, path=None, app="lab"):
        self.page = page
        page.set_default_timeout(120_000)
        if path is not None:
            parts = urlsplit(address)
            route = {"lab": "lab/tree", "notebook": "notebooks"}[app]
            place = f"/{route}/{quote(Path(path).as_posix())}"
            address = parts._replace(path=place, query=f"{parts.query}&reset").geturl()
        page.goto(address)
        self._wait_for_kernel()
        page.evaluate(_LISTEN)

    def _wait_for_kernel(self):
        self.page.wait_for_function(
            """() => {
                const context = window.jupyterapp?.shell.currentWidget?.sessionContext;
                const kernel = context?.session?.kernel;
                return kernel?.status === 'idle' && kernel.connectionStatus === 'connected';
            }"""
        )

    def command(self, name):
        self.page.evaluate("async name => { await jupyterapp.commands.execute(name); }", name)

    def set_theme(self, name):
        """Change to "Light" or "Dark", as the Settings menu does."""
        self.page.evaluate(
            "theme => jupyterapp.commands.execute('apputils:change-theme', {theme})",
            f"JupyterLab {name}",
        )
        self.page.wait_for_selector(
            f"body[data-jp-theme-name='JupyterLab {name}']", state="attached"
        )
        self.page.wait_for_selector("#jupyterlab-splash", state="detached")

    def run_all(self):
        self.command("notebook:run-all-cells")
        self.page.wait_for_function(
            """() => ![...document.querySelectorAll('.jp-OutputArea-output')]
                .some(output => output.textContent === 'Loading widget...')
                && !document.querySelector('.qnteach-widget:has(.qnteach-controls)'
                    + ':not(:has(.qnteach-screen))')"""
        )
        self.settle()

    def settle(self):
        """Wait until the kernel has answered every move, and the page shows the answer."""
        self.page.evaluate(_SETTLE)

    def widgets(self):
        return self.page.locator(WIDGET).all()

    def faults(self):
        """What went wrong, in the kernel or on the page, whether or not the student sees it."""
        shown = self.page.locator(
            ".jupyter-widgets-error-widget, mjx-merror, "
            ".jp-OutputArea-output:has-text('Error displaying widget'), "
            "[data-mime-type='application/vnd.jupyter.stderr']"
        )
        return self.page.evaluate("faults") + shown.all_text_contents()

    def shut_down(self):
        self.page.evaluate("() => jupyterapp.serviceManager.sessions.shutdownAll()")


def picture(widget):
    """The pixels that a widget shows, as text."""
    return widget.locator(PICTURE).evaluate(_PIXELS)


def sliders(widget):
    return widget.locator(f".widget-slider .noUi-target:not([disabled]) {SLIDER}:visible").all()


def responds(widget, settle):
    """Move a widget's sliders to their ends, or else turn its menus, until its picture changes.

    An animation responds if it plays.
    """
    for animation in widget.locator(".qnteach-animation").all():
        animation.scroll_into_view_if_needed()
        return animation.evaluate(_PLAYS)
    moves = [(slider, key) for slider in sliders(widget) for key in ("End", "Home")]
    moves += [(menu, "ArrowDown") for menu in widget.locator("select").all()]
    before = picture(widget)
    for control, key in moves:
        control.press(key)
        settle()
        if picture(widget) != before:
            return True
    return False
