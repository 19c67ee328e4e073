"""What the browser holds for its tab, and hands back when the page is loaded again."""

import json
from typing import Any

import param


class Memory(param.Parameterized):
    """The page's address, and plain data by name: typed inputs, open tabs, and a meeting that couldn't be saved.

    It comes from the browser, so whoever recalls an entry checks it as they would anything typed.
    """

    address = param.String("", doc="The part after the `?`. Empty leaves the address as it came.")
    entries = param.Dict({})

    @classmethod
    def from_text(cls, text: Any) -> "Memory":
        """The memory in some JSON. If that is damaged, nothing is remembered."""
        try:
            entries = json.loads(text)
        except (TypeError, ValueError, RecursionError):
            entries = {}
        return cls(entries=entries if isinstance(entries, dict) else {})

    def recall(self, name: str, kind: type) -> Any:
        """An entry, or an empty ``kind`` if there is none of that type."""
        entry = self.entries.get(name)
        return entry if isinstance(entry, kind) else kind()

    def keep(self, name: str, entry: Any) -> None:
        """Set an entry."""
        if self.entries.get(name) != entry:
            self.entries = self.entries | {name: entry}
