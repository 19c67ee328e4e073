"""The charts that follow the sliders. Each keeps its Bokeh figure and is sent only new numbers."""

import math
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, HoverTool, MultiLine, Range1d, VArea
from bokeh.models.annotations.geometry import Span
from bokeh.models.annotations.labels import Label

from omp.analysis.fans import EVERY_SERIES, LEVELS, TRAJECTORIES, reference_level, split_cloud
from omp.base.units import KT
from omp.model.fleet import expected_west_share
from omp.observed.table import ObservationTable
from omp.stats.period import Period

from ... import theme
from ...parts.markup import series_colour
from ...state.pins import Pin
from ...state.readings import ANCHOVY_CRITICAL, ANCHOVY_SO_FAR, CATCH_LOST
from ...state.store import Run

_FAN_COLUMNS = ("year", *LEVELS)
_SHORT_TITLES = {"effective_ssb": "West effective spawners"}  # a title must fit one line of a laptop's chart
_YEARLY_TITLES = {
    "risk_sardine": "West spawners below 2007's",
    "risk_sardine_total": "Sardine below 1991–94 mean",
    "risk_anchovy": "Anchovy below its threshold",
    ANCHOVY_SO_FAR: "Below it at least once so far",
    ANCHOVY_CRITICAL: "Anchovy survey is critical",
    "p_anchovy_closed": "Anchovy fishery closed early",
    CATCH_LOST: "Mean catch lost to closures",
}
_LEGEND: dict[str, Any] = {"label_text_font_size": "13px", "border_line_color": None, "background_fill_alpha": 0.6}


class LiveChart:
    """A figure whose vertical axis holds still unless the data outgrow it or shrink well inside it."""

    def __init__(self, title: str, x_label: str, y_label: str) -> None:
        self.title = title
        self._x, self._y = Range1d(start=0, end=1), Range1d(start=0, end=1)
        self.figure = theme.new_figure(title, x_label, y_label, x_range=self._x, y_range=self._y)
        # Firefox sets the years lower than it measures them, so they need room to spare.
        self.figure.update(min_border_right=16, min_border_bottom=30)
        self.figure.title.text_font_size = "14px"  # type: ignore[union-attr]

    def show(self, run: Run) -> None:
        """Draw a run."""
        raise NotImplementedError

    def overlay(self, pins: tuple[Pin, ...]) -> None:
        """Draw the pinned candidates too, if this chart can. ``show`` follows."""

    def observe(self, observations: ObservationTable) -> None:
        """Draw the meeting's surveys too, if this chart can. ``show`` follows."""

    def _fit(self, *values: Any) -> None:
        top = max(float(np.nan_to_num(series).max(initial=0)) for series in values) or 1.0
        if not 0.55 * self._y.end <= top <= self._y.end:  # type: ignore[operator]
            step = 10 ** math.floor(math.log10(top)) / 4
            self._y.end = step * math.ceil(1.08 * top / step)

    def _place_legend(self, location: str, spacing: int = 0, **options: Any) -> None:
        self.figure.legend[0].update(location=location, padding=2, margin=2, spacing=spacing, **_LEGEND, **options)

    def _bands(self, source: ColumnDataSource, colour: str, outer: bool = True, **line: Any) -> Any:
        # `add_glyph` spares the page the muted and unselected twins that `figure.varea` and the like would make.
        if outer:
            self.figure.add_glyph(source, VArea(x="year", y1="p05", y2="p95", fill_color=colour, fill_alpha=0.16))
        self.figure.add_glyph(source, VArea(x="year", y1="p25", y2="p75", fill_color=colour, fill_alpha=0.28))
        median = self.figure.line("year", "median", source=source, color=colour, line_width=3, **line)
        tips = [("Year", "@year"), ("Median", "@median{0.[00]}"), ("90%", "@p05{0.[00]} to @p95{0.[00]}")]
        self.figure.add_tools(HoverTool(renderers=[median], tooltips=tips, mode="vline"))
        return median


def empty_source(*columns: str) -> ColumnDataSource:
    return ColumnDataSource({column: [] for column in columns})


def _plain(columns: dict[str, Any]) -> dict[str, Any]:
    """A fan's bands as lists, which travel inside the message. Bokeh sends each array in two frames of its own."""
    return {name: columns[name].tolist() for name in _FAN_COLUMNS}


