"""Constant-catch projections for a table of catch options."""

from collections.abc import Callable, Sequence
from dataclasses import astuple
from html import escape
from itertools import cycle
from typing import Any

import panel as pn
from bokeh.models import BasicTicker, ColumnDataSource
from bokeh.models.annotations import Legend, LegendItem, Span

from omp.advice.exhibits import short_term_exhibits
from omp.advice.kept_update import kept_update
from omp.advice.short_term.allowances import DIVISION
from omp.advice.short_term.dynamics import CATCHES, Catch
from omp.advice.short_term.projection import PAPER_OPTIONS, short_term
from omp.advice.short_term.result import AS_CHOSEN, DIAGNOSTICS, ShortTermResult
from omp.advice.short_term.settings import PAPER_MODELS, ShortTerm
from omp.advice.tables import read_catch_options
from omp.base.limits import require_within
from omp.base.palette import CANDIDATES
from omp.base.progress import Progress
from omp.base.settings import checked
from omp.base.units import KT

from ... import theme
from ...parts.file_chooser import FileChooser
from ...parts.forms import model_options, note_html, offer
from ...parts.markup import heading
from ...parts.number_field import NumberField
from ...parts.spoken import spoken
from ...parts.table import element
from ...state.store import Store
from .page import FULL, TABLE_FILES, AdvicePage, figures_html, number_row, text_pane
from .updated import STALE, latest_update

_MAX_ROWS = 30
_MAX_REMEMBERED_ROWS = 1000
_SHOWN = {"Multiplicative": "multiplicative", "Additive": "additive", "Against 2007": "over_threshold"}
_MEASURES = {"Increase ratio": "increase", "Biomass ratio": "biomass"}
_SOLVE = {"Scaling all three": "all", "The west catch": "west", "The south catch": "south", "The bycatch": "bycatch"}


class _Options(pn.viewable.Viewer):
    """Rows of west, south and bycatch tonnages. An empty cell is zero."""

    def __init__(self, changed: Callable[[], None], on_file: Callable[[str, bytes], None]) -> None:
        super().__init__()
        self._changed = changed
        self.notes: list[str] = []
        self._rows = pn.Column(*map(self._row, PAPER_OPTIONS), css_classes=["advice-options"])
        # Unseen. The browser remembers it with the other fields, and so the rows come back in their number.
        self._count = NumberField(value=len(PAPER_OPTIONS), whole=True, visible=False, css_classes=["option-count"])
        self._count.on_change(self._fit_rows)
        self._rows.param.watch(lambda event: setattr(self._count, "value", len(event.new)), "objects")
        add = pn.widgets.Button(label="Add a row", on_click=lambda _: self._add(), margin=(3, 4, 3, 8))
        self._file = FileChooser(on_file, accept=TABLE_FILES, width=180, margin=(3, 0), align="center")
        titles = pn.Row(*(text_pane(name.title(), sizing_mode="fixed", width=78, margin=(0, 2)) for name in CATCHES))
        titles.margin = (0, 6)
        self._layout = pn.Column(self._count, titles, self._rows, pn.Row(add, self._file))

    def take(self, catches: Sequence[Catch], notes: list[str]) -> None:
        """Show the options of a file."""
        self.notes, self._rows.objects = notes, list(map(self._row, catches))
        self._changed()

    def catches(self) -> list[Catch]:
        """The options as they stand."""
        rows: list[Any] = self._rows.objects
        return [Catch(*(float(field.read() or 0) for field in row[:3])) for row in rows]

    def _row(self, catch: Catch) -> pn.Row:
        fields = [NumberField(value=value, step=0.25, width=78, margin=(1, 2)) for value in astuple(catch)]
        fields[-1].leftwards = True
        for name, field in zip(CATCHES, fields, strict=True):
            spoken(field, f"{name.title()} catch")
            field.on_change(lambda *events: self._changed())
        row = pn.Row(*fields, margin=(0, 6))
        remove = pn.widgets.Button(label="×", width=32, margin=(1, 2), on_click=lambda _: self._remove(row))
        row.append(spoken(remove, "Remove this row"))
        return row

    def _add(self) -> None:
        self._rows.append(self._row(Catch()))
        self._changed()

    def _remove(self, row: pn.Row) -> None:
        self._rows.objects = [other for other in self._rows if other is not row]
        self._changed()

    def _fit_rows(self, *events: Any) -> None:
        count, rows = min(self._count.value or 0, _MAX_REMEMBERED_ROWS), self._rows.objects
        if count != len(rows):
            self._rows.objects = [*rows[:count], *(self._row(Catch()) for _ in range(count - len(rows)))]
            self._changed()

    def __panel__(self) -> pn.Column:
        return self._layout


