"""What a survey is worth, as a picture, a few sentences and a table."""

from types import NoneType
from typing import Any

import numpy as np

from omp.analysis.holding import SYMBOLS
from omp.analysis.survey_worth import (
    CONTROLS,
    LOSSES,
    MATCHED,
    NO_CONTROL,
    OUT_OF_REACH,
    TOO_FEW,
    UNRESPONSIVE,
    Outcome,
    PoorerSurvey,
    SpeciesCost,
    SurveyWorth,
)
from omp.base.charts import Chart, Figure, Key, Mark
from omp.base.palette import BLUE, GREY
from omp.base.units import KT
from omp.meeting.exhibit import Exhibit, declare_kind, has_shape, list_of, require
from omp.meeting.terms_file import terms_document
from omp.model.survey_settings import SURVEYS
from omp.rules.anchovy import AnchovyRule
from omp.rules.sardine import BUILT_IN, SardineRule
from omp.scenario.scenario import Scenario
from omp.stats.estimates import CLEAR, Estimate
from omp.stats.wording import UNDEFINED, number_text, percent_text

_CLEAR, _UNCLEAR = Key("Beyond Monte Carlo error", BLUE), Key("Can't be told from none", GREY, marker="square")
_ROUNDING = 0.05  # thousand t; less than this is printed as nothing
_MORE_CLOSURES = 0.05  # of years; a smaller rise is left to the table
_FALLBACKS = {"carry-forward": "the last one is carried forward", "roll-over": "the TACs are rolled over"}


def is_clear(lost: Estimate) -> bool:
    """Whether a loss or a gain is beyond its error, and more than rounding."""
    return lost.value is not None and lost.se is not None and abs(lost.value) > max(CLEAR * lost.se, _ROUNDING)


def finding(worth: SurveyWorth) -> str:
    """What never holding each survey costs, or else halving it. It claims nothing within Monte Carlo error."""
    sentences = []
    for survey in dict.fromkeys(case.survey for case in worth.cases):
        cases = {case.loss: case for case in worth.cases if case.survey == survey}
        sentences.append(f"With no {SURVEYS[survey]}, {_consequence(worth, cases['never'])}.")
        sentences += _closures(worth, cases["never"])
        if any(cost.status == OUT_OF_REACH for cost in cases["never"].costs.values()):
            sentences.append(f"With one every second year, {_consequence(worth, cases['alternate'])}.")
            sentences += _closures(worth, cases["alternate"])
    return " ".join([*sentences, f"Catches are in {KT} a year, at equal risk."])


def _closures(worth: SurveyWorth, case: PoorerSurvey) -> list[str]:
    """A sentence if the anchovy fishery closes clearly more often, which its mean catch doesn't show."""
    cost = case.costs["anchovy"]
    before, after = worth.full["anchovy"].closed, cost.outcome.closed
    if cost.status != MATCHED or before is None or after is None or before.value is None or after.value is None:
        return []
    if after.value - before.value <= max(CLEAR * (after.minus(before).se or 0), _MORE_CLOSURES):
        return []
    return [
        f"But sardine bycatch then closes the anchovy fishery early in {percent_text(after.value)} of years, against "
        f"{percent_text(before.value)}. Those closures hold anchovy's risk down, so the catch alone understates the "
        "survey's worth."
    ]


def _consequence(worth: SurveyWorth, case: PoorerSurvey) -> str:
    if all(cost.status == OUT_OF_REACH for cost in case.costs.values()):
        return "equal risk is out of reach for both species"
    return ", and ".join(_clause(species, cost, worth.full[species]) for species, cost in case.costs.items())


def _clause(species: str, cost: SpeciesCost, full: Outcome) -> str:
    lost, symbol = cost.lost, SYMBOLS[CONTROLS[species]]
    if cost.status == OUT_OF_REACH:
        return f"equal risk is out of reach for {species}"
    if cost.status == NO_CONTROL:
        return f"the {species} rule has no {symbol} to retune"
    if cost.status == TOO_FEW:
        return f"matching {species}'s risk needs more simulations"
    if cost.status == UNRESPONSIVE:
        return f"{species}'s risk doesn't respond to {symbol}"
    if lost.value is None:
        return f"{species} has no risk that can be matched"
    if lost.se is None:
        return f"the change in the {species} catch can't be judged, since its error is unknown"
    if not is_clear(lost):
        return f"the change in the {species} catch is within Monte Carlo error"
    share = f" ({percent_text(abs(lost.value) / full.catch.value)})" if full.catch.value else ""
    verb = "falls" if lost.value > 0 else "rises"
    return f"the {species} catch {verb} by {abs(lost.value):.1f} ± {lost.se:.1f}{share}"


