"""The example campaign."""

from pathlib import Path

from flumeforce.errors import CampaignError
from flumeforce.files import write_atomically

DEMO_CAMPAIGN = Path(__file__).with_name("demo_campaign")


def write_demo(folder: Path) -> None:
    """Copy the example's settings into `folder`, where they must not replace the user's own."""
    files = {folder / source.name: source.read_bytes() for source in DEMO_CAMPAIGN.iterdir()}
    for target, content in files.items():
        if target.exists() and target.read_bytes() != content:
            raise CampaignError(f"{target} exists and is not the demo's. Choose a new folder.")
    for target, content in files.items():
        write_atomically(target, content)
