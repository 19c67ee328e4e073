"""The six tiles of each species' view."""

from collections.abc import Mapping
from html import escape

from omp.analysis.grid import fails
from omp.meeting.meeting import Meeting
from omp.stats.table import STATISTICS, statistics
from omp.stats.wording import just_over_text, number_text, percent_text

from ...parts.reading import with_meaning
from ...state.store import Run

_WIDTHS = {"risk": 1.08, "mav": 0.96}  # by a name's first word, so that no line wraps on a laptop
_ANCHOVY_STATISTICS = ("aav_anchovy", "p_anchovy_closed", "anchovy_catch_lost", "bycatch_small")
_OF_YEARS = " <small>of years</small>"


class Tiles:
    """A run's tiles as HTML. ``changes`` has each figure's change from the baseline, as HTML too."""

    def __init__(self, run: Run, meeting: Meeting | None, changes: Mapping[str, str]) -> None:
        self._run, self._changes, self._table = run, changes, dict(run.statistics)
        listed = reversed(meeting.terms.objectives) if meeting else ()
        self._limits = {objective.figure: objective.at_most for objective in listed if objective.at_most is not None}

    def sardine(self) -> list[str]:
        """Risk against its limit, catch, variability and flag frequency, and then anchovy's risk and catch."""
        split = f"west {self._text('catch_west', 'mean')}, south {self._text('catch_south', 'mean')}"
        variability = f"{self._percent('mav_total', 'median')} <small>sardine</small>"
        return [
            self._risk("sardine"),
            self._mass("catch_total", "Directed sardine, mean", split),
            self._tile("mav_total", "Catch variability", variability, "median yearly change"),
            self._flags(),
            self._risk("anchovy"),
            self._mass("catch_anchovy", "Anchovy catch, mean"),
        ]

    def anchovy(self) -> list[str]:
        """Risk against its limit, catch, variability and closures, and then what the fishery does to sardine."""
        self._table |= statistics(self._run.results, _ANCHOVY_STATISTICS)
        variability = f"{self._percent('aav_anchovy', 'median')} <small>anchovy</small>"
        lost = f"losing {self._text('anchovy_catch_lost', 'mean')} thousand t"
        if self._table["anchovy_catch_lost"]["mean"] is None:
            lost = "no catch is lost"
        return [
            self._risk("anchovy"),
            self._mass("catch_anchovy", "Anchovy catch, mean"),
            self._tile("aav_anchovy", "Catch variability", variability, "average yearly change"),
            self._tile("p_anchovy_closed", "Fishery closed early", self._percent("p_anchovy_closed") + _OF_YEARS, lost),
            self._mass(
                "bycatch_small", "Small sardine bycatch", f"mean; median {self._text('bycatch_small', 'median')}"
            ),
            self._risk("sardine"),
        ]

    def _tile(self, name: str, title: str, figure: str, detail: str, verdict: str = "") -> str:
        change = self._changes.get(name) or self._changes.get(f"{name}.median", "")
        width = _WIDTHS.get(name.partition("_")[0], 1)
        return (
            f'<div class="tile {verdict}" style="flex-grow:{width}" data-name="{name}">'
            f'<div class="title">{with_meaning(title, STATISTICS[name].definition)}</div>'
            f'<div class="figure">{figure}</div><div class="quiet">{detail}</div><div>{change}</div></div>'
        )

    def _text(self, name: str, field: str) -> str:
        return number_text(STATISTICS[name], self._table[name][field])

    def _percent(self, name: str, field: str = "value") -> str:
        return escape(percent_text(self._table[name][field]))

    def _risk(self, species: str) -> str:
        """A meeting's limit on a risk comes before the scenario's."""
        settings = self._run.scenario.risk
        name = settings.statistic(species)
        risk, limit = self._table[name]["value"] or 0, self._limits.get(name, settings.limit(species))
        within = not fails(risk, limit)
        figure = f"{self._text(name, 'value')} <small>± {self._text(name, 'se')}</small>"
        detail = f"{'✓ within' if within else '✗ over'} the limit of {limit:g}"
        if finer := just_over_text(risk, limit):
            detail = f"✗ {finer} is over {limit:g}"
        return self._tile(name, STATISTICS[name].label, figure, detail, "good" if within else "bad")

    def _mass(self, name: str, title: str, detail: str = "") -> str:
        figure = f"{self._text(name, 'mean')} <small>thousand t</small>"
        return self._tile(name, title, figure, detail or f"median {self._text(name, 'median')}")

    def _flags(self) -> str:
        scenario, percent = self._run.scenario, self._percent
        has_metarule = scenario.rule.kind == "cmp1"
        if scenario.applies("rule.preventative.threshold"):
            detail = f"{'metarule' if has_metarule else 'critical survey'} in {percent('p_critical')}"
            if scenario.rule.penalty.enabled:
                detail = f"penalty {percent('p_penalty_flag')}, green {percent('p_green_flag')}"
            figure = percent("p_preventative_flag") + _OF_YEARS
            return self._tile("p_preventative_flag", "Preventative red flag", figure, detail)
        if scenario.applies("rule.penalty.penalty"):
            first_year = max(scenario.rule.penalty.start_year, self._run.results.first_year)
            figure = f"{percent('p_penalty_flag')} <small>from {first_year}</small>"
            return self._tile("p_penalty_flag", "Penalty red flag", figure, f"green flag in {percent('p_green_flag')}")
        title = "Metarule acts" if has_metarule else "Survey is critical"
        detail = "in either area" if scenario.applies("rule.spatial.south_beta") else "no flags in use"
        return self._tile("p_critical", title, percent("p_critical") + _OF_YEARS, detail)
