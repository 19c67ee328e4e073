"""Limits on the size of a job. They lie well above real use and are checked before anything is allocated."""

from omp.base.errors import InputError

MAX_FILE_BYTES = 500_000_000
MAX_EXPANDED_BYTES = 1_000_000_000  # the variables of a compressed NetCDF file
MAX_UPLOAD_BYTES = 100_000_000
MAX_TEXT_BYTES = 10_000_000  # scenarios, mappings and meetings
MAX_JSON_VALUES = 2_000_000  # more than a saved meeting of MAX_TEXT_BYTES can hold
MAX_DRAWS = 100_000
MAX_SIMS = 200_000
MAX_YEARS = 100
MAX_SIM_YEARS = 5_000_000
MAX_GRID_CELLS = 100_000


def require_within(count: int, limit: int, what: str) -> None:
    """Refuse a count of ``what`` (a plural noun phrase) above its limit."""
    if count > limit:
        raise InputError(f"{count:,} {what} is more than the limit of {limit:,}.")
