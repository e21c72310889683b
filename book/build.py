"""Build the web book from the notebooks, the README and docs/. See docs/web-book.md."""

import argparse
import html
import json
import re
import shutil
import sys
import tempfile
from pathlib import Path
from urllib.parse import quote

import lite
import nbformat
import precompile
import runtime
from chapter import Page, exercise_names
from front import address, front_page, parts
from sphinx.cmd.build import build_main

from qnteach._cli.links import binder_link
from qnteach._cli.workbook import Chapter, chapters, numbered_chapters
from qnteach.widgets._animation.widget import Player
from qnteach.widgets._kit._screen import Screen

ROOT = Path(__file__).resolve().parents[1]
MATHJAX = ROOT / "node_modules" / "mathjax"
NOT_LIVE = (
    "This page is for reading only, because its scripts have not run. Sliders and checks need "
    "JavaScript, and the site must come from a web server, not from a file."
)


def links(chapter: Chapter, root: str, options: argparse.Namespace) -> str:
    """The other ways to open a chapter."""
    name = chapter.name.as_posix()
    ways = {"Download": f'href="{root}notebooks/{quote(name)}" download'}
    if options.repository:
        binder = binder_link(options.repository, options.branch, f"notebooks/{name}")
        ways = {"Open on Binder": f'href="{html.escape(binder)}"'} | ways
    if options.lite:
        ways = {
            "Open in JupyterLite": f'href="{root}lite/lab/index.html?path={quote(name)}"'
        } | ways
    anchors = "".join(f"<a {target}>{words}</a>" for words, target in ways.items())
    anchors += "<span>A fresh notebook, without your answers from this page.</span>"
    return f'<p class="qn-links">{anchors}</p><p class="qn-not-live">{NOT_LIVE}</p>'


def contents(caption: str, pages: list[str]) -> str:
    """One part of the navigation."""
    options = [":hidden:", *[f":caption: {caption}"] * bool(caption)]
    return "\n".join(["\n```{toctree}", *options, "", *pages, "```\n"])


def stage_reference(source: Path) -> list[str]:
    """Copy the README and docs/, and return their pages in the order of the README's table."""
    shutil.copytree(ROOT / "docs", source / "docs", ignore=shutil.ignore_patterns(".*"))
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    (source / "README.md").write_text(readme, encoding="utf-8")
    listed = re.findall(r"(?m)^\| \[.*?\]\((docs/.*?\.md)\)", readme)
    every = sorted(f"docs/{page.name}" for page in source.glob("docs/*.md"))
    return ["About qnteach <README.md>", *dict.fromkeys([*listed, *every])]


def stage(source: Path, site: Path, book: list[Chapter], options: argparse.Namespace) -> None:
    """Lay the pages out as they are in the project, so that their links hold."""
    shutil.copytree(ROOT / "book" / "static", source / "static")
    shutil.copy(ROOT / "book" / "conf.py", source)
    (source / "static" / "mathjax").mkdir()
    for name in ("es5/tex-svg-full.js", "LICENSE"):
        shutil.copy(MATHJAX / name, source / "static" / "mathjax")
    for name, text in [("screen.js", Screen._esm), ("player.js", Player._esm)]:
        (source / "static" / name).write_text(str(text), encoding="utf-8")
    (source / "static" / "kit.css").write_text(str(Player._css), encoding="utf-8")

    unstaged = shutil.ignore_patterns(".*", "*.ipynb")
    shutil.copytree(ROOT / "notebooks", source / "notebooks", ignore=unstaged)
    for notes in source.glob("notebooks/**/*.md"):  # reached from a chapter, not from the contents
        text = notes.read_text(encoding="utf-8")
        notes.write_text(f"---\norphan: true\n---\n{text}", encoding="utf-8")
    for chapter in book:
        print(chapter.title, flush=True)
        root = "../" * len(chapter.name.parts)
        notebook = Page(chapter, site / "media", root).notebook(links(chapter, root, options))
        nbformat.write(notebook, source / "notebooks" / chapter.name)

    index = front_page(book, site / "media")
    for title, _, group in [("", "", book[:1]), *parts(book)]:
        index += contents(title, [f"notebooks/{chapter.name.as_posix()}" for chapter in group])
    if not options.chapters:
        index += contents("Reference", stage_reference(source))
    (source / "index.md").write_text(index, encoding="utf-8")


def build(options: argparse.Namespace) -> int:
    """Write the site. A dead link, like any other warning, gives a status that is not 0."""
    for needed in (MATHJAX, runtime.PYODIDE):
        if not needed.is_dir():
            raise ValueError(f"{needed} is missing: `make book` fetches it, and needs npm to do so")
    if options.runtime:
        runtime.check(options.runtime)
    site = options.site.resolve()
    book = [chapters()[0], *numbered_chapters(options.chapters)]
    links(book[0], "", options)  # a wrong repository is refused before the work starts
    settings = runtime.write(site / "runtime", options.runtime)
    settings["compiled"] = {}
    if options.precompile:
        settings["compiled"] = precompile.write(site / "runtime", options.runtime)
    settings["chapters"] = {address(chapter): exercise_names(chapter) for chapter in book}
    with tempfile.TemporaryDirectory() as scratch:
        source, pages = Path(scratch, "source"), Path(scratch, "html")
        stage(source, site, book, options)
        # A few chapters alone must have links that lead nowhere.
        strictness = "-Dsuppress_warnings=myst" if options.chapters else "--fail-on-warning"
        flags = ["--quiet", strictness, "--doctree-dir", f"{scratch}/doctrees"]
        status = build_main([*flags, str(source), str(pages)])
        shutil.copytree(pages, site, dirs_exist_ok=True)
    (site / "_static" / "site.js").write_text(f"export default {json.dumps(settings)};", "utf-8")
    for chapter in book:
        shutil.copyfile(chapter.path, site / "notebooks" / chapter.name)
    if options.lite:
        lite.build(site / "lite", settings["pyodide"])
    print(f"To read the book, run: python3 -m http.server --bind localhost --directory {site}")
    return status


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("site", type=Path, help="the folder to write")
    add("--runtime", type=Path, metavar="DIR", help="copy this Pyodide distribution into the site")
    add("--repository", metavar="ADDRESS", help="link each chapter to Binder, for this repository")
    add("--branch", default="main", help="the repository's branch (default: main)")
    add("--chapters", nargs="+", default=[], metavar="N", help="only these, as in 1.5 or 4")
    add("--no-lite", dest="lite", action="store_false", help="leave JupyterLite out")
    add("--no-precompile", dest="precompile", action="store_false", help="Python starts slowly")
    try:
        return build(parser.parse_args())
    except ValueError as error:
        sys.exit(f"The book was not built: {error}")


if __name__ == "__main__":
    sys.exit(main())
