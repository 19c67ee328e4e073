"""What the user typed or pasted, as HTML with lists and emphasis and nothing else."""

import re

from markdown_it import MarkdownIt

from ..parts.table import Html

# Only these rules are on, so there are no links, images or HTML, and whatever else is typed stays text.
_MARKDOWN = MarkdownIt("zero", {"breaks": True, "maxNesting": 100}).enable(["list", "emphasis", "newline", "escape"])

# Word pastes a bullet and a tab. Those in the range \uf000 to \uf0ff are letters of its Symbol and Wingdings fonts.
_INNER_BULLET = re.compile(r"^[ \t]*[o§◦\uf0a7]\t[ \t]*")
_BULLET = re.compile(r"^[ \t]*(?:[•●▪\uf000-\uf0ff][ \t]+|[·–Ø]\t[ \t]*)")
_ITEM = re.compile(r"[ \t]*(?:[-+*]|\d{1,2}[.)])[ \t]")
_LONG_NUMBER = re.compile(r"^([ \t]*\d{3,})([.)])")
# A backslash that isn't before a star, any underscore, and the stars of a product such as 0.1*363*2.
_NOT_MARKUP = re.compile(r"\\(?!\*)|_|(?<=[\w)])\*+(?=[\w(])")


def users_html(text: str) -> Html:
    """Paragraphs, lists and emphasis. Blank lines are kept, so that its text is still what was typed."""
    tokens = _MARKDOWN.parse(_as_markdown(text))
    for token in tokens:
        if token.type == "list_item_open" and token.info:
            token.attrSet("value", token.info)  # items 5 and 7 of an agenda mustn't become 5 and 6
    html = _MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {})
    return Html(html.replace("</p>\n<p>", "</p>\n\n<p>"))


def _as_markdown(text: str) -> str:
    """Word's bullets become items, and whatever Markdown would drop or misread is escaped."""
    lines: list[str] = []
    is_in_a_list = False
    for typed in text.splitlines():
        line = _NOT_MARKUP.sub(lambda found: "".join(f"\\{mark}" for mark in found[0]), typed)
        line = _BULLET.sub("- ", _INNER_BULLET.sub("  - ", line))
        line = _LONG_NUMBER.sub(r"\1\\\2", line)
        is_item = bool(_ITEM.match(line))
        if is_item != is_in_a_list and (is_item or line[:1].strip()):
            lines.append("")  # Markdown needs a blank line on either side of a list, and Word pastes none
            is_in_a_list = is_item
        lines.append(line)
    return "\n".join(lines)
