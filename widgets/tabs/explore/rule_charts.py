"""Each species' rule as a curve: the TAC that it gives at each survey result."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from bokeh.models import HoverTool

from omp.analysis.rule_curve import ANCHOVY_RECRUITS, anchovy_rule_curve, rule_curve
from omp.base.palette import ANCHOVY
from omp.base.units import KT

from ... import theme
from ...state.store import Run
from .charts import LiveChart, empty_source


class _CurveChart(LiveChart):
    """``lines`` gives each column's words, colour and dash. The pointer reads the last."""

    def __init__(self, title: str, survey: str, lines: Mapping[str, tuple[str, str, str]]) -> None:
        super().__init__(title, f"{survey} ({KT})", f"TAC ({KT})")
        self._source = empty_source("survey", *lines)
        self._lines: dict[str, Any] = {
            column: self.figure.line(
                "survey", column, source=self._source, color=colour, line_width=3, line_dash=dash, legend_label=words
            )
            for column, (words, colour, dash) in lines.items()
        }
        read = list(lines)[-1]
        tips = f"Survey @survey{{0}}. {lines[read][0]}: @{read}{{0.0}}"
        self.figure.add_tools(HoverTool(renderers=[self._lines[read]], tooltips=tips, mode="vline"))


class SardineRuleChart(_CurveChart):
    """The directed TAC, with January's part of it and the preventative flag's where they differ."""

    def __init__(self) -> None:
        lines = {
            "flagged": ("Under the preventative flag", theme.THRESHOLD, "dashed"),
            "initial": ("Awarded in January", theme.GREEN, "dotted"),
            "tac": ("TAC before flags", theme.WEST, "solid"),
        }
        super().__init__("The rule's curve", "Total sardine survey", lines)
        self._x.end = 2000
        self._place_legend("top_left")

    def show(self, run: Run) -> None:
        self._source.data = curve = rule_curve(run.scenario)
        self._fit(1.15 * curve["tac"], curve["flagged"])
        items: list[Any] = list(self.figure.legend[0].items)
        for item, column in zip(items, ("flagged", "initial"), strict=False):
            item.visible = self._lines[column].visible = not np.allclose(curve[column], curve["tac"])


class AnchovyRuleChart(_CurveChart):
    """January's anchovy TAC, and June's after a usual and a strong recruit survey."""

    def __init__(self) -> None:
        lines = {
            "strong": (f"June, {ANCHOVY_RECRUITS['strong']:g} billion recruits", theme.GREY, "dashed"),
            "usual": (f"June, {ANCHOVY_RECRUITS['usual']:g} billion recruits", theme.BLACK, "dotted"),
            "initial": ("January", ANCHOVY, "solid"),
        }
        super().__init__("The anchovy rule's curve", "November anchovy survey", lines)
        self._x.end = 4000
        self.figure.xaxis.ticker = [0, 1000, 2000, 3000, 4000]
        self.figure.min_border_right = 24
        self._source.name = "curve:anchovy"
        self._place_legend("bottom_right", label_height=14, glyph_height=14)

    def show(self, run: Run) -> None:
        curve = anchovy_rule_curve(run.scenario)
        self._source.data = {column: values.round(2).tolist() for column, values in curve.items()}
        self._fit(*(curve[column] for column in self._lines))
