"""The sections on the candidates: what they are, how they perform, and their projections."""

from collections.abc import Sequence
from functools import cache
from itertools import groupby
from typing import Any

from omp.analysis.compare import Comparison, differing_settings, labelled
from omp.analysis.grid import fails
from omp.analysis.run_summary import RunSummary
from omp.base.units import KT
from omp.observed.table import ObservationTable
from omp.reporting.figures import candidates_figure
from omp.scenario.loading import load, preset_names
from omp.scenario.scenario import Scenario
from omp.stats.labels import SPECIES, figure_label, risk_limits, setting_label, value_text
from omp.stats.summary import Statistic, standard_error
from omp.stats.table import STATISTICS, statistic
from omp.stats.wording import KEY, difference_text, just_over_text, number_text, summary_text

from .paper import Paper


def grouped(names: Sequence[str], rows: dict[str, list[Any]]) -> list[list[Any]]:
    """Each statistic's row, under a heading for its group."""
    ordered = (statistic(name) for name in dict.fromkeys([*STATISTICS, *names]) if name in names)
    table: list[list[Any]] = []
    for group, members in groupby(ordered, key=lambda about: about.group):
        table += [[group], *(rows[about.name] for about in members)]
    return table


def summary(paper: Paper, projected: Sequence[RunSummary], comparison: Comparison) -> None:
    """Each candidate's headline figures, and the settings that set them apart."""
    first, several = projected[0].scenario, len(projected) > 1
    paper.section("Candidates" if several else "Candidate", "candidates")
    subject = f"Each of the {len(projected)} candidates" if several else "The candidate"
    spans = " or ".join(dict.fromkeys(comparison.spans))
    sentences = [
        comparison.mismatch,
        f"{subject} was projected through {first.sims:,} simulated futures with seed {first.seed}.",
        f"Statistics cover {spans}.",
        "They meet the same futures, so their differences are paired." if several and not comparison.mismatch else "",
        _verdict(projected),
        "Table 1 gives the headline figures.",
    ]
    paper.text(" ".join(filter(None, sentences)))
    risks = dict.fromkeys(run.scenario.risk.statistic(species) for species in SPECIES for run in projected)
    rows = []
    for run in projected:
        table = run.statistics
        row: list[Any] = [{"text": run.scenario.name, "note": _description(run.scenario)}]
        row += [_risk_cell(run, name) for name in risks]
        row += [number_text(statistic(name), table[name]["mean"]) for name in ("catch_total", "catch_anchovy")]
        rows.append(row)
    header = ["Candidate", *map(figure_label, risks), "Directed sardine catch", "Anchovy catch"]
    caption = f"Risks, ± one Monte Carlo standard error, and mean yearly catches in {KT}."
    caption += "".join(f" {figure_label(name)}: {_uncapitalised(statistic(name).definition)}" for name in risks)
    paper.table(caption, header, rows, "numbers figures")
    if settings := comparison.setting_rows():
        caption = "How the candidates differ. A dash marks a setting that has no effect. The others are shared."
        paper.table(caption, ["Setting", *(run.scenario.name for run in projected)], settings, "numbers", 5)
    elif several:
        paper.text("The candidates don't differ in any setting that affects the results.")
    paper.figure(candidates_figure(projected, "risk-catch"))


def _description(scenario: Scenario) -> str:
    """A scenario's description, unless it is a preset's and so may quote settings that have since been changed."""
    preset = _presets_by_description().get(scenario.description)
    changed = preset and differing_settings([preset, scenario]).keys() - {"sims", "seed"}
    return f"{preset.name}, with changed settings." if preset and changed else scenario.description


@cache
def _presets_by_description() -> dict[str, Scenario]:
    return {preset.description: preset for preset in map(load, preset_names()) if preset.description}


def _uncapitalised(text: str) -> str:
    return text[:1].lower() + text[1:]


def _is_over(candidate: RunSummary, name: str) -> bool:
    limit = risk_limits(candidate.scenario).get(name)
    return limit is not None and bool(fails(candidate.statistics[name]["value"] or 0, limit))


def _risk_cell(candidate: RunSummary, name: str) -> dict[str, str]:
    """A risk, with the candidate's limit if it has one on that definition."""
    limit, is_over = risk_limits(candidate.scenario).get(name), _is_over(candidate, name)
    note = "no limit" if limit is None else f"{'✗ over' if is_over else 'limit'} {limit:g}"
    if limit is not None and (finer := just_over_text(candidate.statistics[name]["value"] or 0, limit)):
        note = f"✗ {finer} is over {limit:g}"
    text = summary_text(statistic(name), candidate.statistics[name])
    return {"text": text, "note": note, "style": "over" if is_over else ""}


