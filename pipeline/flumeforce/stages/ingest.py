"""Ingest: a run's files to calibrated, zeroed SI channels."""

from dataclasses import replace

import numpy as np

from flumeforce.analysis.conditioning import condition_channels
from flumeforce.analysis.results.channels import Channels
from flumeforce.campaign.loading import Run
from flumeforce.campaign.records.columns import RunFiles
from flumeforce.campaign.records.reading import Readings, read_channels
from flumeforce.campaign.records.rig import rig_of
from flumeforce.campaign.setups import channel_setup
from flumeforce.errors import AnalysisError, RecordError
from flumeforce.simulation.mark import is_simulated
from flumeforce.store.channels import encode_channels
from flumeforce.store.results import RunResult
from flumeforce.store.stage_output import StageOutput


def reduce(result: RunResult) -> StageOutput:
    run = result.run
    read = read_channels(run)
    companions = {key: _companion(key, other) for key, other in run.companions.items()}
    return encode_channels(
        replace(_conditioned(run, read), companions=companions),
        inline_load=run.settings.inline_load,
        simulated=any(is_simulated(run.folder / file) for file in run.sources),
        calibrations=read.calibrations,
        notes=read.notes,
    )


def _companion(key: str, run: Run) -> Channels:
    try:
        return _conditioned(run, read_channels(run))
    except AnalysisError as problem:
        raise AnalysisError(f"in {key}, {problem}") from None


def _conditioned(run: Run, read: Readings) -> Channels:
    settings = run.settings
    calibration_sd = {c["channel"]: c["slope_sd"] / abs(c["slope"]) for c in read.calibrations}
    setups = {
        name: channel_setup(channel, rig_of(run, name), calibration_sd.get(name, 0.0))
        for name, channel in settings.channels.items()
    }
    files = RunFiles(run)
    for name, channel in settings.channels.items():
        if channel.correlation:
            doubtful = _poorly_correlated(files, name, read.signals[name].values.size)
            setups[name] = setups[name]._replace(doubtful=doubtful)
    paced_by = settings.pacing_channels
    channels = condition_channels(read.signals, setups, read.faults, paced_by=paced_by)
    return replace(channels, clocks=read.clocks)


def _poorly_correlated(files: RunFiles, name: str, size: int) -> np.ndarray:
    """For each of a velocimeter's `size` samples, from its first valid one."""
    file, channel = files.run.file_of(name), files.run.settings.channels[name]
    first = np.argmax(np.isfinite(files.column(name, file).values))
    correlation = files.column(name, file, key="correlation").values[first : first + size]
    highest = correlation.max(where=np.isfinite(correlation), initial=0.0)
    if correlation.size < size or not 0 < highest <= 100:
        raise RecordError(
            f"channels.{name}.correlation must be a column of {file} with a value from 0 to 1, or "
            "in per cent, for every sample of the velocity. Name that column."
        )
    return correlation < channel.min_correlation * (100 if highest > 1 else 1)
