"""Projections run side by side are those that run alone, to the last bit."""

import numpy as np
import param
import pytest

import omp
from omp.base.errors import InputError
from omp.projection import many, side_by_side
from omp.projection.loop import simulate
from omp.projection.many import in_order
from omp.rules import registry
from omp.rules.sardine import SardineRule

STRUCTURES = [
    ("cmp1-40", {}),
    ("omp-14", {}),
    ("two-area", {}),
    ("no-catch", {}),
    ("no-directed-catch", {}),
    ("cmp1", {"rule.kind": "constant-catch", "rule.spatial.mode": "fixed"}),
    ("cmp1", {"rule.kind": "dice", "rule.spatial.mode": "two-area"}),
    ("both-flags-150", {"rule.penalty.start_year": 2018}),
    ("both-flags-100", {"rule.penalty.start_year": 2018, "rule.penalty.trigger": "share-and-ratio"}),
    ("cmp1", {"rule.preventative.measure": "explicit-split", "rule.spatial.mode": "survey-share"}),
    ("cmp1", {"rule.preventative.measure": "lower-beta", "rule.spatial.mode": "fixed-when-critical"}),
]
MODELS = [
    {"model.base": "om1"},
    {"model.base": "om1", "model.stress.mortality_factor": 1.3, "model.bias_correction": True},
    {"model.base": "om1", "model.fleet.behaviour": "om-60", "model.fleet.start_year": 2018},
    {"model.base": "single-stock"},
    {"model.base": "assessment-2020"},
    {"model.base": "assessment-2020-high-m", "model.movement": "fixed"},
    {"model.base": "assessment-2020-ricker"},
    {"model.base": "om1", "model.recruitment": "recent-years"},
]


class Dice(SardineRule):
    key = "dice"
    scale = param.Number(1.0, bounds=(0, 2))

    def tac(self, seen, beta):
        assert type(self.scale) is float and np.ndim(beta) == 0
        if self.scale == 2:
            raise ValueError("too bold")
        return self.scale * beta * seen.sardine_biomass * seen.random.uniform()


@pytest.fixture(autouse=True)
def dice():
    registry.register_rule(Dice)


def scenario(preset="cmp1", sims=20, **changes):
    settings = {key: value for key, value in omp.load("cmp1").flat().items() if key.startswith("model.")}
    return omp.load(preset).changed(settings | {"sims": sims, "model.years": 8} | changes)


def jittered(original, random):
    """Every number that a candidate owns is moved, some of them to their lower bounds."""
    changes = {"rule.multiplier.start_year": 2019}
    for key, value in original.flat().items():
        if type(value) is float and key.startswith(("rule.", "model.fleet.min")) and key != "rule.sardine.power":
            low, high = original.parameter(key).bounds
            moved = random.choice([value, low, (value or 0.3) * random.uniform(0.7, 1.3)], p=[0.3, 0.05, 0.65])
            changes[key] = float(np.clip(moved, low, high))
    return original.changed(changes)


def projected(*arguments, **options):
    return in_order(many.simulate_many(*arguments, **options))


def assert_as_alone(scenarios, cores=None):
    for one, record in zip(scenarios, projected(scenarios, len(scenarios), cores=cores), strict=True):
        alone = simulate(one)
        assert record.warnings == alone.warnings
        assert record.arrays.keys() == alone.arrays.keys()
        for name, array in alone.arrays.items():
            assert record[name].tobytes() == array.tobytes(), (one.name, name)
            assert record[name].flags.c_contiguous  # or sums would be taken in another order


@pytest.mark.parametrize("model", MODELS[2:5])
def test_rules_of_every_structure_side_by_side(model):
    random = np.random.default_rng(16)
    originals = [scenario(preset, 23, **(changes | model)) for preset, changes in STRUCTURES]
    assert_as_alone([jittered(original, random) for original in originals for _ in range(3)])


@pytest.mark.parametrize("sims", [1, 2, 1001, 1037])
def test_models_side_by_side_over_blocks(sims):
    rules = [{"rule.kind": "dice"}, {"rule.sardine.power": 2}, {"rule.sardine.power": 0.5}]
    assert_as_alone([scenario(sims=sims, **(rule | model)) for model in MODELS for rule in rules])


@pytest.mark.parametrize(("width", "cores", "runs"), [(1, 1, 96), (40, 2, 96), (100, 3, 96), (40, 2, 5)])
def test_the_width_and_the_cores_change_nothing(monkeypatch, width, cores, runs):
    monkeypatch.setattr(many, "WIDTH", width)
    monkeypatch.setattr(many, "SHARED_WIDTH", 20)
    monkeypatch.setattr(many, "MAX_RUNS", runs)
    betas = (0.1, 0.15, 0.2, 0.3)
    assert_as_alone([scenario(**{"rule.beta": beta, "seed": seed}) for beta in betas for seed in (1, 2)], cores)


def test_the_widest_loop():
    assert_as_alone([scenario(sims=1000, **{"rule.beta": 0.02 * step, "model.years": 4}) for step in range(12)], 1)


def test_neighbours_share_one_loop(monkeypatch):
    loops, run_years = [], side_by_side.run_years
    monkeypatch.setattr(side_by_side, "run_years", lambda *arguments: loops.append(run_years(*arguments)))
    list(projected([scenario(preset, **model) for model in MODELS[:2] for preset in ("cmp1", "omp-14")], 4))
    assert len(loops) == 1


def test_a_failure_leaves_the_others_standing():
    good, bold = scenario(), scenario(**{"rule.kind": "dice", "rule.sardine.scale": 2})
    lost = scenario(**{"model.base": "nowhere.nc"})
    first, failed, second, missing, third = projected([good, bold, good, lost, good], 5)
    with pytest.raises(InputError) as alone:
        simulate(bold)
    assert str(failed) == str(alone.value) and "too bold" in str(failed)
    assert "nowhere.nc" in str(missing)
    for record in (first, second, third):
        assert np.array_equal(record["catch"], simulate(good)["catch"])


def test_only_what_is_read_is_recorded_and_the_rest_can_still_be_had():
    scenarios, needed = [scenario(**{"rule.beta": beta}) for beta in (0.1, 0.2, 0.3)], set()
    for one, record in zip(scenarios, projected(scenarios, 3, needed=needed), strict=True):
        assert np.array_equal(record["tac"], simulate(one)["tac"])
    assert needed == {"tac"}
    assert np.array_equal(record["ssb"], simulate(one)["ssb"])
    assert needed == {"tac", "ssb"}


def test_progress_rises_to_one_and_can_cancel():
    scenarios, shares = [scenario(sims=1100, seed=seed) for seed in (1, 1, 2)], []
    list(projected(scenarios, 3, shares.append))
    assert shares == pytest.approx([2000 / 3300, 3000 / 3300, 3200 / 3300, 1])

    def cancel(share):
        raise InputError("cancelled")

    with pytest.raises(InputError, match="cancelled"):
        next(projected(scenarios, 3, cancel))
