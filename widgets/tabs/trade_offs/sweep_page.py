"""Trade-offs from a file that ``omp sweep`` wrote."""

import math
from html import escape
from typing import Any

import panel as pn

from omp.analysis.tradeoffs import CATCH, grid_of, trade_off_exhibit
from omp.base.errors import InputError
from omp.base.limits import MAX_UPLOAD_BYTES
from omp.files.text import require_size
from omp.stats.labels import figure_label, setting_label
from omp.sweep.file import read_sweep

from ...parts.axis_form import MAX_POINTS
from ...parts.file_chooser import FileChooser
from ...parts.markup import html_pane
from ...parts.spoken import spoken
from ...state.store import Store
from .page import TradeOffPage

_HINT = "Open a file from omp sweep, for grids too large to run here."
_PLOTTED = -1


class SweepPage(TradeOffPage):
    """Any one or two of a sweep's axes, with the others fixed."""

    how_to_read = (
        "Each point, or cell of a heat map, is one candidate of a sweep. Plot one or two of its settings, and fix the "
        "others."
    )

    def __init__(self, store: Store) -> None:
        super().__init__(store, _HINT)
        self._dataset: Any = None
        self._chosen: list[pn.widgets.Select] = []
        self._upload = spoken(
            FileChooser(self._uploaded, accept=".nc", css_classes=["sweep-file"]), "Open a sweep's file"
        )
        self._name = html_pane(align="center")
        self._menus = pn.FlexBox(sizing_mode="stretch_width")
        self.form.param.update(objects=[pn.Row(self._upload, self._name), self._menus], sizing_mode="stretch_width")

    def _uploaded(self, name: str, content: bytes) -> None:
        def read(progress: Any) -> Any:
            require_size(len(content), name, MAX_UPLOAD_BYTES)
            dataset = read_sweep(name, content)
            if not grid_of(dataset).axes:
                raise InputError(f"{name}: varies no setting, so it has no trade-off to show.")
            return dataset

        self._job.start(read, lambda dataset: self._opened(name, dataset))

    def _opened(self, name: str, dataset: Any) -> None:
        self._dataset, grid = dataset, grid_of(dataset)
        first = grid.scenarios[0]
        figures = {figure_label(path): path for path in grid.variables[:-1] if not path.endswith(".se")}
        risks = {label: path for label, path in figures.items() if path.startswith("risk_")} or figures
        menus = [_menu("Show", figures, CATCH), _menu("against", risks, first.risk.statistic())]
        plotted = [axis for axis in grid.axes if len(axis.values) > 1][:2] or grid.axes[:1]
        for axis in grid.axes:
            options = {"Plot it": _PLOTTED} | {str(value): place for place, value in enumerate(axis.values)}
            menus.append(_menu(setting_label(first, axis.key), options, _PLOTTED if axis in plotted else 0))
        for menu in menus:
            menu.param.watch(self._draw, "value")
        self._name.object = f"<b>{escape(name)}</b>: {grid.size:,} cells"
        self._chosen, self._menus.objects = menus, list(menus)
        self._draw()

    def _draw(self, *events: Any) -> None:
        dataset, grid = self._dataset, grid_of(self._dataset)
        catch, risk, *places = (menu.value for menu in self._chosen)
        at = {axis.key: axis.values[place] for axis, place in zip(grid.axes, places, strict=True) if place != _PLOTTED}
        lengths = [len(axis.values) for axis in grid.axes if axis.key not in at]
        if not 1 <= len(lengths) <= 2:
            self.store.complain("Plot one setting or two, and fix the others at a value.")
        elif len(grid.scenarios) * math.prod(lengths) > MAX_POINTS:
            self.store.complain(f"That is more than {MAX_POINTS:,} points. Fix another setting at a value.")
        else:
            self.calculate(lambda progress: trade_off_exhibit(dataset, risk, catch, at))


def _menu(label: str, options: dict[str, Any], value: Any) -> pn.widgets.Select:
    chosen = value if value in options.values() else next(iter(options.values()))
    return pn.widgets.Select(label=label, options=options, value=chosen, width=235, margin=(2, 10))
