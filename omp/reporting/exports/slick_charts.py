"""What goes in each of Slick's six charts, with words that say exactly what each number is."""

import string
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from omp.analysis.fans import SERIES
from omp.analysis.scorecard import Scorecard
from omp.base.arrays import Array
from omp.base.palette import BLUE
from omp.meeting.objectives import Objective
from omp.reporting.exports.rds import character
from omp.reporting.exports.slick_futures import SERIES_SHOWN, SlickFutures, has_a_box
from omp.stats.table import statistic

_FEWEST_SPOKES, _MOST_SPOKES = 3, len(string.ascii_uppercase)  # Slick gives each spoke a letter


@dataclass(frozen=True)
class Indicator:
    """Slick shows the ``code`` on most charts, the ``label`` on some, and all three in its tables."""

    code: str
    label: str
    description: str


@dataclass(frozen=True)
class SlickChart:
    """One chart. With no indicators it is empty, and Slick doesn't offer it."""

    indicators: list[Indicator]
    values: Array
    slots: dict[str, Any] = field(default_factory=dict)
    """Those that only this kind of chart has."""
    notes: list[str] = field(default_factory=list)
    """What it had to leave out."""


def slick_charts(card: Scorecard, futures: SlickFutures) -> dict[str, SlickChart]:
    """Every chart, by the name of its class."""
    figures = {objective: _figures(card, objective) for objective in card.objectives}
    defined = {objective: values for objective, values in figures.items() if not np.isnan(values).any()}
    return {
        "Boxplot": _boxplot(card, futures),
        "Kobe": _kobe(card, futures),
        "Quilt": _quilt(defined, [objective for objective in figures if objective not in defined]),
        "Spider": _spider(defined),
        "Timeseries": _timeseries(futures),
        "Tradeoff": _tradeoff(defined),
    }


def _figures(card: Scorecard, objective: Objective) -> Array:
    """The scorecard's own figures (model, candidate), with NaN for one that is undefined or never reached."""
    rows = [
        [card.estimate(candidate, objective.name, model.name).finite for candidate in card.candidates]
        for model in card.models
    ]
    return np.array(rows, float)


def _side_by_side(columns: list[Array]) -> Array:
    return np.stack(columns, axis=-1) if columns else np.empty(0)


def _names(objectives: list[Objective]) -> str:
    return ", ".join(f"‘{objective.name}’" for objective in objectives)


def with_aim(objective: Objective) -> str:
    """An objective's name with its unit and aim, such as "Mean catch (thousand t, higher is better)"."""
    details = ", ".join(filter(None, [objective.statistic.unit, objective.aim]))
    return f"{objective.name} ({details})" if details else objective.name


def _as_scored(objective: Objective) -> Indicator:
    description = (
        f"{objective.statistic.definition} It is the scorecard's figure for each model, from every simulation."
    )
    return Indicator(with_aim(objective), objective.label, description)


def _quilt(figures: dict[Objective, Array], undefined: list[Objective]) -> SlickChart:
    notes = []
    if undefined:
        notes.append(
            f"Quilt, Spider and Tradeoff leave out {_names(undefined)}. Some candidate has no figure on some model, "
            "and Slick would skip that model in its average, or fail."
        )
    from_the_values = np.full(max(len(figures), 1), np.nan)
    slots = {"Color": character([BLUE, "white"]), "MinValue": from_the_values, "MaxValue": from_the_values}
    return SlickChart(list(map(_as_scored, figures)), _side_by_side(list(figures.values())), slots, notes)


def _tradeoff(figures: dict[Objective, Array]) -> SlickChart:
    if len(figures) < 2:
        return SlickChart([], np.empty(0), notes=["Tradeoff is empty, since it needs two objectives."])
    # Slick starts with the first two, so those are a limit and what is to be had within it.
    limited = [objective for objective in figures if objective.limit is not None]
    goals = [objective for objective in figures if objective.goal]
    ordered = list(dict.fromkeys([*limited[:1], *goals[:1], *figures]))
    return SlickChart(list(map(_as_scored, ordered)), _side_by_side([figures[objective] for objective in ordered]))


def _spider(figures: dict[Objective, Array]) -> SlickChart:
    shown = [objective for objective in figures if objective.direction][:_MOST_SPOKES]
    if len(shown) < _FEWEST_SPOKES:
        note = "Spider is empty, since it needs three objectives that each have a limit or a goal."
        return SlickChart([], np.empty(0), notes=[note])
    notes = []
    if left_out := [objective for objective in figures if objective not in shown]:
        notes.append(f"Spider leaves out {_names(left_out)}: it takes up to 26 objectives with a limit or a goal.")
    spokes = [_spoke(objective, figures[objective]) for objective in shown]
    scores = _side_by_side([values for _, values in spokes])
    return SlickChart([indicator for indicator, _ in spokes], scores.clip(0, 1), notes=notes)


