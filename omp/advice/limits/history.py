"""The earlier years that a rule of your own may read, and what to ask for when it does."""

from collections.abc import Callable, Mapping, Sequence

from omp.rules.settings import Rule
from omp.rules.watching import ALL_YEARS

Older = Mapping[str, Sequence[float]]
"""By the names of ``OLDER``: the years before those that have inputs of their own, latest first."""

SERIES = {
    "sardine_surveys": ("older_sardine_biomass", ("sardine_biomass", "earlier_sardine_biomass")),
    "west_surveys": ("older_west_biomass", ("west_biomass", "earlier_west_biomass", "earliest_west_biomass")),
    "anchovy_surveys": ("older_anchovy_biomass", ("anchovy_biomass",)),
    "sardine_tacs": ("older_sardine_tac", ("previous_sardine_tac", "earlier_sardine_tac")),
    "west_tacs": ("older_west_tac", ("previous_west_tac",)),
    "west_shares": ("older_west_share", ("previous_west_share", "earlier_west_share")),
}
"""Each series that a rule sees, with the name of its older values and the inputs that hold its latest."""

OLDER = {
    "older_sardine_biomass": "Older sardine surveys",
    "older_west_biomass": "Older west surveys",
    "older_anchovy_biomass": "Older anchovy surveys",
    "older_sardine_tac": "Older sardine TACs",
    "older_west_tac": "Older west TACs",
    "older_west_share": "Older west shares",
}
LATEST = dict(SERIES.values())

_SINGLE: dict[str, tuple[str, ...]] = {"sardine_ratio": ("survey_ratio", "commercial_ratio")}
_SINGLE |= dict.fromkeys(("previous_west_tac", "previous_proportion", "tac_age"), ())
_BY_AREA = {"sardine_surveys": "west_surveys", "sardine_tacs": "west_tacs"}


def needed_by(
    reads: dict[str, int], rule: Rule, values: Mapping[str, float], older: Older, naming: Callable[[str], str]
) -> tuple[set[str], list[str]]:
    """The inputs that what a plug-in read depends on, and a warning for each series that may be too short."""
    if rule.spatial.mode == "two-area":  # an area's series comes from the total and the west's
        by_area = {west: reads[total] for total, west in _BY_AREA.items() if reads.get(total, 0) > reads.get(west, 0)}
        reads = reads | by_area
    needed: set[str] = set()
    warnings = []
    for field, years in reads.items():
        if field not in SERIES:
            needed.update(_SINGLE.get(field, (field,)))
            continue
        older_name, latest = SERIES[field]
        held = sum(name in values for name in latest) + len(older.get(older_name, ()))
        needed.update(latest[: 1 if years == ALL_YEARS else years])
        if years > max(held, len(latest)) or years == ALL_YEARS:
            wanted = "every year that it is given" if years == ALL_YEARS else f"{years} years"
            more = [naming(name) for name in (*latest, older_name) if name not in values]
            warnings.append(
                f"The rule reads {wanted} of {field}, and was given {held}. For more, give {', then '.join(more)}."
            )
    return needed, warnings


def gaps(values: Mapping[str, float], older: Older) -> set[str]:
    """The inputs that are missing between the latest year of a series and the oldest that was given."""
    missing: set[str] = set()
    for older_name, latest in LATEST.items():
        given = [back for back, name in enumerate(latest) if name in values]
        oldest = len(latest) if older.get(older_name) else max(given, default=0)
        missing.update(name for name in latest[:oldest] if name not in values)
    return missing
