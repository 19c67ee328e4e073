"""``omp compare``: candidates side by side."""

from dataclasses import replace
from typing import Any

import click

from omp.analysis.compare import Comparison, at_equal_risk, compare
from omp.analysis.tuning import BETA
from omp.cli.options import Changes, all_option, chosen_statistics, scenario_options, statistics_option
from omp.cli.output import emit, format_option, warn
from omp.cli.terminal import print_fitted, print_paragraph
from omp.meeting.gathering import gather
from omp.meeting.meeting import Meeting
from omp.scenario.naming import described
from omp.scenario.scenario import Scenario
from omp.stats.labels import figure_label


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
    return [*rows, *comparison.figure_rows()]


def _print_table(comparison: Comparison, tuning: str) -> None:
    """The candidates' figures, and below them their differences from the baseline."""
    exhibit, count = comparison.exhibit(), len(comparison.scenarios)
    print_paragraph(f"{exhibit.caption} {tuning}".strip())
    print_fitted(exhibit.header[: count + 1], [row[: count + 1] for row in exhibit.rows])
    if count > 1:
        figures = exhibit.rows[len(comparison.setting_rows()) :]
        print_fitted(["", *exhibit.header[count + 1 :]], [[row[0], *row[count + 1 :]] for row in figures])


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
@statistics_option
@all_option
@scenario_options
@format_option
def command(
    sources: tuple[str, ...],
    baseline: str | None,
    equal_risk: bool,
    risk: float | None,
    names: tuple[str, ...],
    every: bool,
    changes: Changes,
    style: str,
) -> None:
    """Compare scenarios, one column each. A meeting file (.json) stands for its candidates."""
    gathered, chosen = gather(sources, changes.values, baseline), chosen_statistics(names, every)
    meeting, notes = gathered.meeting, list(gathered.notes)
    changes.used.extend(meeting.candidates)
    if meeting.terms.models:
        notes.append("The models of the meeting's terms aren't used here. `omp score` uses them.")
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
    comparison = compare(meeting.candidates, meeting.baseline, chosen)
    warnings = [*comparison.warnings, *notes]
    document = comparison.to_dict() | {"tuned_to": aim, "warnings": warnings}
    tuning = ""
    if aim:
        tuning = f"Each β is tuned to {aim['target']:g} on ‘{aim['label']}’ ({aim['statistic']}), the baseline's risk."
    if style == "table":
        warn(warning for warning in warnings if warning != comparison.mismatch)  # the caption leads with that
        _print_table(comparison if chosen else replace(comparison, names=comparison.applicable_names()), tuning)
    else:
        warn(filter(None, [*warnings, tuning]))
        emit(style, document, ["name", "field", "unit", *meeting.names], _csv_rows(comparison))
