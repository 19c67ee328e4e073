import numpy as np
import pytest

import omp
from omp.analysis.flag_context import flag_context
from omp.projection.loop import simulate


def context_of(changes):
    scenario = omp.load("red-flag-150").changed({"sims": 200} | changes)
    record = simulate(scenario)
    return flag_context(scenario, record), record.to_dataset().sel(component="west")


@pytest.mark.parametrize("averaged", [1, 2])
def test_the_spawners_are_those_of_years_with_about_that_survey(averaged):
    context, west = context_of({"rule.preventative.threshold": 100, "rule.preventative.years": averaged})
    seen = west.survey_biomass.rolling(year=averaged).mean()
    near = west.effective_ssb.where((seen >= 90) & (seen <= 110)).sel(year=slice(2017, None))
    expected = np.nanpercentile(near, [25, 50, 75])
    assert context.spawners == pytest.approx(expected)
    assert f"near 100 have {expected[1]:.0f} [" in context.brief
    assert f"90 to 110 thousand t in {int(near.count()):,} simulated years" in context.explanation


@pytest.mark.parametrize("changes", [{"sims": 10}, {"rule.preventative.threshold": 0}])
def test_no_figure_is_given_from_a_few_futures(changes):
    context, _ = context_of(changes)
    assert np.isnan(context.spawners).all()
    assert context.brief.startswith("Too few")
    assert "nan" not in context.explanation
