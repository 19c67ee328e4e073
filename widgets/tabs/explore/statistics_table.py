"""The current run's statistics, with their definitions."""

from html import escape
from itertools import groupby
from typing import Any

import panel as pn

from omp.stats.table import STATISTICS, statistics
from omp.stats.wording import KEY, summary_text

from ...parts.layout import wide_column
from ...parts.markup import html_pane
from ...parts.table import Cell, Html, Row, element, table_html
from ...parts.view import View
from ...state.store import Store


class StatisticsTable(View):
    """One row for each usual statistic, or for each that concerns anchovy."""

    how_to_read = "Each row sums up all the futures. A ± is Monte Carlo error: a smaller difference may be chance."

    def __init__(self, store: Store, species: str = "sardine") -> None:
        super().__init__(store)
        self._species = species
        self._every = pn.widgets.Checkbox(label="Show every statistic", align="center")
        self._every.param.watch(lambda _: self.redraw(), "value")
        self._table = html_pane(margin=0)

    def redraw(self) -> None:
        run = self.store.run
        table = run.statistics
        if self._every.value:
            table = statistics(run.results, "all")
        elif self._species == "anchovy":
            table = statistics(run.results, [name for name in STATISTICS if "anchovy" in name or "bycatch" in name])
        rows: list[Any] = []
        for group, members in groupby((STATISTICS[name] for name in table), key=lambda about: about.group):
            rows.append([group])
            for about in members:
                symbol = element("i", about.symbol) if about.symbol else ""
                result = Cell(summary_text(about, table[about.name]), "number")
                definition = Cell(Html(f"{escape(about.definition)} {symbol}"), "quiet")
                cells = [about.label, result, Cell(about.unit, "number quiet"), definition]
                rows.append(Row(cells, data_name=about.name, title=about.name))
        years = f"{run.results.first_year}–{run.results.last_year}"
        self._table.object = table_html((f"Statistic, {years}", "Result", "Unit", "Definition"), rows)

    def __panel__(self) -> pn.Column:
        key = html_pane(f'<span class="quiet">{KEY}</span>', align="center")
        return wide_column(pn.Row(key, self._every), self._table)
