"""`compare`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from flumeforce.cli.pipeline import Out
from flumeforce.errors import CampaignError


def register(app: typer.Typer) -> None:
    app.command()(compare)


def compare(
    campaigns: Annotated[
        list[Path], typer.Argument(help="Campaign folders, processed folders or results.csv files.")
    ],
    out: Out = Path(),
) -> None:
    """Overlay campaigns, or two processings of one, and tabulate the differences."""
    from flumeforce.cli.terminal import print_table
    from flumeforce.report.comparison import compare_campaigns
    from flumeforce.report.pages import shown

    if len(campaigns) < 2:
        raise CampaignError("compare needs two or more campaigns.")
    names = [(path.parent if path.is_file() else path).resolve().name for path in campaigns]
    if len(set(names)) < len(names):
        names = [f"{number}: {path}" for number, path in enumerate(campaigns, start=1)]
    tables = {name: _rows_of(path, out) for name, path in zip(names, campaigns, strict=True)}
    summary, page = compare_campaigns(tables, out)
    if summary:
        print_table(
            [list(summary[0]), *([shown(value) for value in row.values()] for row in summary)]
        )
    print(f"Comparison: {page}")


def _rows_of(path: Path, out: Path) -> list[dict[str, Any]]:
    from flumeforce.campaign.loading import load_campaign
    from flumeforce.runner.process import process
    from flumeforce.store.results_file import read_results

    if (path / "campaign.toml").is_file():
        return process(load_campaign(path), out, until="summarize").results.rows
    inside = list(path.glob("processed/*/results.csv"))  # an --out folder of one campaign
    return read_results(inside[0] if len(inside) == 1 else path)