def _verdict(projected: Sequence[RunSummary]) -> str:
    sentences = [
        f"‘{figure_label(risk)}’ is over its limit for {', '.join(names)}."
        for risk in dict.fromkeys(risk for run in projected for risk in risk_limits(run.scenario))
        if (names := [f"‘{run.scenario.name}’" for run in projected if _is_over(run, risk)])
    ]
    return " ".join(sentences) or "No risk is over its limit."


def performance(paper: Paper, projected: Sequence[RunSummary], comparison: Comparison) -> None:
    """The statistics with their definitions and errors, and their differences from the baseline."""
    paper.section("Performance statistics", "statistics")
    spans = {run.scenario.name: span for run, span in zip(projected, comparison.spans, strict=True)}
    alike = len(set(spans.values())) == 1
    rows: dict[str, list[Any]] = {}
    for about in (statistic(name) for name in comparison.names):
        definition = f"{about.definition} [{about.symbol}]" if about.symbol else about.definition
        cells = [_statistic_cell(run, about) for run in projected]
        rows[about.name] = [{"text": labelled(about), "note": definition}, *cells]
    when = f" for {next(iter(spans.values()))}" if alike else ""
    caption = (
        f"Statistics{when}, with the papers' symbols in brackets. {KEY} "
        "Below each is the Monte Carlo standard error of its mean."
    )
    header = ["Statistic", *(name if alike else f"{name}, {span}" for name, span in spans.items())]
    paper.table(caption, header, grouped(comparison.names, rows), "numbers figures defined", across=5)
    others = [index for index in range(len(projected)) if index != comparison.baseline]
    if others:
        for about in (statistic(name) for name in comparison.names):
            differences = (difference_text(about, comparison.difference(index, about.name)) for index in others)
            rows[about.name] = [labelled(about), *differences]
        baseline = comparison.scenarios[comparison.baseline].name
        caption = f"Each candidate less the baseline, ‘{baseline}’. {comparison.mismatch} {comparison.difference_key}"
        header = ["Statistic", *(comparison.scenarios[index].name for index in others)]
        paper.table(caption, header, grouped(comparison.names, rows), "numbers figures", across=5)


def _statistic_cell(candidate: RunSummary, about: Statistic) -> dict[str, Any]:
    influence = None if "se" in about.fields else candidate.influences.get(about.name)
    error = None if influence is None else standard_error(influence)
    return {
        "text": summary_text(about, candidate.statistics[about.name]),
        "note": "" if error is None else f"s.e. {error:.{2 if about.unit else 3}f}",
        "data": {"candidate": candidate.scenario.name, "statistic": about.name},
    }


def projections(paper: Paper, projected: Sequence[RunSummary], observed: ObservationTable) -> None:
    """The fans, the catch split and the rules' curves."""
    paper.section("Projections", "projections")
    for name in ("biomass", "surveys", "limits", "catch-split"):
        paper.figure(candidates_figure(projected, name, observed))
    paper.section("Harvest control rules", "rules")
    paper.figure(candidates_figure(projected, "rule"))


def shared_settings(paper: Paper, scenarios: Sequence[Scenario]) -> None:
    """Every setting that has an effect and isn't among those that differ."""
    skipped = {"name", "description", *differing_settings(scenarios)}
    groups: dict[str, dict[str, list[str]]] = {}
    for scenario in scenarios:
        for key, value in scenario.flat().items():
            if key not in skipped and scenario.applies(key):
                rows = groups.setdefault(_group_label(scenario, key), {})
                label = setting_label(scenario, key).rpartition(": ")[2]
                rows[key] = [label[:1].upper() + label[1:], value_text(scenario, key, value)]
    rows_by_group = [row for title, rows in groups.items() for row in ([title], *rows.values())]
    caption = "Settings that the candidates share, wherever they have an effect." if len(scenarios) > 1 else "Settings."
    paper.table(caption, ["Setting", "Value"], rows_by_group, "numbers small columns")


def _group_label(scenario: Scenario, key: str) -> str:
    *path, _ = key.split(".")
    owner = getattr(scenario, path[0]) if len(path) > 1 else scenario
    return str(owner.param[path[-1]].label) if path else "Simulation"
