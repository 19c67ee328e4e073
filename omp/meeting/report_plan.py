"""What the meeting's report holds, and in what order."""

from dataclasses import asdict, dataclass, fields
from typing import Any

from omp.base.errors import InputError, suggestion
from omp.base.limits import require_within
from omp.stats.table import statistic

SECTIONS = {
    "kept": "Kept results",
    "notes": "Notes",
    "candidates": "The candidates",
    "statistics": "Other statistics",
    "projections": "Projections",
    "sliders": "Trying other settings",
    "terms": "Objectives and models",
    "glossary": "Words used here",
    "rules": "Harvest control rules",
    "biomass": "Sardine biomass on each coast",
    "surveys": "Surveys, real and simulated",
    "catch-split": "The catch on each coast",
}
"""The title of each section that may follow page one, which always holds the findings and the caveats."""

USUAL_SECTIONS = ("kept", "notes", "candidates", "statistics", "projections", "sliders", "terms", "glossary")
MAX_STATISTICS = 200
MAX_FINDINGS_LENGTH = 20_000


@dataclass(frozen=True)
class ReportPlan:
    """The user's choices for the report. It is saved with the meeting."""

    sections: tuple[str, ...] = USUAL_SECTIONS
    statistics: tuple[str, ...] = ()
    """Those of the section on statistics, in order. With none, a few usual ones serve."""
    appendix: bool = False
    """Whether the full tables print. They are in the file either way."""
    findings: str = ""
    """The user's own wording of the findings, in place of the sentences made from the numbers."""
    written_for: str = ""
    """A digest of the numbers that ``findings`` was written for, by which a change to them is noticed."""

    def __post_init__(self) -> None:
        for entry in ("sections", "statistics"):
            object.__setattr__(self, entry, _names(entry, getattr(self, entry)))
        for name in self.sections:
            if name not in SECTIONS:
                hint = suggestion(name, SECTIONS) or f" Choose from {', '.join(SECTIONS)}."
                raise InputError(f"'{name:.60}' is not a section of the report.{hint}")
        require_within(len(self.statistics), MAX_STATISTICS, "statistics in a report")
        object.__setattr__(self, "statistics", tuple(statistic(name).name for name in self.statistics))
        for entry in ("sections", "statistics"):
            names = getattr(self, entry)
            for name in names:
                if names.count(name) > 1:
                    raise InputError(f"`{entry}` lists '{name}' twice.")
        if not isinstance(self.appendix, bool):
            raise InputError("`appendix` must be true or false.")
        for entry in ("findings", "written_for"):
            if not isinstance(getattr(self, entry), str):
                raise InputError(f"`{entry}` must be text.")
        require_within(len(self.findings), MAX_FINDINGS_LENGTH, "characters in the findings")

    def to_dict(self) -> dict[str, Any]:
        """The plan as plain data."""
        return asdict(self) | {"sections": list(self.sections), "statistics": list(self.statistics)}

    @classmethod
    def from_dict(cls, document: dict[str, Any]) -> "ReportPlan":
        """The inverse of ``to_dict``. Entries left out take their defaults."""
        known = [field.name for field in fields(cls)]
        for entry in document:
            if entry not in known:
                raise InputError(f"has the unknown entry '{entry:.60}'.{suggestion(entry, known)}")
        return cls(**document)


def _names(entry: str, names: Any) -> tuple[str, ...]:
    if not isinstance(names, list | tuple) or not all(isinstance(name, str) for name in names):
        raise InputError(f"`{entry}` must be a list of names.")
    return tuple(names)
