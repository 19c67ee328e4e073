"""What managers choose."""

from typing import Any

import param

from omp.base.settings import Settings, When, all_of, explained, group, number, only_if, whole
from omp.base.units import KT
from omp.rules.anchovy import AnchovyRule, Omp14Anchovy
from omp.rules.fallback_settings import MissedSurvey
from omp.rules.flag_settings import Multiplier, Penalty, Preventative, Spatial, harvest_share
from omp.rules.registry import rule_class
from omp.rules.sardine import Cmp1, SardineRule
from omp.rules.slots import SLOTS

directed = only_if(lambda scenario: scenario.rule.sardine.directed, "the rule allows no directed sardine catch")
fishing = only_if(lambda scenario: scenario.rule.sardine.other_fisheries, "the rule allows no catch of either species")
_uses_alpha = all_of(fishing, only_if(lambda scenario: scenario.rule.anchovy.uses_alpha, "the rule doesn't use α"))


def _south_has_its_own(scenario: Any) -> str:
    if scenario.rule.spatial.mode == "two-area" or scenario.model.operating().info.components == 2:
        return directed(scenario)
    return "the model has one stock, and the coast has one TAC"


def _omega(default: float, label: str, when: When) -> Any:
    return number(default, (0, 1), label, symbol="ω", step=0.005, slider=(0, 0.2), when=when)


class Bycatch(Settings):
    """The bycatch allowances (OMP-14, Table 1)."""

    large_sardine = explained(
        number(7, (0, 100), "Large sardine with round herring and anchovy", unit=KT, step=0.5, slider=(0, 20)),
        "The fixed TAB for sardine over 14 cm.",
    )
    small_sardine = explained(
        number(1, (0, 100), "Small sardine with round herring", unit=KT, step=0.1, slider=(0, 5)),
        "The fixed TAB for sardine up to 14 cm.",
    )
    anchovy = explained(
        number(0.5, (0, 100), "Anchovy for sardine-only right holders", unit=KT, step=0.1, slider=(0, 5)),
        "The fixed anchovy TAB.",
    )
    small_share = explained(
        _omega(0.07, "Small sardine with directed sardine", when=directed),
        "Their TAB as a share of the directed TAC, or of the west TAC where there are two (OMP.5).",
    )
    south_small_share = explained(
        _omega(0.02, "The same in the south", when=_south_has_its_own),
        "The most that small sardine make up of the south's directed catch.",
    )
    ratio_min = explained(
        number(0.1, (0, 1), "Lowest sardine:anchovy allowance", symbol="γ", step=0.01, slider=(0, 0.3)),
        "Small sardine allowed per tonne of the initial anchovy TAC when sardine are scarce (OMP.7).",
    )
    ratio_rise = explained(
        number(0.1, (0, 1), "Its greatest rise", symbol="γmax", step=0.01, slider=(0, 0.3)),
        "Added to that allowance when sardine are abundant.",
    )
    half_biomass = explained(
        number(2000, (0, 20000), "Sardine survey at half the rise", unit=KT, symbol="B₅₀", step=50, slider=(0, 5000)),
        "The midpoint of the logistic curve.",
    )
    rise_width = explained(
        number(1178, (1, 20000), "From there to 95% of it", unit=KT, symbol="B₉₅−B₅₀", step=50, slider=(1, 5000)),
        "The width of the logistic curve.",
    )


class Rule(Settings):
    """A management procedure. Changing ``kind`` or ``anchovy_kind`` brings that rule's settings, at their defaults."""

    kind = explained(
        param.String("cmp1", label="Sardine rule"),
        "cmp1, omp-14, constant-catch, no-directed-catch, no-catch, or the key of a rule of your own.",
    )
    anchovy_kind = explained(
        param.String("omp-14", label="Anchovy rule", metadata={"when": fishing}),
        "omp-14, or the key of an anchovy rule of your own.",
    )
    beta = explained(
        harvest_share(0.144, "Harvest share"),
        "The directed sardine TAC as a share of the November survey, before constraints. With a TAC for each area, "
        "it is the west's share of the west survey.",
    )
    alpha = explained(
        number(0.889, (0, 10), "Anchovy control parameter", symbol="α", step=0.001, slider=(0, 2), when=_uses_alpha),
        "Scales the anchovy TAC, and with it the small sardine bycatch.",
    )
    interval = explained(
        whole(1, (1, 10), "Years for which a sardine TAC stands", unit="years", slider=(1, 5), when=directed),
        "The directed TAC as finally awarded is repeated until this many years have passed, whatever the surveys "
        "show. The count begins with the first TAC that the rule sets. Anchovy's is still set every year.",
    )
    data_lag = explained(
        whole(0, (0, 5), "Delay in the November survey", unit="years", slider=(0, 3), when=fishing),
        "At 1, January's limits for both species rest on the survey of 14 months before. The recruit survey isn't "
        "delayed, and no survey is used from before the model's starting November.",
    )
    missed_survey = group(MissedSurvey, "When a survey is missed", fishing)
    preventative = group(Preventative, "Preventative red flag", directed)
    penalty = group(Penalty, "Penalty and benefit flags", directed)
    spatial = group(Spatial, "Spatial management", directed)
    multiplier = group(Multiplier, "Plain TAC multiplier", directed)
    sardine: Any = param.ClassSelector(
        class_=SardineRule, default_factory=Cmp1, label="Sardine rule", per_instance=False
    )
    anchovy: Any = param.ClassSelector(
        class_=AnchovyRule,
        default_factory=Omp14Anchovy,
        label="Anchovy rule",
        metadata={"when": fishing},
        per_instance=False,
    )
    bycatch = group(Bycatch, "Bycatch allowances", fishing)

    def __setattr__(self, key: str, value: Any) -> None:
        for slot in SLOTS:
            if key == slot.chooser and type(getattr(self, slot.species)) is not (wanted := rule_class(value, slot)):
                setattr(self, slot.species, wanted())
        super().__setattr__(key, value)

    def kinds(self) -> dict[str, str]:
        """Each species' choice of rule, by scenario key."""
        return {slot.kind_key: getattr(self, slot.chooser) for slot in SLOTS}

    def classes(self) -> tuple[Any, Any]:
        """The classes of the two rules, which decide what settings there are."""
        return type(self.sardine), type(self.anchovy)
