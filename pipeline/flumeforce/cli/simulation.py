"""`simulate` and `demo`."""

from pathlib import Path
from typing import Annotated

import typer

from flumeforce.cli.pipeline import CampaignDir, Jobs, run


def register(app: typer.Typer) -> None:
    app.command()(demo)
    app.command()(simulate)


def simulate(campaign_dir: CampaignDir) -> None:
    """Write simulated records from the campaign's [simulation]. Other files are never replaced."""
    from flumeforce.campaign.loading import load_campaign
    from flumeforce.simulation.records import simulate_campaign

    campaign = load_campaign(campaign_dir)
    outcome = simulate_campaign(campaign, create=True)
    print(f"{campaign.name}: {len(outcome.written)} simulated records.")
    for file in outcome.kept:
        print(f"{file} was not written by simulate, or was edited since, and is kept.")


def demo(
    directory: Annotated[Path, typer.Argument(help="A new or empty folder.")] = Path("demo"),
    jobs: Jobs = None,
) -> None:
    """Write a small simulated campaign into DIRECTORY, and reduce it there."""
    from flumeforce.simulation.demo import write_demo

    write_demo(directory)
    simulate(directory)
    run(directory, directory, jobs=jobs)
