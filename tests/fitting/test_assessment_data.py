"""Reading the assessment's tables and settings, which needs no JAX."""

import numpy as np
import pytest

from omp.base.errors import InputError
from omp.fitting.assessment.reading import read_assessment, read_variant
from omp.fitting.assessment.settings import SENSITIVITIES, AssessmentSettings

YEARS = range(2000, 2008)
SURVEY = "year,component,sardine_survey,cv\n" + "".join(f"{y},west,300,0.4\n{y},South,100,0.9\n" for y in YEARS)
CATCH = "year,component,sardine_catch\n" + "".join(f"{y},west,40\n{y},south,8\n" for y in YEARS)


@pytest.fixture
def read(tmp_path):
    def read(components=2, top="format = 1", sensitivities=(), changes=None, **tables):
        tables = {kind: text for kind, text in ({"survey": SURVEY, "catch": CATCH} | tables).items() if text}
        for kind, text in tables.items():
            (tmp_path / f"{kind}.csv").write_text(text)
        files = "".join(f'{kind} = "{kind}.csv"\n' for kind in tables)
        (tmp_path / "a.toml").write_text(f"{top}\n[data]\n{files}[settings]\ncomponents = {components}\n")
        return read_assessment(tmp_path / "a.toml", sensitivities, changes)[0]

    return read


def test_the_public_example_is_the_public_series():
    data, settings = read_assessment("public")
    assert (data.years[0], data.years[-1], settings.components) == (1984, 2015, 1)
    assert data.observed.biomass[[0, -1], 0].tolist() == [48.4, 363]
    np.testing.assert_allclose(data.observed.catch_mass[0, 0], 29.5 / 4)
    assert "CC BY 4.0" in data.source
    assert not data.simulated


def test_one_table_is_enough_and_may_have_gaps(tmp_path):
    rows = "".join(f"{y},{'' if y == 2003 else 500},{'' if y == 2001 else 0.3},40,9\n" for y in range(2000, 2010))
    (tmp_path / "t.csv").write_text(f"year,sardine_survey,cv,sardine_catch,sardine_recruits\n{rows}2010,,,5,\n")
    data, _ = read_assessment(tmp_path / "t.csv")
    assert data.observed.biomass[:5, 0].tolist() == [500, 500, 500, 0, 500]
    assert data.observed.biomass_cv[1, 0] == pytest.approx(0.3)
    notes = " ".join(data.notes)
    for said in ("median of the rest", "outside 2000–2009"):
        assert said in notes
    assert data.observed.recruits[:, 0].tolist() == [9] * 10


OBSERVATIONS = (
    "year;sardine_west;sardine_west_cv;sardine_south;sardine_south_cv;sardine_recruits;south_recruits;survey_time;"
    "sardine_catch;small_bycatch;west_share;sardine_tac;anchovy\n"
) + "".join(f"{year};300;0,4;100;0,9;12;2;1,2;50;10;0,8;45;900\n" for year in YEARS)


@pytest.fixture
def read_table(tmp_path):
    def read_table(text, components):
        (tmp_path / "table.csv").write_text(text)
        return read_assessment(tmp_path / "table.csv", changes={"components": str(components)})[0]

    return read_table


def test_the_observations_table_serves_two_components(read_table):
    data = read_table(OBSERVATIONS, 2)
    observed = data.observed
    np.testing.assert_allclose([observed.biomass[0], observed.biomass_cv[0]], [[300, 100], [0.4, 0.9]])
    np.testing.assert_allclose([observed.recruits[0], observed.recruit_timing[0]], [[12, 2], [1.2, 1.2]])
    np.testing.assert_allclose(observed.catch_mass[0].sum(axis=-1), [10 + 0.8 * 40, 0.2 * 40])
    assert data.tac.tolist() == [45] * 8
    assert data.table.value(2007, "anchovy") == 900


def test_the_observations_table_serves_a_single_stock(read_table):
    data = read_table(OBSERVATIONS, 1)
    observed = data.observed
    assert (observed.biomass[0, 0], observed.recruits[0, 0], observed.catch_mass[0].sum()) == (400, 12, 50)
    assert observed.biomass_cv[0, 0] == pytest.approx(150 / 400)  # √(120² + 90²)
    assert "south_recruits is not used" in " ".join(data.notes)


