"""Fit: Morison's equation by least squares, over the window and wave by wave."""

from flumeforce.store.fit import encode_fit
from flumeforce.store.results import RunResult
from flumeforce.store.stage_output import StageOutput


def reduce(result: RunResult) -> StageOutput:
    experiment = result.experiment
    return encode_fit(experiment.setup.kind.fit(experiment), experiment.waves)
