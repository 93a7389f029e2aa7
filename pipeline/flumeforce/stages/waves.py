"""Waves: the window to analyse, the waves in it, and their incident and reflected parts."""

from flumeforce.campaign.setups import wave_setup
from flumeforce.store.results import RunResult
from flumeforce.store.stage_output import StageOutput
from flumeforce.store.waves import encode_waves


def reduce(result: RunResult) -> StageOutput:
    setup = wave_setup(result.run.settings)
    return encode_waves(setup.kind.find_waves(setup, result.channels), setup.kind.name)
