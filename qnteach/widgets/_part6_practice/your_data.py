"""A file of one's own: its picture, its operational quantities, its checks and a what-if."""

import ast
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import ipywidgets
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import AutoLocator, ScalarFormatter

from ..._readers.detect import Data, reader_for
from ..._readers.iostat import DiskReport
from ..._readers.load_test import LoadTest
from ..._readers.log import Log
from ..._readers.log_file import read_log
from ..._readers.source import Source, Text, load
from ..._warn import QnteachWarning
from .._kit import Reading, Widget, slider, toggle
from .._kit._controls import _look
from .your_data_views import DiskView, LoadTestView, LogView

# SPEC SDM91 in scripts an hour, from Gunther (2007), Guerrilla Capacity Planning.
_USERS = (1, 18, 36, 72, 108, 144, 216)
_SCRIPTS = (64.9, 995.9, 1652.4, 1853.2, 1828.9, 1775.0, 1702.2)

View = DiskView | LoadTestView | LogView
Uploads = tuple[Mapping[str, Any], ...]


def your_data(source: Source | Data | None = None, **options: Any) -> Widget:
    """Upload or name a request log, a load test or `iostat -x` output, and ask what if.

    Args:
        source: What to show until a file is chosen: a path, or what one of the readers returned.
            By default, the SPEC SDM91 benchmark.
        options: Arguments for the reader of `source`, such as `unit="ms"`. For a chosen file
            they are typed in a box, in the same way. A log's `run` and `pages` have controls.

    Jupyter limits an upload to about 10 MB. Give a larger file by its path.
    """
    if source is None:
        source = LoadTest(_USERS, [scripts / 3600 for scripts in _SCRIPTS])
    if isinstance(source, Log | LoadTest | DiskReport):
        if options:
            raise ValueError(
                f"the options {list(options)} are for reading a file, and none is given"
            )
        given: Data | list[Text] = source
    else:
        given = load(source, options.pop("encoding", None), options.pop("sheet", None))
    first_run, pages = options.pop("run", None), options.pop("pages", False)

    upload = ipywidgets.FileUpload(description="Upload, under 10 MB", layout={"width": "34em"})
    path = _box("… or the path of a file", "results.jtl")
    typed = _box("Options, if a message asks", "unit='ms', day_first=True")
    run = _box("Run, if a log holds several", "1")
    run.value = str(first_run or "")
    controls = {
        "upload": upload,
        "path": path,
        "options": typed,
        "run": run,
        "pages": toggle("JMeter: count pages, not hops", bool(pages)),
        "load": slider("Load (× measured)", 0.1, 2.0, 1.0, 0.05),
        "speedup": slider("Speed-up (× measured)", 0.5, 3.0, 1.0, 0.05),
    }

    def uploaded(change: Mapping[str, object]) -> None:
        if change["new"]:
            path.value = typed.value = run.value = ""

    upload.observe(uploaded, "value")
    views: dict[object, View] = {}

    def chosen(upload: Uploads, path: str, options: str, run: str, pages: bool) -> View:
        """The file's view. It is read again only when the file or the choices change."""
        file = _file(upload, path)
        if file is None and options.strip():
            raise ValueError("the options apply to a file; upload one, or type its path")
        try:
            stamp = file.stat() if isinstance(file, Path) and file.exists() else None
            key = (file, stamp and (stamp.st_mtime_ns, stamp.st_size), options, run, pages)
            if key not in views:
                views.clear()
                views[key] = _view(read(file, _parsed(options), _log_choices(run, pages)))
        except (OSError, TypeError) as error:
            raise ValueError(str(error)) from None
        return views[key]

    def read(file: Path | bytes | None, typed: dict[str, Any], choices: dict[str, object]) -> Data:
        if file is not None:
            texts = load(file, typed.pop("encoding", None), typed.pop("sheet", None))
            return _read(texts, typed, choices)
        if isinstance(given, list):
            return _read(given, options, choices)
        if choices and isinstance(given, Log):
            raise ValueError("this log is already read; to pick a run or pages, give its file")
        return given

    chosen((), "", "", run.value, bool(pages))  # so that a bad source is an error in the call

    def frame(figure: Figure) -> list[Axes]:
        figure.set_layout_engine(None)  # fixed margins, with room for whatever a file needs
        margins = {"left": 0.11, "right": 0.965, "bottom": 0.16, "top": 0.95, "wspace": 0.27}
        return list(figure.subplots(1, 2, gridspec_kw=margins))

    def draw(axes: list[Axes], load: float, speedup: float, **choice: Any) -> Reading:
        view = None
        try:
            view = chosen(**choice)
        finally:
            _offer(controls["pages"], choice["pages"] or _has_pages(view))
        for axis in (axes[0].yaxis, axes[1].xaxis):  # undo what another kind of file set
            axis.set(major_locator=AutoLocator(), major_formatter=ScalarFormatter())
        return view.draw(axes, load, speedup)

    question = "If the bottleneck were twice as fast, would twice as much work get done?"
    return Widget("Your own data", controls, frame, draw, question=question, size=(900, 330))


def _has_pages(view: View | None) -> bool:
    """Whether the reader found pages that it could count in place of their hops."""
    return isinstance(view, LogView) and any("pages=True" in note for note in view.log.notes)


def _offer(control: ipywidgets.Widget, wanted: bool) -> None:
    """Show or hide a control. A still lists only the controls that have a tooltip."""
    control.layout.display = None if wanted else "none"
    control.tooltip = control.description if wanted else None


def _file(upload: Uploads, path: str) -> Path | bytes | None:
    if path := path.strip().strip("\"'"):
        return Path(path).expanduser()
    return bytes(upload[0]["content"]) if upload else None


def _log_choices(run: str, pages: bool) -> dict[str, object]:
    choices: dict[str, object] = {"pages": True} if pages else {}
    if run := run.strip():
        choices["run"] = int(run) if run.isdecimal() else run
    return choices


def _read(texts: list[Text], options: dict[str, Any], choices: dict[str, object]) -> Data:
    """Read a file of any kind. The `choices` apply only to a log."""
    reader = reader_for(texts, options)
    with warnings.catch_warnings(action="ignore", category=QnteachWarning):  # the view shows them
        return reader(texts, **(choices | options if reader is read_log else options))


def _box(label: str, example: str) -> ipywidgets.Text:
    return ipywidgets.Text(placeholder=example, continuous_update=False, **_look(label))


def _view(data: Data) -> View:
    if isinstance(data, Log):
        return LogView(data)
    return LoadTestView(data) if isinstance(data, LoadTest) else DiskView(data)


def _parsed(text: str) -> dict[str, Any]:
    """Options written as in a call, such as `unit='ms'` or `unit=ms`. Nothing is run."""
    try:
        call = ast.parse(f"read({text})", mode="eval").body
        if isinstance(call, ast.Call) and isinstance(call.func, ast.Name) and not call.args:
            return {
                str(k.arg): k.value.id
                if isinstance(k.value, ast.Name)
                else ast.literal_eval(k.value)
                for k in call.keywords
            }
    except (SyntaxError, ValueError, RecursionError):
        pass
    raise ValueError(f"the options are {text!r}; write them as in unit='ms', day_first=True")