def _name(case: PoorerSurvey) -> str:
    survey = SURVEYS[case.survey]
    return f"{survey[0].upper()}{survey[1:]}: {LOSSES[case.loss]}"


def _lost_text(cost: SpeciesCost) -> str:
    lost = cost.lost
    if lost.value is None:
        return cost.status
    if lost.se is None:
        return f"{lost.value:z.1f}, error unknown"
    return f"{'' if is_clear(lost) else '≈ '}{lost.value:z.1f} ± {lost.se:.1f}"


def _cells(worth: SurveyWorth, species: str, outcome: Outcome, lost: str) -> list[str]:
    control = UNDEFINED if outcome.control is None else f"{outcome.control:.4g}"
    risk = number_text(worth.held[species].statistic, outcome.risk.finite)
    cells = [lost, f"{outcome.catch.value:.1f}", control, risk]
    if outcome.closed is not None:
        cells.append(UNDEFINED if outcome.closed.value is None else percent_text(outcome.closed.value))
    return cells


def fallback_words(scenario: Scenario) -> str:
    """What managers do without each survey."""
    missed = scenario.rule.missed_survey
    cut = f"a cut of {100 * missed.reduction:g}% for each one missed in a row" if missed.reduction else "no cut"
    november = f"With no November survey, {_FALLBACKS[missed.fallback]}, with {cut}."
    return f"{november} With no recruit survey, January's limits stand."


def _unused(worth: SurveyWorth) -> list[str]:
    """The surveys that a rule doesn't read."""
    rule, surveys = worth.scenario.rule.sardine, {case.survey for case in worth.cases}
    notes = []
    if "november" in surveys and type(rule) in BUILT_IN and not rule.uses_beta:
        notes.append("This sardine rule doesn't use the November survey.")
    if "recruit" in surveys and type(rule).final is SardineRule.final:
        notes.append("This sardine rule doesn't use the recruit survey, which reaches sardine only through bycatch.")
    if "recruit" in surveys and type(worth.scenario.rule.anchovy).final is AnchovyRule.final:
        notes.append("This anchovy rule doesn't use the recruit survey, though the bycatch allowance does.")
    return notes


def _caption(worth: SurveyWorth) -> str:
    scenario, held = worth.scenario, worth.held
    weighted = [model for model in worth.terms.models_for(scenario) if model.weight]
    models = f"each of {len(weighted)} models, pooled by weight" if len(weighted) > 1 else f"‘{weighted[0].name}’"
    sentences = [
        f"β is retuned to hold ‘{held['sardine'].name}’, and α to hold ‘{held['anchovy'].name}’, where they are with "
        f"every survey. Catches are yearly means in {KT}, from the same {scenario.sims:,} futures with seed "
        f"{scenario.seed} on {models}. ± is one paired error, the tuning's included, and ≈ is within two of none.",
        fallback_words(scenario),
        *_unused(worth),
    ]
    costs = [cost for case in worth.cases for cost in case.costs.values()]
    if any(cost.status == OUT_OF_REACH for cost in costs):
        sentences.append(
            "Out of reach: no β or α gives that risk, so that control stays as it was, and no loss is drawn."
        )
    if any(is_clear(cost.lost) and (cost.lost.value or 0) < 0 for cost in costs):
        sentences.append(
            "A gain doesn't make a survey worthless: it can come from closures, from less bycatch once α is lowered, "
            "or from a rule that uses the survey poorly."
        )
    return " ".join(sentences)


