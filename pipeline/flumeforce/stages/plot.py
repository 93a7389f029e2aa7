"""Plot: a figure for each run, and the campaign's figures."""

from pathlib import Path

from flumeforce.figures.calibration import draw_calibrations
from flumeforce.figures.overview import default_figures, draw_overview, with_own_figures
from flumeforce.figures.run import draw_run
from flumeforce.figures.sketch import SKETCH, layout_of, save_sketch
from flumeforce.figures.trend import figure_row
from flumeforce.store.results import CampaignResults, RunResult, Workspace


def publish_run(result: RunResult, workspace: Workspace) -> list[Path]:
    return draw_run(result, workspace.figures / "runs")


def publish_campaign(results: CampaignResults, workspace: Workspace) -> list[Path]:
    campaign, rows = results.campaign, [figure_row(result) for result in results.runs]
    wanted = with_own_figures(default_figures(rows), campaign.settings.figures)
    mark = "simulated" if results.simulated else ""
    paths = draw_overview(rows, wanted, workspace.figures, mark=mark, overlays_in=campaign.folder)
    paths += save_sketch(layout_of(campaign.settings), workspace.figures / SKETCH, mark=mark)
    return paths + draw_calibrations(results, workspace.figures / "calibration")
