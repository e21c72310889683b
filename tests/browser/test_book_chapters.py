"""Chapters of the web book against CPython, which runs all their cells in order.

`make test-book` takes every chapter; otherwise a few of different kinds are taken.
"""

import ast
import contextlib
import json
import os
import re

import nbformat
import numpy as np
import pytest
import stand_in
import sympy
from chapter import as_in_a_browser
from project import CHAPTERS, chapter_id
from servers import keep_offline
from web_book import answer_options, page_of, question, run_code, settle, type_answer, visit, wake

from qnteach._cli.marks import _find
from qnteach.exercises._kit import Choice, Formula, Numeric
from qnteach.widgets._kit._controlled import Controlled

FEW = ("", "1.8", "2.2", "6.1")
TAKEN = [c for c in CHAPTERS if "QNTEACH_EVERY_CHAPTER" in os.environ or c.number in FEW]
PICTURES_NEED = {"6.2": {"pandas"}}
"""What a chapter's widgets and first plot need that a runtime may lack. No exercise needs any."""
FIRST_STRETCH = {"view": "test", "want": "start", "at": 0, "speed": 1, "paused": False}
ASK = """async ({widget}, message) =>
    (await widget.python.ask({widget: widget.number, messages: [message]})).messages.at(-1)"""


@pytest.fixture(scope="module")
def context(browser):
    """One reader's browser, which keeps its compiled modules from chapter to chapter."""
    with browser.new_context(reduced_motion="reduce") as context:
        context.set_default_timeout(120_000)
        yield context


@pytest.fixture
def page(context):
    with context.new_page() as page:
        yield page


def widgets_in_cpython(chapter):
    """Each widget as its cell is reached, with the chapter's names as they then stand."""
    names = {"display": lambda *_: None}
    for cell in nbformat.read(chapter.path, as_version=4).cells:
        if cell.cell_type == "code" and "jupyter-only" not in cell.metadata.get("tags", ()):
            *body, last = ast.parse(cell.source).body
            with contextlib.chdir(chapter.path.parent):
                shows = isinstance(last, ast.Expr)
                exec(compile(ast.Module(body + [last] * (not shows), []), "", "exec"), names)
                shown = shows and eval(compile(ast.Expression(last.value), "", "eval"), names)
                if isinstance(shown, Controlled):
                    yield shown


def same_numbers(on_page, widget):
    if on_page.locator(".qnteach-animation").count():
        got = on_page.evaluate(ASK, FIRST_STRETCH)["stretch"]
        wanted = json.loads(json.dumps(widget._reply(FIRST_STRETCH)["stretch"]))
        assert [move[0] for move in got["moves"]] == pytest.approx([m[0] for m in wanted["moves"]])
        assert got["readouts"][-1]["sentence"] == wanted["readouts"][-1]["sentence"]
    else:
        assert on_page.locator(".qnteach-sentence").text_content() == widget.sentence
        table = widget._table._repr_html_() if widget._table else ""
        cells = on_page.locator(".qnteach-table td:not(:has(mjx-container))").all_text_contents()
        assert all(number in table for number in re.findall(r"\d[\d.,]*", " ".join(cells)))


def move(on_page, widget):
    """Move the first slider or menu one step, by the keyboard, and CPython's to the same place."""
    for row, (name, control) in zip(
        on_page.locator(".qn-control").all(), widget.controls.items(), strict=True
    ):
        for each in row.locator("input[type=range], select").all():
            before = each.input_value()
            each.press("ArrowDown")
            if each.input_value() == before:
                each.press("ArrowUp")
            settle(on_page)
            value = json.loads(each.input_value())
            assert value != json.loads(before)
            if control.has_trait("options"):
                value = control._options_values[value]
            return widget.set(**{name: value})


def try_exercise(cell):
    name = cell.get_attribute("data-name")
    problem = _find("exercise", name)._problem
    if isinstance(problem, Choice):
        return answer_options(cell)
    boxes = cell.locator(".qn-answer input").count()
    if isinstance(problem, Numeric) and boxes:
        assert boxes == np.size(problem.answer), name
        right = [repr(float(number)) for number in np.ravel(problem.answer)]
        replies = [type_answer(cell, *values) for values in (["-7.77"] * boxes, right)]
    elif isinstance(problem, Formula) and boxes == 1 and not problem.answer.has(sympy.Sum):
        replies = [type_answer(cell, f"{problem.answer}{more}") for more in (" + 7", "")]
    else:
        module, member = name.split(".")
        start = f"from qnteach.exercises.{module} import {member} as it\n"
        wrong = "lambda *_: -7.77" if callable(problem.answer) else "-7.77"
        replies = [run_code(cell, f"{start}it.check({a})") for a in (wrong, "it._problem.answer")]
    assert "✗ Not yet" in replies[0] and "✓ Correct" in replies[1], (name, replies)


def try_pictures(page, chapter):
    page.evaluate("document.querySelectorAll('.qn-reveal').forEach(fold => fold.open = true)")
    with as_in_a_browser():
        expected = widgets_in_cpython(chapter)
        for on_page in page.locator(".qn-widget").all():
            widget = next(expected)
            wake(on_page)
            same_numbers(on_page, widget)
            move(on_page, widget)
            same_numbers(on_page, widget)
    for cell in page.locator(".qn-code-cell:has(.qn-picture)").all()[:1]:
        run_code(cell, cell.locator("textarea").input_value())
        assert cell.locator(".qn-picture img[src^='data:']").count(), cell.text_content()


@pytest.mark.parametrize("chapter", TAKEN, ids=chapter_id)
def test_widgets_agree_with_cpython_and_exercises_answer(runtime, page, book, chapter):
    lock = json.loads((book.folder / "runtime" / stand_in.runtime.LOCK).read_text())
    lacking = PICTURES_NEED.get(chapter.number, set()) - lock["packages"].keys()
    outside, faults = keep_offline(page), []
    page.on("pageerror", faults.append)
    visit(page, book.address + page_of(chapter))
    if not lacking:
        try_pictures(page, chapter)
    for cell in page.locator(".qn-exercise-cell").all():
        try_exercise(cell)
    assert page.locator(".sidebar-tree .current-page .qn-tick").text_content() == "✓"
    assert outside == faults == []
    if lacking:
        pytest.skip(f"the exercises passed, but the widgets need {' and '.join(sorted(lacking))}")


def test_a_numeric_prediction_is_praised_as_in_cpython_with_no_runtime(page, book):
    visit(page, book.address + page_of(CHAPTERS[0]))
    name = "start_here.more_users"
    cell, prediction = question(page, name), _find("prediction", name)
    guesses = {"3": True, "2.69": False, "2.71": True, "-3": False, "3.33": True, "3.34": False}
    for guess, near in guesses.items():
        cell.locator("input").fill(guess)
        cell.locator("input").press("Enter")
        said = cell.locator(".qn-outputs").text_content()
        assert ("You saw it coming" in said) == near, guess
        assert ("You saw it coming" in repr(prediction.commit(float(guess)))) == near
        assert (f"You predicted {guess} s." in said) != near
        assert said.count("The answer is 3 s") == 1
    cell.locator("input").fill("2.9")
    cell.locator("input").press("Enter")
    visit(page, page.url)
    assert "You saw it coming" in cell.locator(".qn-outputs").text_content()
    assert page.workers == []
