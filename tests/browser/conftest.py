import fcntl
import os
from pathlib import Path

import pytest
import stand_in
import web_book
from lab_driver import jupyterlab
from servers import chromium


@pytest.fixture(scope="session")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser):
    page = browser.new_page(viewport={"width": 1280, "height": 900})
    page.set_default_timeout(120_000)
    yield page
    page.close()


@pytest.fixture(scope="session")
def workbook(tmp_path_factory):
    return tmp_path_factory.mktemp("workbook")


@pytest.fixture(scope="session")
def lab(workbook):
    """The address of a JupyterLab that serves a fresh copy of the workbook."""
    with jupyterlab(workbook) as address:
        yield address


@pytest.fixture(scope="session")
def book(tmp_path_factory):
    """A server of the whole web book, built once for all workers, with a runtime if there is one.

    $QNTEACH_BOOK names a site that is built already.
    """
    shared = tmp_path_factory.getbasetemp()
    shared = shared.parent if "PYTEST_XDIST_WORKER" in os.environ else shared
    site = Path(os.environ.get("QNTEACH_BOOK", shared / "book"))
    with (shared / "book.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (site / "lite").exists():
            runtime = ["--runtime", stand_in.FOLDER] if stand_in.exists() else ["--no-precompile"]
            web_book.build(site, *runtime, "--repository", "https://github.com/OWNER/qnteach")
    with web_book.serving(site) as server:
        server.folder = site
        yield server


@pytest.fixture(scope="session")
def runtime():
    """Skip a test that needs Python in the browser, where there is none. In CI that is a fault."""
    if not stand_in.exists():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(stand_in.ABSENT)
