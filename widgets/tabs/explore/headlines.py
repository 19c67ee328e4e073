"""The few figures that a meeting watches."""

from html import escape

import panel as pn

from omp.analysis.grid import fails
from omp.stats.table import STATISTICS
from omp.stats.wording import just_over_text, number_text, percent_text

from ...parts.markup import html_pane
from ...parts.view import View
from ...state.store import Run, Store

_WIDTHS = {"risk_sardine": 1.07, "mav_total": 0.93}  # so that no title is cut short on a laptop


def _tile(name: str, title: str, figure: str, detail: str, verdict: str = "") -> str:
    return (
        f'<div class="tile {verdict}" style="flex-grow:{_WIDTHS.get(name, 1)}" '
        f'data-name="{name}" title="{escape(STATISTICS[name].definition)}"><div style="font-size:13px">{title}</div>'
        f'<div class="figure">{figure}</div><div class="quiet">{detail}</div></div>'
    )


def headlines_html(run: Run) -> str:
    """Risk against its limit, catch, split, variability and flag frequency."""
    scenario, table = run.scenario, run.statistics

    def text(name: str, field: str) -> str:
        return number_text(STATISTICS[name], table[name][field])

    def percent(name: str, field: str = "value") -> str:
        return escape(percent_text(table[name][field]))

    def risk(species: str, limit: float) -> str:
        name = scenario.risk.statistic(species)
        within = not fails(table[name]["value"] or 0, limit)
        figure = f"{text(name, 'value')} <small>± {text(name, 'se')}</small>"
        detail = f"{'✓ within' if within else '✗ over'} the limit of {limit:g}"
        if finer := just_over_text(table[name]["value"] or 0, limit):
            detail = f"✗ {finer} is over {limit:g}"
        return _tile(name, STATISTICS[name].label, figure, detail, "good" if within else "bad")

    def catch(name: str, title: str, detail: str) -> str:
        return _tile(name, title, f"{text(name, 'mean')} <small>thousand t</small>", detail)

    penalty = f"penalty {percent('p_penalty_flag')}, green {percent('p_green_flag')}"
    has_metarule = scenario.rule.kind == "cmp1"
    critical = f"{'metarule' if has_metarule else 'critical survey'} in {percent('p_critical')}"
    years = " <small>of years</small>"
    later_years = f" <small>from {max(scenario.rule.penalty.start_year, run.results.first_year)}</small>"
    if scenario.applies("rule.preventative.threshold"):
        detail = penalty if scenario.rule.penalty.enabled else critical
        flags = _tile("p_preventative_flag", "Preventative red flag", percent("p_preventative_flag") + years, detail)
    elif scenario.applies("rule.penalty.penalty"):
        detail = f"green flag in {percent('p_green_flag')}"
        flags = _tile("p_penalty_flag", "Penalty red flag", percent("p_penalty_flag") + later_years, detail)
    else:
        title = "Metarule acts" if has_metarule else "Survey is critical"
        detail = "in either area" if scenario.applies("rule.spatial.south_beta") else "no flags in use"
        flags = _tile("p_critical", title, percent("p_critical") + years, detail)
    split = f"west {text('catch_west', 'mean')}, south {text('catch_south', 'mean')}"
    variability = f"{percent('mav_total', 'median')} <small>sardine</small>"
    tiles = (
        risk("sardine", scenario.risk.sardine_limit),
        catch("catch_total", "Directed sardine, mean", split),
        _tile("mav_total", "Catch variability", variability, "median yearly change"),
        flags,
        risk("anchovy", scenario.risk.anchovy_limit),
        catch("catch_anchovy", "Anchovy catch, mean", f"median {text('catch_anchovy', 'median')}"),
    )
    return f'<div class="tiles">{"".join(tiles)}</div>'


class Headlines(View):
    """The strip of figures above the charts."""

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._pane = html_pane(height=84, margin=(6, 0, 4, 0))

    def redraw(self) -> None:
        self._pane.object = headlines_html(self.store.run)

    def __panel__(self) -> pn.pane.HTML:
        return self._pane
