"""Which surveys are held, and how precise they are."""

from collections.abc import Mapping
from typing import Any

from omp.base.settings import Settings, When, choice, explained, number, only_if, year_list
from omp.base.year_lists import listed_years

SURVEYS = {"november": "November survey", "recruit": "recruit survey"}
_REAL_WITH = {"november": ("november", "sardine_survey", "west_survey", "anchovy_survey"), "recruit": ("recruits",)}
_SCHEDULES = {"every-year": "Every year", "even-years": "In even years only", "odd-years": "In odd years only"}
_ALWAYS_HELD = {"missed": 0, "missed_years": "", "schedule": "every-year"}


def can_be_missed(settings: Mapping[str, Any], kind: str) -> bool:
    """``Surveys.drops_any``, from a result's settings by dotted key. An older result has none of those keys."""
    return any(settings.get(f"model.surveys.{kind}_{part}", usual) != usual for part, usual in _ALWAYS_HELD.items())


def real_survey_years(known: dict[str, Any], kind: str) -> set[int]:
    """The known years in which the ``november`` or ``recruit`` survey really happened, and so can't be missed."""
    years = {int(year): facts for year, facts in known.items() if str(year).isdecimal() and isinstance(facts, dict)}
    return {year for year, facts in years.items() if any(fact in facts for fact in _REAL_WITH[kind])}


def simulated_survey_years(model: Any, kind: str, info: Any = None) -> list[int]:
    """The projected years whose survey is left to the simulation, under some model settings."""
    info = info or model.operating().info
    real = real_survey_years(info.known, kind) if model.known_data else set()
    return [year for year in range(info.start_year + 1, info.start_year + model.years + 1) if year not in real]


def _simulated(kind: str) -> When:
    return only_if(
        lambda scenario: bool(simulated_survey_years(scenario.model, kind)),
        f"every {SURVEYS[kind]} of the years projected really happened",
    )


def _has_error(*kinds: str) -> When:
    """The condition that some estimate of those surveys is simulated. The starting November's counts."""

    def reason(scenario: Any) -> str:
        model = scenario.model
        info = model.operating().info
        years = range(info.start_year, info.start_year + model.years + 1)
        known: list[dict[str, Any]] = [info.known.get(str(year), {}) if model.known_data else {} for year in years]
        is_simulated = {
            "november": not all("november" in facts for facts in known),
            "recruit": not all("recruits" in facts for facts in known[1:]),
        }
        which = SURVEYS[kinds[0]] if len(kinds) == 1 else "survey"
        return "" if any(is_simulated[kind] for kind in kinds) else f"every {which} of the years projected is real"

    return reason


def _chance(kind: str) -> Any:
    return explained(
        number(0, (0, 1), f"Chance of missing a {SURVEYS[kind]}", step=0.05, when=_simulated(kind)),
        "The chance each year that it doesn't happen, for either species. A known year's real survey is never missed.",
    )


def _named_years(kind: str) -> Any:
    doc = "Years in which it doesn't happen, such as 2021, 2024-2026. A known year's real survey is never missed."
    return year_list(f"Years with no {SURVEYS[kind]}", doc, _simulated(kind))


def _schedule(kind: str) -> Any:
    label = f"The {SURVEYS[kind]} is planned"
    return choice(_SCHEDULES, label, "In every calendar year, or in every second one.", _simulated(kind))


class Surveys(Settings):
    """Surveys that don't happen, or are less precise. One is held only if none of its three settings drops it."""

    november_missed = _chance("november")
    november_missed_years = _named_years("november")
    november_schedule = _schedule("november")
    recruit_missed = _chance("recruit")
    recruit_missed_years = _named_years("recruit")
    recruit_schedule = _schedule("recruit")
    cv_factor = explained(
        number(1, (0, 5), "Survey CV multiplier", step=0.05, slider=(0.5, 3), when=_has_error(*SURVEYS)),
        "Multiplies the sampling CVs of both surveys and both species, and their caps. The additional variance stays.",
    )
    november_cv_factor = explained(
        number(1, (0, 5), "November CV multiplier", step=0.05, slider=(0.5, 3), when=_has_error("november")),
        "Multiplies the sampling CVs of the November survey, on top of the multiplier for both.",
    )
    recruit_cv_factor = explained(
        number(1, (0, 5), "Recruit CV multiplier", step=0.05, slider=(0.5, 3), when=_has_error("recruit")),
        "Multiplies the sampling CVs of the recruit survey, on top of the multiplier for both.",
    )

    def cv_multiplier(self, kind: str) -> float:
        """What the sampling CVs of the ``november`` or ``recruit`` survey are multiplied by."""
        return self.cv_factor * getattr(self, f"{kind}_cv_factor")

    def named_years(self, kind: str) -> list[int]:
        """The years that are named as having no ``november`` or ``recruit`` survey."""
        return listed_years(getattr(self, f"{kind}_missed_years")) or []

    def is_planned(self, kind: str, year: int) -> bool:
        """Whether a year's survey is on the schedule and not named as missed. Chance may still drop it."""
        schedule = getattr(self, f"{kind}_schedule")
        is_on_schedule = schedule in ("every-year", "odd-years" if year % 2 else "even-years")
        return is_on_schedule and year not in self.named_years(kind)

    def drops_any(self, kind: str) -> bool:
        """Whether any of the three settings is set to drop that survey."""
        return any(getattr(self, f"{kind}_{part}") != usual for part, usual in _ALWAYS_HELD.items())
