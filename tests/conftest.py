import os

import pytest

from tests.browser import Server, find_chromium, launch, watched_page


@pytest.fixture(autouse=True)
def _own_home(tmp_path, monkeypatch):
    """No test touches the user's saved meetings."""
    monkeypatch.setenv("OMP_HOME", str(tmp_path / "omp-home"))


@pytest.fixture(scope="session")
def browser():
    if not find_chromium():
        reason = "No Chromium on the PATH. Install one, or name it in OMP_CHROMIUM."
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        chromium = launch(playwright)
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    """One dashboard for every test that doesn't need its own. It must print no traceback."""
    with Server(tmp_path_factory.mktemp("home")) as running:
        yield running


@pytest.fixture
def page(browser):
    """A 1366×768 page. The test fails if it logs an error or asks for anything from outside."""
    watched = watched_page(browser)
    yield watched
    problems = list(watched.problems)
    watched.context.close()
    assert not problems
