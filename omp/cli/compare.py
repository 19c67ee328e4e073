"""``omp compare``: candidates side by side."""

from dataclasses import replace
from pathlib import Path

import click

from omp.analysis.compare import Comparison, at_equal_risk, compare
from omp.analysis.tuning import BETA
from omp.base.errors import InputError
from omp.cli.options import Changes, all_option, scenario_options
from omp.cli.output import emit, format_option, warn
from omp.meeting.file import SUFFIX, read_meeting
from omp.meeting.meeting import Meeting
from omp.scenario.scenario import Scenario
from omp.stats.table import STATISTICS


def _gather(sources: tuple[str, ...], changes: Changes) -> tuple[Meeting, list[str]]:
    """The scenarios as one meeting, and a warning if that changed any seed or number of simulations."""
    scenarios: list[Scenario] = []
    baseline = None
    for source in sources:
        if Path(source).suffix.lower() not in (SUFFIX, ".html", ".htm"):
            scenarios.append(changes.load(source))
            continue
        saved = read_meeting(source)
        if not saved.candidates:
            raise InputError(f"{source}: the meeting has no pinned candidates.")
        if baseline is None:
            baseline = len(scenarios) + saved.names.index(saved.baseline or "")
        scenarios += map(changes.apply, saved.candidates)
    meeting = Meeting.of(scenarios)
    warnings = []
    if any((scenario.seed, scenario.sims) != (meeting.seed, meeting.sims) for scenario in scenarios):
        warnings.append(
            f"Every candidate takes the first one's seed ({meeting.seed}) and number of simulations "
            f"({meeting.sims}), so that errors are paired."
        )
    return meeting.with_baseline(meeting.names[baseline or 0]), warnings


def _csv_rows(comparison: Comparison) -> list[list[object]]:
    rows: list[list[object]] = [
        [key, "setting", "", *values] for key, values in comparison.to_dict()["settings"].items()
    ]
    for name in comparison.names:
        about = STATISTICS[name]
        differences = [comparison.difference(index, name) for index in range(len(comparison.outcomes))]
        for field in about.fields:
            figures = [outcome.statistics[name][field] for outcome in comparison.outcomes]
            rows.append([name, field, about.unit, *figures])
        for label, field in (("difference", "value"), ("difference_se", "se")):
            rows.append([name, label, about.unit, *(difference[field] for difference in differences)])
    return rows


@click.command()
@click.argument("sources", metavar="SCENARIO...", nargs=-1, required=True)
@click.option("--baseline", metavar="NAME", help="The candidate that differences are from.  [default: the first]")
@click.option("--equal-risk", is_flag=True, help="First tune each β to the baseline's sardine risk limit.")
@click.option("--risk", type=float, metavar="P", help="First tune each β to this sardine risk.")
@all_option
@scenario_options
@format_option
def command(
    sources: tuple[str, ...],
    baseline: str | None,
    equal_risk: bool,
    risk: float | None,
    every: bool,
    changes: Changes,
    style: str,
) -> None:
    """Compare scenarios, one column each. A meeting file (.json) stands for its candidates."""
    meeting, warnings = _gather(sources, changes)
    if baseline is not None:
        meeting = meeting.with_baseline(baseline)
    if equal_risk or risk is not None:
        tuned = at_equal_risk(meeting.candidates, meeting.candidate(meeting.baseline or ""), risk)
        meeting = replace(meeting, candidates=tuple(tuned))
        untuned = [candidate.name for candidate in tuned if not candidate.applies(BETA)]
        warnings += [f"'{name}' has no β, so it isn't tuned." for name in untuned]
    comparison = compare(meeting.candidates, meeting.baseline, STATISTICS if every else None)
    warnings += comparison.warnings
    warn(warnings)
    document = comparison.to_dict() | {"warnings": warnings}
    if style == "table":
        exhibit = comparison.exhibit()
        click.echo(f"{exhibit.caption}\n")
        emit(style, document, exhibit.header, exhibit.rows)
    else:
        emit(style, document, ["name", "field", "unit", *meeting.names], _csv_rows(comparison))
