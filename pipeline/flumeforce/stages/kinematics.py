"""Kinematics: the undisturbed flow at the body."""

from flumeforce.campaign.setups import flow_setup
from flumeforce.store.flow import encode_flow
from flumeforce.store.results import RunResult
from flumeforce.store.stage_output import StageOutput


def reduce(result: RunResult) -> StageOutput:
    setup = flow_setup(result.run.settings)
    return encode_flow(setup.kind.find_flow(setup, result.channels, result.waves))
