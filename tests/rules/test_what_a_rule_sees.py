"""A rule is told the same in a projection, with one area or two, and in ``omp tac``."""

import json

import numpy as np
import pytest

import omp
from omp.cli import main
from omp.projection.loop import simulate, trace
from omp.rules import registry
from tests.variants import variant

JANUARY = ["--sardine-biomass", "300", "--anchovy-biomass", "2000", "--previous-anchovy-tac", "300"]
TWO_AREAS = {"rule.spatial.mode": "two-area"}


@pytest.fixture(autouse=True)
def _own_registry(monkeypatch):
    monkeypatch.setattr(registry, "_rules", dict(registry._rules))
    monkeypatch.setattr(registry, "_files", [])


def with_rule(function, **changes):
    omp.register_rule(type("Mine", (omp.SardineRule,), {"key": "mine", "tac": function}))
    return omp.load("cmp1-40").changed({"rule.kind": "mine", "sims": 20, "model.years": 8} | changes)


def seen_by_year(model=None, **changes):
    years = {}

    def look(self, seen, beta):
        years.setdefault(seen.year, []).append(seen)
        return 0.1 * seen.sardine_biomass

    return simulate(with_rule(look, **changes), model), years


def tac(capsys, *options):
    status = main(["tac", "cmp1-40", "--set", "rule.kind=mine", "--format", "json", *JANUARY, *map(str, options)])
    out, err = capsys.readouterr()
    return (None if status else json.loads(out)["initial"]["sardine_tac"]), err


def test_two_areas_see_as_many_years_as_one_and_their_parts_add_up():
    (whole,) = seen_by_year()[1][2023]
    record, years = seen_by_year(**TWO_AREAS, **{"rule.spatial.constraint_share": 0.7})
    west, south = years[2023]
    assert len(west.sardine_tacs) == len(south.sardine_tacs) == len(whole.sardine_tacs) == 2023 - 2015
    assert len(west.sardine_surveys) == len(whole.sardine_surveys) == 2023 - 1984
    total = 0.7 * np.array(west.sardine_tacs) + 0.3 * np.array(south.sardine_tacs)
    np.testing.assert_allclose(total[1:], record["tac"][:-1])
    np.testing.assert_allclose(0.7 * west.sardine_tacs[1], 0.641 * 64.928)


def test_a_rule_starts_with_the_public_surveys_as_far_as_the_first_gap():
    (first,) = seen_by_year(**{"model.base": "single-stock-2011"})[1][2012]
    assert (first.sardine_surveys[0][0], first.sardine_surveys[-2][0]) == (48.4, 508)
    (after_gap,) = seen_by_year(**{"model.base": "assessment-2020"})[1][2020]
    assert [survey[0] for survey in after_gap.sardine_surveys[:-1]] == pytest.approx([34.845 + 55.922])


def test_a_model_of_your_own_starts_with_its_known_years_alone():
    known = {
        "2014": {"november": [100, 50, 900], "sardine_tac": 70},
        "2015": {"sardine_tac": 60, "west_share": 0.8, "anchovy_tac": 200},
    }
    record, years = seen_by_year(variant(info={"known": known, "reconstruction": False}))
    (seen,) = years[2016]
    assert [survey[0] for survey in seen.sardine_surveys[:-1]] == [150]
    assert [value[0] for value in (*seen.sardine_tacs, *seen.west_shares, seen.previous_anchovy_tac)] == [
        70,
        60,
        0.8,
        200,
    ]
    assert not [warning for warning in record.warnings if "can't be used" in warning]


@pytest.mark.parametrize("changes", [{}, TWO_AREAS, {"model.known_data": False}])
def test_a_rule_that_is_a_year_late_runs(changes):
    record = simulate(with_rule(lambda self, seen, beta: beta * seen.sardine_surveys[-2], **changes))
    np.testing.assert_allclose(record["tac"][-1], 0.144 * record["survey_biomass"][-3].sum(0))


def test_a_rule_is_not_asked_for_a_tac_that_is_known():
    assert min(seen_by_year()[1]) == 2019


def test_omp_tac_asks_for_the_year_if_the_rule_reads_it(capsys):
    with_rule(lambda self, seen, beta: seen.previous_sardine_tac if seen.year % 2 else beta * seen.sardine_biomass)
    assert "need --year." in tac(capsys, "--previous-sardine-tac", 70)[1]
    assert tac(capsys, "--previous-sardine-tac", 70, "--year", 2027)[0] == 70
    assert "need --previous-sardine-tac." in tac(capsys, "--year", 2027)[1]


