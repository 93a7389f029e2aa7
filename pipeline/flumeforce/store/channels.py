"""The channels, as the stage `ingest` stores them."""

from dataclasses import replace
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
    stored = StageOutput(notes=notes)
    stored.put(spike_fraction=channels.spike_fraction)
    if inline_load and (rig := channels.conditioning[inline_load].rig):
        stored.put(natural_frequency=rig.natural_frequency, damping=rig.damping)
    stored.put(simulated=simulated, clocks=channels.clocks or None)
    if calibrations:
        sds = {line["channel"]: channels.calibration_sd[line["channel"]] for line in calibrations}
        stored.put(calibrations=calibrations, calibration_sd=sds)
    stored.put(companions=list(channels.companions) or None)
    for prefix, own in {
        "": channels,
        **{f"{k} ": v for k, v in channels.companions.items()},
    }.items():
        _put_record(stored, prefix, own)
    return stored


def _put_record(stored: StageOutput, prefix: str, channels: Channels) -> None:
    stored.signals.update({prefix + name: signal for name, signal in channels.signals.items()})
    done = list(channels.conditioning.values())
    frequencies, dampings = zip(*(each.rig or (nan, nan) for each in done), strict=True)
    stored.tables[f"{prefix}channels"] = Table(
        name=(list(channels.conditioning), ""),
        zero=([each.zero for each in done], "the channel's"),
        zero_source=([each.zero_source for each in done], ""),
        lowpass=([each.lowpass or nan for each in done], "Hz"),
        natural_frequency=(frequencies, "Hz"),
        damping=(dampings, ""),
    )
    faults = channels.faults
    name, kind, start, end, lost = zip(*faults, strict=True) if faults else ((),) * 5
    stored.tables[f"{prefix}faults"] = Table(
        channel=(np.array(name, dtype=str), ""),
        kind=(np.array(kind, dtype=str), ""),
        start=(start, "s"),
        end=(end, "s"),
        lost=(np.array(lost, dtype=bool), ""),
    )


def decode_channels(stored: StageOutput) -> Channels:
    companions = {key: _record(stored, f"{key} ") for key in stored.values.get("companions", ())}
    return replace(_record(stored, ""), companions=companions)


def _record(stored: StageOutput, prefix: str) -> Channels:
    conditioning = {
        row["name"]: Conditioning(
            row["zero"],
            row["zero_source"],
            None if isnan(row["lowpass"]) else row["lowpass"],
            None if isnan(row["damping"]) else Resonance(row["natural_frequency"], row["damping"]),
        )
        for row in stored.tables[f"{prefix}channels"].rows()
    }
    return Channels(
        {name: stored.signals[prefix + name] for name in conditioning},
        conditioning,
        tuple(Fault(**row) for row in stored.tables[f"{prefix}faults"].rows()),
        stored.values.get("calibration_sd", {}),
        stored.values.get("spike_fraction"),
        clocks=stored.values.get("clocks", {}),
    )
