"""The closed loop: surveys set limits, the fleet fishes, the stocks respond, and the surveys look again."""

from typing import TYPE_CHECKING

from omp.base.limits import MAX_SIM_YEARS, require_within
from omp.base.progress import Progress
from omp.model.nature import Nature, prepared
from omp.model.noise import BLOCK
from omp.model.operating import OperatingModel
from omp.model.season import Season
from omp.model.settings import Fleet
from omp.model.stocks import next_november, november_survey, starting_stocks
from omp.projection.record import BlockRecord, Record
from omp.rules.logbook import first_observations, next_observations
from omp.rules.procedure import Decision
from omp.rules.settings import Rule
from omp.rules.working import NO_WORKING, Notes, Step, Working
from omp.scenario.scenario import Scenario

if TYPE_CHECKING:
    import xarray as xr


def _run_block(rule: Rule, fleet: Fleet, nature: Nature, record: BlockRecord, working: Working = NO_WORKING) -> None:
    stocks = starting_stocks(nature)
    survey = november_survey(nature, 0, stocks)
    record.start(stocks, survey)
    tacs = nature.draws["previous_sardine_tac"], nature.draws["previous_anchovy_tac"]
    seen = first_observations(int(nature.years[1]), survey, *tacs, working)

    for t in range(1, len(nature.years)):
        known = nature.known[t]
        decision = Decision(rule, seen)
        initial = known.override(decision.initial, final=False)
        season = Season(nature, fleet, rule.bycatch, t, stocks, initial)
        recruits, june = season.recruit_survey()
        final = known.override(decision.revise(june), final=True)
        catches = season.finish(final)
        stocks = next_november(nature, t, stocks, catches.sardine_left, catches.anchovy_left)
        survey = november_survey(nature, t, stocks)
        record.year(t, initial, final, recruits, catches, stocks, survey)
        seen = next_observations(seen, final, catches.directed, survey)


def simulate(scenario: Scenario, model: OperatingModel | None = None, progress: Progress | None = None) -> Record:
    """A projection as plain arrays. ``model`` stands in for the one that the scenario names.

    ``progress`` is called with the share done after each block, and may raise to stop the run.
    """
    require_within(scenario.sims * scenario.model.years, MAX_SIM_YEARS, "simulations × years")
    model = model or scenario.model.operating()
    record = Record(scenario, model.info)
    rule, fleet = scenario.rule.snapshot(), scenario.model.fleet.snapshot()
    for block, start in enumerate(range(0, scenario.sims, BLOCK)):
        stop = min(start + BLOCK, scenario.sims)
        nature = prepared(model, scenario.model, scenario.seed, block, stop - start)
        _run_block(rule, fleet, nature, record.block(nature, slice(start, stop)))
        if progress:
            progress(stop / scenario.sims)
    return record


def project(scenario: Scenario) -> "xr.Dataset":
    """Project a scenario. The Dataset runs over sim, year, component and age, and holds the scenario itself."""
    return simulate(scenario).to_dataset()


def trace(scenario: Scenario, sim: int) -> list[Step]:
    """The rule's working in every year of one simulation. Limits that the model already knows have no steps."""
    model, (block, index) = scenario.model.operating(), divmod(sim, BLOCK)
    nature = prepared(model, scenario.model, scenario.seed, block, index + 1)
    notes = Notes(index)
    scratch = Record(scenario.changed({"sims": index + 1}), model.info)
    _run_block(scenario.rule, scenario.model.fleet, nature, scratch.block(nature, slice(None)), notes)

    def simulated(step: Step) -> bool:
        known = nature.known[step.year - model.info.start_year]
        return (known.anchovy_tac if "anchovy" in step.limit else known.sardine_tac) is None

    return [step for step in notes.steps if simulated(step)]