def test_omp_tac_takes_as_many_years_as_the_rule_reads(capsys):
    with_rule(lambda self, seen, beta: np.mean(seen.sardine_tacs[-4:], axis=0))
    latest = ("--previous-sardine-tac", 10, "--earlier-sardine-tac", 20)
    assert "need --earlier-sardine-tac." in tac(capsys, *latest[:2])[1]
    assert "reads 4 years of sardine_tacs, and was given 2" in tac(capsys, *latest)[1]
    older = ("--older-sardine-tac", "30,5", "--older-sardine-tac", "39,5", "--older-sardine-tac", 999)
    assert tac(capsys, *latest, *older) == (25, "")


def test_omp_tac_names_an_input_that_the_rule_never_read(capsys):
    with_rule(lambda self, seen, beta: 50.0)
    assert "Not used by this rule and its flags: --west-biomass." in tac(capsys, "--west-biomass", 100)[1]


def noisy(self, seen, beta):
    return 50 + seen.random.uniform(0, 10) + seen.random.uniform(0, 10)


def test_a_rules_random_numbers_belong_to_the_simulation():
    few, many = (simulate(with_rule(noisy, sims=sims))["tac"][3:] for sims in (1003, 1500))
    np.testing.assert_array_equal(few, many[:, :1003])
    assert len(np.unique(many)) == many.size
    assert (many.mean(), many.var()) == pytest.approx((60, 2 * 100 / 12), rel=0.05)
    assert not np.isin(simulate(with_rule(noisy, seed=2))["tac"][3:], many).any()
    steps = [step.value for step in trace(with_rule(noisy), 1002) if step.text == "The rule 'mine'"]
    assert steps == list(many[:, 1002])


def test_asking_twice_in_a_year_gives_the_same_numbers_and_omp_tac_gives_simulation_zeros(capsys):
    once = simulate(with_rule(noisy))["tac"]
    np.testing.assert_array_equal(
        simulate(with_rule(noisy, **{"rule.preventative.measure": "lower-beta"}))["tac"], once
    )
    assert "need --year." in tac(capsys)[1]
    value, said = tac(capsys, "--year", 2023)
    assert value == once[-1, 0]
    assert "draws random numbers" in said


def test_drawing_random_numbers_shifts_no_other_stream():
    drawn = simulate(with_rule(lambda self, seen, beta: 50 + 0 * seen.random.normal()))
    plain = simulate(with_rule(lambda self, seen, beta: 50.0))
    assert all(np.array_equal(drawn[name], plain[name]) for name in plain.arrays)


@pytest.mark.parametrize(
    ("body", "place"),
    [
        ("[[50][int(high)] for high in chosen]", "line 6 of mine.py (`return [[50]"),
        ("np.where(chosen, np.nan, 50)", "the method at line 4 of mine.py"),
    ],
)
def test_a_failure_names_the_simulation_the_line_and_the_inputs(tmp_path, body, place):
    surveys = simulate(with_rule(lambda self, seen, beta: 50.0, sims=1200))["survey_biomass"][-2].sum(0)
    file = tmp_path / "mine.py"
    file.write_text(
        "import numpy as np, omp\nclass Failing(omp.SardineRule):\n    key = 'failing'\n"
        f"    def tac(self, seen, beta):\n        chosen = seen.sardine_biomass == {float(surveys[1100])}\n"
        f"        return {body}\n"
    )
    registry.load_rule_file(file)
    with pytest.raises(omp.InputError) as error:
        simulate(omp.load("cmp1-40").changed({"rule.kind": "failing", "sims": 1200, "model.years": 8}))
    for part in ("in 2023, in simulation 1100", place, f"{surveys[1100]:.6g}]", "beta = 0.144"):
        assert part in str(error.value)


def test_a_rule_written_for_one_number_is_told_that_it_gets_arrays():
    with pytest.raises(omp.InputError, match=r"write np\.where for `if`"):
        simulate(with_rule(lambda self, seen, beta: 50 if seen.sardine_biomass > 300 else 10))


def test_two_classes_with_one_key_are_refused_and_neither_is_kept(tmp_path):
    file = tmp_path / "shared.py"
    file.write_text("import omp\nclass Share(omp.SardineRule):\n    key = 'share'\nclass Half(Share):\n    pass\n")
    with pytest.raises(omp.InputError, match=r"Share \(shared.py\) and Half \(shared.py\) both have the key 'share'"):
        registry.load_rule_file(file)
    assert "share" not in registry.rule_classes()


def test_the_metarule_is_recorded_where_it_acts():
    scenario = omp.load("two-area").changed({"sims": 50, "model.known_data": False, "rule.sardine.max_decrease": 1})
    scenario.rule.spatial.constraint_share = 0.7
    record = simulate(scenario)
    for sim in range(5):
        acted = {step.year for step in trace(scenario, sim) if step.text == "Critical-biomass metarule"}
        assert set(record.years[record.critical()[:, sim]]) == acted
