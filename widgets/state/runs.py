"""Projecting what a browser tab asks for. All of it is slow, and none of it touches the page."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

from omp.analysis.fans import EVERY_SERIES, fan
from omp.analysis.flag_context import FlagContext, flag_context
from omp.analysis.holding import SYMBOLS, Holding, hold_limits
from omp.analysis.tuning import ALPHA, BETA
from omp.base.arrays import Array
from omp.base.progress import Progress
from omp.meeting.meeting import Meeting
from omp.meeting.terms import Terms
from omp.projection.record import Results
from omp.scenario.scenario import Scenario
from omp.stats.table import Statistics, statistics

from .readings import Readings, asked_figures

_MANY_SIMS = 5000  # with more, sorting them for a page of fans would hold up the event loop
_NO_TERMS = Terms()
_RISK_WORDS = {BETA: "Risk", ALPHA: "Anchovy risk"}


@dataclass(frozen=True, eq=False)
class Run:
    """A scenario and what came of it."""

    scenario: Scenario
    results: Results
    statistics: Statistics
    readings: Readings
    flag: FlagContext | None = None
    """What the red flag's threshold stands for, if there is a red flag."""
    held: tuple[str, ...] = ()
    """The keys that are still held at their limits."""
    trouble: str = ""
    """Why a risk couldn't be held."""
    slopes: Mapping[str, float] = field(default_factory=dict)
    """Of risk against each key that was tuned. The next tuning starts from them."""
    _fans: dict[str, dict[str, Array]] = field(default_factory=dict)

    def fan(self, name: str) -> dict[str, Array]:
        """A series' fan. Those of a large run are ready beforehand."""
        if name not in self._fans:
            self._fans[name] = fan(self.results, name)
        return self._fans[name]


def _summarised(scenario: Scenario, results: Results, terms: Terms) -> Run:
    flag = flag_context(scenario, results) if scenario.applies("rule.preventative.threshold") else None
    is_large = scenario.sims > _MANY_SIMS
    readings = Readings.of(results, asked_figures(terms), every_view=is_large)
    run = Run(scenario, results, statistics(results), readings, flag)
    if is_large:
        for name in EVERY_SERIES:
            run.fan(name)
    return run


def project(
    scenario: Scenario,
    held: Collection[str] = (),
    exact: bool = False,
    slopes: Mapping[str, float] | None = None,
    progress: Progress | None = None,
    terms: Terms = _NO_TERMS,
) -> Run:
    """The ``held`` keys, of β and α, are tuned to their limits on the terms' weighted models.

    With ``exact`` they stay as they are, and are held no longer unless they are at those limits. The results are
    always those of the scenario's own model.
    """
    if exact:
        holding = Holding.of(scenario, terms, held)
        held = [key for key in held if key not in holding.objectives or holding.is_at_limit(key, progress)]
    else:
        holding = hold_limits(scenario, terms, held, slopes, progress)
    unheld = {
        key: f"{_RISK_WORDS[key]} isn't held, and {SYMBOLS[key]} stays at {scenario.get(key):g}."
        for key in holding.troubles
    }
    troubles = [
        f"{unheld[key]} {reason} To set {SYMBOLS[key]} yourself, untick the box that holds it."
        for key, reason in holding.troubles.items()
    ]
    results = holding.results(progress)
    results.warnings += [note for note in (*holding.warnings, *unheld.values()) if note not in results.warnings]
    run = _summarised(holding.scenario, results, terms)
    return replace(run, held=tuple(held), trouble=" ".join(troubles), slopes=holding.slopes)


def project_meeting(meeting: Meeting, progress: Progress | None = None) -> tuple[Meeting, Run]:
    """A meeting and the run of its current scenario, once every candidate's model is known to open."""
    for candidate in meeting.candidates:
        candidate.model.operating()
    run = project(meeting.scenario, meeting.held_keys, exact=True, progress=progress, terms=meeting.terms)
    return meeting.with_scenario(run.scenario).holding(run.held), run