@pytest.mark.parametrize(("column", "field"), [("sardine_catch", "catch_mass"), ("directed", "catch_number")])
def test_one_table_may_have_a_row_for_each_component(read_table, column, field):
    rows = "".join(f"{year},west,300,0.4,4\n{year},south,100,0.9,1\n" for year in YEARS)
    observed = read_table(f"year,component,sardine_survey,cv,{column}\n{rows}", 2).observed
    np.testing.assert_allclose([observed.biomass[0], observed.biomass_cv[0]], [[300, 100], [0.4, 0.9]])
    np.testing.assert_allclose(getattr(observed, field)[0].sum(axis=-1), [4, 1])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2003;300", "2003;0", "2003, sardine_survey: 0 has no logarithm"),
        ("10;0,8;45;900\n2004", "10;;45;900\n2004", "need the west_share of the catch of 2003"),
        ("50;10;0,8;45;900\n2004", ";;;45;900\n2004", "no catch for 2003"),
    ],
)
def test_a_fault_in_the_observations_table_is_named_by_year(read_table, old, new, message):
    with pytest.raises(InputError, match=message):
        read_table(OBSERVATIONS.replace(old, new), 2)


def test_separate_tables_tell_the_model_of_the_present_too(read):
    catch = CATCH.replace("_catch", "_catch,anchovy_catch").replace(",40", ",40,200").replace(",8\n", ",8,5\n")
    row = read(catch=catch, tac="year,sardine_tac\n2007,90\n").table.row(2007)
    assert row == {
        "sardine_west": 300,
        "sardine_south": 100,
        "sardine_total": 400,
        "anchovy_catch": 205,
        "sardine_tac": 90,
    }


def test_a_column_of_the_sensitivity_table_makes_one_more_change():
    _, settings = read_variant("public", ["M"], {"survey_bias": "0.6"}, "k1")
    assert (settings.adult_mortality, settings.survey_bias) == (1.2, 1)
    assert not read_variant("public", [], {}, "5")[1].plus_group
    assert read_variant("public", [], {}, "adult_mortality = 0,8")[1].adult_mortality == 0.8
    for test, message in (
        ("k2", "is not KEY=VALUE"),
        ("HS", "the settings already"),
        ("previous_sardine_tac=3", "only on projections"),
        ("recruitment_prior=lognormal", "auto gives the same"),
    ):
        with pytest.raises(InputError, match=message):
            read_variant("public", [], {}, test)


def test_a_single_stock_sums_the_components(read):
    data = read(1, survey=SURVEY + "2008,west,50,0.2\n", catch=CATCH + "2008,west,4\n")
    assert data.observed.biomass[[0, -1], 0].tolist() == [400, 0]
    assert data.observed.biomass_cv[0, 0] == pytest.approx(150 / 400)  # √(120² + 90²)
    assert data.observed.catch_mass[0, 0].tolist() == [12] * 4
    assert any("1 of 18 catches" in note for note in data.notes)


def test_landings_give_quarterly_catches_bycatch_by_age_and_lengths(read):
    rows = "".join(f"{y},6,south,1,18,0.1,\n" for y in YEARS) + (
        "2000,11,west,1,18,0.3,\n2001,1,west,2,23.5,0.1,\n2001,1,west,1,5.5,9,\n"
        "2001,2,west,3,9,0.7,11\n2001,4,west,3,11,0.2,11\n2001,10,west,1,6,0.05,\n"
    )
    observed = read(catch=None, landings=f"year,month,component,fleet,length,number,cutoff\n{rows}").observed
    np.testing.assert_allclose(observed.catch_number[1], [[0.4, 0, 0, 0.05], [0, 0, 0.1, 0]])
    np.testing.assert_allclose(observed.bycatch[1, 0], [[0, 0], [0.7, 0.2], [0, 0], [0, 0]])
    np.testing.assert_allclose(observed.catch_lengths[1, 0, 0, [24, 34]], [0.75, 0.25])
    assert not observed.catch_number[0, 0].any()


def test_survey_lengths_fall_into_the_groups_of_a27(read):
    rows = "".join(f"2002,west,{length},1\n" for length in (2, 6, 6.5, 20.5, 21, 23.5, 24, 26))
    shares = read(survey_lengths=f"year,component,length,number\n{rows}").observed.survey_lengths[2, 0]
    assert (8 * shares[[0, 1, 29, 30, 31]]).tolist() == [2, 1, 1, 2, 2]


