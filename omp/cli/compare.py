"""``omp compare``: candidates side by side."""

from pathlib import Path
from typing import Any

import click

from omp.analysis.compare import Comparison, at_equal_risk, compare
from omp.analysis.tuning import BETA
from omp.base.errors import InputError
from omp.cli.options import Changes, all_option, scenario_options
from omp.cli.output import emit, format_option, warn
from omp.meeting.file import SUFFIX, read_meeting
from omp.meeting.meeting import Meeting
from omp.scenario.loading import load
from omp.scenario.naming import described
from omp.scenario.scenario import Scenario
from omp.stats.labels import figure_label
from omp.stats.table import STATISTICS


def _gather(sources: tuple[str, ...], changes: Changes, baseline: str | None) -> tuple[Meeting, list[str]]:
    """The scenarios as one meeting, and a warning if that changed any seed or number of simulations.

    The ``baseline`` may be named as it was before the changes, or after them.
    """
    originals: list[Scenario] = []
    saved_baseline = None
    for source in sources:
        if Path(source).suffix.lower() not in (SUFFIX, ".html", ".htm"):
            originals.append(load(source))
            continue
        saved = read_meeting(source)
        if not saved.candidates:
            raise InputError(f"{source}: the meeting has no pinned candidates.")
        if saved_baseline is None:
            saved_baseline = len(originals) + saved.names.index(saved.baseline or "")
        originals += saved.candidates
    scenarios = [changes.apply(original) for original in originals]
    meeting, names_before = Meeting.of(scenarios), Meeting.of(originals).names
    warnings = []
    if any((scenario.seed, scenario.sims) != (meeting.seed, meeting.sims) for scenario in scenarios):
        warnings.append(
            f"Every candidate takes the first one's seed ({meeting.seed}) and number of simulations ({meeting.sims})."
        )
    if baseline is None:
        baseline = meeting.names[saved_baseline or 0]
    elif baseline not in meeting.names and baseline in names_before:
        baseline = meeting.names[names_before.index(baseline)]
    return meeting.with_baseline(baseline), warnings


def _tuned(meeting: Meeting, risk: float | None, with_beta_in_names: bool) -> Meeting:
    """The meeting at equal risk. Scripts find a candidate by its name, so only a table adds the new β to that."""
    place = meeting.names.index(meeting.baseline or "")
    tuned = at_equal_risk(meeting.candidates, meeting.candidates[place], risk)
    unsaid = () if with_beta_in_names else (BETA,)
    renamed = Meeting.of(described(scenario, meeting.candidates, unsaid) for scenario in tuned)
    return renamed.with_baseline(renamed.names[place])


def _aim(baseline: Scenario, risk: float | None) -> dict[str, Any]:
    """What ``--risk`` or ``--equal-risk`` tunes to."""
    name = baseline.risk.statistic()
    target = baseline.risk.sardine_limit if risk is None else risk
    return {"statistic": name, "label": figure_label(name), "target": target}


def _csv_rows(comparison: Comparison) -> list[list[object]]:
    rows: list[list[object]] = [
        [key, "setting", "", *values] for key, values in comparison.to_dict()["settings"].items()
    ]
    if len(set(comparison.spans)) > 1:
        rows.insert(0, ["years", "setting", "", *comparison.spans])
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
@click.option(
    "--equal-risk", is_flag=True, help="First tune each β to the baseline's sardine limit, on its risk.measure."
)
@click.option(
    "--risk",
    type=float,
    metavar="P",
    help=f"First tune each β to P on the risk that the baseline's risk.measure names: ‘{figure_label('risk_sardine')}’ "
    f"(risk_sardine) or ‘{figure_label('risk_sardine_ever')}’ (risk_sardine_ever). "
    "In `omp tune`, --risk is always the first.",
)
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
    meeting, notes = _gather(sources, changes, baseline)
    aim = None
    if equal_risk or risk is not None:
        aim = _aim(meeting.candidate(meeting.baseline or ""), risk)
        meeting = _tuned(meeting, risk, with_beta_in_names=style == "table")
        notes += [f"'{one.name}' has no β, so it isn't tuned." for one in meeting.candidates if not one.applies(BETA)]
        if equal_risk and risk is not None:
            notes.append("--risk gives the target, so --equal-risk adds nothing.")
        if BETA in changes.values:
            notes.append(f"--set {BETA} gives only the value from which each search starts.")
    if baseline is not None and len(meeting.candidates) == 1:
        notes.append("--baseline has no effect with one candidate.")
    comparison = compare(meeting.candidates, meeting.baseline, STATISTICS if every else None)
    warnings = [*comparison.warnings, *notes]
    document = comparison.to_dict() | {"tuned_to": aim, "warnings": warnings}
    tuning = ""
    if aim:
        tuning = f"Each β is tuned to {aim['target']:g} on ‘{aim['label']}’ ({aim['statistic']}), the baseline's risk."
    if style == "table":
        exhibit = comparison.exhibit()
        warn(warning for warning in warnings if warning != comparison.mismatch)  # the caption leads with that
        click.echo(f"{exhibit.caption} {tuning}".strip() + "\n")
        emit(style, document, exhibit.header, exhibit.rows)
    else:
        warn(filter(None, [*warnings, tuning]))
        emit(style, document, ["name", "field", "unit", *meeting.names], _csv_rows(comparison))
