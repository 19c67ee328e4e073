"""What nature and the fleet do."""

from functools import lru_cache
from typing import Any

import param

from omp.base.errors import InputError
from omp.base.limits import MAX_YEARS
from omp.base.settings import Settings, When, all_of, choice, explained, group, number, only_if, switch, whole, year
from omp.model.files.finding import load_model
from omp.model.known import known_years
from omp.model.operating import ModelInfo, OperatingModel
from omp.model.quantities import RECRUITMENTS
from omp.model.survey_settings import Surveys
from omp.rules.settings import directed, fishing

STRESS_YEARS = ("stress.recruitment_start", "stress.mortality_start", "stress.survey_start")
STRESS_DELAY = 6
"""A stress test with no year of its own begins this long after the model's starting November."""

_two_components = only_if(lambda scenario: scenario.model.operating().info.components == 2, "the model has one stock")
_poor = only_if(lambda scenario: scenario.model.stress.species_with("recruitment"), "the recruitment multiplier is 1")
_run_ends = only_if(lambda scenario: not scenario.model.stress.recruitment_lasts, "the poor recruitment lasts for good")
_mortality_changes = only_if(
    lambda scenario: scenario.model.stress.species_with("mortality"), "the mortality multiplier is 1"
)
_drifting = only_if(lambda scenario: scenario.model.stress.survey_drift != 0, "the surveys don't drift")


def _has_known_years(scenario: Any) -> str:
    info = scenario.model.operating().info
    if not info.known:
        return "the model has no known years"
    first, last = info.start_year + 1, info.start_year + scenario.model.years
    if all(year > last for year in known_years(info)):
        return f"the model's known years lie outside the projection, {first}–{last}"
    return ""


def _known(scenario: Any, fact: str, without: str = "") -> bool:
    """Whether a projected known year has one fact and lacks another. Such a year is fished whatever the rule."""
    info = scenario.model.operating().info
    projected = range(info.start_year + 1, info.start_year + scenario.model.years + 1)
    years = [info.known.get(str(year), {}) for year in projected] if scenario.model.known_data else []
    return any(fact in facts and without not in facts for facts in years)


def _threshold_follows(scenario: Any) -> str:
    if scenario.model.operating().threshold_follows_share():
        return ""
    return _two_components(scenario) or "the model doesn't give spawner_ratio_2007, so its 2007 threshold can't follow"


def _fleet_decides(scenario: Any) -> str:
    if not scenario.rule.sardine.directed:
        return "" if _known(scenario, "sardine_tac", without="west_share") else directed(scenario)
    return "managers set the west/south split" if scenario.rule.spatial.mode in ("fixed", "two-area") else ""


def _fleet_changes(scenario: Any) -> str:
    return "the fleet fishes as in the past" if scenario.model.fleet.behaviour == "past" else _fleet_decides(scenario)


def _large_bycatch_is_drawn(scenario: Any) -> str:
    return "" if _known(scenario, "anchovy_tac") else fishing(scenario)


def _small_bycatch_is_drawn(scenario: Any) -> str:
    return "" if _known(scenario, "sardine_tac", without="small_bycatch") else directed(scenario)


def _movement_is_fixed(scenario: Any) -> str:
    return _two_components(scenario) or ("" if scenario.model.chosen("movement") == "fixed" else "movement isn't fixed")


def _stress_year(label: str, doc: str, when: When) -> Any:
    return year(None, label, f"{doc} Empty is {STRESS_DELAY} years after the model's start: 2021 on om1.", when)


