"""Plots of trade-offs, the sardine–anchovy curve and robustness, from exhibits alone."""

from typing import Any

import contourpy
import holoviews as hv
import numpy as np
from bokeh.palettes import Blues256, Oranges256

from omp.analysis.robustness import WEIGHTED, cell_texts, fails, with_weighted_mean
from omp.base.arrays import Array
from omp.meeting.exhibit import FRONTIER, ROBUSTNESS, TRADE_OFF, Exhibit

from .. import theme
from .plots import POINT, colour, framed, hover, literal, styled, threshold, ticks

WITHIN, OVER = "#d5eee6", "#f8d9c2"
_CLICKED: dict[str, Any] = {"nonselection_alpha": 1.0}


def exhibit_plots(exhibit: Exhibit) -> list[hv.Overlay]:
    """Every plot of an exhibit; none if its kind has only a table."""
    if exhibit.kind == TRADE_OFF and len(exhibit.data["axes"]) == 1:
        return trade_off_curves(exhibit)
    if exhibit.kind == TRADE_OFF:
        return [plot for index in range(len(exhibit.data["scenarios"])) for plot in trade_off_maps(exhibit, index)]
    if exhibit.kind == FRONTIER:
        return frontier_plots(exhibit)
    return [robustness_plot(exhibit)] if exhibit.kind == ROBUSTNESS else []


def _figures(exhibit: Exhibit) -> dict[str, Array]:
    figures = {name: np.array(exhibit.data[name]["values"], float) for name in ("risk", "catch", "beta")}
    return figures | {POINT: np.arange(figures["risk"].size).reshape(figures["risk"].shape)}


def _places(axis: dict[str, Any], side: str) -> tuple[Array, dict[str, Any]]:
    """Where an axis's values lie, and the option that labels them if they aren't numbers."""
    values = axis["values"]
    if isinstance(values[0], str | bool):
        return np.arange(len(values), dtype=float), {f"{side}ticks": ticks(values)}
    return np.array(values, float), {}


def _tips(data: dict[str, Any]) -> list[Any]:
    settings = [(axis["label"], f"@setting_{n}") for n, axis in enumerate(data["axes"])]
    beta = [] if any(axis["key"] == "rule.beta" for axis in data["axes"]) else [("β", "@beta{0.0000}")]
    figures = [(data["risk"]["label"], "@risk{0.0000}"), (data["catch"]["label"], "@catch{0.0[0]}")]
    return [hover(*settings, *beta, *figures), "tap"]


def trade_off_curves(exhibit: Exhibit) -> list[hv.Overlay]:
    """Catch against risk (or against the setting, where risk is held), then risk (or β) against the setting."""
    data, figures = exhibit.data, _figures(exhibit)
    axis, held = data["axes"][0], bool(exhibit.inputs.get("hold_risk"))
    places, labelled = _places(axis, "x")
    labels = {name: data[name]["label"] for name in ("risk", "catch", "beta")} | {"place": axis["label"]}

    def plot(x: str, y: str, title: str) -> hv.Overlay:
        layers = []
        for index, name in enumerate(data["scenarios"]):
            columns = {key: values[index] for key, values in figures.items()}
            columns |= {"place": places, "setting_0": np.array([str(value) for value in axis["values"]])}
            columns = {key: values[np.argsort(places)] for key, values in columns.items()}
            shade = colour(index) if len(data["scenarios"]) > 1 else theme.BLUE
            if not labelled:
                layers.append(styled(hv.Curve((columns[x], columns[y]), x, y), color=shade, line_width=2))
            points = hv.Scatter(columns, x, [y, *(key for key in columns if key not in (x, y))], label=literal(name))
            layers.append(styled(points, color=shade, size=10, tools=_tips(data), **_CLICKED))
        if "risk" in (x, y):
            layers.append(threshold(data["limit"], vertical=x == "risk"))
            layers.append(_reaching(x, y, "risk", data["limit"], places[0], figures["catch"]))
        # The legend goes in the top corner that the last curve leaves free.
        falling = np.nansum(np.diff(columns[x]) * np.diff(columns[y])) < 0
        options = (labelled if x == "place" else {}) | {"legend_position": "top_right" if falling else "top_left"}
        return framed(
            layers, title, labels[x], labels[y], padding=0.08, show_legend=len(data["scenarios"]) > 1, **options
        )

    if held:
        return [plot("place", "catch", "Catch at equal risk"), plot("place", "beta", "The β that holds risk")]
    return [plot("risk", "catch", "Catch against risk (dashed: the limit)"), plot("place", "risk", "Risk")]


def _reaching(x: str, y: str, name: str, level: float, place: float, catches: Array) -> Any:
    """An unseen point that keeps a limit's line in view."""
    defined = catches[np.isfinite(catches)]
    at = {name: level, "place": place, "catch": defined.mean() if defined.size else 0.0}
    return styled(hv.Scatter([(at[x], at[y])], x, y), alpha=0)


def _edges(places: Array) -> tuple[Array, Array]:
    """Each cell's ends, halfway to its neighbours."""
    if len(places) == 1:
        return places - 0.5, places + 0.5
    ordered, rank = np.sort(places), np.argsort(np.argsort(places))
    middles = (ordered[1:] + ordered[:-1]) / 2
    edges = np.concatenate([[2 * ordered[0] - middles[0]], middles, [2 * ordered[-1] - middles[-1]]])
    return edges[rank], edges[rank + 1]


