"""Fitting, convergence, the operating model that results, and the command."""

import json
import subprocess
import sys
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.special import ndtri

import omp
from omp.cli import main
from omp.model.files.finding import load_model
from omp.observed.table import ObservationTable

jax = pytest.importorskip("jax")
pytest.importorskip("numpyro")

from omp.fitting.assessment import convergence, diagnostics, sensitivities  # noqa: E402
from omp.fitting.assessment.caveats import caveats  # noqa: E402
from omp.fitting.assessment.export import operating_model  # noqa: E402
from omp.fitting.assessment.fit import Fit, approximate_draws, condition  # noqa: E402
from omp.fitting.assessment.importance import pareto_k, pareto_k_of_draws  # noqa: E402
from omp.fitting.assessment.mode import Mode, find_mode  # noqa: E402
from omp.fitting.assessment.model import Posterior  # noqa: E402
from omp.fitting.assessment.nuts import Chains  # noqa: E402
from omp.fitting.assessment.observations import Observed  # noqa: E402
from omp.fitting.assessment.page import page  # noqa: E402
from omp.fitting.assessment.present import present_anchovy  # noqa: E402
from omp.fitting.assessment.priors import Parameters  # noqa: E402
from omp.fitting.assessment.reading import read_assessment  # noqa: E402
from omp.fitting.assessment.retrospective import Peel, retrospective  # noqa: E402
from omp.fitting.assessment.settings import AssessmentSettings  # noqa: E402
from omp.fitting.assessment.simulated_files import write_simulated  # noqa: E402
from omp.fitting.assessment.simulation import Simulator  # noqa: E402

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def simulate():
    return Simulator(years=8)


@pytest.fixture(scope="module")
def model(simulate):
    return Posterior(simulate(1).data, simulate.settings)


@pytest.fixture(scope="module")
def fits(simulate, model):
    """Three simulated replicates with all five kinds of data, each as its fit and its truth."""
    found = []
    for replicate in map(simulate, (1, 2, 3)):
        observed = replicate.data.observed
        mode = find_mode(model, observed)
        draws, kept = approximate_draws(model, observed, mode, 200, np.random.default_rng(0))
        at_mode, record = model.state(mode.position, observed), convergence.of_mode(mode, kept, 0.5)
        peels = () if found else retrospective(model, observed, mode, 1)
        fit = Fit(replicate.data, model.settings, model.parameters, at_mode, draws, record, peels)
        found.append((fit, replicate.truth))
    return found


@pytest.mark.parametrize("catch_multiplier", [1, 40])
def test_gradients_agree_with_finite_differences(simulate, model, catch_multiplier):
    replicate = simulate(1)
    observed = replicate.data.observed
    observed = observed._replace(catch_number=catch_multiplier * observed.catch_number)
    position = model.parameters.position(replicate.truth)
    assert len(model.parts) == 6
    assert (model.state(position, observed)["penalty_nll"] > 0) == (catch_multiplier > 1)
    differences = [
        (model.gradient(position + step, observed)[0] - model.gradient(position - step, observed)[0]) / 2e-5
        for step in 1e-5 * np.eye(len(position))
    ]
    np.testing.assert_allclose(model.gradient(position, observed)[1], differences, rtol=1e-5, atol=1e-4)


def test_simulated_truth_is_recovered(fits):
    assert all(fit.convergence["converged"] for fit, _ in fits)
    for name in ("biomass", "movement"):
        low, median, high = np.quantile([fit.draws[name] for fit, _ in fits], (0.05, 0.5, 0.95), axis=-1)
        true = np.array([truth[name] for _, truth in fits])
        assert np.mean((low < true) & (true < high)) >= 0.75
        assert np.corrcoef(median.ravel(), true.ravel())[0, 1] > 0.8
    for fit, truth in fits:
        assert fit.draws["survey_bias"].min() < truth["survey_bias"] < fit.draws["survey_bias"].max()


