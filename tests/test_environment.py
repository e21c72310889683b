"""pyproject.toml, the pins, the two environment files and the running tests all agree."""

import ast
import re
import sys
import tomllib
from importlib import metadata

import yaml
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name
from project import CHAPTERS, ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
PINS = [
    Requirement(line)
    for line in (ROOT / "constraints.txt").read_text().splitlines()
    if not line.startswith("#")
]


def applies(requirement):
    return requirement.marker is None or requirement.marker.evaluate({"extra": ""})


def needed(requirements):
    """The names of these packages and of all that they need."""
    found, waiting = set(), list(requirements)
    while waiting:
        requirement = Requirement(waiting.pop())
        name = canonicalize_name(requirement.name)
        if applies(requirement) and name not in found:
            found.add(name)
            waiting += metadata.requires(name) or []
    return found


def test_every_requirement_has_one_exact_pin_that_satisfies_it():
    assert all(re.fullmatch(r"==[\w.]+", str(pin.specifier)) and not pin.url for pin in PINS)
    pinned = {pin.name: str(pin.specifier)[2:] for pin in PINS}
    extras = PROJECT["optional-dependencies"]
    for line in PROJECT["dependencies"] + extras["test"] + extras["book"] + extras["dev"]:
        wanted = Requirement(line)
        assert wanted.name == "qnteach" or pinned[wanted.name] in wanted.specifier


def test_the_pinned_versions_are_the_ones_under_test():
    pinned = {pin.name: str(pin.specifier)[2:] for pin in PINS if applies(pin)}
    names = needed(PROJECT["dependencies"])
    assert {name: metadata.version(name) for name in names} == {n: pinned.get(n) for n in names}


def test_all_that_the_library_and_the_chapters_import_is_installed_with_them():
    sources = [path.read_text(encoding="utf-8") for path in ROOT.glob("qnteach/**/*.py")]
    sources += [re.sub(r"(?m)^\s*[%!]\w.*", "", chapter.code) for chapter in CHAPTERS]
    modules = set()
    for node in (node for source in sources for node in ast.walk(ast.parse(source))):
        if isinstance(node, ast.Import):
            modules |= {alias.name.partition(".")[0] for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and not node.level:
            modules.add(node.module.partition(".")[0])
    installed, providers = needed(PROJECT["dependencies"]), metadata.packages_distributions()
    for module in modules - sys.stdlib_module_names - {"qnteach"}:
        assert installed & set(map(canonicalize_name, providers.get(module, []))), module


def test_conda_names_what_the_project_needs():
    python, *packages, _, pip = yaml.safe_load((ROOT / "environment.yml").read_text())[
        "dependencies"
    ]
    named = [line.replace("matplotlib-base", "matplotlib") for line in packages]
    named = [line.replace("python-isal", "isal") for line in named]
    assert named == [line.partition(";")[0] for line in PROJECT["dependencies"]]
    assert pip == {"pip": ["--editable ."]}
    assert python.startswith(f"python{PROJECT['requires-python']}")
    assert "3.14" in SpecifierSet(python.removeprefix("python"))


def test_binder_installs_the_pins_on_a_supported_python():
    python, *others = yaml.safe_load((ROOT / "binder/environment.yml").read_text())["dependencies"]
    assert re.fullmatch(r"python=3\.\d+", python) and others == ["pip"]
    assert python.removeprefix("python=") in SpecifierSet(PROJECT["requires-python"])
    assert "--constraint constraints.txt .\n" in (ROOT / "binder/postBuild").read_text()
