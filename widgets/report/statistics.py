"""The candidates' statistics: the few that are chosen for the paper, and all of them for its appendix."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from omp.analysis.compare import Comparison, labelled
from omp.analysis.run_summary import RunSummary
from omp.meeting.report_plan import SECTIONS
from omp.reporting.phrases import joined, quoted
from omp.stats.summary import Statistic, standard_error
from omp.stats.table import STATISTICS, statistic
from omp.stats.wording import KEY, UNDEFINED, difference_text, summary_text

from .paper import Paper, candidate_cells

ACROSS = 6
CELL_KEY = "A figure with ± has one Monte Carlo standard error. Others are mean · median [5th, 95th percentile]."


def grouped(names: Sequence[str], rows: dict[str, list[Any]]) -> list[list[Any]]:
    """Each statistic's row, under a heading for its group."""
    ordered = (statistic(name) for name in dict.fromkeys([*STATISTICS, *names]) if name in names)
    table: list[list[Any]] = []
    for group, members in groupby(ordered, key=lambda about: about.group):
        table += [[group], *(rows[about.name] for about in members)]
    return table


def section(paper: Paper, comparison: Comparison, names: Sequence[str], basis: str, are_chosen: bool) -> None:
    """Some statistics, with a row for each candidate. If the user chose one that doesn't apply, it says so."""
    applicable = comparison.applicable_names() if are_chosen else telling_names(comparison)
    shown = [statistic(name) for name in names if name in applicable]
    left_out = _left_out("Left out, as they apply to no candidate", [name for name in names if name not in applicable])
    if not shown and not are_chosen:
        return
    paper.section(SECTIONS["statistics"] + basis, "statistics")
    if shown:
        firsts = candidate_cells([scenario.name for scenario in comparison.scenarios])
        rows = [[first, *_own_figures(run, shown)] for first, run in zip(firsts, comparison.outcomes, strict=True)]
        caption = f"Over {' or '.join(dict.fromkeys(comparison.spans))}. {CELL_KEY}"
        if any(UNDEFINED in row for row in rows):
            caption += " A dash marks one that doesn't apply."
        paper.table(caption, ["Candidate", *map(labelled, shown)], rows, "numbers figures small cards", ACROSS)
        paper.add("definitions", entries=[[about.label, about.definition] for about in shown])
    if left_out and are_chosen:
        paper.text(left_out)


def _own_figures(run: RunSummary, shown: Sequence[Statistic]) -> list[str]:
    """A candidate's cells, with a dash for such as the frequency of a flag that it doesn't have."""
    applicable = Comparison([run.scenario], [run], 0, [about.name for about in shown]).applicable_names()
    return [
        summary_text(about, run.statistics[about.name]) if about.name in applicable else UNDEFINED for about in shown
    ]


def full_tables(paper: Paper, comparison: Comparison, basis: str) -> None:
    """The statistics with their definitions and errors, and their differences from the baseline."""
    paper.section(f"Every statistic{basis}", "statistics-in-full")
    projected, names = comparison.outcomes, telling_names(comparison)
    spans = {run.scenario.name: span for run, span in zip(projected, comparison.spans, strict=True)}
    alike = len(set(spans.values())) == 1
    rows: dict[str, list[Any]] = {}
    for about in map(statistic, names):
        definition = f"{about.definition} [{about.symbol}]" if about.symbol else about.definition
        cells = [_statistic_cell(run, about) for run in projected]
        rows[about.name] = [{"text": labelled(about), "note": definition}, *cells]
    when = f" for {next(iter(spans.values()))}" if alike else ""
    zeros = [name for name in comparison.applicable_names() if name not in names]
    caption = (
        f"Statistics{when}, with the papers' symbols in brackets. {KEY} "
        f"Below each is the Monte Carlo standard error of its mean. {_left_out('Zero for every candidate', zeros)}"
    )
    header = ["Statistic", *(name if alike else f"{name}, {span}" for name, span in spans.items())]
    paper.table(caption, header, grouped(names, rows), "numbers figures defined", across=5)
    _differences(paper, comparison, names)


def _differences(paper: Paper, comparison: Comparison, names: Sequence[str]) -> None:
    others = [index for index in range(len(comparison.scenarios)) if index != comparison.baseline]
    rows = {}
    for about in map(statistic, names):
        differences = [comparison.difference(index, about.name) for index in others]
        if any(difference["value"] for difference in differences):
            rows[about.name] = [labelled(about), *(difference_text(about, difference) for difference in differences)]
    if rows:
        baseline = comparison.scenarios[comparison.baseline].name
        caption = f"Each candidate less the baseline, ‘{baseline}’. {comparison.difference_key}"
        caption += " Statistics on which none differs are left out." if len(rows) < len(names) else ""
        header = ["Statistic", *(comparison.scenarios[index].name for index in others)]
        paper.table(caption, header, grouped(list(rows), rows), "numbers figures", across=5)


def telling_names(comparison: Comparison) -> list[str]:
    """The statistics that apply to some candidate, and aren't zero for them all."""
    return [
        name
        for name in comparison.applicable_names()
        if any(value for run in comparison.outcomes for value in run.statistics[name].values())
    ]


def _left_out(reason: str, names: Sequence[str]) -> str:
    return f"{reason}: {joined(quoted(statistic(name).label) for name in names)}." if names else ""


def _statistic_cell(candidate: RunSummary, about: Statistic) -> dict[str, Any]:
    influence = None if "se" in about.fields else candidate.influences.get(about.name)
    error = None if influence is None else standard_error(influence)
    return {
        "text": summary_text(about, candidate.statistics[about.name]),
        "note": "" if error is None else f"s.e. {error:.{2 if about.unit else 3}f}",
        "data": {"candidate": candidate.scenario.name, "statistic": about.name},
    }
