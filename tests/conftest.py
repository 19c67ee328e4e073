"""What every test shares: a clean start, a browser and a dashboard, and the settings that keep a run short."""

import gc
import os
from contextlib import contextmanager

import pytest

from tests.browser import Server, find_chromium, launch, watched_page


def pytest_configure(config):
    """Set before NumPy and JAX are imported, and inherited by every worker, server and command."""
    # The matrices are small, so further threads would only spin, on the cores that other tests need.
    for variable in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    os.environ.setdefault("XLA_FLAGS", "--xla_cpu_multi_thread_eigen=false")

    # JAX looks compiled code up by the whole computation, so a changed equation is always compiled afresh.
    if hasattr(config, "cache"):
        os.environ.setdefault("JAX_COMPILATION_CACHE_DIR", str(config.cache.mkdir("jax")))
        os.environ.setdefault("JAX_PERSISTENT_CACHE_MIN_COMPILE_TIME_SECS", "0")


def pytest_collection_modifyitems(config, items):
    """On several workers, start the long files first, so that the short ones fill the gaps at the end."""
    if hasattr(config, "workerinput"):
        long_files = {test.path for test in items if {"browser", "slow"} & {mark.name for mark in test.iter_markers()}}
        items.sort(key=lambda test: test.path not in long_files)


def pytest_collection_finish():
    """Spare the garbage collector from going through the imported libraries again and again."""
    gc.collect()
    gc.freeze()


@contextmanager
def _clean_start(home):
    """An empty folder for saved meetings, and a copy of the rule registry that is dropped afterwards."""
    from omp.rules import registry  # imports NumPy, so it must follow pytest_configure

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("OMP_HOME", str(home))
        patch.setattr(registry, "_rules", dict(registry._rules))
        patch.setattr(registry, "_files", list(registry._files))
        yield


@pytest.fixture(autouse=True, scope="module")
def _clean_start_for_a_file(tmp_path_factory):
    """Covers the fixtures that a file's tests share, which are made before any one test starts."""
    with _clean_start(tmp_path_factory.mktemp("omp-home")):
        yield


@pytest.fixture(autouse=True)
def _clean_start_for_a_test(tmp_path):
    """No test touches the user's saved meetings, or leaves a meeting or a rule behind for the next."""
    with _clean_start(tmp_path / "omp-home"):
        yield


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
