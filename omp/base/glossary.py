"""The terms of art, explained once for the dashboard, the reports and the manual."""

import re
from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Term:
    """A term of art. All of its text is plain, with no markup."""

    name: str
    meaning: str
    stands_for: str = ""
    other_spellings: tuple[str, ...] = ()

    @property
    def spellings(self) -> tuple[str, ...]:
        """Every way of writing it. A plural in "s" and a capital at the start of a sentence need no entry."""
        return (self.name, *self.other_spellings)

    @property
    def explanation(self) -> str:
        """What it stands for and what it means, as a tooltip or a footnote would give them."""
        if not self.stands_for:
            return self.meaning
        return f"{self.stands_for[0].upper()}{self.stands_for[1:]}. {self.meaning}"


@dataclass(frozen=True)
class Mention:
    """A term, and where it stands: ``text[start:end]``."""

    term: Term
    start: int
    end: int


_FISHERY = (
    Term(
        "TAC",
        "The most that the fleet may catch of a species in a year, when fishing for that species.",
        stands_for="total allowable catch",
    ),
    Term(
        "TAB",
        "The most that may be caught of a species while fishing for something else. The main one is for young "
        "sardine, which shoal with anchovy.",
        stands_for="total allowable bycatch",
    ),
    Term(
        "directed catch",
        "Sardine over 14 cm caught by boats that are fishing for sardine. It counts against the TAC, and leaves out "
        "bycatch.",
        other_spellings=("directed sardine", "directed fishing", "directed fishery"),
    ),
    Term("bycatch", "Fish caught while fishing for another species or size. It counts against a TAB."),
    Term(
        "component",
        "The sardine west of Cape Agulhas (west), or those east of it (south). Each has its own recruitment, and "
        "every year some west fish move south.",
    ),
    Term("west share", "The part of the directed sardine catch that is taken west of Cape Agulhas."),
    Term(
        "November survey",
        "The yearly acoustic survey of sardine and anchovy biomass. Next year's first catch limits are set from it.",
    ),
    Term(
        "recruit survey",
        "The acoustic survey in May or June that counts the year's young fish. The mid-year revision of the limits "
        "is set from it.",
    ),
    Term(
        "recruitment",
        "The number of young fish that join the stock in a year. They are its recruits.",
    ),
    Term("1+ biomass", "The total mass of the fish aged one year or more."),
    Term(
        "spawner biomass",
        "The total mass of the mature fish in November.",
        other_spellings=("SSB", "spawner"),
    ),
    Term(
        "effective spawners",
        "The spawner biomass that produces a component's recruits. For the west, it is the west's own spawners plus "
        "a share, p, of the south's.",
        other_spellings=("effective spawner biomass",),
    ),
    Term("harvest rate", "A year's directed catch, divided by the biomass of the November before."),
)

_RULES = (
    Term(
        "OMP",
        "The agreed formulae that turn each year's surveys into catch limits. They are tested by simulation before "
        "they are adopted.",
        stands_for="operational management procedure",
        other_spellings=("management procedure",),
    ),
    Term(
        "OMP-14",
        "The operational management procedure adopted in 2014, for the catch limits of 2015 to 2018. It was tuned on "
        "a single sardine stock.",
    ),
    Term(
        "CMP1",
        "The sardine rule on which the red-flag paper builds, proposed in 2018 to follow OMP-14. Its formula isn't "
        "printed there, so this one is a reconstruction. In CMP1-40, at least 40% of the catch is taken in the west.",
        stands_for="candidate management procedure 1",
    ),
    Term(
        "β",
        "The directed sardine TAC as a share of the November survey, before minima, maxima and flags act. A higher β "
        "usually brings more catch and more risk.",
        stands_for="beta, the harvest share",
        other_spellings=("harvest share",),
    ),
    Term(
        "α",
        "It scales the anchovy TAC, and with it the bycatch of young sardine.",
        stands_for="alpha, the anchovy control parameter",
    ),
    Term(
        "critical biomass",
        "The survey result below which a rule leaves its usual formula, and cuts the TAC steeply.",
        other_spellings=("Bcrit", "Bec"),
    ),
    Term("stable TAC", "In CMP1, the least sardine TAC for as long as the survey is above the critical biomass."),
    Term(
        "two-tier threshold",
        "A TAC may normally fall by only so much in a year. If last year's was above this threshold, that fall is "
        "measured from the threshold instead.",
    ),
    Term("metarule", "The part of a rule that sets the TAC when the survey is below the critical biomass."),
    Term(
        "Exceptional Circumstances",
        "In OMP-14, a survey below the critical biomass, which brings a steep cut in the TAC. More widely, events "
        "outside the range that an OMP was tested for, which let the working group depart from it.",
        other_spellings=("EC",),
    ),
    Term(
        "red flag",
        "A warning sign that changes the sardine limits, to protect the west component. The preventative flag "
        "answers a low west survey, and the penalty flag answers too much fishing in the west.",
        other_spellings=("red-flag",),
    ),
    Term(
        "preventative flag",
        "It is raised when the survey west of Cape Agulhas is below a threshold. The next TAC is then cut, or the "
        "share of it that is caught in the west is fixed.",
        other_spellings=("preventative red flag",),
    ),
    Term(
        "penalty flag",
        "It is raised when too much of last year's catch was taken in the west. Each one lowers the proportion of "
        "the TAC that is awarded.",
        other_spellings=("penalty red flag", "penalty and benefit flag"),
    ),
    Term(
        "green flag",
        "It is raised when little of last year's catch was taken in the west. Each one raises the proportion of the "
        "TAC that is awarded.",
        other_spellings=("benefit flag",),
    ),
    Term(
        "implicit spatial management",
        "There is one TAC for the whole coast, and the fleet chooses where to catch it. Under explicit management, "
        "managers divide it between west and south.",
    ),
)

