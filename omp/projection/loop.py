"""The closed loop: surveys set limits, the fleet fishes, the stocks respond, and the surveys look again."""

from typing import TYPE_CHECKING

from omp.base.limits import MAX_SIM_YEARS, require_within
from omp.base.progress import Progress
from omp.model.fleet import allocate
from omp.model.known import unused_facts
from omp.model.nature import Nature, prepared
from omp.model.noise import BLOCK
from omp.model.operating import OperatingModel
from omp.model.season import bycatch_with_anchovy, catch_anchovy, catch_sardine, fish_until_survey, recruit_survey
from omp.model.settings import Fleet
from omp.model.stocks import next_november, november_survey, starting_stocks
from omp.projection.history import History
from omp.projection.record import Block, Record, november_values, season_values, write_start, write_year
from omp.rules.logbook import next_observations
from omp.rules.occasion import Occasion
from omp.rules.procedure import Decision
from omp.rules.settings import Rule
from omp.rules.working import NO_WORKING, Notes, Step, Working
from omp.scenario.naming import described_name
from omp.scenario.scenario import Scenario

if TYPE_CHECKING:
    import xarray as xr


def _run_block(
    rule: Rule,
    fleet: Fleet,
    nature: Nature,
    history: History,
    occasion: Occasion,
    block: Block,
    working: Working = NO_WORKING,
) -> None:
    stocks = starting_stocks(nature)
    survey = november_survey(nature, 0, stocks)
    write_start(block, nature, november_values(nature, 0, stocks, survey))
    seen = history.first_observations(nature, survey, working, occasion)
    splits_the_tac = rule.spatial.mode == "two-area"

    for t in range(1, len(nature.years)):
        known = nature.known[t]
        settled = known.sardine_tac is not None and (known.west_share is not None or not splits_the_tac)
        decision = Decision(rule, seen, settled)
        initial = known.override(decision.initial, final=False)
        allocation = allocate(nature, fleet, rule.bycatch, t, stocks.west_biomass, initial)
        early = fish_until_survey(nature, fleet, t, stocks, initial, allocation)

        recruits, june = recruit_survey(nature, t, early)
        final = known.override(decision.revise(june), final=True)
        if final.west_tac is not None or final.sardine_tac is not initial.sardine_tac:  # it may have been revised
            allocation = allocate(nature, fleet, rule.bycatch, t, stocks.west_biomass, final)
        with_anchovy, open_share = bycatch_with_anchovy(nature, t, early, initial, final)
        sardine = catch_sardine(nature, t, stocks, final, allocation, with_anchovy)
        anchovy = catch_anchovy(nature, stocks, final, early, open_share)
        write_year(block, t, season_values(initial, final, recruits, sardine, anchovy))

        stocks = next_november(nature, t, stocks, sardine.survivors, anchovy.survivors)
        survey = november_survey(nature, t, stocks)
        write_year(block, t, november_values(nature, t, stocks, survey))
        seen = next_observations(seen, final, sardine.directed, survey)


def simulate(scenario: Scenario, model: OperatingModel | None = None, progress: Progress | None = None) -> Record:
    """A projection as plain arrays. ``model`` stands in for the one that the scenario names.

    ``progress`` is called with the share done after each block, and may raise to stop the run.
    """
    require_within(scenario.sims * scenario.model.years, MAX_SIM_YEARS, "simulations × years")
    model = model or scenario.model.operating()
    record = Record(scenario, model.info)
    if scenario.model.known_data:
        record.warnings += unused_facts(model.info, scenario.model.years)
    record.warnings += scenario.idle_warnings(model=model)
    rule, fleet = scenario.rule.snapshot(), scenario.model.fleet.snapshot()
    settings, history = scenario.model.dated(model), History(model.info, scenario.model.known_data)
    for block, start in enumerate(range(0, scenario.sims, BLOCK)):
        stop = min(start + BLOCK, scenario.sims)
        nature = prepared(model, settings, scenario.seed, block, stop - start)
        occasion = Occasion(scenario.seed, block, start)
        _run_block(rule, fleet, nature, history, occasion, record.block(slice(start, stop)))
        if progress:
            progress(stop / scenario.sims)
    return record


def project(scenario: Scenario) -> "xr.Dataset":
    """Project a scenario. The Dataset runs over sim, year, component and age, and holds the scenario itself."""
    result = simulate(scenario).to_dataset()
    result.attrs["name"] = described_name(scenario)
    return result


def trace(scenario: Scenario, sim: int) -> list[Step]:
    """The rule's working in every year of one simulation. Limits that the model already knows have no steps."""
    model = scenario.model.operating()
    block, index = divmod(sim, BLOCK)
    nature = prepared(model, scenario.model.dated(model), scenario.seed, block, index + 1)
    notes = Notes(index)
    scratch = Record(scenario.changed({"sims": index + 1}), model.info)
    history, occasion = History(model.info, scenario.model.known_data), Occasion(scenario.seed, block, block * BLOCK)
    _run_block(scenario.rule, scenario.model.fleet, nature, history, occasion, scratch.block(slice(None)), notes)

    def simulated(step: Step) -> bool:
        known = nature.known[step.year - model.info.start_year]
        return (known.anchovy_tac if "anchovy" in step.limit else known.sardine_tac) is None

    return [step for step in notes.steps if simulated(step)]
