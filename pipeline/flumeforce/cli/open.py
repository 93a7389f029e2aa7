"""`open`."""

from pathlib import Path
from typing import Annotated

import typer

from flumeforce.cli.pipeline import Out, worker_count


def register(app: typer.Typer) -> None:
    app.command("open")(open_workbench)


def open_workbench(
    campaign_dir: Annotated[Path, typer.Argument(help="A campaign, or a folder of exports.")],
    out: Out = Path(),
    port: Annotated[
        int, typer.Option(min=0, max=65535, show_default=False, help="[default: a free one]")
    ] = 0,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
) -> None:
    """Set up a campaign, review its runs and drag their windows, in the browser."""
    from flumeforce.workbench.server import serve

    serve(campaign_dir, out, port=port, jobs=worker_count(None), opens_browser=not no_browser)