class FanChart(LiveChart):
    """A series' median, 50% and 90% bands and a few single futures, with its threshold and the real surveys."""

    def __init__(self, name: str) -> None:
        self.name, series = name, EVERY_SERIES[name]
        super().__init__(_SHORT_TITLES.get(name, series.title), "", series.unit)
        self._source = empty_source(*_FAN_COLUMNS)
        self._source.name = f"fan:{name}"
        self._paths = empty_source("year", "path")
        self.figure.add_glyph(self._paths, MultiLine(xs="year", ys="path", line_color=theme.GREY, line_alpha=0.7))
        self._bands(self._source, series_colour(name))
        self._pinned = empty_source("year", "median", "colour", "name")
        self._pinned.name = f"pinned:{name}"
        dashed = MultiLine(xs="year", ys="median", line_color="colour", line_width=2, line_dash=[6, 3])
        pinned = self.figure.add_glyph(self._pinned, dashed)
        self.figure.add_tools(HoverTool(renderers=[pinned], tooltips="@name"))
        self._surveys = empty_source("year", "survey")
        self._surveys.name = f"surveys:{name}"
        if series.real:
            dots = self.figure.scatter("year", "survey", source=self._surveys, color=theme.BLACK, size=5)
            self.figure.add_tools(HoverTool(renderers=[dots], tooltips="Survey of @year: @survey{0,0}"))
        self._line = Span(dimension="width", line_color=theme.THRESHOLD, line_dash="dashed", line_width=2)
        self._key = Label(x=0, y=0, x_offset=-4, y_offset=-2, text_align="right", text_baseline="top")
        self._key.update(text_color="#a84300", text_font_size="13px")
        self._key.update(background_fill_color="white", background_fill_alpha=0.85)
        self.figure.add_layout(self._line)
        self.figure.add_layout(self._key)

    def overlay(self, pins: tuple[Pin, ...]) -> None:
        fans = [pin.digest.fans[self.name] for pin in pins]
        self._pinned.data = {
            "year": [pinned["year"] for pinned in fans],
            "median": [pinned["median"] for pinned in fans],
            "colour": [pin.colour for pin in pins],
            "name": [pin.scenario.name for pin in pins],
        }

    def observe(self, observations: ObservationTable) -> None:
        if column := EVERY_SERIES[self.name].real:
            surveys = observations.series(column)
            self._surveys.data = {"year": list(surveys), "survey": list(surveys.values())}

    def show(self, run: Run) -> None:
        columns = run.fan(self.name)
        self._source.data = _plain(columns)
        paths = [columns[f"sim_{sim}"].tolist() for sim in range(TRAJECTORIES)]
        self._paths.data = {"year": [columns["year"].tolist()] * TRAJECTORIES, "path": paths}
        first, last = int(columns["year"][0]), int(run.results.years[-1])
        surveyed = list(self._surveys.data["year"])
        self._x.update(start=min([first, *(year - 1 for year in surveyed)]), end=last)
        level, words = reference_level(run.results, self.name) or (0.0, "")
        self._fit(columns["p95"], level, self._surveys.data["survey"], *self._pinned.data["median"])
        self._line.update(location=level, visible=bool(words))
        self._key.update(x=last, y=self._y.end, text=f"- - {words}" if words else "")


