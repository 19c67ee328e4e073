"""The manual's pages, and the examples in them."""

import re
import shlex
from dataclasses import dataclass

import click
from markdown_it import MarkdownIt

from omp.cli import _omp
from tests.browser import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SHELLS = ("sh", "bash", "shell", "console")


@dataclass(frozen=True)
class Block:
    """A fenced block. One that opens with ```toml title="NAME" shows the file NAME."""

    place: str
    language: str
    file_name: str | None
    text: str

    def omp_lines(self):
        """The words that follow ``omp`` in each command, if this is a shell block."""
        lines = self.text.replace("\\\n", " ").splitlines() if self.language in SHELLS else []
        commands = [shlex.split(line, comments=True) for line in lines]
        return [words[words.index("omp") + 1 :] for words in commands if "omp" in words]


def tokens(page):
    return MarkdownIt("commonmark").enable("table").parse(page.read_text(encoding="utf-8"))


def inline_parts(page):
    """The pieces of a page's running text: words, code, links and images."""
    return [part for token in tokens(page) if token.type == "inline" for part in token.children]


def blocks(page):
    found = []
    for token in tokens(page):
        if token.type == "fence":
            title = re.search(r'title="(.+?)"', token.info)
            place = f"{page.name}, line {token.map[0] + 1}"
            found.append(Block(place, token.info.partition(" ")[0], title and title[1], token.content))
    return found


def shown_files():
    """Every file that the manual shows, by name. One page may use another's."""
    shown = [block for page in PAGES for block in blocks(page) if block.file_name]
    files = {block.file_name: block.text for block in shown}
    assert len(files) == len(shown), "Two blocks show a file of the same name."
    return files


def command_for(words):
    """The command that some words call, and the words that are left for it."""
    command = _omp
    while isinstance(command, click.Group) and words and not words[0].startswith("-"):
        name, *words = words
        command = command.get_command(None, name)
        assert command, f"There is no command '{name}'."
    return command, words
