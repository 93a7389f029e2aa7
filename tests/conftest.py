import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def outside_data():
    """The folder of other people's records, which the project may not hold."""
    default = Path(__file__).parents[2] / "shared"
    folder = Path(os.environ.get("FLUMEFORCE_OUTSIDE_DATA", default)).absolute()
    if not (folder / "measured").is_dir():
        pytest.skip(f"no outside data in {folder}; set FLUMEFORCE_OUTSIDE_DATA")
    return folder
