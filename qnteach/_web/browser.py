"""The bridge inside Pyodide: packages are fetched when first imported, and IPython is not."""

import gc
import json
import os
import sys
import types
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from .bridge import Bridge


class Needs(BaseException):
    """A package must be fetched first. Like an interrupt, it passes through `except Exception`."""


class Fetcher:
    """The last of the import system's finders, which hears of every module that is not there.

    Of other libraries it hears only matplotlib, which comes without the packages that it seldom
    needs. The rest try for packages that they can do without.
    """

    def __init__(self, packages: Mapping[str, str]) -> None:
        self._packages = packages

    def find_spec(self, name: str, *_: Any) -> None:
        """Raise `Needs` if the book or the reader is importing a package that can be fetched."""
        frame: Any = sys._getframe(1)
        while "importlib" in frame.f_globals.get("__name__", ""):
            frame = frame.f_back
        importer = frame.f_globals.get("__name__", "").partition(".")[0]
        if name in self._packages and importer in ("qnteach", "__chapter__", "matplotlib"):
            raise Needs(self._packages[name])


def _shows(form: str, pattern: str = "{}") -> type:
    def start(self: Any, data: str) -> None:
        self.data = data

    return type(form, (), {"__init__": start, f"_repr_{form}_": lambda s: pattern.format(s.data)})


def _stand_in_for_ipython(display: Callable[..., None]) -> None:
    """ipywidgets imports IPython, which takes seconds, only to learn that no shell is running."""
    names = {
        "get_ipython": lambda: None,
        "InteractiveShell": type("InteractiveShell", (), {}),
        "display": display,
        "clear_output": lambda wait=False: None,
        "HTML": _shows("html"),
        "Markdown": _shows("markdown"),
        "Latex": _shows("latex"),
        "Math": _shows("latex", "$${}$$"),
        "version_info": (9, 0, 0, ""),
    }
    for part in ("", ".core", ".core.getipython", ".core.interactiveshell", ".display"):
        module = sys.modules[f"IPython{part}"] = types.ModuleType(f"IPython{part}")
        vars(module).update(names, __path__=[])


def start(packages: str, part: str, progress: Callable[[float], Any]) -> Callable[[str], str]:
    """Return the function that answers the page.

    `packages` is JSON, from modules to packages, and `part` is the chapter's folder.
    An answer of `{"needs": package}` asks for the same request again, once that is loaded.
    """
    bridge = Bridge(progress)
    folder = Path(__file__).parents[1] / "notebooks" / part
    folder.mkdir(parents=True, exist_ok=True)
    os.chdir(folder)
    # matplotlib's list of fonts is slow to make, and comes with the precompiled modules.
    os.environ.update(MPLBACKEND="agg", MPLCONFIGDIR=str(Path(__file__).parents[2] / ".matplotlib"))
    gc.set_threshold(100_000)  # imports make many objects and little garbage
    warnings.formatwarning = lambda message, *_, **__: f"Warning: {message}\n"  # type: ignore[assignment]
    _stand_in_for_ipython(bridge.session.display)
    sys.meta_path.append(Fetcher(json.loads(packages)))

    def answer(request: str) -> str:
        try:
            reply = bridge.answer(json.loads(request))
        except Needs as missing:
            reply = {"needs": str(missing)}
        return json.dumps(reply, allow_nan=False, default=lambda number: number.tolist())

    return answer
