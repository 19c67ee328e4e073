"""What matters most: the models, ranked by how far they move one objective from its weighted figure."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from omp.analysis.score_exhibits import (
    basis,
    heading,
    inputs_of,
    reference_lines,
    require_axis,
    require_names,
    require_numbers,
    weight_text,
    with_error,
)
from omp.analysis.scorecard import Score, Scorecard
from omp.base.charts import Chart, Figure, Key, Mark
from omp.base.palette import BLACK, GREY
from omp.meeting.exhibit import Exhibit, declare_kind
from omp.meeting.terms import WeightedModel
from omp.stats.estimates import Estimate
from omp.stats.wording import UNDEFINED, difference_text

_CHANGES = Key("Changes the best candidate", BLACK, marker="diamond", scale=1.3)
_KEEPS = Key("Leaves the best as it is", GREY)


@dataclass(frozen=True)
class ModelEffect:
    """What believing one model alone would do."""

    model: WeightedModel
    score: Score
    shift: Estimate
    """Its figure less the weighted one."""
    best: str | None
    """The best candidate of those that meet every limit under it."""
    changes_best: bool


def what_matters(card: Scorecard, objective: str = "", candidate: str = "") -> list[ModelEffect]:
    """Each model's effect on a candidate, largest first. By default, on the best one's first limited objective."""
    objective, candidate = _chosen(card, objective, candidate)
    weighted, winner = card.estimate(candidate, objective), card.best()
    effects = []
    for model in card.models:
        best, shift = card.best(model.name), card.estimate(candidate, objective, model.name).minus(weighted)
        effects.append(ModelEffect(model, card.score(candidate, objective, model.name), shift, best, best != winner))

    def size(effect: ModelEffect) -> float:
        if effect.shift.value is not None:
            return abs(effect.shift.value)
        return 0 if (effect.score.value is None) == (weighted.finite is None) else np.inf

    return sorted(effects, key=size, reverse=True)


def what_matters_exhibit(card: Scorecard, objective: str = "", candidate: str = "") -> Exhibit:
    """``what_matters`` as a chart and a table."""
    objective, candidate = _chosen(card, objective, candidate)
    about, effects = card.objective(objective), what_matters(card, objective, candidate)
    ranks = card.goal is not None and not card.meeting.own_models
    rows = [
        [
            effect.model.name,
            weight_text(card, effect.model),
            with_error(about, effect.score),
            difference_text(about.statistic, {"value": effect.shift.value, "se": effect.shift.se}),
            (effect.best or "none meets every limit") if ranks else UNDEFINED,
            "◆ yes" if effect.changes_best else "no" if ranks else UNDEFINED,
        ]
        for effect in effects
    ]
    weighted = card.score(candidate, objective)
    caption = [f"{about.label}, for ‘{candidate}’ under each model alone. Its weighted figure is {weighted.text}."]
    if len(effects) == 1:
        caption.append("There is only one model, so add others to see what matters.")
    if ranks:
        caption.append(f"By weight, {f'‘{card.best()}’ is best' if card.best() else 'none meets every limit'}.")
    data = {
        "models": [effect.model.name for effect in effects],
        "label": heading(about),
        "limit": about.limit,
        "weighted": weighted.value,
        "values": [effect.score.value for effect in effects],
        "changes_best": [effect.changes_best for effect in effects],
    }
    return Exhibit(
        WHAT_MATTERS,
        f"What matters most to {about.name}, for {candidate}",
        " ".join([*caption, basis(card)]),
        ["Model", "Weight", about.name, "Less the weighted figure", "Best candidate", "Changes the best"],
        rows,
        card.warnings,
        inputs_of(card, objective=objective, candidate=candidate),
        data,
    )


def _chosen(card: Scorecard, objective: str, candidate: str) -> tuple[str, str]:
    limits_first = sorted(card.objectives, key=lambda listed: listed.limit is None)
    return objective or limits_first[0].name, candidate or card.best() or card.baseline


def _figure(exhibit: Exhibit) -> Figure:
    data = exhibit.data
    values, changes = np.array(data["values"], float), np.array(data["changes_best"], bool)
    weighted, stem = np.array(data["weighted"], float), Key(colour=GREY, listed=False)
    marks = [Mark("line", [weighted, value], [place, place], stem) for place, value in enumerate(values)]
    for key, places in ((_KEEPS, np.flatnonzero(~changes)), (_CHANGES, np.flatnonzero(changes))):
        if places.size:
            tips = {"Model": [data["models"][place] for place in places]}
            tips[data["label"]] = [f"{value:.4g}" for value in values[places]]
            marks.append(Mark("points", values[places], places, key, tips=tips))
    limits = reference_lines(data["limit"])
    chart = Chart("", data["label"], "", marks, limits=limits, from_zero=False, y_categories=data["models"])
    return Figure(f"{exhibit.title}. Each line runs from the weighted figure to a model's. A limit is dashed.", [chart])


def _check(data: dict[str, Any]) -> None:
    require_axis(data)
    require_numbers(data, ["weighted"], ())
    require_numbers(data, ["values", "changes_best"], (require_names(data, "models"),))


WHAT_MATTERS = declare_kind("what-matters", _figure, _check)