def test_two_components_fit_on_survey_biomass_and_tonnage_alone(simulate):
    replicate = simulate(1)
    observed = Observed.empty(8, 2)._replace(
        biomass=replicate.data.observed.biomass, catch_mass=replicate.truth["catch_mass"]
    )
    fit = condition(replace(replicate.data, observed=observed), simulate.settings, draws=100)
    assert fit.convergence["converged"]
    assert np.ptp(fit.draws["growth_rate"], axis=-1).max() == 0
    for said in ("growth is held", "selectivity is held", "No parasite data", "south recruitment leans"):
        assert said in " ".join(fit.assumptions)
    # So short a series leaves a posterior that is far from normal.
    assert fit.convergence["pareto_k"] > 0.7
    assert "Converged" not in fit.convergence["summary"]
    assert any("--method nuts" in line for line in fit.warnings)


def test_simulated_files_read_back_labelled_and_are_never_overwritten(simulate, tmp_path):
    replicate = simulate(1)
    data, settings = read_assessment(write_simulated(replicate, tmp_path))
    for read, made in zip(data.observed, replicate.data.observed, strict=True):
        np.testing.assert_allclose(read, made, rtol=2e-5)
    assert data.simulated
    assert settings.components == 2
    with pytest.raises(ValueError, match="exists already"):
        write_simulated(replicate, tmp_path)


def test_the_operating_model_continues_the_fitted_history(fits):
    fit = fits[0][0]
    model, made = operating_model(fit, load_model("om1"))
    draws, info = model.draws(0, model.size), model.info
    assert (info.start_year, model.size, info.known) == (2019, 200, {})
    np.testing.assert_array_equal(draws["numbers"], fit.draws["numbers"][-1])
    assert not draws["numbers"][:, 0].any()
    np.testing.assert_allclose(
        (draws["weight"] * draws["maturity"])[:, 1:], fit.draws["mature_weight"][-5:, :, 1:].mean(0)
    )
    assert {item.kind for item in made} == {"stock-recruit", "two-step", "catch-split", "movement"}
    # Recruits are paired with the spawners of their own November, less the first and the last.
    spawners = fit.draws["spawners"][1:-1]
    np.testing.assert_allclose(made[0].data["spawners"], spawners[:, 0] + 0.08 * spawners[:, 1])
    np.testing.assert_array_equal(made[0].data["recruits"], fit.draws["numbers"][1:-1, 0, 0])
    statuses = [info.provenance[name]["status"] for name in ("two_step_p", "adult_mortality", "anchovy_a")]
    assert statuses == ["estimated", "assumed", "filled"]
    assert (draws["known_recruit_factor"] == 1).all()  # not the one calibrated for om1
    assert "SIMULATED" in info.warnings[0]
    assert any("don't cover 2007" in line for line in info.warnings)


def test_the_page_shows_every_part_and_keeps_text_as_text(fits):
    fit = replace(fits[0][0], data=replace(fits[0][0].data, name="<script>x</script>"))
    model, made = operating_model(fit, load_model("om1"))
    html = page(fit, model.info, made)
    assert html.count('<img src="data:') == 14  # two of history, five of data, three diagnostics and four appendices
    for said in ("Runs test", "Mohn&#39;s ρ", "MASE", "Priors and posteriors", "harvest rate"):
        assert said in html
    assert "<script" not in html
    assert "http" not in html.replace("base64,", "\0").split("\0")[0]
    assert "SIMULATED" in html


def test_a_peel_is_the_fit_of_the_shorter_series(fits):
    fit = fits[0][0]
    (peel,) = fit.peels
    observed = Observed(*(array[:-1] for array in fit.data.observed))
    shorter = Posterior(replace(fit.data, years=fit.data.years[:-1], observed=observed), fit.settings)
    by_year = {name for name, parameter in fit.parameters.table.items() if parameter.free.shape[:1] == (8,)}
    values = {name: peel.state[name][:-1] if name in by_year else peel.state[name] for name in fit.parameters.table}
    position = exact_position(shorter.parameters, values)
    assert peel.converged
    np.testing.assert_allclose(peel.state["log_recruits"][-1], peel.state["log_recruits"][:-1].mean(axis=0), atol=0.01)
    assert np.abs(shorter.gradient(position, observed)[1]).max() < 0.01


