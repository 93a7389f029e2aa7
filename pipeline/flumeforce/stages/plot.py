"""Plot: a figure for each run, and the campaign's figures."""

from pathlib import Path

from flumeforce.figures.calibration import draw_calibrations
from flumeforce.figures.overview import default_figures, draw_overview
from flumeforce.figures.run import draw_run
from flumeforce.store.results import CampaignResults, RunResult, Workspace


def publish_run(result: RunResult, workspace: Workspace) -> list[Path]:
    return draw_run(result, workspace.figures / "runs")


def publish_campaign(results: CampaignResults, workspace: Workspace) -> list[Path]:
    wanted = [*default_figures(results.rows), *results.campaign.settings.figures]
    mark = "simulated" if results.simulated else ""
    paths = draw_overview(results.rows, wanted, workspace.figures, mark=mark)
    return paths + draw_calibrations(results, workspace.figures / "calibration")
