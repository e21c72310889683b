"""Python for the browser: a Pyodide distribution, our wheel, and the wheels that it lacks.

The site has one lock file, in `runtime/`, which its pages and its JupyterLite both read.
"""

import hashlib
import io
import json
import re
import shutil
import subprocess
import sys
import zipfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import qnteach
from qnteach._cli.workbook import workbook_files

ROOT = Path(__file__).resolve().parents[1]
PYODIDE = ROOT / "node_modules" / "pyodide"
LOCK = "pyodide-lock.json"
CORE = ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "python_stdlib.zip")

CARRIED = {
    "anywidget": ["ipywidgets", "psygnal", "typing-extensions"],
    "comm": [],
    "et-xmlfile": [],
    "ipywidgets": ["comm", "traitlets"],
    "mistune": [],
    "openpyxl": ["et-xmlfile"],
    "psygnal": [],
    "simpy": [],
}
"""The pure wheels that the distribution lacks, and what each needs."""

ALWAYS = ["lazy-loader", "mistune", "numpy"]
FOR_WIDGETS = ["anywidget", "matplotlib"]
ON_DEMAND = ["openpyxl", "pandas", "scipy", "simpy", "sympy"]
FOR_JUPYTERLITE = ["ipython", "jedi", "micropip"]

Packages = Mapping[str, Mapping[str, Any]]


def official_address() -> str:
    """Where the distribution is published, at the version that package.json pins."""
    pins = json.loads((ROOT / "package.json").read_text(encoding="utf-8"))["devDependencies"]
    return f"https://cdn.jsdelivr.net/pyodide/v{pins['pyodide']}/full/"


def canonical(name: str) -> str:
    return re.sub(r"[-_.]+", "-", name).lower()


def with_dependencies(packages: Packages, names: Iterable[str]) -> set[str]:
    """Those of these packages that there are, and all that they need."""
    found = set(map(canonical, names)) & packages.keys()
    return found.union(*(with_dependencies(packages, packages[n]["depends"]) for n in found))


def download(requirements: Iterable[str], folder: Path, *options: str) -> None:
    """Have pip fetch wheels for the Python in Pyodide."""
    python = json.loads((PYODIDE / LOCK).read_text(encoding="utf-8"))["info"]["python"]
    pip = [sys.executable, "-m", "pip", "download", "--quiet", "--disable-pip-version-check"]
    wheels = ["--no-deps", "--only-binary=:all:", "--python-version", python, "--dest", folder]
    subprocess.run([*pip, *wheels, *options, *requirements], check=True)


def carried_wheels() -> list[Path]:
    """The wheels that the site carries, at the project's pins. They are fetched only once."""
    pins = re.findall(r"(?m)^([\w-]+)==(\S+)", (ROOT / "constraints.txt").read_text("utf-8"))
    folder = ROOT / "build" / "wheels"
    wheels = {
        f"{name}=={version}": f"{name.replace('-', '_')}-{version}-*-any.whl"
        for name, version in pins
        if name in CARRIED
    }
    if missing := [pin for pin, wheel in wheels.items() if not any(folder.glob(wheel))]:
        download(missing, folder, "--platform", "any")
    return [next(folder.glob(wheel)) for wheel in wheels.values()]


def own_wheel(folder: Path) -> Path:
    """The library and the chapters' data. Its name changes with its contents, for caches' sake."""
    version, buffer = qnteach.__version__, io.BytesIO()
    files = {
        path.relative_to(ROOT).as_posix(): path.read_bytes()
        for path in sorted((ROOT / "qnteach").rglob("*"))
        if path.is_file() and "__pycache__" not in path.parts
    }
    for name, path in workbook_files().items():
        if name.suffix != ".ipynb":
            files[f"qnteach/notebooks/{name.as_posix()}"] = path.read_bytes()
    about = {
        "METADATA": f"Metadata-Version: 2.1\nName: qnteach\nVersion: {version}\n",
        "WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        "RECORD": "".join(f"{name},,\n" for name in files),
    }
    files |= {f"qnteach-{version}.dist-info/{name}": text.encode() for name, text in about.items()}
    with zipfile.ZipFile(buffer, "w") as wheel:
        for name, content in files.items():
            wheel.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    build = hashlib.sha256(buffer.getvalue()).hexdigest()[:10]
    path = folder / f"qnteach-{version}-0{build}-py3-none-any.whl"
    path.write_bytes(buffer.getvalue())
    return path


def entry(wheel: Path, depends: Iterable[str]) -> dict[str, Any]:
    """A wheel, as a lock file names it."""
    name, version = wheel.name.split("-")[:2]
    return {
        "name": canonical(name),
        "version": version,
        "file_name": wheel.name,
        "install_dir": "site",
        "package_type": "package",
        "sha256": hashlib.sha256(wheel.read_bytes()).hexdigest(),
        "imports": [name],
        "depends": list(depends),
    }


def check(distribution: Path) -> None:
    """Refuse a folder in which the book could not run."""
    if missing := [name for name in (*CORE, LOCK) if not (distribution / name).is_file()]:
        raise ValueError(f"{distribution} is not a Pyodide distribution: it has no {missing[0]}")
    packages = json.loads((distribution / LOCK).read_text(encoding="utf-8"))["packages"]
    for name in ("numpy", "matplotlib", "sympy"):
        if not (distribution / packages.get(name, {}).get("file_name", name)).is_file():
            raise ValueError(f"{distribution} has no wheel of {name}; use the full distribution")


def write(folder: Path, distribution: Path | None) -> dict[str, Any]:
    """Fill the site's `runtime/`, and return what a page must know to start Python."""
    folder.mkdir(parents=True, exist_ok=True)
    for outdated in [*folder.glob("qnteach-*.whl"), *folder.glob("compiled-*.zip")]:
        outdated.unlink()  # an earlier build's, under names that this one will not reuse
    lock = json.loads(((distribution or PYODIDE) / LOCK).read_text(encoding="utf-8"))
    packages = lock["packages"]
    if distribution:
        for name in CORE:
            shutil.copyfile(distribution / name, folder / name)
    else:
        for package in packages.values():
            package["file_name"] = official_address() + package["file_name"]
    carried = {canonical(wheel.name.split("-")[0]): wheel for wheel in carried_wheels()}
    for name, wheel in carried.items():
        packages[name] = entry(wheel, CARRIED[name])
        shutil.copyfile(wheel, folder / wheel.name)
    # A page fetches packages as they are imported. JupyterLite sees only a cell's own imports,
    # so for it the library depends on all that it may use.
    used = [name for name in (*ALWAYS, *FOR_WIDGETS, *ON_DEMAND) if name in packages]
    packages["qnteach"] = entry(own_wheel(folder), used)
    if distribution:
        kept = with_dependencies(packages, ["qnteach", *FOR_JUPYTERLITE])
        lock["packages"] = {name: packages[name] for name in sorted(kept)}
        for name in kept - {"qnteach", *carried}:
            file = packages[name]["file_name"]
            shutil.copyfile(distribution / file, folder / file)
    (folder / LOCK).write_text(json.dumps(lock), encoding="utf-8")
    home = "runtime/" if distribution else official_address()
    return {"pyodide": home, "always": ALWAYS, "forWidgets": FOR_WIDGETS}
