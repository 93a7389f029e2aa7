"""Report: the campaign's page, a page for each run, and the results to download."""

from pathlib import Path

from flumeforce.report.campaign_page import write_campaign_page
from flumeforce.report.downloads import write_downloads
from flumeforce.report.run_page import write_run_order, write_run_page
from flumeforce.store.results import CampaignResults, RunResult, Workspace


def publish_run(result: RunResult, workspace: Workspace) -> list[Path]:
    return [write_run_page(result, workspace)]


def publish_campaign(results: CampaignResults, workspace: Workspace) -> list[Path]:
    return [
        write_campaign_page(results, workspace),
        write_run_order(results, workspace),
        *write_downloads(results, workspace.reports),
    ]
