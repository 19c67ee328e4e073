"""A meeting as an object of the R package Slick (Blue Matter Science), laid out as in its version 1.0.3."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np

from omp.analysis.scorecard import Scorecard, score
from omp.base.palette import candidate_colour
from omp.base.progress import Progress, part
from omp.base.version import VERSION
from omp.meeting.meeting import Meeting
from omp.meeting.terms import WeightedModel
from omp.reporting.exports.rds import EMPTY_ARRAY, S4, character, data_frame
from omp.reporting.exports.slick_charts import SlickChart, slick_charts, with_aim
from omp.reporting.exports.slick_futures import SlickFutures, project_futures, sims_that_fit
from omp.reporting.exports.slick_text import SlickText
from omp.reporting.paths import meeting_names
from omp.reporting.projected import reported
from omp.scenario.scenario import Scenario
from omp.stats.labels import setting_label, value_text

NO_WEIGHTS = "Slick ignores weights: it averages the ticked models equally."
_MEDIANS = "Slick's Boxplot shows medians, which can understate risk. Read risks from its Quilt."
_PACKAGE = "Slick"
_ALWAYS_DESCRIBED = ("rule.kind", "rule.beta")
_READING = (
    "**Quilt** and **Tradeoff** have the scorecard's figure for each model. Quilt shades the highest figure darkest, "
    "whether that is good or bad. An average of several models' medians is not the median of them pooled.",
    "**Spider** runs from 0 to 1, and higher is better. A chance that should be low is shown as 1 minus it. Other "
    "figures are scored against the best candidate. The mean of the spokes is not an objective.",
    "**Boxplot** has one value for each simulation. With several models ticked, Slick averages each simulation over "
    "them first, which narrows the spread.",
    "**Timeseries** is simulated throughout, and has no observations.",
    "**Kobe** has no MSY reference points, so its colours don't mean overfished or overfishing. Left of the upright "
    "line counts towards sardine risk, and the other axis compares harvest rates. Tick one model at a time: Slick's "
    "averaging hides bad years.",
)


def slick_object(meeting: Meeting, notes: Sequence[str], progress: Progress | None) -> tuple[S4, list[str]]:
    """The object, and the warnings that its introduction gives. ``notes`` lead them."""
    sims = sims_that_fit(meeting)
    card = score(meeting, "" if meeting.candidates else reported(meeting)[0].name, part(progress, 0, 2))
    futures = project_futures(card, sims, part(progress, 1, 2))
    charts = slick_charts(card, futures)
    left_out = [note for chart in charts.values() for note in chart.notes]
    warnings = [*notes, *card.warnings, card.unequal_risk(), *_cautions(card, futures), *left_out]
    warnings = list(dict.fromkeys(filter(None, warnings)))

    text = SlickText(meeting_names(meeting))
    slots = {
        "Title": text.plain(meeting.title) or "Candidate management procedures for sardine and anchovy",
        "Subtitle": f"From OMP Explorer {VERSION}, with {meeting.sims:,} simulations and seed {meeting.seed}",
        "Date": text.plain(meeting.date) or date.today().isoformat(),
        "Author": text.plain(meeting.author),
        "Email": "",
        "Institution": "",
        "Introduction": _introduction(card, warnings, text),
        "MPs": _candidates(card, text),
        "OMs": _models(card, text),
    }
    return S4("Slick", _PACKAGE, slots | {name: _chart(name, chart, text) for name, chart in charts.items()}), warnings


def _cautions(card: Scorecard, futures: SlickFutures) -> list[str]:
    """Where Slick's way of summarising would mislead, for this meeting."""
    weights = [model.weight for model in card.models]
    notes = [NO_WEIGHTS]
    if len(set(weights) - {0}) > 1:
        notes[0] += " These weights differ, so its averages are not the scorecard's, which is in the introduction."
    if 0 in weights:
        notes.append(
            "Robustness tests have no weight, and start unticked in the Slick app. It averages in any that you tick, "
            "and its plotting functions in R average in all of them unless you filter the models."
        )
    notes.append(_MEDIANS)
    if (futures.counted != futures.counted[0, 0]).any():
        notes.append("The models cover different years. In each year, Timeseries and Kobe show those that cover it.")
    if futures.sims < card.meeting.sims:
        notes.append(
            f"To keep the file small enough, Boxplot, Timeseries and Kobe have the first {futures.sims:,} of the "
            f"{card.meeting.sims:,} simulations. The other charts use them all."
        )
    return notes


