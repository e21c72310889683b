"""What the build compiles beforehand is used by a page, and is never needed by one."""

import json
import socket
import zipfile

import precompile
import runtime as pyodide
import stand_in
from project import CHAPTERS
from servers import keep_offline
from web_book import page_of, run_code, serving, visit

# Nothing in a page writes bytecode, so any that is there came from the build.
WHAT_IS_COMPILED = """
import json, os, sys
import matplotlib.figure, numpy, sympy
print(sys.dont_write_bytecode, json.__file__.endswith(".pyc"))
print([os.path.exists(each.__cached__) for each in (numpy, matplotlib.figure, sympy)])
"""
CONTOURS = """
import sys
from matplotlib.figure import Figure
print("contourpy" in sys.modules, end=" ")
print(len(Figure().subplots().contour([[0, 1], [1, 2]], [1]).allsegs), "contourpy" in sys.modules)
"""


def said(page, book, code):
    visit(page, book.address + page_of(CHAPTERS[0]))
    return run_code(page.locator(".qn-code-cell").first, code)


def default_runtime(folder, home, monkeypatch):
    """A site's runtime as it is by default, if the stand-in were the distribution at `home`."""
    monkeypatch.setattr(pyodide, "official_address", lambda: home)
    monkeypatch.setattr(pyodide, "PYODIDE", stand_in.FOLDER)
    pyodide.write(folder, None)
    return folder


def test_a_page_has_bytecode_for_python_and_its_packages(runtime, page, book):
    assert "True True\n[True, True, True]" in said(page, book, WHAT_IS_COMPILED)


def test_a_page_does_without_bytecode_that_is_lost_or_damaged(runtime, page, book):
    page.context.route("**/compiled-numpy-*", lambda route: route.abort())
    page.context.route("**/compiled-sympy-*", lambda route: route.fulfill(status=404, body="No"))
    assert "[False, True, False]" in said(page, book, WHAT_IS_COMPILED)


def test_what_matplotlib_seldom_needs_is_fetched_when_it_does(runtime, page, book):
    outside = keep_offline(page.context)
    assert "False 1 True" in said(page, book, CONTOURS)
    assert outside == []


def test_the_default_site_is_compiled_from_the_distributions_wheels(runtime, tmp_path, monkeypatch):
    with serving(stand_in.FOLDER) as server:
        folder = default_runtime(tmp_path, server.address, monkeypatch)
        archives = precompile.write(folder, None)
    assert archives.keys() == {"stdlib", *precompile.REHEARSALS}
    assert any(name.startswith("numpy-") for name, _ in server.sent)
    inside = zipfile.ZipFile(folder / archives["matplotlib"]).namelist()
    assert any(name.startswith("matplotlib/__pycache__/figure.") for name in inside)
    assert any("fontlist" in name for name in inside)

    default_runtime(folder, server.address, monkeypatch)
    assert list(folder.glob("compiled-*")) == [], "the next build keeps no stale archive"


def test_a_build_that_cannot_fetch_says_so_and_goes_on(runtime, tmp_path, monkeypatch, capsys):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        home = f"http://127.0.0.1:{deaf.getsockname()[1]}/"
        folder = default_runtime(tmp_path, home, monkeypatch)
        assert precompile.write(folder, None) == {}
    assert "Nothing was precompiled" in capsys.readouterr().err
    lock = json.loads((folder / pyodide.LOCK).read_text())
    assert lock["packages"]["numpy"]["file_name"].startswith(home)