def exact_position(parameters, values):
    """``Parameters.position``, without its keeping away from the bounds."""
    positions = []
    for name, parameter in parameters.table.items():
        prior, free = parameter.prior, np.asarray(values[name])[parameter.free]
        is_bounded = hasattr(prior, "low")
        positions.append(ndtri((free - prior.low) / (prior.high - prior.low)) if is_bounded else prior.position(free))
    return np.concatenate(positions)


def test_mohns_rho_and_mase_by_hand(fits):
    fit = fits[0][0]
    surveys = fit.data.observed.biomass
    halfway = np.sqrt(surveys * np.roll(surveys, 1, axis=0))  # half the naive forecast's log error
    peels = [
        Peel(last, fit.mode | {"biomass": factor * fit.mode["biomass"], "survey_biomass": halfway}, True)
        for last, factor in ((6, 1.9), (5, 0.9))
    ]
    biased = replace(fit, peels=peels)
    found = {(test.test, test.subject): test for test in diagnostics.diagnostics(biased)}
    assert found["mohn_rho", "Biomass, south"].value == pytest.approx((0.9 - 0.1) / 2)
    assert found["mohn_rho", "Spawners, west"].value == 0
    assert found["mase", "November survey, west"].value == pytest.approx(0.5)
    assert "Mohn's ρ is +0.40 (biomass, west)" in " ".join(operating_model(biased, load_model("om1"))[0].info.warnings)


@pytest.mark.parametrize(
    ("signs", "chance"),
    [("+++++-----", 2 / 252), ("++-----+++", 10 / 252), ("++--+++---", 42 / 252), ("+-+-", 1), ("+++", None)],
)
def test_the_runs_test_has_swed_and_eisenharts_chances(signs, chance):
    assert diagnostics.runs_p(np.array([1 if sign == "+" else -1 for sign in signs])) == pytest.approx(chance)


@pytest.mark.parametrize("shape", [0.2, 0.7, 2])
def test_pareto_k_finds_the_shape_of_a_pareto_tail(shape):
    quantiles = (np.arange(2200) + 0.5) / 2200
    assert pareto_k(-shape * np.log(quantiles)) == pytest.approx(shape, abs=0.05)


@pytest.mark.parametrize(("posterior_sd", "trusted"), [(1.05, True), (3, False)])
def test_draws_narrower_than_the_posterior_are_not_trusted(posterior_sd, trusted):
    def states(positions, *_):
        return {"objective": 0.5 * ((positions / posterior_sd) ** 2).sum(axis=1), "penalty_nll": 0 * positions[:, 0]}

    normal = SimpleNamespace(states=states, state=lambda *_: {"penalty_nll": 0})
    mode = Mode(np.zeros(10), 0.0, 1e-6, True, np.eye(10))
    record = convergence.of_mode(mode, 1, pareto_k_of_draws(normal, None, mode, np.random.default_rng(1)))
    assert (record["converged"], record["draws_trusted"]) == (True, trusted)
    assert ("NOT TRUSTED" in record["summary"]) != trusted


@pytest.mark.parametrize("movement", ["density", "random"])
def test_projections_move_fish_as_fitted_unless_told_otherwise(fits, movement):
    fit = fits[0][0]
    if movement == "random":
        fit = replace(fit, settings=AssessmentSettings(components=2, movement="random"))
    info = operating_model(fit, load_model("om1"))[0].info
    assert info.movement == movement
    assert any("not from the density-dependent" in line for line in info.warnings) == (movement == "random")


@pytest.mark.parametrize(
    ("first", "prior", "said"),
    [
        (2007, "auto", "no fish older than 2"),
        (2005, "auto", "no fish older than 4"),
        (2004, "lognormal", "leans on"),
        (2004, "auto", ""),
    ],
)
def test_a_threshold_that_depends_on_the_first_year_or_the_prior_says_so(fits, first, prior, said):
    fit = fits[0][0]
    data, settings = (
        replace(fit.data, years=first + np.arange(8)),
        AssessmentSettings(components=2, recruitment_prior=prior),
    )
    fit = replace(fit, data=data, settings=settings, parameters=Parameters(data, settings), peels=())
    values = {"risk_threshold": [170], "movement_slope": [0.001], "recruitment_correlation": [0.5]}
    lines = " ".join(caveats(fit, values))
    assert said in lines if said else not lines
    assert ("0.50, leans on the prior's 0.8" in lines) == (prior == "lognormal")


