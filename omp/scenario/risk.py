"""The definitions of risk that a candidate is judged on, each with the limit that was set for it."""

from collections.abc import Container
from typing import Any

from omp.base.settings import Settings, choice, explained, number

SARDINE_LIMITS = {"yearly": 0.2, "ever": 0.21}
"""The red-flag paper's limit and OMP-14's, by the definition that each was set for."""
ANCHOVY_LIMIT = 0.25
"""OMP-14's, on the chance of falling at least once. None has been published for the share of years."""


class Risk(Settings):
    """The risks that a candidate is judged on. They mark and tune results, and never alter a projection."""

    measure = choice(
        {"yearly": "Share of years (red-flag paper)", "ever": "At least once (OMP-14)"},
        "Definition of sardine risk",
        "“West sardine risk, yearly” is the share of years with west effective spawners below their 2007 level. "
        "“Total sardine risk, ever” is the chance that total 1+ biomass ever falls below its 1991–94 mean. "
        "Choosing one brings its own limit: 0.2 or 0.21.",
    )
    sardine_limit = explained(
        number(SARDINE_LIMITS["yearly"], (0, 1), "Sardine risk limit", step=0.005),
        "The highest acceptable sardine risk, under that definition.",
    )
    anchovy_measure = choice(
        {"ever": "At least once (OMP-14)", "yearly": "Share of years"},
        "Definition of anchovy risk",
        "“Anchovy risk, ever” is the chance that 1+ biomass ever falls below 10% of its 1984–99 mean, and “Anchovy "
        "risk, yearly” the share of years in which it does. The second has no published limit, so give your own.",
    )
    anchovy_limit = explained(
        number(ANCHOVY_LIMIT, (0, 1), "Anchovy risk limit", step=0.005),
        "The highest acceptable anchovy risk, under that definition.",
    )

    def __setattr__(self, key: str, value: Any) -> None:
        # A script may set its own limit before the definition, so only a published limit is exchanged here.
        exchange = key == "measure" and self.sardine_limit == SARDINE_LIMITS[self.measure]
        super().__setattr__(key, value)
        if exchange:
            self.sardine_limit = SARDINE_LIMITS[self.measure]

    def statistic(self, species: str = "sardine") -> str:
        """The name of the statistic that a species' limit applies to."""
        measure = self.measure if species == "sardine" else self.anchovy_measure
        return f"risk_{species}" if measure == "yearly" else f"risk_{species}_ever"

    def limit(self, species: str = "sardine") -> float:
        """The limit on that statistic."""
        return self.sardine_limit if species == "sardine" else self.anchovy_limit

    def warnings(self) -> list[str]:
        """What must be said if OMP-14's anchovy limit is held against the other definition."""
        if self.anchovy_measure == "ever" or self.anchovy_limit != ANCHOVY_LIMIT:
            return []
        return [
            f"The anchovy risk limit of {ANCHOVY_LIMIT} is OMP-14's, for the chance of falling at least once. It is "
            "far looser on the share of years, which needs a limit of its own."
        ]

    def leave_limits_behind(self, before: "Risk", given: Container[str]) -> None:
        """Where a definition differs from that ``before``, take its published limit unless a key ``given`` sets one."""
        if self.measure != before.measure and "risk.sardine_limit" not in given:
            self.sardine_limit = SARDINE_LIMITS[self.measure]
        if self.anchovy_measure != before.anchovy_measure and "risk.anchovy_limit" not in given:
            self.anchovy_limit = ANCHOVY_LIMIT


def with_anchovy_measure(values: dict[str, Any]) -> dict[str, Any]:
    """A document's values. One that gives an anchovy limit of its own beside ``measure = "yearly"`` set it for that."""
    own_limit = values.get("risk.anchovy_limit", ANCHOVY_LIMIT) != ANCHOVY_LIMIT
    if own_limit and values.get("risk.measure") == "yearly":
        return {"risk.anchovy_measure": "yearly"} | values
    return values
