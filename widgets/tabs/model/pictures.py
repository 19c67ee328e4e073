"""Pictures of the operating model's biology."""

from omp.analysis.mortality import natural_mortality
from omp.analysis.stock_recruit import stock_recruit
from omp.meeting.exhibit import Exhibit
from omp.projection.record import Results
from omp.scenario.scenario import Scenario

from ...parts.following import PicturePage


class StockRecruitPage(PicturePage):
    """Each stock's stock–recruit curve."""

    how_to_read = (
        "How many recruits the spawners produce. Left of a hockey stick's hinge, fewer spawners mean fewer recruits. "
        "The dots are simulated, not observed."
    )

    def exhibit(self, scenario: Scenario, results: Results) -> Exhibit:
        return stock_recruit(scenario, results)


class MortalityPage(PicturePage):
    """Natural mortality by year."""

    opens_with_finding = True
    how_to_read = (
        "Natural mortality is death from all causes but fishing: at 1 per year, 37% of the fish survive the year. A "
        "step is a stress test."
    )

    def exhibit(self, scenario: Scenario, results: Results) -> Exhibit:
        return natural_mortality(scenario, results)