def _introduction(card: Scorecard, warnings: Sequence[str], text: SlickText) -> str:
    is_weighted = sum(model.weight > 0 for model in card.models) > 1
    blocks = [
        "#### Read this first",
        "\n".join(f"- {text.markdown(warning)}" for warning in warnings),
        "#### The scorecard, with the models weighted" if is_weighted else "#### The scorecard",
        text.markdown(card.finding()),
        _scorecard_table(card, text),
        "✓ is within the limit, ✗ is outside it, and ≈ is within Monte Carlo error of it.",
        "#### Reading the charts",
        "\n".join(f"- {line}" for line in _READING),
    ]
    if paragraphs := [text.markdown(line) for line in card.meeting.notes.splitlines() if line.strip()]:
        blocks += ["#### The meeting's notes", *paragraphs]
    return "\n\n".join(filter(None, blocks))


def _scorecard_table(card: Scorecard, text: SlickText) -> str:
    header = ["Candidate", *map(with_aim, card.objectives)]
    rows = [
        [candidate, *(card.score(candidate, objective.name).marked for objective in card.objectives)]
        for candidate in card.candidates
    ]
    lines = [" | ".join(map(text.markdown, row)) for row in (header, *rows)]
    lines.insert(1, " | ".join("---" for _ in header))
    return "\n".join(f"| {line} |" for line in lines)


def _candidates(card: Scorecard, text: SlickText) -> S4:
    scenarios = list(card.scenarios.values())
    settings = [scenario.flat() for scenario in scenarios]
    descriptions = []
    for scenario, own in zip(scenarios, settings, strict=True):
        differing = [
            key for key in own if "." in key and any(other.get(key, own[key]) != own[key] for other in settings)
        ]
        keys = [key for key in dict.fromkeys([*_ALWAYS_DESCRIBED, *differing]) if scenario.applies(key)]
        descriptions.append(text.plain(_settings_in_words(scenario, keys)))
    names = character(text.distinct(card.candidates))
    colours = character([candidate_colour(index) for index in range(len(names))])
    slots: dict[str, Any] = {"Code": names, "Label": names, "Description": character(descriptions)}
    return S4("MPs", _PACKAGE, slots | {"Color": colours, "Preset": []})


def _models(card: Scorecard, text: SlickText) -> S4:
    """One factor, with a level for each model. The app starts with the first preset, which has no robustness test."""
    described = [_model_in_words(card, model) for model in card.meeting.spelt_out_terms().models]
    names = text.distinct(name for name, _ in described)
    descriptions = [text.plain(description) for _, description in described]
    factors = data_frame({"Factor": ["Model"] * len(names), "Level": names, "Description": descriptions})

    levels = np.arange(1, len(names) + 1)
    has_weight = np.array([model.weight > 0 for model in card.models])
    presets = {}
    if not has_weight.all():
        presets = {"Models with weight": [levels[has_weight]], "Robustness tests": [levels[~has_weight]]}
    return S4("OMs", _PACKAGE, {"Factors": factors, "Design": data_frame({"Model": names}, names), "Preset": presets})


def _model_in_words(card: Scorecard, model: WeightedModel) -> tuple[str, str]:
    """A model's name, with its part in the scorecard, and its description."""
    meeting = card.meeting
    if meeting.own_models and not meeting.terms.models:
        return "Each candidate's own model", "The candidates' descriptions say how their models differ."
    scenario = model.under(meeting.scenario)
    info = scenario.model.operating().info
    origin = f"{info.title or info.name}{', a reconstruction from published summaries' if info.reconstruction else ''}."
    first, last = card.years(model.name)
    description = f"{origin} Statistics cover {first}–{last}. {_settings_in_words(scenario, list(model.settings))}"
    if len(card.models) == 1:
        return model.name, description
    share = 100 * model.weight / sum(listed.weight for listed in card.models)
    role = f"weight {share:.3g}%" if model.weight else "robustness test"
    return f"{model.name} ({role})", description


def _settings_in_words(scenario: Scenario, keys: Sequence[str]) -> str:
    return "; ".join(f"{setting_label(scenario, key)}: {value_text(scenario, key, scenario.get(key))}" for key in keys)


def _chart(name: str, chart: SlickChart, text: SlickText) -> S4:
    indicators = chart.indicators
    slots: dict[str, Any] = {
        "Code": character(text.distinct(indicator.code for indicator in indicators) or [""]),
        "Label": character(text.distinct(indicator.label for indicator in indicators) or [""]),
        "Description": character([text.plain(indicator.description) for indicator in indicators] or [""]),
        "Value": chart.values if indicators else EMPTY_ARRAY,
        "Preset": [],
        "Misc": [],
    }
    return S4(name, _PACKAGE, slots | chart.slots)
