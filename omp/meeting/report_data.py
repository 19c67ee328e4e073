"""The data that a report carries: one JSON document in a ``<script>`` element, which no browser runs."""

import json
import re
from typing import Any

from omp.base.errors import InputError
from omp.base.limits import MAX_UPLOAD_BYTES
from omp.base.plain import plain
from omp.files.text import decode, require_few_values, require_size

FORMAT = 2
KIND = "omp-report"

_ELEMENT = re.compile(rf'<script (?=[^<>]*\bid="{KIND}")[^<>]*+>([^<]*+)</script>')  # never backtracks


def script_json(value: Any) -> str:
    """JSON that can't end or disturb the ``<script>`` element that holds it."""
    return json.dumps(plain(value), separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


def is_page(content: str | bytes) -> bool:
    """Whether a file is HTML, as a report is, and not JSON or TOML."""
    start = content[:200]
    text = start if isinstance(start, str) else start.replace(b"\0", b"").decode("ascii", "ignore")
    return text.lstrip("\ufeff \t\r\n").startswith("<")


def report_document(content: str | bytes, source: str) -> dict[str, Any]:
    """The document inside a report. Its ``meeting`` is laid out as a meeting file is."""
    require_size(len(content), source, MAX_UPLOAD_BYTES)
    found = _ELEMENT.search(content if isinstance(content, str) else decode(content, source))
    if not found:
        raise InputError(f"{source}: isn't a report from OMP Explorer, or is cut short: it holds no meeting.")
    require_few_values(found[1], source)
    try:
        document = json.loads(found[1])
    except (ValueError, RecursionError) as error:
        raise InputError(f"{source}: the meeting inside this report is damaged.") from error
    if not isinstance(document, dict) or document.get("kind") != KIND:
        raise InputError(f"{source}: the meeting inside this report is damaged.")
    if type(version := document.get("format")) is not int or version not in (1, FORMAT):
        known = f"this version of OMP Explorer reads formats 1 and {FORMAT}"
        raise InputError(f"{source}: has format {version!r}, but {known}.")
    return document
