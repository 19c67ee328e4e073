"""The manual hangs together: its links lead somewhere, its terms are explained, and it names only real commands."""

import re
from itertools import pairwise
from urllib.parse import unquote

import pytest

from docs.generate import GLOSSARY_PAGE, glossary
from omp.base.glossary import first_mentions
from tests.manual.pages import PAGES, command_for, inline_parts, tokens

every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def links(page):
    """Each link within the project, as its file and its heading."""
    targets = [unquote(part.attrs["href"]) for part in inline_parts(page) if part.type == "link_open"]
    split = [target.partition("#") for target in targets if not target.startswith("http")]
    return [((page.parent / file).resolve() if file else page.resolve(), heading) for file, _, heading in split]


def headings(page):
    """The anchors that GitHub gives to a page's headings."""
    titles = [title.content for opening, title in pairwise(tokens(page)) if opening.type == "heading_open"]
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


def test_the_glossary_page_is_current():
    assert GLOSSARY_PAGE.read_text(encoding="utf-8") == glossary(), "Run `make docs`."


def test_the_readme_leads_to_every_page():
    readme, *others = PAGES
    listed = {file for file, _ in links(readme)}
    assert [page.name for page in others if page.resolve() not in listed] == ["validation-figures.md"]


@every_page
def test_links_to_headings_lead_somewhere(page):
    for file, heading in links(page):
        assert not heading or heading in headings(file), f"{file.name} has no heading #{heading}"


@every_page
def test_abbreviations_are_spelt_out_or_the_glossary_is_linked(page):
    text = " ".join(part.content for part in inline_parts(page) if part.type == "text")
    terms = [mention.term for mention in first_mentions(text)]
    unexplained = [term.name for term in terms if term.stands_for.lower() not in text.lower()]
    links_the_glossary = GLOSSARY_PAGE.resolve() in {file for file, _ in links(page)}
    assert links_the_glossary or not unexplained, f"Link glossary.md, or spell out {', '.join(unexplained)}."


@every_page
def test_commands_named_in_the_text_exist_and_have_those_options(page):
    for part in inline_parts(page):
        if part.type == "code_inline" and part.content.startswith("omp "):
            command, words = command_for(part.content.split()[1:])
            options = {"--help", *(name for parameter in command.params for name in parameter.opts)}
            assert set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", " ".join(words))) <= options, part.content
