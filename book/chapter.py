"""A notebook as a page. All of it can be read as it stands; the scripts then bring it to life.

Each code cell becomes HTML. What the scripts need besides is JSON at the foot of the page.
"""

import base64
import contextlib
import hashlib
import html
import json
import re
import string
from pathlib import Path
from types import SimpleNamespace
from typing import Any
from unittest import mock

import nbformat
from nbformat.v4 import new_markdown_cell
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from qnteach._cli.marks import _find
from qnteach._cli.workbook import Chapter
from qnteach._web import outputs
from qnteach._web.live import Live
from qnteach._web.session import Fault, Session
from qnteach.plots._kit.picture import SAVED_DENSITY, saved_bundle
from qnteach.plots._kit.style import styled
from qnteach.widgets._kit._controlled import Controlled
from qnteach.widgets._kit._screen import Room

RECORDED_SECONDS = 24
_PHONE = Room(358)
_MARK = re.compile(r"<!-- (exercise|prediction): (.+) -->")
_HINT_REMINDER = re.compile(r"(?m)^# Stuck\? .*\n|(  #|\.) Stuck\? .*")  # hints have buttons
_PROGRESS = (
    "## Your progress\n\n"
    "Your answers are kept in this browser, and ticks in the contents show what you have solved. "
    "**Export my work**, above the contents, saves them to a file."
)

Json = dict[str, Any]


def raw(markup: str) -> str:
    """HTML in a form that Sphinx passes through untouched."""
    return f"``````{{raw}} html\n{markup}\n``````"


def embedded(data: Json) -> str:
    text = json.dumps(data, allow_nan=False).replace("<", "\\u003c")
    return f'<script type="application/json" id="qn-page">{text}</script>'


def folded(summary: str, body: str, kind: str = "fold") -> str:
    return f'<details class="{kind}"><summary>{summary}</summary>{body}</details>'


def cells_of(chapter: Chapter) -> list[nbformat.NotebookNode]:
    """A chapter's cells, without those that make sense only in Jupyter."""
    cells = nbformat.read(chapter.path, as_version=4).cells
    kept = []
    for cell in cells:
        if "jupyter-only" not in cell.metadata.get("tags", ()):
            kept.append(cell)
        elif cell.cell_type == "code" and "qn.progress(" in cell.source:
            kept.append(new_markdown_cell(_PROGRESS))
    return kept


def exercise_names(chapter: Chapter) -> list[str]:
    marks = (_MARK.match(cell.source) for cell in cells_of(chapter))
    return [mark[2] for mark in marks if mark and mark[1] == "exercise"]


def _still_mark(output: nbformat.NotebookNode) -> int:
    return output.get("metadata", {}).get("qnteach", {}).get("still", {}).get("mark", 0)


def shows_a_widget(cell: nbformat.NotebookNode) -> bool:
    return any(map(_still_mark, cell.get("outputs", ())))


def as_in_a_browser() -> contextlib.AbstractContextManager:
    """Have `measure_server` give its recording, as it will for the reader, and start no server."""
    return mock.patch("qnteach._live.measure.sys", SimpleNamespace(platform="emscripten"))