class _Trajectories:
    """West effective spawners under each catch, as in the paper's Figure E1."""

    def __init__(self) -> None:
        self._source = ColumnDataSource({"year": [], "p50": [], "p20": [], "colour": []})
        title = "West effective spawners: median, 20% (dashed), 2007 (dotted)"
        self.figure = plot = theme.new_figure(title, "November", KT, sizing_mode="stretch_width", height=260)
        self._median: Any = plot.multi_line("year", "p50", source=self._source, color="colour", line_width=2.5)
        plot.multi_line("year", "p20", source=self._source, color="colour", line_width=2, line_dash=[10, 5])
        self._threshold = Span(dimension="width", line_color=theme.THRESHOLD, line_dash="dotted", line_width=2)
        self._legend = Legend(title="West, south, bycatch", border_line_color=None, spacing=0)
        plot.add_layout(self._threshold)
        plot.add_layout(self._legend, "right")
        plot.xaxis.ticker = BasicTicker(min_interval=1)
        plot.y_range.start = 0  # type: ignore[attr-defined]

    def show(self, result: ShortTermResult) -> None:
        colours = (theme.BLUE, *CANDIDATES)
        own = [outcome for outcome in result.outcomes if outcome.case == AS_CHOSEN]
        self._source.data = {
            "year": [outcome.trajectory["year"] for outcome in own],
            **{level: [outcome.trajectory["west"][level] for outcome in own] for level in ("p50", "p20")},
            "colour": [colour for colour, _ in zip(cycle(colours), own)],
        }
        self._threshold.location = result.risk_threshold
        self._legend.items = [
            LegendItem(
                label=", ".join(f"{tonnage:.4g}" for tonnage in astuple(outcome.catch)),
                renderers=[self._median],
                index=index,
            )
            for index, outcome in enumerate(own[: len(colours)])
        ]


