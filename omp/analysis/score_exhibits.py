"""A scorecard's views as exhibits: the whole card, one objective across the models, and a chance by year."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from types import NoneType
from typing import Any

import numpy as np

from omp.analysis.scorecard import CLOSE, MET, NOT_MET, SIGNS, Score, Scorecard
from omp.base.charts import YEAR, Chart, Figure, Key, Mark, candidate_keys
from omp.base.palette import BLUE
from omp.meeting.exhibit import Exhibit, declare_kind, has_shape, list_of, require
from omp.meeting.objectives import Objective
from omp.meeting.terms import WeightedModel
from omp.meeting.terms_file import terms_document
from omp.stats.estimates import CLEAR
from omp.stats.table import statistic
from omp.stats.wording import error_text, number_text

WEIGHTED = "Weighted"
VERDICT_KEY = (
    f"{SIGNS[MET]} meets its limit, {SIGNS[NOT_MET]} doesn't, and {SIGNS[CLOSE]} is too close to call: within two "
    "Monte Carlo standard errors of it."
)
CHANGE_KEY = (
    "Differences are ± one standard error, paired on the same futures. "
    f"One marked {SIGNS[CLOSE]} is within two errors of none."
)
LONG_HEADER = ("candidate", "model", "weight", "objective", "value", "se", "met", "difference", "difference_se")
_NUMBER = (int, float, NoneType)


def inputs_of(card: Scorecard, **others: Any) -> dict[str, Any]:
    """What reproduces a view of a scorecard."""
    return {
        "scenarios": [scenario.to_dict() for scenario in card.scenarios.values()],
        "terms": terms_document(card.meeting.spelt_out_terms()),
        "baseline": card.baseline,
        **others,
    }


def row_keys(candidates: Sequence[str], live: str | None) -> list[Key]:
    """A key for each row. The sliders' is a solid blue, as on Explore, which no pinned candidate ever has."""
    keys = candidate_keys(candidates)
    return [replace(key, colour=BLUE, dash="solid") if key.name == live else key for key in keys]


def basis(card: Scorecard) -> str:
    """A sentence on the simulations and models behind a scorecard."""
    weighted = [model for model in card.models if model.weight]
    models = f"each of {len(weighted)} models, pooled by weight" if len(weighted) > 1 else f"‘{weighted[0].name}’"
    futures = f"{card.meeting.sims:,} simulations with seed {card.meeting.seed}"
    if card.meeting.own_models:
        return f"{futures}, each candidate on its own model."
    first, last = card.years()
    return f"{futures} on {models}, over {first}–{last} unless an objective names its years."


def standing(card: Scorecard, candidate: str) -> str:
    """Where a candidate stands, in a few words."""
    words = []
    if any(objective.limit is not None for objective in card.objectives):
        words.append("meets every limit" if card.met(candidate) else "misses a limit")
        if card.is_a_near_miss(candidate):
            words[-1] += ", within error"
    if candidate == card.best() and len(card.candidates) > 1:
        words.append("best")
    if rivals := card.dominated_by(candidate):
        words.append(f"dominated by {rivals[0]}" + (f" and {len(rivals) - 1} more" if len(rivals) > 1 else ""))
    return "; ".join(words)


def heading(objective: Objective) -> str:
    """An objective's name with its unit and aim."""
    aside = ", ".join(filter(None, (objective.statistic.unit, objective.aim)))
    return f"{objective.name} ({aside})" if aside else objective.name


def weight_text(card: Scorecard, model: WeightedModel) -> str:
    """A model's share of the weight."""
    share = model.weight / sum(listed.weight for listed in card.models)
    return f"{100 * share:.3g}%" if model.weight else "test"


def with_error(objective: Objective, found: Score) -> str:
    """Such as ``✓ 0.183 ± 0.006``."""
    error = "" if found.value is None or found.se is None else f" ± {error_text(objective.statistic, found.se)}"
    return found.marked + error


def long_rows(card: Scorecard) -> Iterator[list[Any]]:
    """Every figure as a row under ``LONG_HEADER``. The weighted ones have no model."""
    for candidate in card.candidates:
        for model, weight in ((None, None), *((model.name, model.weight) for model in card.models)):
            for objective in card.objectives:
                found = card.score(candidate, objective.name, model)
                change = card.difference(candidate, objective.name, model)
                figures = [found.value, found.se, found.met, change.value, change.se]
                yield [candidate, model, weight, objective.name, *figures]


