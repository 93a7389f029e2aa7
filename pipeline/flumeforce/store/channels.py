"""The channels, as the stage `ingest` stores them."""

from math import isnan, nan
from typing import Any

import numpy as np

from flumeforce.analysis.gaps import Fault
from flumeforce.analysis.results.channels import Channels, Conditioning
from flumeforce.signals.rig import Resonance
from flumeforce.store.stage_output import StageOutput, Table


def encode_channels(
    channels: Channels,
    *,
    inline_load: str | None,
    simulated: bool,
    calibrations: list[dict[str, Any]],
    notes: list[str],
) -> StageOutput:
    stored = StageOutput(signals=dict(channels.signals), notes=notes)
    stored.put(spike_fraction=channels.spike_fraction)
    if inline_load and (rig := channels.conditioning[inline_load].rig):
        stored.put(natural_frequency=rig.natural_frequency, damping=rig.damping)
    stored.put(simulated=simulated, clocks=channels.clocks or None)
    if calibrations:
        sds = {line["channel"]: channels.calibration_sd[line["channel"]] for line in calibrations}
        stored.put(calibrations=calibrations, calibration_sd=sds)
    done = list(channels.conditioning.values())
    frequencies, dampings = zip(*(each.rig or (nan, nan) for each in done), strict=True)
    stored.tables["channels"] = Table(
        name=(list(channels.conditioning), ""),
        zero=([each.zero for each in done], "the channel's"),
        zero_source=([each.zero_source for each in done], ""),
        lowpass=([each.lowpass or nan for each in done], "Hz"),
        natural_frequency=(frequencies, "Hz"),
        damping=(dampings, ""),
    )
    faults = channels.faults
    name, kind, start, end, lost = zip(*faults, strict=True) if faults else ((),) * 5
    stored.tables["faults"] = Table(
        channel=(np.array(name, dtype=str), ""),
        kind=(np.array(kind, dtype=str), ""),
        start=(start, "s"),
        end=(end, "s"),
        lost=(np.array(lost, dtype=bool), ""),
    )
    return stored


def decode_channels(stored: StageOutput) -> Channels:
    conditioning = {
        row["name"]: Conditioning(
            row["zero"],
            row["zero_source"],
            None if isnan(row["lowpass"]) else row["lowpass"],
            None if isnan(row["damping"]) else Resonance(row["natural_frequency"], row["damping"]),
        )
        for row in stored.tables["channels"].rows()
    }
    return Channels(
        stored.signals,
        conditioning,
        tuple(Fault(**row) for row in stored.tables["faults"].rows()),
        stored.values.get("calibration_sd", {}),
        stored.values.get("spike_fraction"),
        clocks=stored.values.get("clocks", {}),
    )
