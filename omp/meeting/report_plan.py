"""What the meeting's report holds, and in what order."""

from dataclasses import asdict, dataclass
from typing import Any


@dataclass(frozen=True)
class ReportPlan:
    """The user's choices for the report. It is saved with the meeting."""

    def to_dict(self) -> dict[str, Any]:
        """The plan as plain data."""
        return asdict(self)

    @classmethod
    def from_dict(cls, document: dict[str, Any]) -> "ReportPlan":
        """The inverse of ``to_dict``."""
        return cls()
