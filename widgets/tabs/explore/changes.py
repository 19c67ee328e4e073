"""Each tile's change from the baseline, paired simulation by simulation."""

from omp.analysis.scorecard import BETTER, CLOSE, NEGLIGIBLE, SIGNS, change_verdict
from omp.meeting.meeting import Meeting
from omp.meeting.objectives import ROUNDING
from omp.stats.estimates import Estimate
from omp.stats.table import figure_path
from omp.stats.wording import difference_text

from ...parts.table import element
from ...state.pins import Pin
from ...state.readings import ANCHOVY_TILE_DIRECTIONS, TILE_DIRECTIONS
from ...state.runs import Run

_SHOWN_AS_PERCENT = (
    "mav_total.median",
    "p_preventative_flag",
    "p_penalty_flag",
    "p_critical",
    "aav_anchovy.median",
    "p_anchovy_closed",
)


def changes_html(run: Run, baseline: Pin, meeting: Meeting) -> dict[str, str]:
    """By figure. The meeting's objectives say which way is better, where they have a view."""
    listed = reversed(meeting.terms.objectives)
    directions = TILE_DIRECTIONS | ANCHOVY_TILE_DIRECTIONS
    directions |= {goal.figure: goal.direction for goal in listed if goal.direction}
    theirs = baseline.readings.estimates
    return {
        figure: _change_html(figure, own.minus(theirs[figure]), directions.get(figure, 0))
        for figure, own in run.readings.estimates.items()
        if figure in theirs
    }


def _change_html(figure: str, change: Estimate, direction: int) -> str:
    if change.value is None:
        return ""
    if abs(change.value) <= ROUNDING:
        return element("span", "same as the baseline", "change quiet")
    about = figure_path(figure)[0]
    amount = difference_text(about, {"value": change.value, "se": None})
    in_full = difference_text(about, {"value": change.value, "se": change.se})
    if figure in _SHOWN_AS_PERCENT:
        amount = f"{100 * change.value:+z.1f} pts"
        in_full = f"{100 * change.value:+z.1f} ± {100 * (change.se or 0):.1f} percentage points"
    verdict = change_verdict(about, change, direction)
    if verdict == CLOSE:
        words, style = f"{SIGNS[CLOSE]} within error", ""
    elif verdict == NEGLIGIBLE:
        words, style = "negligible change", ""
    elif verdict and change.se is not None:
        words, style = f"{amount} {verdict}", "good" if verdict == BETTER else "bad"
    else:
        words, style = amount, ""
    hint = f"{in_full} from the baseline, with the paired Monte Carlo error"
    return element("span", words, f"change {style or 'quiet'}", title=hint)
