"""What Bokeh's parts lack, given once for the whole page: names, roles, keys, a focus that lasts, and a phone's layout.

Each part lives in a shadow root, where no style sheet or search of the page reaches. So ``page/start.js`` has every
part mend itself as Bokeh draws it, and nothing is done when only its numbers change.
"""

import json
from pathlib import Path

_FOLDER = Path(__file__).with_name("page")
_SCRIPTS = ("fields.js", "roles.js", "focus.js", "chart_keys.js", "chart_titles.js", "start.js")


def _text(name: str) -> str:
    return (_FOLDER / name).read_text(encoding="utf-8")


PAGE_SCRIPT = "\n".join(
    ["<script>(() => {", f"const PAGE_STYLE = {json.dumps(_text('page.css'))}", *map(_text, _SCRIPTS), "})()</script>"]
)
