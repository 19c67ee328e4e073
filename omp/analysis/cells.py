"""The cells of a scorecard: one candidate on one model, projected once and kept in reduced form."""

import hashlib
from collections import OrderedDict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from threading import Lock
from typing import Any

import numpy as np

from omp.base.arrays import Array
from omp.base.errors import InputError
from omp.base.limits import require_within
from omp.base.progress import Progress
from omp.meeting.terms import BASE, WeightedModel, placed
from omp.model.files.finding import model_names
from omp.model.settings import settings_from
from omp.projection.many import Projected, needed_for, record_of, simulate_many
from omp.projection.record import Record
from omp.rules.method import has_plug_in
from omp.scenario.scenario import Scenario
from omp.stats.estimates import Estimate, Reduced, pooled
from omp.stats.period import Period
from omp.stats.question_notes import question_notes
from omp.stats.questions import AskedStatistic
from omp.stats.reduction import has_yearly_chance, reduce_by_year, reduce_figure
from omp.stats.table import figure_path

MAX_KEPT_BYTES = 128_000_000
MAX_CELL_SIMS = 5_000_000
THRESHOLDS = ("risk_threshold", "biomass_threshold", "anchovy_threshold")

_ENTRY_BYTES = 1_000  # the keys and objects around an entry's arrays


class CellCache:
    """Reduced cells and their pooled figures. Past ``limit`` bytes, the least recently used are dropped."""

    def __init__(self, limit: int = MAX_KEPT_BYTES) -> None:
        self.limit, self.size = limit, 0
        self._entries: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._lock = Lock()

    def get(self, key: Hashable) -> Any:
        """What is kept under a key, or None."""
        with self._lock:
            if key not in self._entries:
                return None
            self._entries.move_to_end(key)
            return self._entries[key][0]

    def put(self, key: Hashable, value: Any) -> None:
        """Keep a dataclass."""
        size = _ENTRY_BYTES + _array_bytes(value)
        with self._lock:
            self.size += size - self._entries.pop(key, (None, 0))[1]
            self._entries[key] = value, size
            while self.size > self.limit:
                self.size -= self._entries.popitem(last=False)[1][1]


def _array_bytes(value: Any) -> int:
    if isinstance(value, np.ndarray):
        return value.nbytes
    return sum(map(_array_bytes, vars(value).values())) if hasattr(value, "__dataclass_fields__") else 0


SHARED = CellCache()
"""One for the whole process, so that the bound holds however many browser tabs are open."""


@dataclass(frozen=True)
class CellFacts:
    """What is known of a cell whatever is asked of it."""

    warnings: list[str]
    years: tuple[int, int]
    """The first and last that the statistics cover."""
    thresholds: dict[str, float]
    """Their medians over the draws."""


@dataclass(frozen=True)
class Answer:
    """What one figure needs of a cell. Where it can't be answered, both parts are None and ``notes`` says why."""

    reduced: Reduced | None
    by_year: Reduced | None
    notes: list[str]


@dataclass(frozen=True)
class ReducedCell:
    """One candidate on one model, with an answer for each figure that was asked for."""

    key: Hashable
    weight: float
    facts: CellFacts
    answers: dict[str, Answer]


def project_cells(
    scenarios: Sequence[Scenario], progress: Progress | None = None, needed: set[str] | None = None
) -> Iterator[tuple[int, Projected]]:
    """Each cell's place and projection, as it finishes. A scorecard, and tuning on its models, make them all here."""
    return simulate_many(scenarios, len(scenarios), progress, needed)