def _spoke(objective: Objective, figures: Array) -> tuple[Indicator, Array]:
    """An objective on a scale of 0 to 1, on which higher is better."""
    name, label, definition = objective.name, objective.label, objective.statistic.definition
    higher_is_better = objective.direction > 0
    if objective.statistic.is_probability:
        if higher_is_better:
            return Indicator(name, label, definition), figures
        return Indicator(f"1 − ({name})", f"1 − ({label})", f"One minus this: {definition}"), 1 - figures

    # Stretching the worst to 0 and the best to 1 would make a trifling difference fill the chart.
    best = figures.max(axis=1) if higher_is_better else figures.min(axis=1)
    largest = np.abs(figures).max(axis=1)
    shortfall = np.abs(figures - best[:, None]) / np.where(largest > 0, largest, 1)[:, None]
    description = (
        f"1 for the candidate with the {'highest' if higher_is_better else 'lowest'} figure on a model. The others "
        f"lose their distance from it, as a share of the largest figure there. The figure is: {label}."
    )
    return Indicator(
        f"{name}, score (1 = best)", f"Score against the best candidate: {label}", description
    ), 1 - shortfall


def _boxplot(card: Scorecard, futures: SlickFutures) -> SlickChart:
    indicators = []
    for name, is_yearly in zip(futures.statistics, futures.is_yearly, strict=True):
        about = statistic(name)
        unit = f" ({about.unit})" if about.unit else ""
        own = "mean over the years" if is_yearly else "value"
        description = f"{about.definition} The box is of each simulation's own {own}."
        if about.is_probability:
            own = "share of years"
            description = (
                f"{about.definition} The box is of each simulation's own share. The scorecard's figure is their mean, "
                "which the median shown can understate. Hold Quilt's figure against a limit, and not this one."
            )
        label = f"{about.label}{unit}: each simulation's {own}"
        indicators.append(Indicator(label, label, description))
    notes = []
    if left_out := [objective for objective in card.objectives if not has_a_box(objective.statistic.name)]:
        notes.append(
            f"Boxplot leaves out {_names(left_out)}, for which a simulation has only a yes or no, or no value."
        )
    return SlickChart(indicators, futures.means, {"Defaults": ["overall", "boxplot"]}, notes)


def _status(futures: SlickFutures) -> Indicator:
    label = futures.status.label
    description = (
        "In November, over the same simulation's own threshold. Below 1 counts towards sardine risk. "
        "It is a level to stay above, and not a target or B_MSY."
    )
    return Indicator(label, label, description)


def _timeseries(futures: SlickFutures) -> SlickChart:
    indicators = [_status(futures)]
    for name in SERIES_SHOWN:
        label = f"{SERIES[name].title} ({SERIES[name].unit})"
        when = "in November, age 0 included" if name.startswith("biomass") else "for the calendar year"
        indicators.append(Indicator(label, label, f"{SERIES[name].title}, {when}. It is simulated, not observed."))
    years = futures.years.astype(float)
    slots = {
        "Time": years,
        "TimeNow": years[:1],  # Slick draws the years up to this one from the first candidate alone
        "TimeLab": "Year",
        "Target": None,
        "Limit": np.array([1.0, *(np.nan for _ in SERIES_SHOWN)]),
        "RefPoints": [],
    }
    return SlickChart(indicators, futures.series, slots)


def _kobe(card: Scorecard, futures: SlickFutures) -> SlickChart:
    status = np.where(futures.counted, futures.series[:, :, :, 0], np.nan)
    pressure, harvest = _fishing_pressure(card, futures)
    shown = futures.counted.any(axis=(0, 1))
    years = futures.years[shown].astype(float)

    weighted = [index for index, model in enumerate(card.models) if model.weight]
    shared_years = futures.years[futures.counted[weighted].all(axis=(0, 1))].astype(float)
    slots = {
        "Time": years,
        "TimeLab": "Year",
        "Target": np.ones(2),
        "Limit": None,
        "Defaults": ["overall"],
        "TimeTerminal": shared_years[-1:],
    }
    return SlickChart([_status(futures), pressure], np.stack([status, harvest], axis=3)[..., shown], slots)


def _fishing_pressure(card: Scorecard, futures: SlickFutures) -> tuple[Indicator, Array]:
    """The harvest rate against the baseline's, or the first candidate's that fishes, since there is no F_MSY."""
    rate = "Directed sardine catch ÷ total sardine biomass in the November before"
    for name in dict.fromkeys([card.baseline, *card.candidates]):
        usual = np.nanmedian(futures.harvest[:, :, card.candidates.index(name)], axis=(0, 2))
        if (usual > 0).all():
            label = f"Harvest rate ÷ the median under ‘{name}’"
            description = (
                f"{rate}, over its median under ‘{name}’ on the same model. Above 1 is harder fishing than is usual "
                "under that candidate. It is not F_MSY, and doesn't mean overfishing."
            )
            return Indicator(label, label, description), futures.harvest / usual[:, None, None]
    description = f"{rate}. No candidate fishes in most years, so the line at 1 is the whole biomass, and not F_MSY."
    return Indicator("Harvest rate", "Harvest rate", description), futures.harvest