def test_overlap_parasite_samples_count_as_south_only_when_asked(read):
    table = "year,component,length,sampled,infected\n2005,south,15,10,2\n2005,overlap,15,6,5\n"
    for tests, expected in (((), (10, 2)), (["prev"], (16, 7))):
        observed = read(parasites=table, sensitivities=tests).observed
        assert (observed.sampled[5, 1, 15], observed.infected[5, 1, 15]) == expected


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"survey": SURVEY.replace("2001,west,300", "2001,west,0")}, "row 4, column 'sardine_survey': 0 has no log"),
        ({"survey": SURVEY.replace(",300,", ",300000,")}, "use thousand tonnes"),
        ({"survey": SURVEY.replace("0.4", "40")}, "not a percentage"),
        ({"survey": SURVEY.replace("South", "east")}, "'east' must be west or south"),
        ({"survey": SURVEY + "2000,WEST,1,0.1\n"}, "row 18: is for the same year and component as row 2"),
        ({"survey": SURVEY.replace("South,100", "South,", 1)}, "both west and south"),
        ({"survey": "year,sardine_survey\n2000,5\n"}, "surveys in 1 years, but needs 8"),
        ({"catch": CATCH.replace("2003", "1990")}, "no catch for 2003"),
        ({"catch": CATCH.replace(",8", ",-8")}, "must be 0 or more"),
        ({"catch": "year,sardine_catch\n" + "".join(f"{y},4\n" for y in YEARS)}, "need a column 'component'"),
        ({"catch": "year,component,sardine_catch,directed\n2000,west,4,1\n"}, "both a tonnage and a number"),
        ({"catch": "year,component,quarter,directed\n2000,west,5,1\n"}, "from 1 to 4"),
        ({"catch": None}, "either catch or landings"),
        ({"survey_lengths": "year,component,length,number\n2000,west,145,1\n"}, "half-centimetre class"),
        ({"parasites": "year,component,length,sampled,infected\n2000,west,15,1,2\n"}, "more than the number sampled"),
        ({"parasite": "x"}, "Did you mean 'parasites'"),
        ({"top": "format = 2"}, "needs format = 1"),
        ({"top": "format = 1\nsimulated = 'no'"}, "simulated must be true or false"),
        ({"components": 3}, r"\[settings\]: components must be"),
        ({"changes": {"adult_mortalty": "1"}}, "Did you mean 'adult_mortality'"),
        ({"changes": {"adult_mortality": "nan"}}, "--set: adult_mortality must be"),
        ({"sensitivities": ["k2"]}, "not one of the sensitivity tests"),
        ({"sensitivities": ["sur"]}, "changes nothing without survey lengths"),
        ({"sensitivities": ["mov2"], "components": 1}, "changes nothing without two components"),
    ],
)
def test_bad_input_is_refused_with_its_place_and_cause(read, given, message):
    with pytest.raises(InputError, match=message):
        read(**given)


def test_each_sensitivity_test_is_a_different_valid_set_of_settings():
    seen = set()
    for name, changes in SENSITIVITIES.items():
        settings = AssessmentSettings()
        settings.apply(changes, name)
        seen.add(tuple(settings.flat().items()))
    assert len(seen) == 21  # the paper's 19 bullet points, two of which have two alternatives


RECRUITS = "year,component,sardine_recruits,cv,timing\n"


@pytest.mark.parametrize(
    ("given", "said"),
    [
        (
            {"changes": {"recruitment_prior": "uniform", "recruitment_prior_sd": "2"}},
            "recruitment_prior_sd changes nothing",
        ),
        ({"changes": {"recruitment_prior": "lognormal"}}, "auto gives the same priors"),
        ({"sensitivities": ["k0.6", "k1"]}, "k0.6 is overruled: survey_bias is 1.0"),
        ({"sensitivities": ["HS"]}, "HS changes nothing"),
        (
            {"recruit_survey": RECRUITS + "2001,west,5,0.3,1\n2002,west,,0.3,\n"},
            "cv is not used in 1 row(s), from row 3",
        ),
        ({"recruit_survey": RECRUITS + "2001,west,5,0.3,1\n2002,west,,,1\n"}, "timing is not used in 1 row(s)"),
        ({"catch_lengths": "year,component,quarter,length,number\n2001,west,1,5.5,1\n"}, "length is below 6 cm."),
        ({"parasites": "year,component,length,sampled,infected\n2005,west,24,9,2\n"}, "below 7.5 cm or above 23 cm"),
        (
            {"parasites": "year,component,length,sampled,infected\n2005,west,15,9,2\n", "sensitivities": ["prev"]},
            "overlap_parasites changes nothing",
        ),
        ({"tac": "year,sardine_tac\n2007,90\n2020,65\n"}, "sardine_tac of 2020 is not used"),
    ],
)
def test_a_setting_or_a_cell_without_effect_is_noted(read, given, said):
    assert said in " ".join(read(**given).notes)
