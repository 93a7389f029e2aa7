"""The stages, in order. This module imports none of them, so that listing them costs nothing.

A stage's module defines what its entry below declares:

    reduce(run, products) -> Product                     stored as <stage>/<run>.h5
    publish_run(result, workspace) -> list[Path]         instead; for failed runs too
    publish_campaign(results, workspace) -> list[Path]
"""

from typing import NamedTuple


class Stage(NamedTuple):
    name: str
    summary: str
    # The settings that this stage is the first to read. What no stage claims belongs to ingest,
    # so forgetting a claim costs time, never correctness.
    settings: tuple[str, ...] = ()
    reduces: bool = True
    publishes_campaign: bool = False

    @property
    def module(self) -> str:
        return f"flumeforce.stages.{self.name}"


STAGES = (
    Stage("ingest", "Read the records into calibrated SI channels."),
    Stage(
        "waves",
        "Find the steady part, split it into waves, and separate reflections.",
        (
            *(f"water.{key}" for key in ("depth", "gravity", "current", "discharge", "width")),
            *(f"analysis.{key}" for key in ("window", "discard", "crossing", "gauge", "load")),
            *("analysis.incident", "analysis.pair", "channels.*.x"),
        ),
    ),
    Stage("kinematics", "Work out the flow at the body.", ("analysis.*", "body.*", "channels.*.z")),
    Stage(
        "fit",
        "Fit Morison's equation by least squares, with uncertainties.",
        ("water.*", "fit.*", "body.diameter_sd", "channels.*_sd", "channels.*.pivot"),
    ),
    Stage("separate", "Separate drag and inertia by phase points and the other methods."),
    Stage("summarize", "Write results.csv.", ("fit.joint_by",), publishes_campaign=True),
    Stage(
        "plot",
        "Draw the figures.",
        ("figures", "title"),
        reduces=False,
        publishes_campaign=True,
    ),
    Stage(
        "report",
        "Write the report.",
        ("simulation.*",),
        reduces=False,
        publishes_campaign=True,
    ),
)
STAGE_NAMES = tuple(stage.name for stage in STAGES)