def test_a_test_that_acts_after_the_fit_is_tabled_without_another(fits):
    fit = fits[0][0]
    ricker = sensitivities.refitted(fit, fit.data, AssessmentSettings(components=2, recruitment="ricker"))
    assert ricker.draws is fit.draws
    columns = [sensitivities.column("Base", fit), sensitivities.column("R", ricker)]
    model = operating_model(fit, load_model("om1"))[0].draws(0, 200)
    for found, name in zip(columns, ("hockey_stick_b", "ricker_b"), strict=True):
        assert found.cells["Its β"]["median"] == pytest.approx(np.median(model[name]))
    header, rows = sensitivities.side_by_side(columns)
    assert header == ["Quantity", "Base", "R"]
    assert ["Recruitment curve", "hockey-stick", "ricker"] in rows


@pytest.mark.parametrize(
    ("rows", "year", "said"),
    [
        ({}, 2015, "no anchovy survey after 2015"),
        ({2016: {"anchovy_catch": 260}, 2017: {"anchovy": 1500}}, 2015, "no anchovy_catch for 2017"),
        ({2016: {"anchovy": 1700, "anchovy_catch": 260}}, 2016, "November 2016, where its data end, and not 2017"),
        ({2016: {"anchovy": 1700, "anchovy_catch": 260}, 2017: {"anchovy_catch": 217}}, 2017, "catches of 2016–2017"),
    ],
)
def test_anchovy_says_how_near_the_present_it_came(rows, year, said):
    anchovy = present_anchovy(load_model("om1"), ObservationTable.of(rows), 2017, 20, 1)
    assert anchovy.year == year
    assert said in anchovy.warnings[0]


GOOD_MODE = Mode(np.zeros(2), 0.0, 1e-6, True, np.eye(2))


@pytest.mark.parametrize(
    ("changes", "kept", "fault"),
    [({"gradient": 0.01}, 1, "gradient is above"), ({"gradient": np.nan}, 1, "gradient is above"),
     ({"curved": False}, 1, "not positive definite"), ({}, 0.1, "only 10% of draws")],
)  # fmt: skip
def test_a_bad_mode_is_not_converged(changes, kept, fault):
    assert convergence.of_mode(GOOD_MODE, 1, 0.5)["converged"]
    record = convergence.of_mode(replace(GOOD_MODE, **changes), kept, 0.5)
    assert not record["converged"]
    assert fault in record["summary"]


def test_bad_chains_are_not_converged():
    good = np.random.default_rng(1).normal(size=(4, 200, 2))
    assert convergence.of_chains(GOOD_MODE, Chains(good, 0), "ab")["converged"]
    for chains, fault in (
        (Chains(good, 1), "diverged"),
        (Chains(good + np.arange(4)[:, None, None] * [0, 1], 0), "R-hat of b"),
        (Chains(good * [0, 1], 0), "R-hat of a"),
        (Chains(good[:, :10].repeat(20, axis=1), 0), "effective draws"),
    ):
        record = convergence.of_chains(GOOD_MODE, chains, "ab")
        assert not record["converged"]
        assert fault in record["summary"]
        json.dumps(record, allow_nan=False)


def test_the_public_series_gives_a_model_that_projects_under_omp_14(tmp_path, capsys):
    file, other = tmp_path / "sardine.nc", tmp_path / "other.csv"
    other.write_text("year,sardine_biomass\n1984,50\n2002,4000\n2015,450\n2016,1\n")
    arguments = ["condition", "public", "-o", str(file), "--draws", "100", "--compare", str(other)]
    assert main([*arguments, "--format", "json"]) == 0
    result = json.loads(capsys.readouterr().out)
    last = result["history"][-1]
    assert last["biomass_p05"] < 688 < last["biomass_p95"]  # the 2016 assessment's abstract: 142 + 546
    assert result["comparison"]["reference_mean"] == 1500
    assert result["convergence"]["summary"] in (tmp_path / "sardine.html").read_text(encoding="utf-8")
    assert [test["test"] for test in result["diagnostics"]] == ["runs", "mohn_rho", "mohn_rho", "mase"]
    info = load_model(file).info
    assert info.convergence["converged"]
    assert info.warnings == result["warnings"]
    assert any("growth is held" in line for line in info.warnings)
    assert info.provenance["weight"]["status"] == "assumed"
    assert info.provenance["risk_threshold"]["status"] == "estimated"
    projected = omp.project(omp.load("omp-14").changed({"model.base": str(file), "sims": 50}))
    assert projected.sizes["sim"] == 50
    for said in (info.convergence["summary"], "The risk threshold", "The serial correlation"):
        assert said in " ".join(json.loads(projected.attrs["warnings"]))
    # The published initial TACs of 2016, within the rounding of the public surveys to 363 and 1,940.
    first = projected.sel(year=2016)
    np.testing.assert_allclose(first["anchovy_tac_initial"], 254.483, rtol=0.002)