class YearlyChart(LiveChart):
    """A chance, or the mean catch lost, in each year. The dotted average is what a yearly risk reports."""

    def __init__(self, name: str) -> None:
        self.name, self._decimals = name, 1 if name == CATCH_LOST else 3
        y_label = {ANCHOVY_SO_FAR: "Chance by that year", CATCH_LOST: KT}.get(name, "Chance in that year")
        super().__init__(_YEARLY_TITLES[name], "", y_label)
        self._source, self._pinned = empty_source("year", "risk"), empty_source("year", "risk", "colour", "name")
        self._source.name, self._pinned.name = f"risk:{name}", f"pinned:{name}"
        dashed = MultiLine(xs="year", ys="risk", line_color="colour", line_width=2, line_dash=[6, 3])
        self.figure.add_tools(HoverTool(renderers=[self.figure.add_glyph(self._pinned, dashed)], tooltips="@name"))
        self.figure.line("year", "risk", source=self._source, color=series_colour(name), line_width=3)
        dots = self.figure.scatter("year", "risk", source=self._source, color=series_colour(name), size=7)
        tips = f"@year: @risk{{0.{'0' * self._decimals}}}"
        self.figure.add_tools(HoverTool(renderers=[dots], tooltips=tips, mode="vline"))
        self._average = Span(dimension="width", line_color=theme.GREY, line_dash="dotted", line_width=2)
        self._key = Label(x=0, y=0, x_offset=-4, y_offset=-2, text_align="right", text_baseline="top")
        self._key.update(text_color=theme.BLACK, text_font_size="12px", background_fill_color="white")
        self.figure.add_layout(self._average)
        self.figure.add_layout(self._key)

    def overlay(self, pins: tuple[Pin, ...]) -> None:
        series = [pin.readings.yearly[self.name] for pin in pins]
        self._pinned.data = {
            "year": [list(by_year) for by_year in series],
            "risk": [list(by_year.values()) for by_year in series],
            "colour": [pin.colour for pin in pins],
            "name": [pin.scenario.name for pin in pins],
        }

    def show(self, run: Run) -> None:
        by_year = run.readings.by_year(Period(run.results), self.name)
        years, values = list(by_year), list(by_year.values())
        self._source.data = {"year": years, "risk": values}
        self._x.update(start=years[0] - 0.5, end=years[-1] + 0.5)
        self._fit(1.1 * max(*values, 0.01), *self._pinned.data["risk"])
        if self.name != CATCH_LOST:
            self._y.end = min(self._y.end, 1.08)
        average, worst, form = float(np.mean(values)), years[int(np.argmax(values))], f".{self._decimals}f"
        words = f"Average {average:{form}}; worst {by_year[worst]:{form}}, in {worst}" if average else "In no year"
        if self.name == ANCHOVY_SO_FAR:  # it only rises, and its end is the risk, so an average would mean nothing
            words = f"{values[-1]:{form}} by {years[-1]}"
        self._average.update(location=average, visible=self.name != ANCHOVY_SO_FAR)
        self._key.update(x=self._x.end, y=self._y.end, text=words)


class CatchSplitChart(LiveChart):
    """The directed catch on each side of Cape Agulhas."""

    def __init__(self) -> None:
        super().__init__("Directed catch (50% bands)", "", KT)
        self._sources = {"catch_west": empty_source(*_FAN_COLUMNS), "catch_south": empty_source(*_FAN_COLUMNS)}
        self._bands(self._sources["catch_west"], theme.WEST, outer=False, legend_label="West")
        self._bands(self._sources["catch_south"], theme.SOUTH, outer=False, legend_label="South", line_dash=[8, 3])
        self._place_legend("top_left", spacing=10, orientation="horizontal")

    def show(self, run: Run) -> None:
        for name, source in self._sources.items():
            source.data = _plain(run.fan(name))
        self._x.update(start=int(run.results.years[0]), end=int(run.results.years[-1]))
        self._fit(*(1.1 * np.asarray(source.data["p75"]) for source in self._sources.values()))


class ShareChart(LiveChart):
    """The west share of the catch against west biomass:TAC (the red-flag paper's Figures 1 and 5)."""

    def __init__(self) -> None:
        super().__init__("West share of the catch", "West biomass : TAC", "share")
        self._x.end, self._y.end = 15, 1.02
        self._cloud, self._curve = empty_source("ratio", "share"), empty_source("ratio", "share")
        self._model: Any = None
        dots: dict[str, Any] = {"size": 4, "fill_color": theme.WEST, "fill_alpha": 0.4, "line_color": None}
        self.figure.scatter("ratio", "share", source=self._cloud, legend_label="Simulated years", **dots)
        fitted = self.figure.line(
            "ratio", "share", source=self._curve, color=theme.BLACK, line_width=2, legend_label="Fitted to past fishing"
        )
        tips = "Ratio @ratio{0.0}: fitted share @share{0.00}"
        self.figure.add_tools(HoverTool(renderers=[fitted], tooltips=tips, mode="vline"))
        self._place_legend("bottom_right")

    def show(self, run: Run) -> None:
        self._cloud.data = {key: values.astype(np.float32) for key, values in split_cloud(run.results).items()}
        if (model := run.scenario.model.operating()) is not self._model:
            self._model, draws, ratio = model, model.draws(0, 1000), np.linspace(0, 15, 61)
            share = expected_west_share(ratio, np.median(draws["split_max"]), np.median(draws["split_rate"]))
            self._curve.data = {"ratio": ratio, "share": share}
