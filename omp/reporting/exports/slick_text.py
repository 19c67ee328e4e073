"""Users' words made safe for Slick, so that they stay text.

Slick reads its introduction as Markdown, in which HTML is allowed. A name may be drawn on a chart, where nothing can
be escaped, or put in a page or a report. When R prints a Slick object, it runs whatever stands between braces.
"""

import re
import string
from collections.abc import Iterable, Mapping

from omp.meeting.meeting import unused_name
from omp.reporting.paths import without_folders

_GAPS = re.compile(r"[\s\x00-\x1f\x7f-\x9f]+")
_OPENS_A_TAG = re.compile(r"<(?=[A-Za-z/!?])")
_LOOK_ALIKES = str.maketrans({"{": "｛", "}": "｝", "`": "'"})
_ESCAPES = str.maketrans(
    {mark: f"&#{ord(mark)};" if mark in "\\{}`" else f"\\{mark}" for mark in string.punctuation if mark not in ",'"}
)


class SlickText:
    """``short_names`` are those of the meeting's model files, whose folders stay on this machine."""

    def __init__(self, short_names: Mapping[str, str]) -> None:
        self._short_names = short_names

    def plain(self, text: str) -> str:
        """One line for a name or a description, with a look-alike for any mark that could begin a tag or code."""
        line = self._one_line(text).translate(_LOOK_ALIKES)
        return _OPENS_A_TAG.sub("＜", line).replace("](", "] (")

    def distinct(self, names: Iterable[str]) -> list[str]:
        """``plain`` names, with a number on any that has become the same as another. Slick needs them to differ."""
        shown: list[str] = []
        for name in map(self.plain, names):
            shown.append(unused_name(name, shown) if name in shown else name)
        return shown

    def markdown(self, text: str) -> str:
        """One line of Markdown that shows exactly as ``text`` was typed."""
        return self._one_line(text).translate(_ESCAPES)

    def _one_line(self, text: str) -> str:
        whole = without_folders(text, self._short_names).encode("utf-8", "replace").decode()
        return _GAPS.sub(" ", whole).strip()
