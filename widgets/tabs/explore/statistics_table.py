"""The current run's statistics, with their definitions."""

from html import escape
from itertools import groupby

import panel as pn

from omp.stats.table import STATISTICS, statistics
from omp.stats.wording import KEY, summary_text

from ...parts.markup import html_pane
from ...parts.view import View
from ...state.store import Store


class StatisticsTable(View):
    """One row for each statistic."""

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._every = pn.widgets.Checkbox(label="Show every statistic", align="center")
        self._every.param.watch(lambda _: self.redraw(), "value")
        self._table = html_pane(margin=0)

    def redraw(self) -> None:
        run = self.store.run
        table = statistics(run.results, "all") if self._every.value else run.statistics
        rows = []
        for group, members in groupby((STATISTICS[name] for name in table), key=lambda each: each.group):
            rows.append(f'<tr class="group"><th colspan="4">{escape(group)}</th></tr>')
            rows += [
                f'<tr data-name="{each.name}" title="{each.name}"><td>{escape(each.label)}</td>'
                f'<td class="number">{summary_text(each, table[each.name])}</td>'
                f'<td class="number quiet">{each.unit}</td><td class="quiet">{escape(each.definition)}'
                f"{f' <i>{escape(each.symbol)}</i>' if each.symbol else ''}</td></tr>"
                for each in members
            ]
        years = f"{run.results.first_year}–{run.results.years[-1]}"
        head = f"<th>Statistic, {years}</th><th>Result</th><th>Unit</th><th>Definition</th>"
        self._table.object = f"<table><thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody></table>"

    def __panel__(self) -> pn.Column:
        key = html_pane(f'<span class="quiet">{KEY}</span>', align="center")
        return pn.Column(pn.Row(key, self._every), self._table, sizing_mode="stretch_width")
