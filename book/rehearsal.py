"""Inside Pyodide: run cells as a page does, and archive the bytecode and caches they leave."""

import json
import py_compile
import site
import sys
import zipfile
from pathlib import Path

from qnteach._web.browser import start

PACKAGES = Path(site.getsitepackages()[0])
STDLIB = next(Path(place) for place in sys.path if place.endswith(".zip"))


def imported(place: Path) -> set[Path]:
    """The source files, under this place, of the modules that have been imported."""
    files = (Path(getattr(each, "__file__", None) or "") for each in list(sys.modules.values()))
    return {file for file in files if file.suffix == ".py" and file.is_relative_to(place)}


def bytecode(source: Path, shown_as: Path) -> Path:
    """Compile a file. Python will use the result only while the source is the same."""
    mode = py_compile.PycInvalidationMode.CHECKED_HASH
    return Path(py_compile.compile(str(source), None, str(shown_as), True, invalidation_mode=mode))


def archive(path: Path, files: dict[str, bytes]) -> None:
    """Write a zip file that has no dates, so that the same files give the same bytes."""
    with zipfile.ZipFile(path, "w") as zipped:
        for name in sorted(files):
            zipped.writestr(zipfile.ZipInfo(name), files[name], zipfile.ZIP_DEFLATED)


def standard_library() -> dict[str, bytes]:
    """Its files, with each module that has been imported as bytecode in place of its source."""
    with zipfile.ZipFile(STDLIB) as zipped:
        files = {name: zipped.read(name) for name in zipped.namelist()}
    source = Path("/tmp/module.py")
    for name in files.keys() & {str(file.relative_to(STDLIB)) for file in imported(STDLIB)}:
        source.write_bytes(files.pop(name))
        files[f"{name}c"] = bytecode(source, STDLIB / name).read_bytes()
    return files


def rehearse(cells: str, results: str) -> None:
    """Write an archive for each of these cells, given as JSON, and one of the standard library."""
    folder, answer = Path(results), start("{}", "", float)
    folder.mkdir()
    done = set(PACKAGES.rglob("*"))
    for package, cell in json.loads(cells).items():
        reply = json.loads(answer(json.dumps({"cells": [cell]})))
        if reply["failed"]:
            raise RuntimeError(reply["outputs"][-1]["html"])
        for file in imported(PACKAGES):
            bytecode(file, file)
        fresh = set(filter(Path.is_file, PACKAGES.rglob("*"))) - done
        done |= fresh
        files = {str(file.relative_to(PACKAGES)): file.read_bytes() for file in fresh}
        archive(folder / f"{package}.zip", files)
    archive(folder / "stdlib.zip", standard_library())