_MODELS = (
    Term(
        "operating model",
        "One account of how the stocks, the surveys and the fleet behave. It stands in for the real world while a "
        "rule is tested.",
        other_spellings=("operating-model",),
    ),
    Term(
        "OM1",
        "The red-flag paper's main model, with west and south sardine, and a fleet that divides its catch between "
        "them as it has in the past.",
        stands_for="operating model 1",
    ),
    Term("OM-60", "OM1 with a fleet that takes at least 60% of its sardine catch in the west."),
    Term("OM-70", "OM1 with a fleet that always takes 70% of its sardine catch in the west."),
    Term("OM-UL", "OM1 with a fleet that leans further to the west than it has in the past."),
    Term(
        "reconstruction",
        "A model or rule rebuilt from the summaries that papers print, because the original isn't public. Its "
        "results are a guide, and aren't the official ones.",
    ),
    Term(
        "reference set",
        "The operating models that have a weight above zero. The scorecard pools them by those weights.",
        other_spellings=("weighted models",),
    ),
    Term(
        "robustness test",
        "An operating model with a weight of zero. It shows how a candidate copes if that model is true, and is left "
        "out of the weighted figures.",
    ),
    Term(
        "stress test",
        "A hardship laid over any operating model: a run of poor recruitment, higher natural mortality, or surveys "
        "that drift.",
    ),
    Term(
        "futures",
        "Simulated runs of the years ahead, each with its own luck in recruitment, movement and surveys. One "
        "simulation is one future, and every candidate meets the same luck.",
        other_spellings=("simulation",),
    ),
    Term(
        "closed loop",
        "A simulation in which the rule sees only the simulated surveys, and its catches change the stock that is "
        "surveyed next.",
        other_spellings=("closed-loop",),
    ),
    Term("seed", "The number that fixes the random numbers. The same seed gives the same futures."),
    Term(
        "posterior draw",
        "One plausible set of values for a model's parameters, given the data. Each simulation uses one draw.",
        other_spellings=("posterior",),
    ),
    Term(
        "effective draws",
        "How many equally weighted draws would be as informative as the unequally weighted ones that an update "
        "leaves. If they are few, the surveys surprised the model.",
    ),
    Term(
        "hockey stick",
        "A stock–recruit curve. Median recruitment rises in proportion to spawner biomass up to the hinge, and is "
        "level above it.",
        other_spellings=("hockey-stick",),
    ),
    Term("hinge", "The spawner biomass at which a hockey stick bends. Below it, fewer spawners give fewer recruits."),
    Term("Beverton–Holt", "A stock–recruit curve that rises smoothly towards a ceiling."),
    Term("Ricker", "A stock–recruit curve that rises to a peak, and falls again when spawners are very many."),
    Term("MoveR", "The share of west sardine that moves south each year is drawn at random from past years."),
    Term("MoveB", "The share of west sardine that moves south rises with the ratio of south to west biomass."),
    Term("MoveD", "The share of west sardine that moves south rises with the west's own biomass."),
    Term("selectivity", "How readily fishing or a survey catches fish of each age or length, from 0 to 1."),
    Term("serial correlation", "How far a good or a bad year tends to be followed by another of the same kind."),
    Term("95% cap", "In the simulations, no fishery can take more than 95% of the fish available to it."),
    Term("natural mortality", "The rate at which fish die of causes other than fishing."),
    Term("carrying capacity", "The 1+ biomass at which an unfished stock would settle, with average recruitment."),
    Term("survey bias", "What a survey typically reads, divided by what is really there. Below 1, it misses fish."),
    Term(
        "CV",
        "A standard error divided by its estimate. A survey with a CV of 0.2 has a standard error of 20%.",
        stands_for="coefficient of variation",
    ),
)