class Fleet(Settings):
    """Where the fleet fishes when managers leave it free, and how much of its allowances it uses."""

    min_west_share = explained(
        number(0, (0, 1), "Least share caught in the west", step=0.01, when=_fleet_decides),
        "When free to choose, the fleet takes at least this share west of Cape Agulhas. A split set by managers, "
        "and a known year's real share, come first.",
    )
    behaviour = choice(
        {
            "past": "As in the past",
            "om-60": "At least 60% west (OM-60)",
            "om-ul": "Slower to move south (OM-UL)",
            "om-70": "Always 70% west (OM-70)",
        },
        "Fleet behaviour",
        "How the west share of the catch responds to west biomass:TAC. OM-UL raises both the ceiling and the rate of "
        "that curve by 20%, and OM-70 has no random variation.",
        _fleet_decides,
    )
    start_year = explained(
        year(2025, "First year of that behaviour", when=_fleet_changes),
        "Until then the fleet fishes as in the past.",
    )
    tac_use = explained(
        number(1, (0.05, 2), "Directed catch sought over the TAC", step=0.01, slider=(0.5, 1.5), when=directed),
        "Its mean for sardine: 0.8 leaves a fifth of the TAC, and 1.1 takes a tenth too much. Known years keep theirs.",
    )
    tac_use_cv = explained(
        number(0, (0, 1), "Its CV from year to year", step=0.01, slider=(0, 0.5), when=directed),
        "The spread of a lognormal factor on the directed sardine catch sought. It leaves the mean as it is.",
    )
    large_bycatch_use = explained(
        number(0.5, (0.01, 1), "Use of the large sardine TAB", step=0.01, when=_large_bycatch_is_drawn),
        "The mean share of that allowance caught. Assumed.",
    )
    small_bycatch_use = explained(
        number(0.5, (0.01, 1), "Use of the small sardine TAB", step=0.01, when=_small_bycatch_is_drawn),
        "The mean share caught of the allowance that goes with directed sardine. Assumed.",
    )
    early_anchovy_share = explained(
        number(0.26, (0, 1), "Anchovy that bring bycatch before mid-May", step=0.01, when=fishing),
        "The share of the initial anchovy TAC on which early sardine bycatch is taken (A.14).",
    )


class Stress(Settings):
    """Departures from the operating model, to see whether a rule withstands them."""

    recruitment_factor = explained(
        number(1, (0, 3), "Sardine recruitment in a poor run", step=0.05, slider=(0, 1)),
        "Multiplies sardine recruitment during the run of years, except where a known recruit survey fixes it.",
    )
    anchovy_recruitment_factor = explained(
        number(1, (0, 3), "Anchovy recruitment in a poor run", step=0.05, slider=(0, 1)),
        "Multiplies anchovy recruitment during the same years, except where a known recruit survey fixes it.",
    )
    recruitment_start = _stress_year("First November of the run", "When the run of poor recruitment begins.", _poor)
    recruitment_lasts = switch(False, "The run never ends", "A lasting regime, to the last year projected.", _poor)
    recruitment_years = explained(
        whole(5, (1, MAX_YEARS), "Length of the run", unit="years", slider=(1, 20), when=all_of(_poor, _run_ends)),
        "How long it lasts.",
    )
    mortality_factor = explained(
        number(1, (0.1, 5), "Sardine natural mortality multiplier", step=0.05, slider=(0.5, 2)),
        "Multiplies sardine natural mortality at every age.",
    )
    anchovy_mortality_factor = explained(
        number(1, (0.1, 5), "Anchovy natural mortality multiplier", step=0.05, slider=(0.5, 2)),
        "Multiplies anchovy natural mortality at every age, from the same year. The rule's own constants stay.",
    )
    mortality_start = _stress_year("First year of that mortality", "It stays from then on.", _mortality_changes)
    survey_drift = explained(
        number(0, (-0.2, 0.2), "Drift in survey bias", unit="per year", step=0.005, slider=(-0.05, 0.05)),
        "The yearly proportional rise in the bias of both sardine surveys.",
    )
    survey_start = _stress_year("First year of the drift", "It compounds from then on.", _drifting)

    def species_with(self, process: str) -> list[str]:
        """The species whose ``recruitment`` or ``mortality`` is multiplied by something other than 1."""
        factors = {"sardine": f"{process}_factor", "anchovy": f"anchovy_{process}_factor"}
        return [species for species, name in factors.items() if getattr(self, name) != 1]