class ShortTermPage(AdvicePage):
    """Starts from the updated model once there is one, with the options weighed for 2019."""

    how_to_read = (
        "What each catch next year would do to the stock, over the simulated futures. Compare each with no catch."
    )
    follows = ("meeting", "uploaded_models")
    warns_first = False

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._result: ShortTermResult | None = None
        self._drawing, self._updated_path = False, ""
        self._options = _Options(self.redraw, self._read_options)
        about: Any = ShortTerm.param
        self._fields: dict[str, Any] = {
            name: pn.widgets.Select(label=about[name].label, css_classes=[f"advice-{name}"], **FULL)
            for name in ("model", "recruitment", "weights")
        }
        self._movement = number_row("movement", "Fixed share moving south", about.movement.doc, placeholder="model's")
        self._fields["movement"] = self._movement
        self._fields["low_start"] = pn.widgets.Checkbox(label=about.low_start.label, margin=(4, 8))
        self._fields["years"] = number_row("years", "Years plotted", about.years.doc, value=5, whole=True)
        self._sensitivities = pn.widgets.Checkbox(
            label="Add the paper's sensitivities", css_classes=["advice-sensitivities"], margin=(4, 8)
        )
        tip = "Adjusts the first option to meet this ratio. For the increase ratio, the working group aimed near 0.8."
        self._ratio = number_row("ratio", "Solve for a ratio of", tip, step=0.01)
        self._measure = pn.widgets.RadioButtonGroup(options=_MEASURES, **FULL)
        self._solve = pn.widgets.Select(label="By changing, in the first option", options=_SOLVE, **FULL)
        self._diagnostic = pn.widgets.RadioButtonGroup(options=_SHOWN, margin=(4, 8))
        self._diagnostic.param.watch(self._show_table, "value")
        self._explanation, self._limits = text_pane(css_classes=["advice-explanation"]), text_pane()
        self._table, self._chart = text_pane(), _Trajectories()
        fields = self._fields
        catches = heading(f"Catch options ({KT})"), self._options, self._ratio, self._measure, self._solve
        hypotheses = [fields[name] for name in ("recruitment", "weights", "movement", "low_start")]
        note = text_pane('<p class="quiet">Of the sidebar, only the number of simulations and the seed act here.</p>')
        self.form.objects = [fields["model"], *catches, *hypotheses, self._sensitivities, fields["years"], note]
        chart = pn.pane.Bokeh(self._chart.figure, **FULL)
        self.body.objects = [self._explanation, chart, self._diagnostic, self._table, self._limits]
        self.follow(*fields.values(), self._sensitivities, self._ratio, self._measure, self._solve)

    def work_out(self) -> None:
        if self._drawing:  # fitting the controls to a model changes their values
            return
        self._drawing = True
        try:
            settings, catches = self._settings(), self._options.catches()
        finally:
            self._drawing = False
        self._solve.visible = self._measure.visible = self._ratio.read() is not None
        asked = {"ratio": self._ratio.value, "solve": self._solve.value, "sensitivities": self._sensitivities.value}
        asked["measure"] = self._measure.value if self._measure.visible else "increase"
        update = kept_update(settings.model)
        notes = [STALE] if update and update.is_stale(self.store.meeting.observations) else []

        def work(progress: Progress) -> ShortTermResult:
            result = short_term(settings, catches, progress=progress, **asked)
            result.warnings[:0] = notes
            return result

        self.calculate(work, self._show, (settings.flat(), catches, asked, notes, self._options.notes))

    def _read_options(self, name: str, content: bytes) -> None:
        def read(progress: Progress) -> tuple[list[Catch], list[str]]:
            catches, notes = read_catch_options(name, content)
            require_within(len(catches), _MAX_ROWS, "catch options on this page")
            return catches, notes

        self.calculate(read, lambda options: self._options.take(*options))

    def _settings(self) -> ShortTerm:
        """What the form asks for, once it offers only what applies to the chosen model."""
        fields, scenario = self._fields, self.store.meeting.scenario
        models = {f"2018: {model.title}": name for name, model in PAPER_MODELS.items()}
        offer(fields["model"], models | model_options(self.store, scenario))
        if (update := latest_update(self.store)) and update.path != self._updated_path:
            fields["model"].value = self._updated_path = update.path
        own = ShortTerm(model=fields["model"].value, sims=scenario.sims, seed=scenario.seed)
        offer(fields["recruitment"], _choices("recruitment", own.chosen_recruitment(), own.recruitments()))
        offer(fields["weights"], _choices("weights", own.chosen_weights(), ShortTerm.param.weights.objects))
        self._movement.visible = not own.changed(movement=0.5).obstacle()
        about: Any = ShortTerm.param
        shown = {name: field for name, field in fields.items() if field.visible}
        typed = {name: field.read() if isinstance(field, NumberField) else field.value for name, field in shown.items()}
        return own.changed(**{name: checked(about[name], about[name].label, value) for name, value in typed.items()})

    def _show(self, result: ShortTermResult) -> None:
        self._result = result
        result.warnings.extend(self._options.notes)
        self._show_table()
        self._chart.show(result)
        stale = element("p", STALE, "bad") if STALE in result.warnings else ""
        self._explanation.object = stale + element("p", result.explanation())
        header, rows = result.limits_table()
        limits = figures_html(header, rows, ["", *[".3f"] * len(header)])
        self._limits.object = f"<h2>As a TAC and TABs</h2>{limits}{note_html([DIVISION])}"
        self.present(result.summary(), short_term_exhibits(result))

    def _show_table(self, *events: Any) -> None:
        if not (result := self._result):
            return
        header, rows = result.table(self._diagnostic.value)
        # The case and the mark get lines of their own, for the figures fill the width.
        first = header.index("West")
        lines: list[tuple[list[Any], bool]] = []
        for outcome, row in zip(result.outcomes, rows, strict=True):
            if first and not outcome.catch.total:
                lines.append(([outcome.case], False))
            lines.append((row[first:-1], bool(outcome.mark())))
            if outcome.mark():
                lines.append(([f"Catch {outcome.mark()} of simulations"], True))
        shown, marked = zip(*lines, strict=True)
        formats = [".4g"] * len(CATCHES) + [".2f"] * len(header)
        title = f'<p class="quiet">{escape(DIAGNOSTICS[self._diagnostic.value])}, by percentile</p>'
        self._table.object = title + figures_html(header[first:-1], shown, formats, marked)


def _choices(name: str, own: str, offered: Sequence[str]) -> dict[str, str]:
    """A setting's options in words, with the model's own named and not repeated."""
    words = {value: text for text, value in ShortTerm.param[name].get_range().items()}
    others = {words[value]: value for value in offered if value not in (own, "as-model")}
    return {f"{words[own]} (model's own)": "as-model"} | others