_DECIDING = (
    Term("candidate", "A rule that managers could choose, with all of its settings. Pinning a rule makes it one."),
    Term("scenario", "Everything that one projection needs: a rule, an operating model, the risk limits and a seed."),
    Term("baseline", "The candidate from which the others' differences are measured."),
    Term(
        "objective",
        "A figure that someone cares about. It may have a limit to meet, a goal (high or low), both or neither.",
    ),
    Term("scorecard", "The table that runs every candidate on the same models, and judges it by the same objectives."),
    Term(
        "risk",
        "How likely a stock is to be below an agreed threshold. A yearly risk is the share of all simulated years "
        "that are below it, and a risk “ever” is the share of futures that fall below it at least once.",
    ),
    Term(
        "west sardine risk, yearly",
        "The share of simulated years in which west effective spawners are below their level of November 2007. It is "
        "the red-flag paper's definition, used there with a limit of 0.2.",
    ),
    Term(
        "total sardine risk, ever",
        "The chance that total sardine 1+ biomass falls below its 1991–94 mean at least once. It is OMP-14's "
        "definition, with a limit of 0.21.",
    ),
    Term(
        "total sardine risk, yearly",
        "The share of simulated years in which total sardine 1+ biomass is below its 1991–94 mean. It has no "
        "published limit.",
    ),
    Term(
        "anchovy risk, ever",
        "The chance that anchovy 1+ biomass falls below 10% of its 1984–99 mean at least once. It is OMP-14's "
        "definition, with a limit of 0.25.",
    ),
    Term(
        "anchovy risk, yearly",
        "The share of simulated years in which anchovy 1+ biomass is below 10% of its 1984–99 mean. It has no "
        "published limit.",
    ),
    Term(
        "tuning",
        "Adjusting one setting, usually β, until a figure meets a target. Candidates tuned to equal risk can fairly "
        "be compared on catch.",
        other_spellings=("tune", "tuned", "equal risk"),
    ),
    Term(
        "dominated",
        "Said of a candidate when another is at least as good on every objective, and better on one.",
    ),
    Term(
        "MAV",
        "The typical change in catch from one year to the next, as a share of the earlier year's catch. Lower is "
        "steadier.",
        stands_for="median annual variation",
        other_spellings=("catch variability",),
    ),
    Term(
        "AAV",
        "OMP-14's measure of how unsteady the catch is. Here it is the sum of the year-to-year changes, up or down, "
        "divided by the sum of the catches that they started from.",
        stands_for="average annual variation",
    ),
    Term(
        "Monte Carlo error",
        "The uncertainty in a figure that comes from simulating only so many futures, given as one standard error. "
        "Four times the simulations halve it. It says nothing of whether the model is right.",
        other_spellings=("within error",),
    ),
    Term(
        "percentile",
        "The value that a given share of results fall below: 5% of them are below the 5th percentile, and half are "
        "below the 50th, which is the median.",
    ),
    Term(
        "fan",
        "A chart of all the futures at once. Its line is each year's median, and its bands hold the central shares "
        "of the futures. No single future follows the line.",
    ),
    Term("sweep", "A run of every combination of chosen values of some settings."),
)

TOPICS: dict[str, tuple[Term, ...]] = {
    "The fishery": _FISHERY,
    "Rules": _RULES,
    "Models and simulations": _MODELS,
    "Judging candidates": _DECIDING,
}
GLOSSARY: dict[str, Term] = {term.name: term for terms in TOPICS.values() for term in terms}


def _forms(spelling: str) -> set[str]:
    """A spelling as it may be written: in the plural too, and with a capital unless it is a Greek letter."""
    capitalised = spelling[0].upper() + spelling[1:] if spelling[0].isascii() else spelling
    return {spelling, f"{spelling}s", capitalised, f"{capitalised}s"}


_TERM_OF_FORM = {form: term for term in GLOSSARY.values() for spelling in term.spellings for form in _forms(spelling)}
_LONGEST_FIRST = "|".join(re.escape(form) for form in sorted(_TERM_OF_FORM, key=len, reverse=True))
# A dot between word characters marks a key, a file or an equation, as in rule.seed and OMP.17.
_ANY_FORM = re.compile(rf"(?<!\w)(?<!\w\.)(?:{_LONGEST_FIRST})(?!\.?\w)")


def first_mentions(text: str, skip: Iterable[str] = ()) -> list[Mention]:
    """The first mention of each term in plain text, in the text's order.

    Mentions are whole words and never overlap: where two spellings start together, the longer is the one meant.
    ``skip`` names the terms that have been explained already.
    """
    seen, mentions = set(skip), []
    for found in _ANY_FORM.finditer(text):
        term = _TERM_OF_FORM[found.group()]
        if term.name not in seen:
            seen.add(term.name)
            mentions.append(Mention(term, found.start(), found.end()))
    return mentions
