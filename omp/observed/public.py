"""The public series that ship with the project, as the table that a user starts from."""

from functools import cache

from omp.files.bundled import bundled_path
from omp.observed.reading import read_observations
from omp.observed.table import ObservationTable

PUBLIC = "public"
"""The name that stands for this table where a command wants a file."""

CREDIT = (
    "Surveys by South Africa's fisheries department. 1984–2015: RAM Legacy Stock Assessment Database v4.44 "
    "(doi 10.5281/zenodo.2542919, CC BY 4.0). 2016–2018: de Moor's framework (2017) and short-term (2019) papers. "
    "November 2019 is press-reported (The Herald, 27 February 2020)."
)


@cache
def public_observations() -> ObservationTable:
    """Surveys and catches of 1984–2015, and what has been published of later years. The rest is left blank."""
    rows: dict[int, dict[str, float]] = {}
    for name in ("history.csv", "later_years.csv"):
        rows |= read_observations(name, bundled_path("data", name).read_bytes()).given()
    return ObservationTable.of(rows, "The public series", CREDIT)
