"""The terms of art in what the report writes."""

from collections.abc import Iterator, Mapping, Sequence
from html import escape
from typing import Any

from omp.base.glossary import GLOSSARY, Term, first_mentions

from ..parts.table import Html, element

_WORDED = ("title", "text", "note", "caption", "paragraphs", "caveats", "entries", "blocks", "parts", "header", "rows")


def terms_in(sections: Sequence[Mapping[str, Any]]) -> list[Term]:
    """The terms of art that some sections of a paper use, in alphabetical order."""
    mentions = first_mentions("\n".join(_texts(sections)))
    return sorted((mention.term for mention in mentions), key=lambda term: term.name.casefold())


def _texts(content: Any) -> Iterator[str]:
    if isinstance(content, str):
        yield content
    elif isinstance(content, Mapping):
        yield from _texts([content[key] for key in (*_WORDED, "multiples", "places") if key in content])
    elif isinstance(content, list | tuple):
        for item in content:
            yield from _texts(item)


def anchor_of(name: str) -> str:
    """The id of a term's entry in the report."""
    return f"term-{list(GLOSSARY).index(name)}"


class TermLinker:
    """Escapes text, and links the first mention of each term to its entry."""

    def __init__(self) -> None:
        self._linked: set[str] = set()

    def __call__(self, text: str) -> Html:
        parts, done = [], 0
        for mention in first_mentions(text, self._linked):
            term, words = mention.term, text[mention.start : mention.end]
            link = element("a", words, "term", href=f"#{anchor_of(term.name)}", title=term.explanation)
            parts += [escape(text[done : mention.start]), link]
            self._linked.add(term.name)
            done = mention.end
        return Html("".join([*parts, escape(text[done:])]))
