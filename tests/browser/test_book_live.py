"""The web book with Python running, and the runtime that it relies on."""

import json
import shutil
import tomllib

import pytest
import stand_in
from packaging.requirements import Requirement
from playwright.sync_api import expect
from project import CHAPTERS, ROOT
from servers import keep_offline
from web_book import (
    build,
    page_of,
    question,
    run_code,
    run_in_jupyterlite,
    sentence,
    serving,
    settle,
    type_answer,
    visit,
)

START = page_of(CHAPTERS[0])
BOTTLENECKS = next(chapter for chapter in CHAPTERS if chapter.number == "1.5")
OFFICIAL = json.loads((stand_in.runtime.PYODIDE / stand_in.runtime.LOCK).read_text())["packages"]


def test_the_distribution_has_what_we_rely_on_and_lacks_what_we_carry():
    ours = stand_in.runtime
    wanted = {*ours.ALWAYS, *ours.FOR_WIDGETS, *ours.ON_DEMAND, *ours.FOR_JUPYTERLITE}
    wanted |= {name for needs in ours.CARRIED.values() for name in needs}
    assert wanted - OFFICIAL.keys() == ours.CARRIED.keys()
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    for requirement in map(Requirement, project["dependencies"]):
        if requirement.name in OFFICIAL:
            assert OFFICIAL[requirement.name]["version"] in requirement.specifier
    npm = json.loads((ours.PYODIDE / "package.json").read_text())
    assert ours.official_address().endswith(f"/v{npm['version']}/full/")


def test_a_reader_works_the_start_page_and_stops_an_endless_loop(runtime, page, book):
    outside = keep_offline(page.context)
    visit(page, book.address + START)
    photos, cached = question(page, "start_here.photo_page"), question(page, "start_here.cached")
    assert "milliseconds" in type_answer(photos, "450")
    assert "✓ Correct" in type_answer(photos, "30 * 0.015")

    cached.get_by_role("button", name="Work it out in Python").click()
    editor = cached.locator("textarea")
    editor.fill("")
    editor.press_sequentially("while True:\npass")
    editor.press("Shift+Enter")
    page.get_by_role("button", name="Stop").click()
    expect(cached).to_contain_text("Stopped")
    expect(editor).to_have_value("while True:\n    pass")

    first = page.locator(".qn-code-cell").first
    player = first.locator(".qnteach-animation")
    first.scroll_into_view_if_needed()
    player.locator("input[type=range]").press("ArrowRight")
    settle(first.locator(".qn-widget"))
    assert player.evaluate("({player}) => player.feed.live && player.speed > 1")

    run_code(first, first.locator("textarea").input_value().replace("think=5", "think=10"))
    page.wait_for_function("document.querySelector('.qnteach-animation')?.player.scene")
    page.locator(".qn-reveal:has(.qn-widget) summary").click()
    widget = page.locator(".qn-reveal .qn-widget")
    widget.get_by_label("Load").fill("100")
    settle(widget)
    assert "With 100 users" in sentence(widget) and "503 users" in sentence(widget)
    expect(widget.get_by_label("Think time")).to_have_value("10")
    widget.get_by_role("button", name="Reset").click()
    settle(widget)
    assert "With 400 users" in sentence(widget)

    page.reload()
    expect(photos.locator("input")).to_have_value("30 * 0.015")
    expect(photos).to_contain_text("You have solved this")
    expect(editor).to_have_value("while True:\n    pass")
    assert outside == []


def test_answers_are_read_as_students_type_them(runtime, page, book):
    visit(page, book.address + START)
    photos, cached = question(page, "start_here.photo_page"), question(page, "start_here.cached")
    for right in ("0.45 s", ".45 seconds", "0,45", "30 × 0.015", "0.9 ÷ 2", "45e-2"):
        assert "✓ Correct" in type_answer(photos, right), right
    assert "1600 is too high" in type_answer(photos, "1,600").replace(",", "")
    for unread in ("450 ms", "0.45 ms", "45%", "30 x 0.015"):
        said = type_answer(photos, unread)
        assert "could not be read as a number" in said and "asks for seconds" in said, unread
        assert "Line" not in said
    assert "Type an answer first" in type_answer(photos, " ")

    for root in ("sqrt", "math.sqrt", "np.sqrt", "sp.sqrt"):
        assert "✓ Correct" in type_answer(cached, f"{root}(h^2)·t_fast + (1 − h)*t_slow"), root
    for unread in ("h t_fast + (1-h) t_slow", "h*t_fast + t_slow(1-h)", "ht_fast"):
        assert "Use only h, t_fast, t_slow" in type_answer(cached, unread), unread

    pasted = "h, t_fast, t_slow = sp.symbols('h t_fast t_slow')\nanswer = h*t_fast + (1-h)*t_slow"
    assert "✓ Correct" in run_code(cached, pasted)
    assert "does not have that package" in run_code(cached, "import tensorflow")

    editor = cached.locator("textarea")
    editor.fill("")
    editor.press_sequentially("if a:\nif b:\nc\n")
    editor.press("Backspace")
    editor.press("d")
    expect(editor).to_have_value("if a:\n    if b:\n        c\n    d")


def test_by_default_python_comes_from_the_official_address(runtime, page, tmp_path):
    """Its files are answered from the stand-in, so the site's lock is given their hashes."""
    site = build(tmp_path, "--chapters", "1.5", "--no-lite", "--no-precompile")
    home, lock = stand_in.runtime.official_address(), site / "runtime" / stand_in.runtime.LOCK
    files = {home + name: name for name in stand_in.runtime.CORE}
    locked = json.loads(lock.read_text())
    for name, own in json.loads((stand_in.FOLDER / lock.name).read_text())["packages"].items():
        if name in OFFICIAL:
            assert locked["packages"][name]["sha256"] == OFFICIAL[name]["sha256"]
            locked["packages"][name]["sha256"] = own["sha256"]
            files[home + OFFICIAL[name]["file_name"]] = own["file_name"]
    lock.write_text(json.dumps(locked))
    outside, asked = keep_offline(page.context), []

    def answer(route):
        asked.append(route.request.url)
        path = stand_in.FOLDER / files[route.request.url]
        kind = {".mjs": "text/javascript", ".wasm": "application/wasm"}.get(path.suffix)
        route.fulfill(path=path, content_type=kind, headers={"Access-Control-Allow-Origin": "*"})

    page.context.route(lambda address: address in files, answer)
    with serving(site) as server:
        visit(page, server.address + START)
        page.locator(".qn-reveal:has(.qn-widget) summary").click()
        widget = page.locator(".qn-reveal .qn-widget")
        widget.get_by_label("Load").fill("100")
        settle(widget)
    assert "With 100 users" in sentence(widget)
    assert outside == [] and home + OFFICIAL["numpy"]["file_name"] in asked
    assert not any("sympy" in address or "ipython" in address for address in asked)


def test_jupyterlite_runs_a_chapter_from_the_site_alone(runtime, page, book):
    outside = keep_offline(page.context)
    run_in_jupyterlite(page, book.address, BOTTLENECKS)
    expect(page.locator(".qnteach-sentence", has_text="bottleneck").last).to_be_attached()
    assert outside == []


def test_a_folder_that_is_no_distribution_is_refused(tmp_path):
    with pytest.raises(ValueError, match="it has no pyodide.mjs"):
        stand_in.runtime.check(tmp_path)
    core_only = shutil.copytree(stand_in.runtime.PYODIDE, tmp_path / "core")
    with pytest.raises(ValueError, match="no wheel of numpy"):
        stand_in.runtime.check(core_only)
