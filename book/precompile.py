"""Compile, when the site is built, what every reader's Python would otherwise compile on each page.

Compiling is half of Python's start in a browser, and only the same Python can do it beforehand. So
`precompile.mjs` starts the site's Pyodide under Node, and has `rehearsal.py` use it as a page does.
"""

import hashlib
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from urllib.parse import urljoin
from urllib.request import urlopen

from runtime import ALWAYS, FOR_WIDGETS, LOCK, PYODIDE, with_dependencies

REHEARSALS = {
    "numpy": "import qnteach as qn\nqn.exercises.start_here.photo_page.check(0)",
    "matplotlib": "import qnteach as qn\ndisplay(qn.widgets.bottleneck(), qn.widgets.animation())",
    "sympy": "import sympy as sp\nx = sp.Symbol('x')\nsp.simplify(sp.solve(2 * x - 1, x)[0] * x)",
}
"""Cells, in order. What each is the first to import is fetched along with the package named."""


def _gather(folder: Path, scratch: Path) -> None:
    """Copy the rehearsals' wheels from wherever the site's lock file says that they are."""
    lock = json.loads((folder / LOCK).read_text(encoding="utf-8"))
    packages = lock["packages"]
    packages["qnteach"]["depends"] = [*ALWAYS, *FOR_WIDGETS, *REHEARSALS]
    for name in sorted(with_dependencies(packages, ["qnteach"])):
        address = urljoin((folder / LOCK).as_uri(), packages[name]["file_name"])
        file = packages[name]["file_name"] = address.rpartition("/")[2]
        with urlopen(address, timeout=30) as wheel:
            (scratch / file).write_bytes(wheel.read())
    (scratch / LOCK).write_text(json.dumps(lock), encoding="utf-8")


def write(folder: Path, distribution: Path | None) -> dict[str, str]:
    """Add archives to the site's `runtime/`, and return their names: `stdlib`, and by package.

    The site works without them, so a failure is reported and gives none.
    """
    script, core = Path(__file__).with_suffix(".mjs"), (distribution or PYODIDE).resolve()
    with tempfile.TemporaryDirectory() as scratch:
        try:
            _gather(folder, Path(scratch))
            command = ["node", script, core, scratch, json.dumps(REHEARSALS)]
            subprocess.run(command, check=True, capture_output=True, text=True)
        except (OSError, subprocess.CalledProcessError) as error:
            cause = getattr(error, "stderr", None) or error
            print(f"Nothing was precompiled, so Python will start slowly: {cause}", file=sys.stderr)
            return {}
        names = {}
        for archive in sorted(Path(scratch).glob("compiled/*.zip")):
            content = archive.read_bytes()
            name = f"compiled-{archive.stem}-{hashlib.sha256(content).hexdigest()[:10]}.zip"
            (folder / name).write_bytes(content)
            names[archive.stem] = name
    return names