def reduced_cells(
    candidates: Sequence[Scenario],
    models: Sequence[WeightedModel],
    figures: Sequence[str],
    cache: CellCache = SHARED,
    progress: Progress | None = None,
) -> list[list[ReducedCell]]:
    """A row of cells for each candidate. Only those that the cache can't answer for are projected.

    The first cell that fails is named in the error. The others are still projected and kept.
    """
    sims = sum(candidate.sims for candidate in candidates) * len(models)
    require_within(sims, MAX_CELL_SIMS, "candidates × models × simulations")
    keys: list[list[Hashable]] = [[] for _ in candidates]
    found: dict[Hashable, tuple[CellFacts, dict[str, Answer]]] = {}
    missing: dict[Hashable, tuple[str, Scenario]] = {}
    flats = [candidate.flat() for candidate in candidates]
    for model in models:  # a model's cells run together, since they share what no rule changes
        for row, candidate, flat in zip(keys, candidates, flats, strict=True):
            settings = flat | model.changes(candidate)
            key = _key(candidate, settings)
            row.append(key)
            facts, answers = cache.get(key), {figure: cache.get((key, figure)) for figure in figures}
            if facts and all(answers.values()):
                found[key] = facts, answers
            elif key not in missing:
                place = f"'{candidate.name}' on the model '{model.name}'"
                missing[key] = place, _under(model, candidate, settings)

    wanted, failures = list(missing.items()), {}
    scenarios = [scenario for _, scenario in missing.values()]
    for index, outcome in project_cells(scenarios, progress, needed_for("cell", *figures)):
        key, (place, scenario) = wanted[index]
        try:
            with placed(place):
                facts, answers = found[key] = _reduce(scenario, record_of(outcome), figures)
        except InputError as error:
            failures[index] = error
            continue
        cache.put(key, facts)
        for figure, answer in answers.items():
            cache.put((key, figure), answer)
    if failures:
        raise failures[min(failures)]
    return [
        [ReducedCell(key, model.weight, *found[key]) for key, model in zip(row, models, strict=True)] for row in keys
    ]


def pooled_figure(cells: Sequence[ReducedCell], figure: str, cache: CellCache = SHARED) -> Estimate:
    """A figure of one cell, or of the weighted simulations of several. Robustness tests count only when alone."""
    counted = [cell for cell in cells if cell.weight or len(cells) == 1]
    weights = [cell.weight for cell in counted] if len(counted) > 1 else [1.0]
    key = (*(cell.key for cell in counted), *weights, figure, "pooled")
    if (estimate := cache.get(key)) is None:
        parts = [reduced for cell in counted if (reduced := cell.answers[figure].reduced) is not None]
        estimate = pooled(parts, weights) if len(parts) == len(counted) else Estimate(None)
        cache.put(key, estimate)
    return estimate


def _under(model: WeightedModel, candidate: Scenario, settings: dict[str, Any]) -> Scenario:
    """``model.under(candidate)``, given all its ``settings``. Its parts are shared, since copying is slow."""
    if has_plug_in(candidate.rule):  # a plug-in may remember, so each cell has its own
        return model.under(candidate)
    of_the_model = tuple(value for key, value in settings.items() if key.startswith("model."))
    return candidate.sharing_rule(settings_from(of_the_model))


def _key(candidate: Scenario, settings: dict[str, Any]) -> Hashable:
    """The same for two cells only if they give the same result. A rule's class or a model's file may be replaced."""
    telling = [item for item in settings.items() if not item[0].startswith(("name", "description", "risk."))]
    text = repr((telling, _file_stamp(settings[BASE])))
    return candidate.rule.classes(), hashlib.sha256(text.encode("utf-8", "replace")).digest()


def _file_stamp(base: str) -> tuple[int, ...]:
    if base in model_names():
        return ()
    try:
        status = Path(base).stat()
    except (OSError, ValueError):
        return ()  # the projection says why
    return status.st_ino, status.st_mtime_ns, status.st_size


def _reduce(scenario: Scenario, record: Record, figures: Sequence[str]) -> tuple[CellFacts, dict[str, Answer]]:
    period = Period(record)
    thresholds = {name: _median(record[name]) for name in THRESHOLDS}
    facts = CellFacts(list(record.warnings), (int(period.years[0]), int(period.years[-1])), thresholds)
    return facts, {figure: _answer(scenario, period, figure) for figure in figures}


def _median(values: Array) -> float:
    """As ``np.median`` gives it, at a fraction of the cost."""
    ordered = np.sort(values)
    return float(ordered[(len(ordered) - 1) // 2] + ordered[len(ordered) // 2]) / 2


def _answer(scenario: Scenario, period: Period, figure: str) -> Answer:
    found = figure_path(figure)[0]
    notes = []
    if isinstance(found, AskedStatistic):
        try:
            found.question.span(period)
        except InputError as error:
            return Answer(None, None, [str(error)])
        notes = question_notes(found.question, scenario.model)
    by_year = reduce_by_year(period, figure) if has_yearly_chance(figure) else None
    return Answer(reduce_figure(period, figure), by_year, notes)
