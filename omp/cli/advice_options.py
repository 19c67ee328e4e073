"""The options that the advice commands share: the table that they read, and the meeting that keeps their results."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from pathlib import Path
from typing import Any

import click

from omp.base.errors import InputError
from omp.cli.output import warn
from omp.meeting.exhibit import Exhibit
from omp.meeting.file import SUFFIX, read_meeting, write_meeting
from omp.meeting.meeting import Meeting
from omp.observed.public import PUBLIC, public_observations
from omp.observed.table import ObservationTable
from omp.scenario.scenario import Scenario

keep_option = click.option(
    "--keep", metavar="MEETING.json", help="Add the result to this meeting, new or saved, for `omp report`."
)


def data_option(purpose: str) -> Any:
    """The option that names the observations table."""
    return click.option("--data", metavar="TABLE", help=f"{purpose} '{PUBLIC}' is the bundled one.")


def keep_in_meeting(
    path: str, exhibits: Sequence[Exhibit], scenarios: Sequence[Scenario], table: ObservationTable | None
) -> None:
    """Add results to a meeting's file. One with no candidates gets the ``scenarios``, and the table if it has none."""
    if Path(path).suffix.lower() != SUFFIX:
        raise InputError(f"{path}: a meeting's file must end in {SUFFIX}.")
    if not Path(path).exists():
        meeting = Meeting.of(scenarios) if scenarios else Meeting()
    elif not (meeting := read_meeting(path)).candidates:
        meeting = reduce(lambda held, scenario: held.pin_whole(scenario.name, scenario), scenarios, meeting)
    if table is not None and table != meeting.observations:
        if meeting.observations == public_observations():
            meeting = replace(meeting, observations=table)
        else:
            warn([f"{path} keeps its own observations table, which differs from {table.source}."])
    write_meeting(reduce(Meeting.keep, exhibits, meeting), path)
    click.echo(f"Kept in {path}. Write it up with: omp report {path} -o report.html", err=True)