class Page:
    """One chapter, whose pictures and recordings go into the folder `media`.

    `root` leads from the page to the top of the site.
    """

    def __init__(self, chapter: Chapter, media: Path, root: str) -> None:
        self.chapter, self._media, self._root = chapter, media, root
        self.cells: list[Json] = []
        self._session = Session()

    def notebook(self, links: str) -> nbformat.NotebookNode:
        """The chapter as Markdown cells alone, with these links under its title."""
        parts: list[str] = []
        mark = None
        for cell in cells_of(self.chapter):
            if cell.cell_type == "code":
                parts.append(raw(self.code_cell(cell, mark)))
                mark = None
            elif cell.cell_type == "markdown":
                mark = _MARK.match(cell.source) or mark
                parts.append(cell.source)
        title, _, rest = parts[0].partition("\n")
        parts[:1] = [title, raw(links), rest]
        parts.append(raw(embedded(self.data())))
        return nbformat.v4.new_notebook(cells=[new_markdown_cell(part) for part in parts])

    def data(self) -> Json:
        name = self.chapter.name
        return {"name": name.as_posix(), "part": name.parent.as_posix(), "cells": self.cells}

    def code_cell(self, cell: nbformat.NotebookNode, mark: re.Match[str] | None = None) -> str:
        """A code cell, which answers the exercise or prediction that `mark` names."""
        source = _HINT_REMINDER.sub("", cell.source)
        data: Json = {"id": cell.id, "source": source}
        self.cells.append(data)
        code = highlight(source, PythonLexer(), HtmlFormatter(nowrap=True))
        body = f'<div class="qn-code highlight"><pre>{code}</pre></div>'
        if mark:
            kind, thing = mark[1], _find(mark[1], mark[2])
            data |= {"kind": kind, "name": mark[2], "title": thing.title}
            body += '<div class="qn-outputs" role="status"></div>'
            body += _exercise(thing, data) if kind == "exercise" else _prediction(thing, data)
        else:
            kind = "code"
            shown = f'<div class="qn-outputs">{self._outputs(cell, data)}</div>'
            if "hide-output" in cell.metadata.get("tags", ()):
                shown = folded("Make your prediction first, or look now", shown, "fold qn-reveal")
            body += shown
        place = len(self.cells) - 1
        return f'<div class="qn-cell qn-{kind}-cell" data-cell="{place}">{body}</div>'

    def _outputs(self, cell: nbformat.NotebookNode, data: Json) -> str:
        widgets = iter(self._widgets() if shows_a_widget(cell) else ())
        parts = []
        for output in cell.outputs:
            forms, metadata = output.get("data", {}), output.get("metadata", {})
            if output.output_type == "stream":
                parts.append(outputs.plain(output.text))
            elif _still_mark(output):
                parts.append(self._widget(next(widgets), output, data.setdefault("widgets", [])))
            elif "image/png" in forms:
                width = metadata.get("image/png", {}).get("width")
                parts.append(outputs.picture(self._png(forms), width, forms.get("text/plain", "")))
            else:
                parts.append(outputs.as_html(forms, metadata))
        return "".join(parts)

    def _widgets(self) -> list[Controlled]:
        """Run the latest cell, for the controls that a saved notebook does not keep."""
        with contextlib.chdir(self.chapter.path.parent), as_in_a_browser():
            shown = self._session.run([cell["source"] for cell in self.cells])
        for fault in (thing for thing in shown if isinstance(thing, Fault)):
            raise ValueError(f"a widget of {self.chapter.title} failed. {fault}")
        return [thing for thing in shown if isinstance(thing, Controlled)]

    def _widget(self, widget: Any, saved: nbformat.NotebookNode, known: list[Json]) -> str:
        about = Live(widget).answer({})
        known.append({"kind": about["kind"], "controls": about["controls"], "title": widget.title})
        if about["kind"] == "animation":
            recording = json.dumps(widget._recording(RECORDED_SECONDS), separators=(",", ":"))
            known[-1]["recording"] = self._save(recording.encode(), ".json")
            width = saved.metadata["image/png"]["width"]
            crop = f"margin-top:{-100 * _still_mark(saved) / width:.3f}%"
            source, words = self._png(saved.data), html.escape(saved.data["text/plain"])
            image = f'<img src="{source}" alt="{words}" style="{crop}">'
            still = f'<div class="qn-crop" style="max-width:{width}px">{image}</div>'
        else:
            still = self._pictures(widget) + f'<div class="qn-said">{about["state"]["value"]}</div>'
        return f'<div class="qn-widget qnteach-widget"><div class="qn-still">{still}</div></div>'

    def _pictures(self, widget: Any) -> str:
        """A widget's picture for a wide screen, and with its panels stacked for a phone."""
        forms = []
        for room in (Room(widget._size[0]), _PHONE):
            widget._fit(room)
            with styled():
                source = self._png(saved_bundle(widget._canvas.render(SAVED_DENSITY), "")[0])
            forms.append((source, 'width="{}" height="{}"'.format(*widget._canvas.size)))
        (wide, wide_size), (narrow, narrow_size) = forms
        return (
            f'<picture><source media="(max-width: 640px)" srcset="{narrow}" {narrow_size}>'
            f'<img src="{wide}" {wide_size} alt="{html.escape(widget.title)}"></picture>'
        )

    def _png(self, forms: Json) -> str:
        return self._save(base64.b64decode(forms["image/png"]), ".png")

    def _save(self, content: bytes, suffix: str) -> str:
        name = hashlib.sha256(content).hexdigest()[:16] + suffix
        self._media.mkdir(parents=True, exist_ok=True)
        (self._media / name).write_bytes(content)
        return f"{self._root}{self._media.name}/{name}"


def _replies(options: Any, reply: Any) -> list[Json]:
    """Python's reply to each option, recorded, so that a choice needs no runtime."""
    letters = string.ascii_lowercase[: len(options)]
    notes = {letter: reply(letter) for letter in letters}
    return [
        {
            "letter": letter,
            "correct": getattr(note, "correct", None),
            "html": outputs.markdown(note._repr_markdown_()),
        }
        for letter, note in notes.items()
    ]


def _near(answer: float, reply: Any) -> Json:
    """Python's reply to a good guess, and the least and greatest that get it, by bisection."""
    praise = reply(answer)

    def edge(inside: float, outside: float) -> float:
        while (middle := (inside + outside) / 2) not in (inside, outside):
            inside, outside = (middle, outside) if reply(middle) == praise else (inside, middle)
        return inside

    far = abs(answer) + 1
    low, high = edge(answer, answer - far), edge(answer, answer + far)
    return {"low": low, "high": high, "html": outputs.markdown(praise._repr_markdown_())}


def _exercise(exercise: Any, data: Json) -> str:
    """Add what an exercise's inputs need to `data`, and return its hints and solution, folded."""
    problem = exercise._problem
    data["options"] = _replies(getattr(problem, "options", ()), exercise.check)
    data["unit"] = getattr(problem, "unit", "")
    hints = enumerate(problem.hints, start=1)
    folds = [folded(f"Hint {n}", outputs.markdown(hint)) for n, hint in hints]
    solution = exercise.solution().text.removeprefix("**Solution.** ")
    folds.append(folded("Solution", outputs.markdown(solution)))
    return f'<div class="qn-help">{"".join(folds)}</div>'


def _prediction(prediction: Any, data: Json) -> str:
    """Add what a prediction's inputs need to `data`, and return what happens, folded."""
    asked = prediction._guess
    data["options"] = _replies(asked.options, prediction.commit)
    data["unit"] = asked.unit
    if not asked.options:
        data["near"] = _near(float(asked.answer), prediction.commit)
    truth = outputs.markdown(f"**The answer is** {prediction.commit().folded}")
    fold = folded("Or see what happens", f"<div>{truth}</div>")
    return f'<div class="qn-help">{fold}</div>'
