"""OMP Explorer: management procedures for South Africa's sardine and anchovy fishery.

    scenario = omp.load("cmp1-40")
    scenario.rule.beta = 0.167
    table = omp.statistics(omp.project(scenario))

The names exported here are the public interface. The modules below them may change between releases.
"""

from omp.base.errors import InputError
from omp.base.version import VERSION as __version__
from omp.notebook import catch_limits, compare, report, score, search, tune, update
from omp.projection.loop import project
from omp.rules.anchovy import AnchovyRule
from omp.rules.observations import MidYear, Observations
from omp.rules.registry import register_rule
from omp.rules.sardine import SardineRule
from omp.scenario.loading import load
from omp.scenario.scenario import Scenario
from omp.stats.table import statistics

__all__ = [
    "AnchovyRule",
    "InputError",
    "MidYear",
    "Observations",
    "SardineRule",
    "Scenario",
    "__version__",
    "catch_limits",
    "compare",
    "load",
    "project",
    "register_rule",
    "report",
    "score",
    "search",
    "statistics",
    "tune",
    "update",
]
