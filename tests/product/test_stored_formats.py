"""What users have stored still opens. format_1/ was written by a release, from a simulated record."""

from pathlib import Path

import h5py
import pytest

from flumeforce.campaign.loading import load_campaign
from flumeforce.stages.store import read_product, write_product

STORED = Path(__file__).parent / "format_1"
PROVENANCE = ("stage", "run", "settings", "source_sha256", "simulated")


def contents(path):
    """Everything that plain h5py finds, with its types."""

    def attributes(item):
        return {key: (type(value), value) for key, value in item.attrs.items()}

    def note(name, item):
        if isinstance(item, h5py.Dataset):
            found[name] = (attributes(item), item.dtype, item[()].tobytes())

    with h5py.File(path) as file:
        found = attributes(file)
        file.visititems(note)
    del found["flumeforce_version"]
    return found


@pytest.mark.parametrize("name", ["ingest.h5", "waves.h5"])
def test_a_stored_product_opens_whole_and_is_written_alike(tmp_path, name):
    stored = contents(STORED / name)
    provenance = {key: stored[key][1] for key in PROVENANCE}
    write_product(tmp_path / name, read_product(STORED / name), provenance)
    assert contents(tmp_path / name) == stored


def test_a_stored_campaign_opens():
    (run,) = load_campaign(STORED).runs
    assert (run.name, run.file) == ("T10_H02", "records/T10_H02.csv")
    assert (run.settings.water.depth, run.settings.channels["load"].gain) == (0.55, 0.1)
    assert run.settings.simulation.height == pytest.approx(0.02)