def limit_contour(xs: Array, ys: Array, risk: Array, limit: float) -> list[Array]:
    """The lines along which ``risk`` (x, y) equals its limit, each as (vertex, 2)."""
    if min(risk.shape) < 2:
        return []
    across, up = np.argsort(xs), np.argsort(ys)
    grid = np.ma.masked_invalid(risk[across][:, up].T)
    return [np.asarray(line) for line in contourpy.contour_generator(xs[across], ys[up], grid).lines(limit)]


def trade_off_maps(exhibit: Exhibit, scenario: int = 0) -> list[hv.Overlay]:
    """One scenario's heat maps of catch and of risk (or β, where risk is held), with the risk limit's contour."""
    data, held = exhibit.data, bool(exhibit.inputs.get("hold_risk"))
    figures = {name: values[scenario] for name, values in _figures(exhibit).items()}
    (xs, x_ticks), (ys, y_ticks) = _places(data["axes"][0], "x"), _places(data["axes"][1], "y")
    across, up = (each.ravel() for each in np.indices((len(xs), len(ys))))
    (left, right), (bottom, top) = _edges(xs), _edges(ys)
    columns = {"x0": left[across], "y0": bottom[up], "x1": right[across], "y1": top[up]}
    columns |= {name: values.ravel() for name, values in figures.items()}
    for n, (axis, places) in enumerate(zip(data["axes"], (across, up), strict=True)):
        columns[f"setting_{n}"] = np.array([str(value) for value in axis["values"]])[places]
    over = fails(columns["risk"], data["limit"])
    lines = [] if held or x_ticks or y_ticks else limit_contour(xs, ys, figures["risk"], data["limit"])

    def plot(name: str, palette: Any) -> hv.Overlay:
        cells = hv.Rectangles(columns, vdims=list(columns)[4:])
        shades = {"color": name, "cmap": list(palette[230:50:-1]), "clipping_colors": {"NaN": "#e3e8ed"}, "clabel": ""}
        layers = [styled(cells, **shades, line_color=None, colorbar=True, tools=_tips(data), **_CLICKED)]
        if over.any():
            crosses = hv.Points((xs[across][over], ys[up][over]), ["x0", "y0"], label="Over the limit")
            layers.append(styled(crosses, marker="x", size=7, color=theme.BLACK, alpha=0.6))
        for line in lines:
            contour = hv.Curve(line, "x0", "y0", label=f"Risk = {data['limit']:g}")
            layers.append(styled(contour, color=theme.BLACK, line_width=3))
        title = data[name]["label"] + (f": {data['scenarios'][scenario]}" if len(data["scenarios"]) > 1 else "")
        labels = (axis["label"] for axis in data["axes"])
        return framed(layers, title, *labels, padding=0, show_grid=False, **x_ticks | y_ticks)

    return [plot("catch", Blues256), plot("beta" if held else "risk", Oranges256)]


def frontier_plots(exhibit: Exhibit) -> list[hv.Overlay]:
    """The two species' catches with the corner marked (OMP-14's Figure 3), then the β and α behind them."""
    columns = {name: np.array(exhibit.data[name], float) for name in ("alpha", "beta", "sardine", "anchovy")}
    columns[POINT], corner = np.arange(len(columns["alpha"])), exhibit.data["corner"]

    def plot(x: str, y: str, *words: str) -> hv.Overlay:
        tips = hover(
            ("β", "@beta{0.0000}"), ("α", "@alpha"), ("Sardine", "@sardine{0.0}"), ("Anchovy", "@anchovy{0.0}")
        )
        points = hv.Scatter(columns, x, [y, *(key for key in columns if key not in (x, y))])
        cross = hv.Scatter([(columns[x][corner], columns[y][corner])], x, y, label="Corner point")
        layers = [
            styled(hv.Path([(columns[x], columns[y])], [x, y]), color=theme.BLUE, line_width=2),
            styled(points, color=theme.BLUE, size=9, tools=[tips, "tap"], **_CLICKED),
            styled(cross, marker="x", size=24, line_width=3, color=theme.THRESHOLD),
        ]
        return framed(layers, *words, padding=0.08, legend_position="bottom_left")

    catches = ("Mean directed sardine catch (thousand t)", "Mean anchovy catch (thousand t)")
    return [
        plot("sardine", "anchovy", "Catches within both risk limits", *catches),
        plot("beta", "alpha", "The control parameters behind them", "β", "α"),
    ]


def robustness_plot(exhibit: Exhibit) -> hv.Overlay:
    """Candidates across and operating models down, coloured by whether the risk limit is met."""
    data = exhibit.data
    risks, texts = with_weighted_mean(data, "risk"), np.array(cell_texts(data)).ravel()
    down, across = (each.ravel() for each in np.indices(risks.shape))
    shades = np.where(np.isnan(risks), "#e3e8ed", np.where(fails(risks, data["limit"]), OVER, WITHIN)).ravel()
    cells = hv.Rectangles((across - 0.5, down - 0.5, across + 0.5, down + 0.5, shades), vdims="shade")
    layers = [
        styled(cells, color="shade", line_color="white", line_width=2),
        styled(hv.Labels((across, down, texts), ["x0", "y0"], "text"), text_font_size="13px", text_color=theme.BLACK),
    ]
    return framed(
        layers, f"{data['risk']['label']} · mean catch; ✗ is over the limit of {data['limit']:g}", "", "",
        xticks=ticks(data["scenarios"]), yticks=ticks([*data["axes"][0]["values"], WEIGHTED]), invert_yaxis=True,
        xaxis="top", padding=0, show_grid=False, min_height=80 + 28 * len(risks),
    )  # fmt: skip
