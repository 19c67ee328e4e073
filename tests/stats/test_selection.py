"""A sorted or selected result gives the statistics of what it holds, or an InputError."""

import numpy as np
import pytest
import xarray as xr

import omp


def project(**changes):
    return omp.project(omp.load("both-flags-150").changed({"sims": 30} | changes))


@pytest.fixture(scope="module")
def result():
    return project()


def assert_same(found, expected):
    found, expected = omp.statistics(found, "all"), omp.statistics(expected, "all")
    for name, summary in expected.items():
        assert found[name] == summary, name


BACKWARDS = slice(None, None, -1)
UNCHANGED = {
    "components sorted": lambda r: r.sortby("component"),
    "everything reversed": lambda r: r.isel(sim=BACKWARDS, year=BACKWARDS, component=BACKWARDS, age=BACKWARDS),
    "transposed": lambda r: r.transpose("age", "component", "year", "sim"),
    "sorted by an outcome": lambda r: r.sortby(r.risk_threshold),
    "one age": lambda r: r.sel(age=1),
    "ages dropped by where": lambda r: r.where(r.age < 2, drop=True),
    "an unused variable dropped": lambda r: r.drop_vars("numbers"),
    "a dimension of one": lambda r: r.expand_dims(run=["a"]),
}
REFUSED = {
    "by component": lambda r: r.sel(component="west"),
    "each component once": lambda r: r.sel(component=["south"]),
    "labelled west, south": lambda r: r.drop_vars("component"),
    "every year from": lambda r: r.sel(year=slice(2020, None)),
    "each once": lambda r: r.isel(year=[0, 1, 1, 2]),
    "look back": lambda r: r.sel(year=2030),
    "ends in 2016": lambda r: r.isel(year=0),
    "statistics start in 2050": lambda r: r.assign_attrs(statistics_from=2050),
    "must be a year": lambda r: r.assign_attrs(statistics_from="soon"),
    "empty": lambda r: r.where(r.sim < 0, drop=True),
    "missing values": lambda r: r.where((r.year != 2025) | (r.sim > 3)),
    "'tac' has missing": lambda r: r.assign(tac=r.tac.where(r.sim < 5)),
    "by sim": lambda r: r.mean("sim", keep_attrs=True),
    "by year": lambda r: r.mean("year", keep_attrs=True),
    "no variable 'catch'": lambda r: r.drop_vars("catch"),
    "attribute": lambda r: r.drop_attrs(),
    "damaged": lambda r: r.assign_attrs(scenario="{"),
    "has no rule.kind": lambda r: r.assign_attrs(scenario="{}"),
    "also runs over run": lambda r: xr.concat([r, project(seed=2)], "run"),
    "not a DataArray": lambda r: r.catch,
}


@pytest.mark.parametrize("case", UNCHANGED)
def test_order_and_unused_parts_change_nothing(result, case):
    assert_same(UNCHANGED[case](result), result)


@pytest.mark.parametrize("drop", [True, False])
def test_some_simulations_or_early_years_equal_a_smaller_run(result, drop):
    assert_same(result.where(result.sim < 12, drop=drop), project(sims=12))
    assert_same(result.where(result.year <= 2027, drop=drop), result.isel(year=slice(12)))
    assert_same(result.sel(year=slice(None, 2027)), project(**{"model.years": 12}))


def test_one_simulation_has_its_own_figures_and_no_error(result):
    one = result.sel(sim=7)
    years = one.sel(year=slice(2017, None))
    risk = float((years.effective_ssb.sel(component="west") < one.risk_threshold).mean())
    found = omp.statistics(one)
    assert found["risk_sardine"] == {"value": pytest.approx(risk), "se": None}
    assert found["catch_total"]["median"] == pytest.approx(np.median(years.catch.sum("component")))


@pytest.mark.parametrize("message", REFUSED)
def test_what_cannot_be_answered_is_refused(result, message):
    with pytest.raises(omp.InputError, match=message):
        omp.statistics(REFUSED[message](result))


def test_a_statistic_needs_only_its_own_variables(result):
    assert omp.statistics(result[["tac"]], "p_awarded_below_20") == omp.statistics(result, "p_awarded_below_20")
