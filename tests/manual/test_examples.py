"""The manual's commands and Python run as they are printed.

Each page is followed from top to bottom, in a folder of its own. That holds ``examples/``, every file that the manual
shows, and stand-ins for the reader's own files.
"""

import shlex
import shutil
import tomllib
from pathlib import Path

import pytest

import omp.analysis  # noqa: F401  (declares the kinds of exhibit, before an example adds its own to a copy)
from omp.cli import main
from omp.cli.options import assignments
from omp.fitting.assessment.reading import read_assessment, read_variant
from omp.importing.model_template import export_model
from omp.meeting import exhibit as exhibits
from omp.model.files.finding import load_model
from tests.browser import ROOT
from tests.manual.pages import PAGES, blocks, command_for, shown_files
from tests.manual.readers_files import write_readers_files
from tests.released.internals import root_command

pytestmark = pytest.mark.slow

QUICKER = {"--sims": "50", "--particles": "2000"}
"""Added to each command that has such an option, unless the manual gives it."""

ONLY_PARSED = {
    "serve": "It runs until it is stopped. The browser tests start it.",
    "calibrate": "It takes minutes, and may rewrite the bundled models.",
    "--scheduler": "It needs a Dask cluster. tests/sweep starts one.",
}
"""A command with one of these words has its options checked, and isn't run."""


def _condition_without_fitting(source, output, sensitivities, changes, tabulated, **_):
    """An assessment takes from 17 s to minutes, so its input is read and a bundled model stands for its result."""
    read_assessment(source, sensitivities, assignments(changes))
    for test in tabulated:
        read_variant(source, sensitivities, assignments(changes), test)
    export_model(load_model("single-stock"), output, 50)
    return True


@pytest.fixture(scope="module")
def readers_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reader")
    shutil.copytree(ROOT / "examples", folder / "examples")
    write_readers_files(folder)
    for name, text in shown_files().items():
        (folder / name).write_text(text, encoding="utf-8")
    return folder


@pytest.fixture
def _in_a_readers_folder(readers_folder, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(readers_folder, tmp_path / "reader"))
    monkeypatch.setattr(exhibits, "_KINDS", dict(exhibits._KINDS))
    monkeypatch.setattr("omp.cli.condition._condition", _condition_without_fitting)
    monkeypatch.setattr("omp.cli.condition.find_spec", lambda name: True)


def _quicker_options(command, words):
    """None for a command that reopens a sweep or a report, since those hold their own simulations."""
    inputs = words[: words.index("-o")] if "-o" in words else words
    if words[0] in ("report", "export") and any(word.endswith((".nc", ".html")) for word in inputs):
        return []
    unused = {name for parameter in command.params for name in parameter.opts} - set(words)
    return [word for name, value in QUICKER.items() if name in unused for word in (name, value)]


def _run_command(words, place, capsys):
    command, arguments = command_for(words)
    if ONLY_PARSED.keys() & set(words):
        # A command remembers the names that its help option first had, so it needs its parent's settings.
        command.make_context("omp", list(arguments), **root_command.context_settings)
        return
    status = main([*words, *_quicker_options(command, words)])
    said = capsys.readouterr().err
    assert status == 0, f"{place}: omp {shlex.join(words)}\n{said}"
    if "-o" in words and "--dry-run" not in words:
        assert Path(words[words.index("-o") + 1]).stat().st_size, f"{place}: omp {shlex.join(words)} wrote nothing."


def _has_examples(page):
    return any(block.language in ("python", "toml") or block.omp_lines() for block in blocks(page))


@pytest.mark.usefixtures("_in_a_readers_folder")
@pytest.mark.parametrize("page", [page for page in PAGES if _has_examples(page)], ids=lambda page: page.name)
def test_a_pages_examples_run(page, capsys):
    names = {"__name__": "__main__"}
    for block in blocks(page):
        if block.language == "python":
            exec(compile(block.text, block.place, "exec"), names)
        elif block.language == "toml":
            tomllib.loads(block.text)
        for words in block.omp_lines():
            _run_command(words, block.place, capsys)


def test_commands_are_found_across_lines_and_without_their_comments(tmp_path):
    page = tmp_path / "page.md"
    page.write_text('1. A step\n\n   ```sh\n   pip install .\n   omp run "a b" \\\n     --all  # note\n   ```\n')
    assert [block.omp_lines() for block in blocks(page)] == [[["run", "a b", "--all"]]]


@pytest.mark.usefixtures("_in_a_readers_folder")
def test_a_command_that_fails_is_named_with_its_place(capsys):
    with pytest.raises(AssertionError, match=r"page\.md, line 3: omp run absent\.toml"):
        _run_command(["run", "absent.toml"], "page.md, line 3", capsys)
