"""Separate: Higuchi's phase points, and the other methods that stand beside least squares."""

from flumeforce.analysis.methods import other_methods
from flumeforce.store.methods import encode_methods
from flumeforce.store.results import RunResult
from flumeforce.store.stage_output import StageOutput


def reduce(result: RunResult) -> StageOutput:
    return encode_methods(other_methods(result.experiment, result.fit))
