"""What the candidates are: the settings that set them apart, and those that they share."""

from collections.abc import Sequence
from functools import cache

from omp.analysis.compare import Comparison, differing_settings
from omp.meeting.report_plan import SECTIONS
from omp.scenario.loading import load, preset_names
from omp.scenario.scenario import Scenario
from omp.stats.labels import setting_label, value_text
from omp.stats.wording import UNDEFINED

from .paper import Paper, candidate_cells

_MOST_COLUMNS = 6


def section(paper: Paper, comparison: Comparison) -> None:
    """Each candidate's description, and its value of each setting on which they differ."""
    scenarios = comparison.scenarios
    if len(scenarios) == 1:
        paper.section("The candidate", "candidates")
        parts = [f"‘{scenarios[0].name}’", _description(scenarios[0]).strip(), "The appendix lists its settings"]
        paper.text(" ".join(part if part[-1] in ".?!" else f"{part}." for part in parts if part))
        return
    paper.section(SECTIONS["candidates"], "candidates")
    firsts = candidate_cells([scenario.name for scenario in scenarios], list(map(_description, scenarios)))
    settings = comparison.setting_rows()
    labels = [label for label, *_ in settings]
    values = [[row[place] for row in settings] for place in range(1, len(scenarios) + 1)]
    caption = "How the candidates differ. The appendix lists the settings that they share."
    if any(UNDEFINED in own for own in values):
        caption += " A dash marks a setting that has no effect."
    if not settings:
        paper.text("The candidates don't differ in any setting that affects the results.")
    elif len(settings) <= _MOST_COLUMNS:
        rows = [[first, *own] for first, own in zip(firsts, values, strict=True)]
        paper.table(caption, ["Candidate", *labels], rows, "numbers small cards described")
    else:
        paper.table(caption, ["Setting", *(first | {"key": None} for first in firsts)], settings, "numbers small", 5)


def _description(scenario: Scenario) -> str:
    """A scenario's description, unless it is a preset's and so may quote settings that have since been changed."""
    preset = _presets_by_description().get(scenario.description)
    changed = preset and differing_settings([preset, scenario]).keys() - {"sims", "seed"}
    return f"{preset.name}, with changed settings." if preset and changed else scenario.description


@cache
def _presets_by_description() -> dict[str, Scenario]:
    return {preset.description: preset for preset in map(load, preset_names()) if preset.description}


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
