"""The closed loop: surveys set limits, the fleet fishes, the stocks respond, and the surveys look again."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from omp.base.arrays import Array
from omp.base.limits import MAX_SIM_YEARS, require_within
from omp.base.progress import Progress
from omp.model.fleet import allocate
from omp.model.known import unused_facts
from omp.model.nature import Nature, prepared
from omp.model.noise import BLOCK
from omp.model.operating import OperatingModel
from omp.model.season import bycatch_with_anchovy, catch_anchovy, catch_sardine, fish_until_survey, recruit_survey
from omp.model.settings import Fleet
from omp.model.stocks import latest_survey, next_november, november_survey, starting_stocks
from omp.projection.history import History
from omp.projection.managers import Managers, SeveralManagers
from omp.projection.record import Block, Record, empty_arrays, november_values, season_values, write_start, write_year
from omp.rules.occasion import Occasion
from omp.rules.settings import Bycatch
from omp.rules.working import NO_WORKING, Notes, Step, Working
from omp.scenario.naming import described_name
from omp.scenario.scenario import Scenario
from omp.scenario.timing import surveys_not_missed, surveys_out_of_step

if TYPE_CHECKING:
    import xarray as xr


def run_years(
    appoint: Callable[[Array], Managers | SeveralManagers], fleet: Fleet, bycatch: Bycatch, nature: Nature, block: Block
) -> None:
    """Run some simulations through every year. ``appoint`` gives the managers, from the starting November's survey."""
    stocks = starting_stocks(nature)
    survey = november_survey(nature, 0, stocks)
    write_start(block, nature, november_values(nature, 0, stocks, survey))
    managers = appoint(survey)

    for t in range(1, len(nature.years)):
        initial = managers.in_january(nature.known[t])
        allocation = allocate(nature, fleet, bycatch, t, stocks.west_biomass, initial)
        early = fish_until_survey(nature, fleet, t, stocks, initial, allocation)

        recruits, june = recruit_survey(nature, t, early)
        final, revised = managers.in_june(nature.known[t], june)
        if revised:
            allocation = allocate(nature, fleet, bycatch, t, stocks.west_biomass, final)
        with_anchovy, open_share = bycatch_with_anchovy(nature, t, early, initial, final)
        sardine = catch_sardine(nature, t, stocks, final, allocation, with_anchovy)
        anchovy = catch_anchovy(nature, t, stocks, final, early, open_share)
        write_year(block, t, season_values(initial, final, recruits, june.held, sardine, anchovy))

        stocks = next_november(nature, t, stocks, sardine.survivors, anchovy.survivors)
        survey = latest_survey(nature, t, stocks, survey)
        write_year(block, t, november_values(nature, t, stocks, survey))
        managers.in_november(sardine.directed, survey, nature.november_held[t])


class Run:
    """A scenario made ready for the loop. Its ``record`` has its warnings, and no arrays yet."""

    def __init__(self, scenario: Scenario, model: OperatingModel | None = None) -> None:
        require_within(scenario.sims * scenario.model.years, MAX_SIM_YEARS, "simulations × years")
        self.scenario, self.sims, self.seed = scenario, scenario.sims, scenario.seed
        self._model = model = model or scenario.model.operating()
        self.record = Record(scenario, model.info)
        if scenario.model.known_data:
            self.record.warnings += unused_facts(model.info, scenario.model.years)
        self.record.warnings += scenario.idle_warnings(model=model) + surveys_not_missed(scenario, model)
        self.record.warnings += surveys_out_of_step(scenario, model)
        self.rule, self.fleet = scenario.rule.snapshot(), scenario.model.fleet.snapshot()
        self.history = History(model.info, scenario.model.known_data)
        self._settings = scenario.model.dated(model)
        self._latest: tuple[int, int, Nature] | None = None

    def nature(self, block: int, count: int) -> Nature:
        """The futures of the first ``count`` simulations of a block."""
        if self._latest is None or self._latest[:2] != (block, count):
            self._latest = block, count, prepared(self._model, self._settings, self.seed, block, count)
        return self._latest[2]

    def fill(self, block: int, count: int, arrays: Block, working: Working = NO_WORKING) -> None:
        """Run those simulations on their own, and write them to ``arrays``."""
        nature, occasion = self.nature(block, count), Occasion(self.seed, block, block * BLOCK)

        def appoint(survey: Array) -> Managers:
            return Managers(self.rule, self.history.first_observations(nature, survey, occasion, working))

        run_years(appoint, self.fleet, self.rule.bycatch, nature, arrays)


def simulate(scenario: Scenario, model: OperatingModel | None = None, progress: Progress | None = None) -> Record:
    """A projection as plain arrays. ``model`` stands in for the one that the scenario names.

    ``progress`` is called with the share done after each block, and may raise to stop the run.
    """
    run = Run(scenario, model)
    record = run.record
    record.arrays = empty_arrays(len(record.years), scenario.sims)
    for block, start in enumerate(range(0, scenario.sims, BLOCK)):
        stop = min(start + BLOCK, scenario.sims)
        run.fill(block, stop - start, record.block(slice(start, stop)))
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
    block, index = divmod(sim, BLOCK)
    run, notes = Run(scenario), Notes(index)
    run.fill(block, index + 1, {}, notes)
    nature = run.nature(block, index + 1)

    def simulated(step: Step) -> bool:
        known = nature.known[step.year - run.record.info.start_year]
        return (known.anchovy_tac if "anchovy" in step.limit else known.sardine_tac) is None

    return [step for step in notes.steps if simulated(step)]