class ModelSettings(Settings):
    """An operating model and the hypotheses laid over it."""

    base = param.String("om1", label="Operating model", doc="A bundled operating model's name, or a NetCDF file.")
    movement = choice(
        {
            "as-model": "The model's own",
            "random": "Random (MoveR)",
            "biomass-ratio": "By south:west biomass (MoveB)",
            "density": "By west biomass (MoveD)",
            "fixed": "Fixed",
        },
        "Movement to the south",
        "What sets the share of west sardine that moves south each November. The options differ in their means too: "
        "under cmp1-40, MoveR, MoveB and MoveD move about 0.36, 0.36 and 0.33 of 1-year-olds on om1, and "
        "0.40, 0.45 and 0.30 on assessment-2020.",
        _two_components,
    )
    fixed_movement = number(
        0.3, (0, 1), "Share of 1-year-olds moving", "The same in every year.", step=0.01, when=_movement_is_fixed
    )
    recruitment = choice(
        {
            "as-model": "The model's own",
            "hockey-stick": "Hockey stick",
            "beverton-holt": "Beverton–Holt",
            "ricker": "Ricker",
            "recent-years": "Drawn from recent years",
        },
        "Sardine recruitment",
        "The west stock–recruit curve, each with its own fitted parameters, or recent years for both components. "
        "Recent years also vary far less: on om1, log recruitment has about a third of the spread in the west and "
        "an eighth in the south, and doesn't fall when spawners do. Ricker has about a fifth more spread.",
    )
    south_spawner_share = explained(
        number(None, (0, 1), "South spawners counted in the west", symbol="p", step=0.01, when=_threshold_follows),
        "Their share in west effective spawner biomass, and so in its 2007 threshold. Empty uses the model's own. "
        "The stock–recruit curve isn't refitted.",
    )
    bias_correction = explained(
        switch(False, "Treat recruitment curves as means"),
        "Apply the −σ²/2 of A.5, to anchovy too. Leave it off for curves fitted as medians, as the bundled ones are.",
    )
    known_data = explained(
        switch(True, "Use the years already known", when=_has_known_years),
        "Use the real surveys and catches that the model holds for its first years, in place of simulated ones.",
    )
    years = whole(21, (2, MAX_YEARS), "Years projected", "Counted from the model's starting November.", slider=(5, 40))
    statistics_from = explained(
        year(None, "First year of the statistics"),
        "Empty uses the operating model's own, which is the first that its paper reports on.",
    )
    statistics_to = year(None, "Last year of the statistics", "Empty uses the last year projected.")
    fleet = group(Fleet, "Fleet")
    surveys = group(Surveys, "Missed and poorer surveys")
    stress = group(Stress, "Stress tests")

    def operating(self) -> OperatingModel:
        """The operating model that ``base`` names."""
        return load_model(self.base)

    def dated(self, model: OperatingModel | None = None) -> "ModelSettings":
        """These settings with a calendar year for each stress test that was given none. Don't modify them."""
        usual = (model or self.operating()).info.start_year + STRESS_DELAY
        values = self.flat()
        values |= {key: usual for key in STRESS_YEARS if values[key] is None}
        return settings_from(tuple(values.values()))

    def statistics_years(self, info: ModelInfo | None = None) -> tuple[int, int]:
        """The first and last year that the statistics cover: those asked for, as far as they are projected."""
        info = info or self.operating().info
        start, end = info.start_year + 1, info.start_year + self.years
        last = self.statistics_to or end
        first = self.statistics_from or max(min(info.statistics_from or start, last, end), start)
        if max(first, start) > min(last, end):
            raise InputError(
                f"The statistics can't run from {first} to {last}: that leaves none of the years projected, "
                f"{start}–{end}."
            )
        return max(first, start), min(last, end)

    def chosen(self, hypothesis: str, model: OperatingModel | None = None) -> str:
        """The ``movement`` or ``recruitment`` in force, with ``as-model`` resolved."""
        value = getattr(self, hypothesis)
        return getattr((model or self.operating()).info, hypothesis) if value == "as-model" else value

    def recruitments(self) -> list[str]:
        """The values of ``recruitment`` that the operating model has parameters for."""
        return ["as-model", *(name for name in RECRUITMENTS if self.operating().has(name))]


@lru_cache(maxsize=128)
def settings_from(values: tuple[Any, ...]) -> ModelSettings:
    """Settings from all their values, in order. Many rules run on the same ones, so they are shared: only read them."""
    settings = ModelSettings()
    settings._take(values)
    return settings
