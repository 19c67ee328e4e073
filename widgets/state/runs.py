"""Projecting what a browser tab asks for. All of it is slow, and none of it touches the page."""

from dataclasses import dataclass, field, replace

from omp.analysis.fans import SERIES, fan
from omp.analysis.flag_context import FlagContext, flag_context
from omp.analysis.tuning import BETA, UnreachableError, is_at_limit, tune
from omp.base.arrays import Array
from omp.base.progress import Progress
from omp.meeting.meeting import Meeting
from omp.projection.loop import simulate
from omp.projection.record import Results
from omp.scenario.scenario import Scenario
from omp.stats.table import Statistics, statistics

_MANY_SIMS = 5000  # with more, sorting them for a page of fans would hold up the event loop


@dataclass(frozen=True, eq=False)
class Run:
    """A scenario and what came of it."""

    scenario: Scenario
    results: Results
    statistics: Statistics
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


def _summarised(scenario: Scenario, results: Results) -> Run:
    flag = flag_context(scenario, results) if scenario.applies("rule.preventative.threshold") else None
    run = Run(scenario, results, statistics(results), flag)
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
) -> Run:
    """With ``hold``, β is tuned to the risk limit. With ``exact`` too, β stays, and may or may not hold it."""
    trouble, tunable = "", hold and scenario.applies(BETA)
    if tunable and not exact:
        try:
            tuning = tune(scenario, slope=slope, progress=progress)
        except UnreachableError as error:
            trouble = f"Risk isn't held, and β stays at {scenario.rule.beta:g}. {error}"
        else:
            return replace(_summarised(tuning.scenario, tuning.results), held=True, slope=tuning.slope)
    results = simulate(scenario, progress=progress)
    if trouble:
        results.warnings.append(trouble)
    held = is_at_limit(scenario, results) if tunable and exact else hold
    return replace(_summarised(scenario, results), held=held, trouble=trouble)


def project_meeting(meeting: Meeting, progress: Progress | None = None) -> tuple[Meeting, Run]:
    """A meeting and the run of its current scenario, once every candidate's model is known to open."""
    for candidate in meeting.candidates:
        candidate.model.operating()
    run = project(meeting.scenario, meeting.hold_risk, exact=True, progress=progress)
    return replace(meeting, scenario=run.scenario, hold_risk=run.held), run
