"""What a short-term projection gives for each catch, and its tables."""

from dataclasses import asdict, astuple, dataclass
from typing import TYPE_CHECKING, Any

from omp.advice.limits.calculation import LIMITS
from omp.advice.short_term.settings import ShortTerm

if TYPE_CHECKING:  # the dynamics need SciPy, which `omp --help` shouldn't wait for
    from omp.advice.short_term.dynamics import Catch

PERCENTILES = (5, 20, 30, 50)
LEVELS = tuple(f"p{level:02}" for level in PERCENTILES)
DIAGNOSTICS = {
    "multiplicative": "Effective spawners after a year, over those at the start",
    "additive": "Change in effective spawners over the year (thousand t)",
    "over_threshold": "West effective spawners after a year, over those of 2007",
}
AS_CHOSEN = "As chosen"

Percentiles = dict[str, Any]
HeaderAndRows = tuple[list[str], list[list[Any]]]


@dataclass(frozen=True)
class CatchOutcome:
    """One catch under one case. Each diagnostic maps a component to its percentiles; a single stock is ``west``."""

    case: str
    catch: "Catch"
    west_increase_ratio: float | None
    """The 20th percentile's increase over that with no catch; None if there is no increase even then."""
    west_increase_ratio_se: float | None
    """Its Monte Carlo standard error."""
    west_biomass_ratio: float | None
    """The 20th percentile of west effective spawners after a year, over that with no catch."""
    multiplicative: dict[str, Percentiles]
    additive: dict[str, Percentiles]
    over_threshold: dict[str, Percentiles]
    p_spilled: float
    p_not_taken: float
    mean_shortfall: float
    trajectory: dict[str, Any]
    """``year``, each component's effective spawners in November, and the two shares above for each season."""
    limits: dict[str, float]
    """The catch as a TAC and TABs."""

    def mark(self, t: int = 1) -> str:
        """In what share of simulations season ``t``'s catch spilled to younger ages or wasn't taken, if in any."""
        shares = {"spilled": self.trajectory["p_spilled"][t], "not taken": self.trajectory["p_not_taken"][t]}
        return ", ".join(f"{words} in {100 * share:.3g}%" for words, share in shares.items() if share)


@dataclass(frozen=True)
class ShortTermResult:
    """Outcomes by case and then by catch, each case starting with no catch."""

    settings: ShortTerm
    start_year: int
    risk_threshold: float
    outcomes: list[CatchOutcome]
    headline: CatchOutcome
    """The outcome of the catch solved for, or else of the first option."""
    inputs: dict[str, Any]
    """The arguments of ``short_term``, as plain data."""
    warnings: list[str]

    def table(self, diagnostic: str = "multiplicative") -> HeaderAndRows:
        """One diagnostic for every outcome, laid out like the paper's Table E1."""
        parts = list(getattr(self.headline, diagnostic))
        names = {"west": "Stock"} if len(self.headline.additive) == 1 else {part: part.title() for part in parts}
        columns = [f"{names[part]} {level}%" for part in parts for level in PERCENTILES]
        ratio = "west_biomass_ratio" if diagnostic == "over_threshold" else "west_increase_ratio"
        header = [*columns, ratio.partition("_")[2].replace("_", " ").capitalize(), "Catch at the cap"]
        rows = []
        for outcome in self.outcomes:
            figures = [getattr(outcome, diagnostic)[part][level] for part in parts for level in LEVELS]
            rows.append((outcome, [*figures, getattr(outcome, ratio), outcome.mark()]))
        return self._led_by_catch(header, rows)

    def trajectory_table(self) -> HeaderAndRows:
        """West effective spawners in each November, for every outcome."""
        rows = []
        for outcome in self.outcomes:
            for t, year in enumerate(outcome.trajectory["year"]):
                spawners = [outcome.trajectory["west"][level][t] for level in LEVELS]
                rows.append((outcome, [year, *spawners, outcome.mark(t) if t else ""]))
        return self._led_by_catch(["Year", *(f"{level}%" for level in PERCENTILES), "Catch at the cap"], rows)

    def limits_table(self) -> HeaderAndRows:
        """A column for each catch option, as a TAC and TABs."""
        options = [outcome for outcome in self.outcomes if outcome.case == AS_CHOSEN and outcome.catch.total]
        titles = [", ".join(f"{tonnage:.4g}" for tonnage in astuple(outcome.catch)) for outcome in options]
        rows = [[LIMITS[name], *(outcome.limits[name] for outcome in options)] for name in self.headline.limits]
        return ["Limit (thousand t) for west, south, bycatch of", *titles], rows

    def explanation(self) -> str:
        """What the two ratios are, in the headline's own figures."""
        fished, unfished = (outcome.multiplicative["west"]["p20"] for outcome in (self.headline, self.outcomes[0]))
        text = (
            f"In a poor year (the 20th percentile), west effective spawners end at {unfished:.2f} times their start "
            f"with no catch, and at {fished:.2f} times with this catch."
        )
        if (ratio := self.headline.west_increase_ratio) is not None:
            text += (
                " The increase ratio is the share of that growth which is kept: "
                f"({fished:.2f} − 1)/({unfished:.2f} − 1) = {ratio:.2f}. For 2019 the working group aimed near 0.8."
            )
        if (ratio := self.headline.west_biomass_ratio) is not None:
            text += f" The biomass ratio, {ratio:.2f}, is the 20th percentile of their tonnage over that with no catch."
        return text

    def _led_by_catch(self, header: list[str], rows: list[tuple[CatchOutcome, list[Any]]]) -> HeaderAndRows:
        header = ["West", "South", "Bycatch", *header]
        if self.outcomes[-1].case == AS_CHOSEN:  # a single case needs no column
            return header, [[*astuple(outcome.catch), *row] for outcome, row in rows]
        return ["Case", *header], [[outcome.case, *astuple(outcome.catch), *row] for outcome, row in rows]

    def summary(self) -> str:
        """The headline in a sentence."""
        catch, ratio = self.headline.catch, self.headline.west_increase_ratio
        outcome = "no west increase ratio" if ratio is None else f"a west increase ratio of {ratio:.2f}"
        if self.headline.west_increase_ratio_se:
            outcome += f" (Monte Carlo error {self.headline.west_increase_ratio_se:.3f})"
        if self.inputs["measure"] == "biomass" and self.headline.west_biomass_ratio is not None:
            outcome = f"a west biomass ratio of {self.headline.west_biomass_ratio:.2f}"
        elif ratio is None and self.headline.west_biomass_ratio is not None:
            outcome += f", and a biomass ratio of {self.headline.west_biomass_ratio:.2f}"
        text = (
            f"From November {self.start_year} ({self.settings.model_name()}), catches of {catch.west:.4g} west, "
            f"{catch.south:.4g} south and {catch.bycatch:.4g} bycatch (thousand t) give {outcome}."
        )
        mark = self.headline.mark()
        return f"{text} At the 95% cap, the catch was {mark} of simulations." if mark else text

    def document(self) -> dict[str, Any]:
        """Everything, as plain data, with the headline outcome at the top level."""
        return asdict(self.headline) | {
            "start_year": self.start_year,
            "risk_threshold": self.risk_threshold,
            "options": [asdict(outcome) for outcome in self.outcomes],
            "inputs": self.inputs,
            "warnings": self.warnings,
        }
