"""Words that explain themselves: a term of art opens its meaning on a click, a tap, Enter or Space."""

from collections.abc import Iterable, Iterator
from html import escape
from zlib import crc32

from omp.base.glossary import first_mentions

from .table import Html, element


def with_meaning(words: str, meaning: str, classes: str = "") -> Html:
    """Words that show a meaning while the pointer rests on them, and open it when pressed. It needs no script."""
    name = f"meaning-{crc32(meaning.encode()):x}"
    button = element("button", words, f"term {classes}".strip(), type="button", popovertarget=name, title=meaning)
    # The style sheet writes the meaning in, so that it is no part of the text when that is copied or searched.
    return Html(button + element("span", "", "meaning", id=name, popover="auto", role="note", data_meaning=meaning))


def explained(text: str) -> Html:
    """Plain text for an ``html_pane``, with the glossary's meaning at the first mention of each term."""
    return next(explained_lines([text]))


def explained_lines(lines: Iterable[str]) -> Iterator[Html]:
    """The same for lines that stand together, so that a term is explained only in the first that has it."""
    seen: set[str] = set()
    for line in lines:
        parts, done = [], 0
        for mention in first_mentions(line, skip=seen):
            words = line[mention.start : mention.end]
            parts += [escape(line[done : mention.start]), with_meaning(words, mention.term.explanation)]
            seen.add(mention.term.name)
            done = mention.end
        yield Html("".join([*parts, escape(line[done:])]))
