"""Projecting what a browser tab asks for. All of it is slow, and none of it touches the page."""

from dataclasses import dataclass, field, replace

from omp.analysis.fans import SERIES, fan
from omp.analysis.flag_context import FlagContext, flag_context
from omp.analysis.tuning import BETA, UnreachableError, is_at_limit, tune
from omp.analysis.weighted_tuning import is_held, tune_on_terms
from omp.base.arrays import Array
from omp.base.progress import Progress
from omp.meeting.meeting import Meeting
from omp.meeting.terms import Terms
from omp.projection.loop import simulate
from omp.projection.record import Results
from omp.scenario.scenario import Scenario
from omp.stats.table import Statistics, statistics

from .readings import Readings, asked_figures

_MANY_SIMS = 5000  # with more, sorting them for a page of fans would hold up the event loop
_NO_TERMS = Terms()


@dataclass(frozen=True, eq=False)
class Run:
    """A scenario and what came of it."""

    scenario: Scenario
    results: Results
    statistics: Statistics
    readings: Readings
    flag: FlagContext | None = None
    """What the red flag's threshold stands for, if there is a red flag."""
    held: bool = False
    """Hold risk is still on."""
    trouble: str = ""
    """Why risk couldn't be held."""
    slope: float | None = None
    """Of risk against β, if β was tuned. The next tuning starts from it."""
    _fans: dict[str, dict[str, Array]] = field(default_factory=dict)

    def fan(self, name: str) -> dict[str, Array]:
        """A series' fan. Those of a large run are ready beforehand."""
        if name not in self._fans:
            self._fans[name] = fan(self.results, name)
        return self._fans[name]


def _summarised(scenario: Scenario, results: Results, terms: Terms) -> Run:
    flag = flag_context(scenario, results) if scenario.applies("rule.preventative.threshold") else None
    run = Run(scenario, results, statistics(results), Readings.of(results, asked_figures(terms)), flag)
    if scenario.sims > _MANY_SIMS:
        for name in SERIES:
            run.fan(name)
    return run


def project(
    scenario: Scenario,
    hold: bool = False,
    exact: bool = False,
    slope: float | None = None,
    progress: Progress | None = None,
    terms: Terms = _NO_TERMS,
) -> Run:
    """With ``hold``, β is tuned to the terms' first limit, on their weighted models.

    With ``exact`` too, β stays, and may or may not hold it. The results are always those of the scenario's own model.
    """
    trouble, tunable = "", hold and scenario.applies(BETA)
    is_plain = not terms.models and terms.held_objective(scenario) == _NO_TERMS.held_objective(scenario)
    if tunable and not exact:
        try:
            if is_plain:  # the tuning's last projection is then the one to show
                plain = tune(scenario, slope=slope, progress=progress)
                tuned, slope, results = plain.scenario, plain.slope, plain.results
            else:
                weighted = tune_on_terms(scenario, terms, slope=slope, progress=progress)
                tuned, slope = weighted.scenario, weighted.slope
                results = simulate(tuned, progress=progress)
                results.warnings += [note for note in weighted.warnings if note not in results.warnings]
        except UnreachableError as error:
            trouble = f"Risk isn't held, and β stays at {scenario.rule.beta:g}. {error}"
        else:
            return replace(_summarised(tuned, results, terms), held=True, slope=slope)
    results = simulate(scenario, progress=progress)
    if trouble:
        results.warnings.append(trouble)
    if tunable and exact:
        hold = is_at_limit(scenario, results) if is_plain else is_held(scenario, terms, progress)
    return replace(_summarised(scenario, results, terms), held=hold, trouble=trouble)


def project_meeting(meeting: Meeting, progress: Progress | None = None) -> tuple[Meeting, Run]:
    """A meeting and the run of its current scenario, once every candidate's model is known to open."""
    for candidate in meeting.candidates:
        candidate.model.operating()
    run = project(meeting.scenario, meeting.hold_risk, exact=True, progress=progress, terms=meeting.terms)
    return replace(meeting, scenario=run.scenario, hold_risk=run.held), run
