"""What the commands do, for notebooks and scripts. Each function returns a labelled xarray or pandas object.

``settings`` are scenario keys to change, as ``--set`` does, ``sims`` and ``seed`` among them.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from omp.base.errors import InputError
from omp.scenario.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

Source = str | Path | Scenario


def score(
    scenarios: Source | Iterable[Source],
    terms: str | Path | None = None,
    *,
    baseline: str | None = None,
    equal_risk: bool = False,
    sims: int | None = None,
    seed: int | None = None,
    settings: Mapping[str, Any] | None = None,
) -> "xr.Dataset":
    """Candidates against objectives, over ``candidate``, ``model`` and ``objective``, as ``omp score`` gives them.

    ``value`` and ``se`` are the weighted figures, and ``model_value`` and ``model_se`` each model's own.
    ``terms`` is a file, or the name of bundled ones.
    """
    from omp.analysis import scorecard
    from omp.analysis.cells import CellCache
    from omp.analysis.weighted_tuning import with_equal_risk
    from omp.meeting.gathering import gather, on_terms

    changes = _changes(sims, seed, settings)
    gathered = on_terms(gather(_listed(scenarios), changes, baseline), _checked_terms(terms), changes)
    cache = CellCache()  # its own, since a notebook's rule may read a variable that has since changed
    meeting = with_equal_risk(gathered.meeting, cache=cache) if equal_risk else gathered.meeting
    dataset = scorecard.score(meeting, cache=cache).to_dataset()
    return dataset.assign_attrs(warnings=json.dumps([*gathered.notes, *json.loads(dataset.attrs["warnings"])]))


def tune(
    scenario: Source,
    terms: str | Path | None = None,
    *,
    risk: float | None = None,
    statistic: str | None = None,
    target: float | None = None,
    key: str = "rule.beta",
    between: tuple[float, float] | None = None,
    hold: str | None = None,
    sims: int | None = None,
    seed: int | None = None,
    settings: Mapping[str, Any] | None = None,
) -> "pd.Series":
    """The ``value`` of ``key`` that meets a target, as ``omp tune`` finds it, and the tuned ``scenario``.

    With ``terms``, the target is their first limit, on their weighted models. ``hold="anchovy"`` tunes α to the
    anchovy risk limit, and ``hold="both"`` β and α to both limits. ``held`` then lists each key and what it achieved.
    """
    import pandas as pd

    from omp.analysis import tuning
    from omp.analysis.cells import CellCache
    from omp.analysis.holding import hold_or_refuse
    from omp.analysis.weighted_tuning import objective_to_tune, tune_on_terms
    from omp.meeting.gathering import gather, on_terms
    from omp.meeting.terms import Terms
    from omp.scenario.naming import described

    if hold is not None and (
        key != tuning.BETA or any(given is not None for given in (risk, statistic, target, between))
    ):
        raise InputError("hold chooses its own targets, so it can't go with risk, statistic, target, key or between.")
    if risk is not None:
        if statistic is not None or target is not None:
            raise InputError("Give either risk, or statistic and target, not both.")
        statistic, target = "risk_sardine", risk
    changes = _changes(sims, seed, settings)
    gathered = gather(_listed(scenario), changes)
    if len(gathered.meeting.candidates) > 1:
        raise InputError("Tune one scenario at a time, or use omp.score(scenarios, equal_risk=True).")
    if terms is not None:
        gathered = on_terms(gathered, _checked_terms(terms), changes)
    (start,), chosen = gathered.meeting.candidates, Terms() if terms is None else gathered.meeting.terms
    if hold is not None:
        holding = hold_or_refuse(start, chosen, hold, CellCache())
        held, tuned = holding.outcomes(), described(holding.scenario, [start])
        of_model = holding.results().warnings if terms is None else []
        warnings = list(dict.fromkeys([*gathered.notes, *of_model, *holding.warnings]))
        return pd.Series(held[0] | {"held": held, "scenario": tuned, "warnings": warnings}, name=tuned.name)
    found: tuning.Tuning[Any]
    if terms is None:
        found = tuning.tune(start, target, key, statistic, between)
        warnings = found.results.warnings
    else:
        objective = objective_to_tune(start, chosen, statistic, target)
        found = tune_on_terms(start, chosen, objective, key, between, cache=CellCache())
        warnings = [*gathered.notes, *found.warnings]
    tuned = described(found.scenario, [start])
    details = {name: getattr(found, name) for name in ("key", "value", "statistic", "target", "achieved")}
    return pd.Series(details | {"scenario": tuned, "warnings": warnings}, name=tuned.name)


def search(
    scenarios: Source | Iterable[Source],
    terms: str | Path | None = None,
    free: Mapping[str, tuple[float, float] | None] | None = None,
    *,
    seek: str | None = None,
    tries: int | None = None,
    sims: int | None = None,
    seed: int | None = None,
    settings: Mapping[str, Any] | None = None,
) -> "xr.Dataset":
    """The ``best`` settings within every limit, as ``omp search`` finds them, and all that was tried over ``trial``.

    ``free`` gives the range of each of the first scenario's settings that may move, or None for its slider's.
    ``value`` has the winner's figures, and ``confirmed`` those on fresh futures. With no winner they are NaN.
    """
    from omp.analysis.best_rule import searching
    from omp.analysis.best_rule.document import search_dataset
    from omp.analysis.best_rule.free import free_setting
    from omp.analysis.best_rule.problem import Problem
    from omp.analysis.cells import CellCache
    from omp.meeting.gathering import gather, on_terms

    if not isinstance(free, Mapping) or not all(isinstance(key, str) for key in free):
        raise InputError('`free` gives each setting its range, as in {"rule.beta": (0.05, 0.3)}.')
    changes = _changes(sims, seed, settings)
    gathered = on_terms(gather(_listed(scenarios), changes), _checked_terms(terms), changes)
    freed = [free_setting(gathered.meeting.scenario, key, ends) for key, ends in free.items()]
    dataset = search_dataset(searching.search(Problem(gathered.meeting, freed, seek), tries, cache=CellCache()))
    return dataset.assign_attrs(warnings=json.dumps([*gathered.notes, *json.loads(dataset.attrs["warnings"])]))


def compare(
    scenarios: Source | Iterable[Source],
    statistics: Iterable[str] | str | None = None,
    *,
    baseline: str | None = None,
    equal_risk: bool = False,
    risk: float | None = None,
    sims: int | None = None,
    seed: int | None = None,
    settings: Mapping[str, Any] | None = None,
) -> "pd.DataFrame":
    """Scenarios side by side, each on its own model: a column each, and a row for each statistic and field.

    The fields ``difference`` and ``difference_se`` are from the baseline. ``statistics`` is as in ``omp.statistics``.
    """
    import pandas as pd

    from omp.analysis import compare as comparing
    from omp.meeting.gathering import gather
    from omp.stats.table import STATISTICS

    gathered = gather(_listed(scenarios), _changes(sims, seed, settings), baseline)
    meeting, candidates = gathered.meeting, gathered.meeting.candidates
    if equal_risk or risk is not None:
        candidates = tuple(comparing.at_equal_risk(candidates, meeting.candidate(meeting.baseline or ""), risk))
    if isinstance(statistics, str):
        statistics = STATISTICS if statistics == "all" else [statistics]
    comparison = comparing.compare(candidates, meeting.baseline, statistics)
    rows = comparison.figure_rows()
    index = pd.MultiIndex.from_tuples([row[:2] for row in rows], names=["statistic", "field"])
    frame = pd.DataFrame([row[3:] for row in rows], index, pd.Index(meeting.names, name="candidate"), dtype=float)
    frame.attrs = {
        "baseline": meeting.baseline,
        "settings": comparing.differing_settings(candidates),
        "warnings": [*comparison.warnings, *gathered.notes],
    }
    return frame


def report(
    scenarios: Source | Iterable[Source],
    output: str | Path | None = None,
    terms: str | Path | None = None,
    *,
    title: str | None = None,
    author: str | None = None,
    date: str | None = None,
    notes: str | None = None,
    findings: str | None = None,
    sections: Iterable[str] | str | None = None,
    statistics: Iterable[str] | str | None = None,
    appendix: bool | None = None,
    baseline: str | None = None,
    vary: Mapping[str, Iterable[Any]] | None = None,
    hold_risk: bool = False,
    sims: int | None = None,
    seed: int | None = None,
    settings: Mapping[str, Any] | None = None,
) -> "pd.DataFrame":
    """Make the report that ``omp report`` does, and save it as ``output``. ``vary`` gives each slider its values.

    The result is page one's scorecard, a row for each candidate, which a notebook displays as the whole report.
    Its ``attrs`` hold the ``findings``, the ``warnings``, any ``remarks`` for its maker, and the ``html``.
    """
    from omp.files.atomic import write_text
    from omp.reporting.exports.writers import output_path
    from omp.reporting.frame import report_frame
    from omp.reporting.request import Request, axes_of, prepare
    from omp.reporting.sources import open_sources

    sources = [source if isinstance(source, Scenario) else str(source) for source in _listed(scenarios)]
    if not sources:
        raise InputError("Name at least one scenario.")
    if output is not None and not isinstance(output, str | Path):
        raise InputError("`output` is the report's file. Give several candidates as one list.")
    if hold_risk and not vary:
        raise InputError("`hold_risk` needs `vary`.")
    file = None if output is None else output_path(output, (".html", ".htm"))
    details = {"title": title, "author": author, "date": date, "notes": notes}
    request = Request(
        details, baseline, _names(sections), _names(statistics), appendix, findings, axes_of(vary), hold_risk
    )
    changes = _changes(sims, seed, settings)
    opened = open_sources(sources, changes, None if _checked_terms(terms) is None else str(terms))
    prepared = prepare(opened, changes, request)

    from omp_widgets.report import build_report

    made = build_report(prepared.meeting, prepared.grid, prepared.notes)
    if file:
        write_text(file, made.html)
    return report_frame(made.findings, made.html, made.warnings, prepared.remarks)


def _listed(scenarios: Any) -> Sequence[Source]:
    listed = list(scenarios) if isinstance(scenarios, Iterable) and not isinstance(scenarios, str) else [scenarios]
    for source in listed:
        if not isinstance(source, str | Path | Scenario):
            raise InputError(f"A candidate is a Scenario, a preset's name or a file, not a {type(source).__name__}.")
    return listed


def _names(given: Any) -> list[Any] | None:
    if given is None:
        return None
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def _checked_terms(terms: Any) -> str | Path | None:
    if terms is not None and not isinstance(terms, str | Path):
        raise InputError("`terms` is a file, or the name of bundled terms. Give several candidates as one list.")
    return terms


def _changes(sims: int | None, seed: int | None, settings: Mapping[str, Any] | None) -> dict[str, Any]:
    given = {"sims": sims, "seed": seed}
    return dict(settings or {}) | {key: value for key, value in given.items() if value is not None}


def update(
    model: str | Path,
    table: "str | Path | pd.DataFrame",
    output: str | Path | None = None,
    *,
    catch_from_tac: bool = False,
    particles: int | None = None,
    sims: int | None = None,
    seed: int | None = None,
    settings: Mapping[str, Any] | None = None,
) -> "xr.Dataset":
    """Bring an operating model up to the table's last November, as ``omp update`` does, and save it as ``output``.

    ``biomass`` runs over ``stock`` and ``statistic``, and each survey's ``percentile`` over ``year`` and ``series``.
    """
    from omp.updating.request import update_files
    from omp.updating.update import PARTICLES

    changes = _changes(sims, seed, settings)
    particles = PARTICLES if particles is None else particles
    return update_files(model, table, output, changes, catch_from_tac, particles).to_dataset()


def catch_limits(
    scenario: Source,
    data: "str | Path | pd.DataFrame | None" = None,
    year: int | None = None,
    *,
    settings: Mapping[str, Any] | None = None,
    **inputs: Any,
) -> "pd.DataFrame":
    """One year's limits, as ``omp tac`` gives them: a row for each limit, and the columns ``initial`` and ``final``.

    ``data`` is the observations table. ``inputs`` are named as the command's options are, as in
    ``sardine_biomass=363.2``, and replace the table's. ``attrs`` holds the rest of the command's JSON.
    """
    import pandas as pd

    from omp.advice.limits import calculation
    from omp.advice.limits.from_table import limits_from_table
    from omp.advice.limits.history import OLDER
    from omp.advice.limits.inputs import INPUTS, YearInputs
    from omp.advice.table_edits import named_table
    from omp.base.errors import suggestion
    from omp.base.settings import checked
    from omp.meeting.gathering import gather

    candidates = gather(_listed(scenario), _changes(None, None, settings)).meeting.candidates
    if len(candidates) > 1:
        raise InputError("Give one scenario at a time.")
    older = {name: inputs.pop(name) for name in OLDER if name in inputs}
    for name in inputs.keys() - set(INPUTS):
        raise InputError(f"'{name}' is not an input.{suggestion(name, [*INPUTS, *OLDER])}")
    inputs["year"] = year
    typed = YearInputs(**{name: checked(YearInputs.param[name], name, value) for name, value in inputs.items()})
    if data is None:
        limits = calculation.catch_limits(candidates[0], typed, naming=str, older=older)
    else:
        limits = limits_from_table(candidates[0], named_table(data), typed.given(), older, str)
    document = limits.document()
    stages = {stage: document.pop(stage) or {} for stage in ("initial", "final")}
    frame = pd.DataFrame(stages, pd.Index(list(limits.initial), name="limit"), dtype=float)
    frame.attrs.update(document.items())
    return frame
