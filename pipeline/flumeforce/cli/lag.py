"""`lag`."""

from pathlib import Path
from typing import Annotated

import typer

from flumeforce.cli.pipeline import CampaignDir, Out


def register(app: typer.Typer) -> None:
    app.command()(lag)


def lag(
    campaign_dir: CampaignDir,
    out: Out = Path(),
    cd: Annotated[float, typer.Option(help="C_D to assume if the runs cannot give it.")] = 1.0,
    cd_sd: Annotated[float, typer.Option(min=0, help="Its standard uncertainty.")] = 0.5,
) -> None:
    """Estimate how late the load is from the inertia-dominated runs, for use in the rest."""
    from flumeforce.campaign.loading import load_campaign
    from flumeforce.stages.runner import process
    from flumeforce.stages.summarize.lag import campaign_lag

    results = process(load_campaign(campaign_dir), out, until="summarize").results
    found, runs, channel, delay = campaign_lag(results, assumed_drag=cd, assumed_sd=cd_sd)
    print(f"Inertia-dominated runs{' (simulated)' * results.simulated}: {', '.join(runs)}.")
    if found.drag_assumed:
        print(
            "These runs cannot tell a lag from C_D: that takes three or more over a wide range of "
            f"KC. The figure below rests on an assumed C_D of {cd:g} ± {cd_sd:g}."
        )
    else:
        print(f"Lag and C_D were fitted together, taking C_D ({found.drag:.2f}) as one for all.")
    print(f"The load is {found.seconds * 1e3:.2f} ± {found.sd * 1e3:.2f} ms late. To use that, set")
    print(f"\n[channels.{channel}]")
    print(f'delay = "{delay * 1e3:.2f} ms"\ndelay_sd = "{found.sd * 1e3:.2f} ms"')
