"""Ingest: a run's files to calibrated, zeroed SI channels."""

from dataclasses import replace

from flumeforce.analysis.conditioning import condition_channels
from flumeforce.analysis.kinds.table import KINDS
from flumeforce.campaign.records.reading import read_channels
from flumeforce.campaign.records.rig import rig_of
from flumeforce.campaign.setups import channel_setup
from flumeforce.simulation.mark import is_simulated
from flumeforce.store.channels import encode_channels
from flumeforce.store.results import RunResult
from flumeforce.store.stage_output import StageOutput


def reduce(result: RunResult) -> StageOutput:
    run, settings = result.run, result.run.settings
    read = read_channels(run)
    calibration_sd = {c["channel"]: c["slope_sd"] / abs(c["slope"]) for c in read.calibrations}
    setups = {
        name: channel_setup(channel, rig_of(run, name), calibration_sd.get(name, 0.0))
        for name, channel in settings.channels.items()
    }
    has_waves = KINDS[settings.kind].has_waves
    channels = condition_channels(read.signals, setups, read.faults, has_waves=has_waves)
    return encode_channels(
        replace(channels, clocks=read.clocks),
        inline_load=settings.inline_load,
        simulated=any(is_simulated(run.folder / file) for file in run.sources),
        calibrations=read.calibrations,
        notes=read.notes,
    )
