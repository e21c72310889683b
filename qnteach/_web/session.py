"""Run one cell of a chapter, as if the cells above it had been run in order."""

import ast
import contextlib
import io
import linecache
import sys
import traceback
import types
from collections.abc import Callable, Sequence
from typing import Any

from .statements import Statement, Step, statements, steps

_MOST_CHARACTERS = 20_000
_NOT_HERE = (
    "This site's Python does not have that package. To run the cell, download the chapter "
    "and open it in an installed copy of the workbook."
)


class Printed(str):
    """What a cell printed."""


class Fault(str):
    """What a cell raised, in words."""


class _Stream(io.TextIOBase):
    def __init__(self, shown: list[Any]) -> None:
        self._shown, self._room = shown, _MOST_CHARACTERS

    def write(self, text: str) -> int:
        if self._room > 0 and text:
            kept = text if len(text) < self._room else text[: self._room] + "\n… and more.\n"
            after_text = self._shown and isinstance(self._shown[-1], Printed)
            self._shown.append(Printed((self._shown.pop() if after_text else "") + kept))
            self._room -= len(text)
        return len(text)


class Session:
    """One chapter's names, and the results of the statements that have run."""

    def __init__(self) -> None:
        # Dataclasses and `inspect` look a class's module up by its name.
        module = sys.modules["__chapter__"] = types.ModuleType("__chapter__")
        self.names = vars(module)
        self.names["display"] = self.display
        self._shown: list[Any] = []
        self._done: dict[int, tuple[Step, dict[str, Any]]] = {}

    def display(self, *things: Any, **_: Any) -> None:
        """Show things under the cell that is running."""
        self._shown += things

    def run(self, cells: Sequence[str], progress: Callable[[float], Any] = float) -> list[Any]:
        """Run the last of these cells, and return all that it shows, a `Fault` included."""
        shown: list[Any] = []
        try:
            chapter, files = self._read(cells)
            first = len(chapter) - len(statements(cells[-1], _file(len(cells) - 1, cells[-1])))
            own = range(first, len(chapter))
            needed = sorted({i for step in chapter[first:] for i in step.needs if i < first})
            altered = set().union(*(step.changes for step in chapter[first:]))
            self._forget(altered)
            for count, i in enumerate(needed):
                progress(count / len(needed))
                self._catch_up(chapter[i], files[i])
            self._forget(altered)
            for i in own:
                self._execute(chapter[i].statement, files[i], shown, show=i == own[-1])
        except (Exception, SystemExit) as error:
            shown.append(_fault(error, _file(len(cells) - 1, cells[-1])))
        return shown

    def _read(self, cells: Sequence[str]) -> tuple[list[Step], list[str]]:
        chapter: list[Statement] = []
        files: list[str] = []
        for number, source in enumerate(cells):
            file = _file(number, source)
            linecache.cache[file] = (len(source), None, source.splitlines(True), file)
            chapter += statements(source, file)
            files += [file] * (len(chapter) - len(files))
        return steps(chapter), files

    def _forget(self, names: set[str]) -> None:
        """Have these values made afresh, so that a cell which alters them can be run twice."""
        self._done = {
            key: (step, values)
            for key, (step, values) in self._done.items()
            if not names & (step.statement.binds | step.changes)
        }

    def _catch_up(self, step: Step, file: str) -> None:
        if step.key not in self._done:
            self._execute(step.statement, file, [], show=False)
            bound = step.statement.binds & self.names.keys()
            self._done[step.key] = step, {name: self.names[name] for name in bound}
        self.names.update(self._done[step.key][1])

    def _execute(self, statement: Statement, file: str, shown: list[Any], show: bool) -> None:
        node, stream, self._shown = statement.node, _Stream(shown), shown
        with contextlib.redirect_stdout(stream), contextlib.redirect_stderr(stream):  # type: ignore[type-var]
            if show and isinstance(node, ast.Expr):
                value = eval(compile(ast.Expression(node.value), file, "eval"), self.names)
                shown += [] if value is None else [value]
            else:
                exec(compile(ast.Module([node], []), file, "exec"), self.names)


def _file(number: int, source: str) -> str:
    return f"cell {number + 1}, version {hash(source) % 10**6}"


def _fault(error: BaseException, own_file: str) -> Fault:
    """The error and the reader's line that led to it, without the library's insides."""
    frames = traceback.extract_tb(error.__traceback__)
    places = [(f.filename, f.lineno, f.line) for f in frames if f.filename.startswith("cell ")]
    if isinstance(error, SyntaxError):
        places.append((error.filename or "", error.lineno, (error.text or "").strip()))
        words = f"{type(error).__name__}: {error.msg}"
    else:
        words = "".join(traceback.format_exception_only(error)).strip()
    for file, number, line in places[-1:]:
        words += f"\n\nLine {number}{'' if file == own_file else ' of an earlier cell'}: {line}"
    if isinstance(error, ModuleNotFoundError):
        words += f"\n\n{_NOT_HERE}"
    return Fault(words)