def scorecard_exhibit(card: Scorecard, x: str = "", y: str = "", differences: bool = False) -> Exhibit:
    """The weighted figures, or their differences from the baseline, under a chart of objective ``y`` against ``x``.

    By default that is the first goal against the first limit.
    """
    limits_first = sorted(card.objectives, key=lambda objective: (objective.name == y, objective.limit is None))
    across = card.objective(x) if x else limits_first[0]
    goals_first = sorted(card.objectives, key=lambda objective: (objective == across, objective.goal is None))
    up = card.objective(y) if y else goals_first[0]

    def text(candidate: str, objective: Objective) -> str:
        if differences and candidate != card.baseline:
            return card.difference(candidate, objective.name).marked
        return with_error(objective, card.score(candidate, objective.name))

    def axis(objective: Objective) -> dict[str, Any]:
        scores = [card.score(candidate, objective.name) for candidate in card.candidates]
        values, errors = [found.value for found in scores], [found.se for found in scores]
        return {"label": heading(objective), "limit": objective.limit, "values": values, "errors": errors}

    rows = [
        [candidate, *(text(candidate, objective) for objective in card.objectives), standing(card, candidate)]
        for candidate in card.candidates
    ]
    caption = [card.finding(), basis(card), VERDICT_KEY, *([CHANGE_KEY] if differences else [])]
    return Exhibit(
        SCORECARD,
        f"Scorecard: differences from {card.baseline}" if differences else "Scorecard",
        " ".join(filter(None, caption)),
        ["Candidate", *map(heading, card.objectives), "Standing"],
        rows,
        [*filter(None, [card.unequal_risk()]), *card.warnings],
        inputs_of(card),
        {"candidates": card.candidates, "live": card.live, "x": axis(across), "y": axis(up)},
    )


def models_exhibit(card: Scorecard, objective: str) -> Exhibit:
    """One objective under each model, with the weighted figure last if there are several."""
    about = card.objective(objective)
    listed: list[tuple[str, str, str | None]] = [
        (model.name, weight_text(card, model), model.name) for model in card.models
    ]
    if len(listed) > 1:
        listed.append((WEIGHTED, "", None))
    scores = [[card.score(candidate, objective, model) for candidate in card.candidates] for _, _, model in listed]
    rows = [
        [title, weight, *(with_error(about, found) for found in row)]
        for (title, weight, _), row in zip(listed, scores, strict=True)
    ]
    data = {
        "candidates": card.candidates,
        "live": card.live,
        "models": [f"{title} ({weight})" if weight else title for title, weight, _ in listed],
        "label": heading(about),
        "limit": about.limit,
        "values": [[found.value for found in row] for row in scores],
    }
    caption = f"{about.label}. {basis(card)} A test has no weight. {VERDICT_KEY if about.limit is not None else ''}"
    header, inputs = ["Model", "Weight", *card.candidates], inputs_of(card, objective=objective)
    return Exhibit(ACROSS_MODELS, f"{about.name}, by model", caption.strip(), header, rows, card.warnings, inputs, data)


def by_year_exhibit(card: Scorecard, objective: str = "") -> Exhibit:
    """The weighted chance in each year that an objective's condition holds, by default that of the first limit."""
    about = card.objective(objective) if objective else card.held
    chances = [card.by_year(candidate, about.name) for candidate in card.candidates]
    years = sorted({year for by_year in chances for year in by_year})
    require(bool(years), f"'{about.name}' is undefined in every year")
    values = [[by_year[year].value if year in by_year else None for by_year in chances] for year in years]
    probability = statistic("risk_sardine")  # every chance is written as this one is
    rows = [
        [year, *(number_text(probability, value) for value in row)] for year, row in zip(years, values, strict=True)
    ]

    # A limit on the chance of "at least once", or on a wait, isn't on the scale of one year's chance.
    question = about.question
    is_yearly = question.summary in ("share", "worst-year") if question else not about.figure.endswith("_ever")
    what = f"The chance that {question.condition}" if question else f"The yearly chance behind ‘{about.label}’"
    data = {
        "candidates": card.candidates,
        "live": card.live,
        "years": years,
        "values": values,
        "limit": about.limit if is_yearly else None,
    }
    header, inputs = ["Year", *card.candidates], inputs_of(card, objective=about.name)
    caption = f"{what}, year by year. {basis(card)}"
    return Exhibit(CHANCE_BY_YEAR, f"{about.name}, by year", caption, header, rows, card.warnings, inputs, data)


def reference_lines(limit: float | None) -> list[float]:
    """A chart's lines for a limit, if there is one."""
    return [] if limit is None else [limit]


def _keys_of(exhibit: Exhibit) -> list[Key]:
    return row_keys(exhibit.data["candidates"], exhibit.data.get("live"))


def _dashes(chart: Chart) -> str:
    return " A limit is dashed." if chart.levels or chart.limits else ""


