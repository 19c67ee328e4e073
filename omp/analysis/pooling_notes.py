"""What must be said of figures that are pooled over several models."""

from collections.abc import Sequence

from omp.analysis.cells import THRESHOLDS, ReducedCell
from omp.meeting.objectives import Objective
from omp.meeting.terms import WeightedModel
from omp.scenario.scenario import Scenario
from omp.stats.variable_words import variable_words

UNLIKE = "The weighted figures pool models with different"
"""How the warnings begin that put a weighted figure's meaning in doubt."""

_SAME_THRESHOLD = 1.05  # medians of different draws from one distribution stay within this ratio
_RECONSTRUCTION = "a reconstruction from published summaries."
_MOST_NAMED = 3


def pooling_notes(
    scenario: Scenario,
    models: Sequence[WeightedModel],
    objectives: Sequence[Objective],
    rows: Sequence[Sequence[ReducedCell]],
) -> list[str]:
    """The warnings of some candidates' cells, each once, led by any reason to doubt the pooling itself."""
    weighted = {model.name: cell for model, cell in zip(models, rows[0], strict=True) if model.weight}
    notes = _unlike_models(weighted)
    if len(weighted) > 1 and any(objective.statistic.name == "catch_low" for objective in objectives):
        notes.append("The worst futures are each model's own worst tenth, pooled by weight.")
    unable = [model.name for model in models if len(model.changes(scenario)) > len(model.settings)]
    if unable:
        curve = scenario.model.recruitment
        notes.append(f"These models have no {curve} recruitment, and keep their own: {_listed(unable)}.")
    cells = [cell for row in rows for cell in row]
    for objective in objectives:
        notes += [f"{objective.name}: {note}" for cell in cells for note in cell.answers[objective.figure].notes]
    warnings = list(dict.fromkeys(warning for cell in cells for warning in cell.facts.warnings))
    reconstructions = [warning for warning in warnings if warning.endswith(_RECONSTRUCTION)]
    if len(reconstructions) > _MOST_NAMED:
        warnings = [warning for warning in warnings if warning not in reconstructions]
        notes.append(f"{len(reconstructions)} of the operating models are reconstructions from published summaries.")
    return list(dict.fromkeys([*notes, *warnings]))


def _unlike_models(cells: dict[str, ReducedCell]) -> list[str]:
    notes = []
    spans: dict[tuple[int, int], list[str]] = {}
    for name, cell in cells.items():
        spans.setdefault(cell.facts.years, []).append(name)
    if len(spans) > 1:
        listed = "; ".join(f"{first}–{last} in {_listed(names)}" for (first, last), names in spans.items())
        notes.append(f"{UNLIKE} years: {listed}. A single year's chance is of the models that cover it.")
    for threshold in THRESHOLDS:
        levels = sorted((cell.facts.thresholds[threshold], name) for name, cell in cells.items())
        (low, lowest), (high, highest) = levels[0], levels[-1]
        if high > _SAME_THRESHOLD * low:
            notes.append(
                f"{UNLIKE} thresholds: {variable_words(threshold)} has a "
                f"median of {low:.0f} thousand t in '{lowest}' and {high:.0f} in '{highest}'."
            )
    return notes


def _listed(names: Sequence[str]) -> str:
    shown = ", ".join(f"'{name}'" for name in names[:_MOST_NAMED])
    return shown if len(names) <= _MOST_NAMED else f"{shown} and {len(names) - _MOST_NAMED} more"
