"""Lists of calendar years, as they are typed and as they are shown."""

import re
from collections.abc import Iterable

EARLIEST, LATEST = 1984, 2200
_SPAN = re.compile(r"([0-9]{4})(?:-([0-9]{4}))?")


def year_spans(years: Iterable[int], dash: str = "–") -> str:
    """Years in words, as in "2017, 2020–2023"."""
    spans: list[list[int]] = []
    for year in sorted(set(years)):
        if spans and year == spans[-1][-1] + 1:
            spans[-1].append(year)
        else:
            spans.append([year])
    return ", ".join(str(span[0]) if len(span) == 1 else f"{span[0]}{dash}{span[-1]}" for span in spans)


def listed_years(text: str) -> list[int] | None:
    """The years in text such as ``2021, 2024-2026``, in order. None if it isn't such a list."""
    text = re.sub(r"\s*[-–]\s*", "-", text.strip().removeprefix("[").removesuffix("]"))
    years: set[int] = set()
    for item in filter(None, re.split(r"[\s,;]+", "" if text.lower() == "none" else text)):
        if not (span := _SPAN.fullmatch(item)):
            return None
        first, last = int(span[1]), int(span[2] or span[1])
        if not EARLIEST <= first <= last <= LATEST:
            return None
        years.update(range(first, last + 1))
    return sorted(years)