def _scorecard_figure(exhibit: Exhibit) -> Figure:
    across, up = exhibit.data["x"], exhibit.data["y"]
    xs, ys = np.array(across["values"], float), np.array(up["values"], float)
    x_reach, y_reach = (CLEAR * np.nan_to_num(np.array(axis["errors"], float)) for axis in (across, up))
    bars, points = [], []
    for row, key in enumerate(_keys_of(exhibit)):
        x, y, thin = xs[row], ys[row], Key(key.name, key.colour, scale=0.5, listed=False)
        bars.append(Mark("line", [x - x_reach[row], x + x_reach[row]], [y, y], thin))
        bars.append(Mark("line", [x, x], [y - y_reach[row], y + y_reach[row]], thin))
        tips = {"Candidate": [key.name], across["label"]: [f"{x:.4g}"], up["label"]: [f"{y:.4g}"]}
        points.append(Mark("points", [x], [y], key, tips=tips, rows=[row]))
    levels, limits = reference_lines(up["limit"]), reference_lines(across["limit"])
    chart = Chart("", across["label"], up["label"], [*bars, *points], levels, limits, from_zero=False)
    return Figure(f"Each candidate on two objectives, with bars of two standard errors.{_dashes(chart)}", [chart])


def _models_figure(exhibit: Exhibit) -> Figure:
    data, marks = exhibit.data, []
    models, label = data["models"], data["label"]
    for key, values in zip(_keys_of(exhibit), np.array(data["values"], float).T, strict=True):
        tips = {"Candidate": [key.name] * len(models), "Model": models, label: [f"{value:.4g}" for value in values]}
        marks.append(Mark("points", values, range(len(models)), key, tips=tips))
    chart = Chart("", label, "", marks, limits=reference_lines(data["limit"]), from_zero=False, y_categories=models)
    return Figure(f"{exhibit.title}.{_dashes(chart)}", [chart])


def _by_year_figure(exhibit: Exhibit) -> Figure:
    data = exhibit.data
    series = zip(_keys_of(exhibit), np.array(data["values"], float).T, strict=True)
    shape: Any = "line" if len(data["years"]) > 1 else "points"
    marks = [Mark(shape, data["years"], values, key) for key, values in series]
    years = data["years"][0], max(data["years"][-1], data["years"][0] + 1)
    chart = Chart(exhibit.title, YEAR, "Chance", marks, reference_lines(data["limit"]), x_span=years)
    return Figure(exhibit.caption, [chart])


def require_names(data: dict[str, Any], key: str) -> int:
    """Refuse an exhibit's ``data`` unless it lists names under a key, and return how many."""
    require(list_of(data.get(key), str) and bool(data[key]), f"`data.{key}` must list names")
    return len(data[key])


def require_numbers(data: Any, keys: Sequence[str], shape: tuple[int, ...]) -> None:
    """Refuse an exhibit's ``data`` unless it has numbers or nulls of some shape under each key."""
    for key in keys:
        fits = isinstance(data, dict) and key in data and has_shape(data[key], shape, _NUMBER)
        require(fits, f"`{key}` in `data` must hold {' × '.join(map(str, shape)) or 'one of the'} numbers")


def require_axis(data: Any) -> None:
    """Refuse an exhibit's ``data`` unless it has an objective's ``label`` and ``limit``."""
    require_numbers(data, ["limit"], ())
    require(isinstance(data.get("label"), str), "`label` in `data` must be text")


def _require_rows(data: dict[str, Any]) -> int:
    require(isinstance(data.get("live", ""), str), "`live` in `data` must be text")
    return require_names(data, "candidates")


def _check_scorecard(data: dict[str, Any]) -> None:
    count = _require_rows(data)
    for axis in (data.get("x"), data.get("y")):
        require_axis(axis)
        require_numbers(axis, ["values", "errors"], (count,))


def _check_models(data: dict[str, Any]) -> None:
    require_axis(data)
    require_numbers(data, ["values"], (require_names(data, "models"), _require_rows(data)))


def _check_by_year(data: dict[str, Any]) -> None:
    years = data.get("years", [])
    require(list_of(years, int) and bool(years) and has_shape(years, (len(years),)), "`data.years` must list years")
    require_numbers(data, ["limit"], ())
    require_numbers(data, ["values"], (len(years), _require_rows(data)))


SCORECARD = declare_kind("scorecard", _scorecard_figure, _check_scorecard)
ACROSS_MODELS = declare_kind("across-models", _models_figure, _check_models)
CHANCE_BY_YEAR = declare_kind("chance-by-year", _by_year_figure, _check_by_year)