def survey_worth_exhibit(worth: SurveyWorth) -> Exhibit:
    """The caption begins with the ``finding``."""
    header, first = ["Surveys"], ["Every survey"]
    for species, key in CONTROLS.items():
        header += [f"{species.capitalize()} catch lost", f"{species.capitalize()} catch", SYMBOLS[key]]
        header.append(worth.held[species].name)
        first += _cells(worth, species, worth.full[species], UNDEFINED)
    header.append("Years with anchovy closed early")
    rows = [first]
    for case in worth.cases:
        rows.append([_name(case)])
        for species, cost in case.costs.items():
            rows[-1] += _cells(worth, species, cost.outcome, _lost_text(cost))
    data: dict[str, Any] = {"cases": [_name(case) for case in worth.cases]}
    for species in CONTROLS:
        lost = [case.costs[species].lost for case in worth.cases]
        data[f"{species}_lost"], data[f"{species}_se"] = [one.value for one in lost], [one.se for one in lost]
    inputs = {"scenario": worth.scenario.to_dict(), "terms": terms_document(worth.terms)}
    title, caption = f"What a survey is worth to {worth.scenario.name}", f"{finding(worth)} {_caption(worth)}"
    return Exhibit(SURVEY_WORTH, title, caption, header, rows, worth.warnings, inputs, data)


def survey_worth_document(worth: SurveyWorth) -> dict[str, Any]:
    """Every figure as plain data."""

    def figures(outcome: Outcome) -> dict[str, Any]:
        closed = {} if outcome.closed is None else {"closed": outcome.closed.finite}
        return {"control": outcome.control, "risk": outcome.risk.finite, "catch": outcome.catch.finite, **closed}

    def cost_figures(cost: SpeciesCost) -> dict[str, Any]:
        return {"status": cost.status, "lost": cost.lost.value, "se": cost.lost.se, **figures(cost.outcome)}

    return {
        "name": worth.scenario.name,
        "finding": finding(worth),
        "method": _caption(worth),
        "held": {species: objective.figure for species, objective in worth.held.items()},
        "every_survey": {species: figures(outcome) for species, outcome in worth.full.items()},
        "cases": [
            {"survey": case.survey, "loss": case.loss}
            | {species: cost_figures(cost) for species, cost in case.costs.items()}
            for case in worth.cases
        ],
        "sims": worth.scenario.sims,
        "seed": worth.scenario.seed,
        "warnings": worth.warnings,
    }


def _chart(data: dict[str, Any], species: str) -> Chart:
    lost, errors = (np.array(data[f"{species}_{part}"], float) for part in ("lost", "se"))
    clear, marks = np.abs(lost) > np.maximum(CLEAR * errors, _ROUNDING), []
    for key, chosen in ((_CLEAR, clear), (_UNCLEAR, ~clear & np.isfinite(lost))):
        places, bar = np.flatnonzero(chosen), Key(colour=key.colour, listed=False)
        for place in places:
            marks.append(Mark("line", lost[place] + CLEAR * errors[place] * np.array([-1, 1]), [place, place], bar))
        if places.size:
            tips = {"Surveys": [data["cases"][place] for place in places]}
            tips["Catch lost"] = [f"{lost[place]:.1f} ± {errors[place]:.1f}" for place in places]
            marks.append(Mark("points", lost[places], places, key, tips=tips))
    title, across = f"{species.capitalize()} catch lost", f"{KT} a year, at equal risk"
    return Chart(title, across, "", marks, limits=[0], from_zero=False, y_categories=data["cases"])


def _figure(exhibit: Exhibit) -> Figure:
    caption = (
        f"{exhibit.title}. Bars are two paired errors each way. Left of the dashed line is a gain. An empty row "
        "doesn't mean no loss: equal risk wasn't found there."
    )
    return Figure(caption, [_chart(exhibit.data, species) for species in CONTROLS])


def _check(data: dict[str, Any]) -> None:
    cases: Any = data.get("cases")
    require(list_of(cases, str) and bool(cases), "`data.cases` must be a list of names")
    for name in (f"{species}_{part}" for species in CONTROLS for part in ("lost", "se")):
        fits = has_shape(data.get(name), (len(cases),), (int, float, NoneType))
        require(fits, f"`data.{name}` must be a number or null for each case")


SURVEY_WORTH = declare_kind("survey-worth", _figure, _check)
