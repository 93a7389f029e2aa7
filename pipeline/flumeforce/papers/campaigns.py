"""A paper's campaigns, simulated where their records are missing and reduced like any other."""

from pathlib import Path

from flumeforce.campaign.loading import load_campaign
from flumeforce.files import write_atomically
from flumeforce.runner.process import process
from flumeforce.simulation.records import simulate_campaign
from flumeforce.store.results import RunResult

# In a wheel, and in a checkout.
_SHIPPED = (Path(__file__).with_name("settings"), Path(__file__).parents[3] / "raw_data")


def reduce_campaigns(author: str, raw_data: Path, out: Path, jobs: int) -> list[RunResult]:
    """The runs of every campaign in `raw_data` whose name is `author` or `author`_something."""
    shipped = next(folder for folder in _SHIPPED if folder.is_dir())
    for source in shipped.glob(f"{author}*/*.*"):
        target = raw_data / source.parent.name / source.name
        if source.name in ("campaign.toml", "runs.csv") and not target.exists():
            write_atomically(target, source.read_bytes())
    results = []
    for settings in sorted(
        [*raw_data.glob(f"{author}/campaign.toml"), *raw_data.glob(f"{author}_*/campaign.toml")]
    ):
        campaign = load_campaign(settings.parent)
        if any(
            run.settings.simulation and not (run.folder / run.file).exists()
            for run in campaign.runs
        ):
            simulate_campaign(campaign)
        results += process(campaign, out, until="summarize", jobs=jobs).results.runs
    return results
