"""Calibrated channels made ready for analysis: mended, zeroed, freed of the rig's response."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from flumeforce.analysis.gaps import Fault
from flumeforce.analysis.mending import (
    Mended,
    mended_velocimeter,
    with_waves_continued,
    without_spikes,
)
from flumeforce.analysis.results.channels import Channels, Conditioning
from flumeforce.errors import AnalysisError
from flumeforce.signals.amplifier import AmplifierFilter, remove_filter
from flumeforce.signals.bridges import samples_in
from flumeforce.signals.filters import lowpass
from flumeforce.signals.rig import Resonance, remove_resonance
from flumeforce.signals.series import Signal
from flumeforce.signals.survey import rough_survey
from flumeforce.signals.zero import still_samples, whole_wave_mean

_FEWEST_SAMPLES = 16
_RIG_CUTOFF = 1.5  # natural frequencies; above this the rig passes too little to restore


class ChannelSetup(NamedTuple):
    """What is to be done to one channel."""

    measures: str
    zero: str  # "auto", "lead_in", "drift", "mean" or "none"
    tared: bool
    lowpass: float | None  # Hz
    rig: Resonance | None
    calibration_sd: float = 0.0  # relative
    amplifier: AmplifierFilter | None = None
    despike: bool = True
    doubtful: np.ndarray | None = None  # by sample: a velocimeter's correlation is too low


def condition_channels(
    signals: Mapping[str, Signal],
    setups: Mapping[str, ChannelSetup],
    faults: Sequence[Fault],
    *,
    paced_by: Collection[str],
) -> Channels:
    """From unbroken SI `signals`.

    The channels `paced_by` show the period. Without any, the mean load is the result and is kept.
    """
    for name, signal in signals.items():
        if signal.values.size < _FEWEST_SAMPLES:
            raise AnalysisError(f'channel "{name}" has only {signal.values.size} samples.')
    gauges = {name: without_spikes(name, signals[name], None, is_load=False) for name in paced_by}
    period = _wave_period([gauge.signal for gauge in gauges.values()]) if gauges else None
    ready, done, spike_shares, found = {}, {}, [], list(faults)
    for name, signal in signals.items():
        setup = setups[name]
        if name in paced_by and setup.measures != "elevation":
            setup = setup._replace(lowpass=None)  # a fit smooths a motion, and the load felt it all
        is_clean = (
            name in gauges and not gauges.pop(name).faults and "velocity" not in setup.measures
        )
        signal, spikes, share = (
            (signal, [], 0.0) if is_clean else _mended(name, setup, signal, period)
        )
        found += spikes
        if "velocity" in setup.measures:
            spike_shares.append(share)
        lost = [fault for fault in found if fault.channel == name and fault.lost]
        if period:
            signal = with_waves_continued(signal, lost, period)
        if setup.amplifier:
            signal = remove_filter(signal, setup.amplifier)
        zero, source = _zero_level(name, setup, signal, period, lost)
        ready[name], cutoff = _filtered(name, setup, signal.with_values(signal.values - zero))
        done[name] = Conditioning(float(np.mean(zero)), source, cutoff, setup.rig)
    calibration_sd = {name: setup.calibration_sd for name, setup in setups.items()}
    return Channels(ready, done, tuple(found), calibration_sd, max(spike_shares, default=None))


def _mended(name: str, setup: ChannelSetup, signal: Signal, period: float | None) -> Mended:
    if not setup.despike:
        return Mended(signal, [], 0.0)
    if "velocity" in setup.measures:
        return mended_velocimeter(name, signal, setup.doubtful)
    return without_spikes(
        name, signal, period, is_load=setup.measures.startswith(("force", "moment"))
    )


def _wave_period(gauges: list[Signal]) -> float:
    liveliest = max(gauges, key=lambda gauge: gauge.values.std())
    return rough_survey(liveliest).period


def _filtered(name: str, setup: ChannelSetup, signal: Signal) -> tuple[Signal, float | None]:
    """The signal, and the cut-off (Hz) that it was given."""
    cutoff = setup.lowpass
    if cutoff and cutoff >= signal.sample_rate / 2:
        raise AnalysisError(
            f"channels.{name}.lowpass is {cutoff:g} Hz, but {signal.sample_rate:g} samples a "
            f"second hold only {signal.sample_rate / 2:g} Hz. Lower it."
        )
    key, lowest = "lowpass", cutoff
    if setup.rig and not (cutoff and cutoff < setup.rig.natural_frequency):
        key, lowest = "natural_frequency", setup.rig.natural_frequency
    if lowest and lowest * signal.values.size < signal.sample_rate:
        raise AnalysisError(
            f"channels.{name}.{key} is {lowest:g} Hz, less than one cycle in the whole record. "
            "Raise it above the waves' frequency."
        )
    if setup.rig:
        cutoff = cutoff or _RIG_CUTOFF * setup.rig.natural_frequency
        return remove_resonance(signal, setup.rig, cutoff=cutoff), cutoff
    if cutoff:
        return signal.with_values(lowpass(signal.values, signal.sample_rate, cutoff)), cutoff
    return signal, None


def _zero_level(
    name: str, setup: ChannelSetup, signal: Signal, period: float | None, lost: list[Fault]
) -> tuple[float | np.ndarray, str]:
    """The level, and where it came from."""
    wanted, values = setup.zero, signal.values
    if period is None and wanted in ("lead_in", "drift", "mean"):
        raise AnalysisError(
            f'channels.{name}.zero = "{wanted}" would remove the steady load of a current. '
            "Give a tare record or an offset instead."
        )
    if setup.tared and wanted == "auto":
        return 0.0, "tare"
    # A velocimeter's mean is the current.
    if period is None or wanted == "none" or (wanted == "auto" and "velocity" in setup.measures):
        return 0.0, "none"
    samples = period * signal.sample_rate
    if wanted == "drift":
        return _drifting_zero(name, values, samples), "drift"
    measured = (
        np.delete(values, samples_in(np.array([f.samples(signal) for f in lost])))
        if lost
        else values
    )
    if wanted != "mean" and (still := still_samples(measured, samples)):
        return float(measured[:still].mean()), "lead_in"
    if wanted == "lead_in":
        raise AnalysisError(
            f'channel "{name}" does not begin with a wave period of still water. '
            f'Set channels.{name}.zero = "auto".'
        )
    return whole_wave_mean(values, samples), "mean"


def _drifting_zero(name: str, values: np.ndarray, samples_per_period: float) -> np.ndarray:
    head, tail = (still_samples(part, samples_per_period) for part in (values, values[::-1]))
    if not (head and tail):
        raise AnalysisError(
            f'channel "{name}" needs a wave period of still water at each end to show its '
            f'drift. Set channels.{name}.zero = "auto".'
        )
    first, last = values[:head].mean(), values[-tail:].mean()
    along = (np.arange(values.size) - (head - 1) / 2) / (values.size - (head + tail) / 2)
    return first + (last - first) * along
