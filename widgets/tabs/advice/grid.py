"""The cells of the observations table, as plain text inputs, so that 363,2 arrives as it was typed.

A page learns of a custom model only as it loads, so the dashboard imports this module before the tab is opened.
"""

from pathlib import Path
from typing import Any, ClassVar

import panel as pn
import param

_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
_STYLE = """
.cells { overflow: auto; max-height: 300px; border: 1px solid #c3ccd6; }
table { border-collapse: separate; border-spacing: 0; width: 100%; font-size: 13px; }
th { position: sticky; background: #f3f6f9; padding: 3px; }
thead th { top: 0; z-index: 2; font-size: 11px; vertical-align: bottom; text-align: right; }
tbody th { left: 0; z-index: 1; white-space: nowrap; }
td { padding: 0; border: solid #e3e8ee; border-width: 0 0 1px 1px; }
input { width: 100%; min-width: 62px; box-sizing: border-box; border: 0; padding: 4px; font: inherit; }
input { text-align: right; }
input.unused { background: #fde3d3; outline: 2px solid #D55E00; outline-offset: -2px; }
button { border: 0; background: none; cursor: pointer; color: #66727f; padding: 0 3px; }
"""


class Grid(pn.reactive.ReactiveHTML):
    """Shows ``content``, and reports what is typed in ``edits``. A cell's key is "YEAR COLUMN"."""

    content: Any = param.String(
        "{}",
        doc="JSON: `columns` as [name, title], `years`, `texts` by key, the keys `unused`, and the last edit `seen`.",
    )
    edits: Any = param.String(
        "{}",
        doc="JSON: by key, [text, whether it was entered, a number that rises]. It holds every edit since the grid was "
        "drawn, because changes that follow closely reach the server as one.",
    )

    _template = '<div id="cells" class="cells"></div>'
    _stylesheets: ClassVar[list[Any]] = [_STYLE]
    _scripts: ClassVar[dict[str, Any]] = {"render": _SCRIPT, "content": "state.draw()"}
