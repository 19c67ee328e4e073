"""The self-contained HTML page of a fit."""

import base64
import io
from collections.abc import Sequence
from pathlib import Path

import jinja2
from matplotlib.figure import Figure

from omp.base.version import VERSION
from omp.fitting.assessment import summary
from omp.fitting.assessment.diagnostic_figures import diagnostic_figures
from omp.fitting.assessment.diagnostics import MOHN_RANGE, RUNS_LEVEL, diagnostics
from omp.fitting.assessment.figures import figures
from omp.fitting.assessment.fit import Fit
from omp.fitting.assessment.likelihood import PARTS
from omp.fitting.assessment.sensitivities import Column, side_by_side
from omp.fitting.relationships.fits import Fitted
from omp.fitting.relationships.plots import plot_fit
from omp.model.operating import ModelInfo

_APPENDICES = {
    "stock-recruit": "Stock and recruitment (Appendix B)",
    "two-step": "South recruitment (Appendix C)",
    "catch-split": "West share of the catch (Appendix D)",
    "movement": "Movement and west biomass (Appendix E)",
}
_TESTS = {
    "runs": ("Runs test, p", "residuals", f"at least {RUNS_LEVEL}"),
    "mohn_rho": ("Mohn's ρ", "peels", f"{MOHN_RANGE[0]} to {MOHN_RANGE[1]}"),
    "mase": ("Hindcast skill, MASE", "forecasts", "under 1"),
}
"""Each diagnostic's title, what it counts, and the values that pass."""


def page(
    fit: Fit,
    info: ModelInfo,
    fits: Sequence[Fitted],
    reference: summary.Reference | None = None,
    columns: Sequence[Column] = (),
) -> str:
    """Convergence, warnings, fits to data, diagnostics, the fits made afterwards, sensitivities and parameters."""
    sections = [*figures(fit, reference), *diagnostic_figures(fit)]
    for kind, title in _APPENDICES.items():
        sections += [(title, "", plot_fit(fitted)) for fitted in fits if fitted.kind == kind]
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=jinja2.StrictUndefined
    )
    environment.filters["figure"] = lambda value: f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
    return environment.get_template("page.html").render(
        info=info,
        data=fit.data,
        draws=fit.draws["biomass"].shape[-1],
        comparison=summary.comparison(fit, reference)["summary"] if reference else "",
        sections=[(title, caption, _address(figure)) for title, caption, figure in sections],
        diagnostics=[(found, *_TESTS[found.test]) for found in diagnostics(fit)],
        peeled=bool(fit.peels),
        sensitivities=side_by_side(columns) if columns else None,
        likelihood={PARTS[name]: value for name, value in summary.likelihood(fit).items()},
        parameters=summary.parameters(fit),
        settings=fit.settings.flat(),
        version=VERSION,
    )


def _address(figure: Figure) -> str:
    """An image of its own keeps each figure's SVG identifiers apart from the others'."""
    image = io.BytesIO()
    figure.savefig(image, format="svg", dpi=150, metadata={"Date": None})
    return f"data:image/svg+xml;base64,{base64.b64encode(image.getvalue()).decode()}"