def test_a_short_nuts_run_starts_from_the_present_and_is_marked_wherever_it_goes(tmp_path, capsys):
    table, file = tmp_path / "t.csv", tmp_path / "short.nc"
    anchovy = dict(zip(range(2016, 2024), (1733, 1500, 1400, 844, 900, 700, 450, 250), strict=True))
    rows = [f"{year},{500 + year % 3 * 90},40,{survey},60,65,120\n" for year, survey in anchovy.items()]
    table.write_text("year,sardine_total,sardine_catch,anchovy,anchovy_catch,sardine_tac,anchovy_tac\n" + "".join(rows))
    nuts = ["--method", "nuts", "--draws", "40", "--chains", "2", "--warmup", "60", "--sensitivity", "k0.6"]
    assert main(["condition", str(table), "-o", str(file), *nuts]) == 1
    assert "NOT CONVERGED" in capsys.readouterr().err
    model = load_model(file)
    assert model.info.convergence["converged"] is False
    assert "NOT CONVERGED" in model.info.warnings[0]
    assert "NOT CONVERGED" in (tmp_path / "short.html").read_text(encoding="utf-8")
    draws = model.draws(0, 40)
    np.testing.assert_allclose(draws["survey_bias"], 0.6)
    surveyed = 0.6 * (draws["numbers"] * draws["weight"]).sum(axis=(0, 1))
    assert surveyed.min() < 590 < surveyed.max() < 5 * 590
    assert main(["run", "omp-14", "--set", f"model.base={file}", "--sims", "20"]) == 0
    assert "NOT CONVERGED" in capsys.readouterr().err

    expected_survey = draws["anchovy_survey_bias"] * (draws["anchovy_numbers"] * draws["anchovy_weight"]).sum(axis=0)
    assert 250 / 1.5 < np.median(expected_survey) < 250 * 1.5
    inputs = "--sardine-biomass 590 --anchovy-biomass 250 --previous-sardine-tac 65 --previous-anchovy-tac 120"
    assert main(["tac", "omp-14", *inputs.split(), "--format", "json"]) == 0
    limits = json.loads(capsys.readouterr().out)["initial"]
    first = omp.project(omp.load("omp-14").changed({"model.base": str(file), "sims": 20})).sel(year=2024)
    assert limits["anchovy_tac"] < 10
    assert (first["anchovy_tac_initial"] == limits["anchovy_tac"]).all()
    assert (first["tac_initial"] == limits["sardine_tac"]).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("public", "needs DATA and -o"),
        ("public -o x.csv", "must end in .nc"),
        ("public -o nowhere/x.nc", "there is no folder nowhere"),
        ("public -o x.nc --chains 2", "needs --method nuts"),
        ("public -o x.nc --fill-from om1", "must have 1 component"),
        ("public --simulate here", "only writes data"),
        ("absent.toml -o x.nc", "can't be read"),
    ],
)
def test_a_bad_command_stops_before_fitting(arguments, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["condition", *arguments.split()]) == 2
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_without_jax_the_command_says_what_to_install_and_the_rest_works():
    script = (
        "import sys; sys.modules['jax'] = sys.modules['numpyro'] = None; from omp.cli import main; "
        "assert main(['run', 'omp-14', '--sims', '10']) == 0; sys.exit(main(['condition', 'public', '-o', 'x.nc']))"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == 2
    assert "omp-explorer[condition]" in done.stderr
