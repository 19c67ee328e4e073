"""Other processes give the same results as this one, and nothing depends on them."""

import subprocess
import sys

import psutil
import pytest

from omp.projection import batch, many, workers
from tests.projection.test_many import MODELS, STRUCTURES, assert_as_alone, scenario


@pytest.fixture
def crew(monkeypatch):
    """One worker of the test's own, which is offered every batch. ``taken`` says which it ran."""
    own = workers.Workers()
    own.start(1, wait=True)
    own.taken, fill, own_fill = [], batch.Batch.fill, own.fill

    def noting(*arguments):
        own.taken.append(own_fill(*arguments))
        return own.taken[-1]

    monkeypatch.setattr(own, "fill", noting)
    monkeypatch.setattr(batch, "WORKERS", own)
    monkeypatch.setattr(batch.Batch, "fill", lambda self, block: fill(self, block, elsewhere=True))
    yield own
    own.stop()


def pair(**changes):
    return [scenario(**{"rule.beta": beta, **changes}) for beta in (0.1, 0.2)]


def test_a_worker_gives_every_structure_of_rule_and_model_to_the_last_bit(crew):
    built_in = [(preset, changes) for preset, changes in STRUCTURES if changes.get("rule.kind") != "dice"]
    for model in MODELS:
        assert_as_alone([scenario(preset, 7, **(changes | model)) for preset, changes in built_in], cores=1)
    assert_as_alone(pair(sims=1003), cores=1)
    assert len(crew.taken) > len(MODELS)
    assert all(crew.taken)


def test_a_nature_that_was_dropped_is_sent_again(crew, monkeypatch):
    monkeypatch.setattr(workers, "KEPT_NATURES", 2)
    for seed in (1, 2, 1, 3, 2, 1):
        assert_as_alone(pair(seed=seed), cores=1)
    assert crew.taken == [True] * 6


def test_the_work_of_a_worker_that_has_died_is_done_here(crew):
    crew._started[0]._process.kill()
    for _ in range(2):
        assert_as_alone(pair(), cores=1)
    assert crew.taken == [False, False]


def test_a_cancelled_job_leaves_its_worker_fit_for_the_next(monkeypatch):
    def cancel(share):
        raise TimeoutError

    monkeypatch.setattr(many, "SHARED_WIDTH", 20)
    workers.WORKERS.start(1, wait=True)
    scenarios = [*pair(sims=500), *pair(sims=500, **{"rule.alpha": 0.5})]
    with pytest.raises(TimeoutError):
        list(many.simulate_many(scenarios, 4, cancel, cores=2))
    assert_as_alone(scenarios, cores=2)
    assert workers.WORKERS.idle


def test_a_worker_ends_when_its_parent_is_killed():
    script = "from omp.projection.workers import WORKERS; WORKERS.start(1, wait=True); print(WORKERS.idle); input()"
    with subprocess.Popen([sys.executable, "-uc", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as parent:
        assert parent.stdout.readline().strip() == b"1"
        children = psutil.Process(parent.pid).children()
        parent.kill()
    assert children
    _, alive = psutil.wait_procs(children, timeout=5)
    assert all(child.status() == psutil.STATUS_ZOMBIE for child in alive)
