"""A paper's campaigns, simulated where their records are missing and reduced like any other."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from flumeforce.campaign.loading import Campaign, load_campaign
from flumeforce.campaign.toml_file import read_text
from flumeforce.errors import CampaignError
from flumeforce.files import write_atomically
from flumeforce.runner.process import process
from flumeforce.simulation.records import simulate_campaign
from flumeforce.store.results import RunResult

# In a wheel, and in a checkout.
_SHIPPED = (Path(__file__).with_name("settings"), Path(__file__).parents[3] / "raw_data")
_SETTINGS = ("campaign.toml", "runs.csv")


def reduce_campaigns(author: str, raw_data: Path, out: Path, jobs: int) -> list[RunResult]:
    """The runs of every campaign in `raw_data` whose name is `author` or `author`_something."""
    shipped = next(folder for folder in _SHIPPED if folder.is_dir())
    for source in shipped.glob(f"{author}*/*.*"):
        target = raw_data / source.parent.name / source.name
        if source.name in _SETTINGS and not target.exists():
            write_atomically(target, source.read_bytes())
    results = []
    for settings in sorted(
        [*raw_data.glob(f"{author}/campaign.toml"), *raw_data.glob(f"{author}_*/campaign.toml")]
    ):
        campaign = load_campaign(settings.parent)
        _simulate_missing_and_outdated(campaign)
        results += process(campaign, out, until="summarize", jobs=jobs).results.runs
    return results


def comment_lines(runs: list[RunResult], heading: str) -> list[str]:
    """What follows "# `heading`:" in the campaign.toml of these runs."""
    start = f"# {heading}:"
    lines = [
        line.removeprefix(start).strip()
        for folder in sorted({result.run.folder for result in runs})
        for line in read_text(folder / "campaign.toml").splitlines()
        if line.startswith(start)
    ]
    return list(dict.fromkeys(lines))


def _simulate_missing_and_outdated(campaign: Campaign) -> None:
    """A real record is never replaced. A run that cannot be simulated fails later, and alone."""
    files = [campaign.folder / name for name in _SETTINGS]
    edited = max(path.stat().st_mtime for path in files if path.exists())
    for run in campaign.runs:
        record = run.folder / run.file
        if not record.exists() or record.stat().st_mtime < edited:
            with suppress(CampaignError):
                simulate_campaign(replace(campaign, runs=(run,)))
