"""The stages in order, and the settings that each reads. This module imports none of them.

A stage's module defines what its entry declares:

    reduce(result) -> StageOutput                        stored as <stage>/<run>.h5
    publish_run(result, workspace) -> list[Path]         instead; for failed runs too
    publish_campaign(results, workspace) -> list[Path]

The first two are handed only the settings listed here, and reading any other is an error.
"""

from typing import NamedTuple


class Stage(NamedTuple):
    name: str
    summary: str
    settings: tuple[str, ...]  # as `campaign.settings.selection` takes them
    reduces: bool = True
    publishes_campaign: bool = False

    @property
    def module(self) -> str:
        return f"flumeforce.stages.{self.name}"


def _keys(section: str, names: str) -> tuple[str, ...]:
    return tuple(f"{section}.{name}" for name in names.split())


_INGEST = (
    *("kind", "record", "analysis.load", "body.air_record", "support.record"),
    *_keys("channels.*", "measures column file sample_rate calibration tare crosstalk gain offset"),
    *_keys("channels.*", "unit delay clock_drift zero lowpass natural_frequency damping"),
    *_keys("channels.*", "hammer_test hammer_column time_column raw_unit length"),
    *_keys("channels.*", "amplifier despike correlation min_correlation"),
)
_WAVES = (
    *("kind", "flume", "body", "-body.diameter_sd", "-body.mass", "-body.mass_sd"),
    *_keys("water", "depth gravity current discharge width temperature salinity viscosity"),
    *_keys("channels.*", "measures x z length file gain_sd x_sd delay_sd"),
    *_keys("analysis", "window discard crossing gauge load incident pair kinematics wavelength"),
)
_FLOW = (*_WAVES, "analysis")
_FIT = (
    *(key for key in _FLOW if not key.startswith("-")),
    "water",
    "support",
    *_keys("fit", "CD CM CD_z CM_z proximity"),
    "channels.*.pivot",
)
_PRINTED = "format title kind water flume body support record channels analysis fit simulation"

STAGES = (
    Stage("ingest", "Read the records into calibrated SI channels.", _INGEST),
    Stage("waves", "Find the steady part, split it into waves, and separate reflections.", _WAVES),
    Stage("kinematics", "Work out the flow at the body.", _FLOW),
    Stage("fit", "Fit Morison's equation by least squares, with uncertainties.", _FIT),
    Stage("separate", "Separate drag and inertia by phase points and the other methods.", _FIT),
    Stage("summarize", "Write results.csv.", _FIT, publishes_campaign=True),
    Stage(
        "plot",
        "Draw the figures.",
        ("kind", "body.diameter"),
        reduces=False,
        publishes_campaign=True,
    ),
    Stage(
        "report", "Write the report.", (*_PRINTED.split(),), reduces=False, publishes_campaign=True
    ),
)
STAGE_NAMES = tuple(stage.name for stage in STAGES)
