"""Calibrated channels made ready for analysis: zeroed, freed of the rig's response, filtered."""

import numpy as np

from flumeforce.campaign.loading import Run
from flumeforce.campaign.records.reading import read_hammer_test
from flumeforce.campaign.settings.model import Settings
from flumeforce.errors import AnalysisError
from flumeforce.signals.filters import lowpass
from flumeforce.signals.rig import Resonance, fit_hammer_test, remove_resonance
from flumeforce.signals.series import Signal
from flumeforce.signals.spikes import despike
from flumeforce.signals.survey import survey
from flumeforce.signals.zero import still_samples, whole_wave_mean
from flumeforce.stages.product import Product, Table

_FEWEST_SAMPLES = 16
_RIG_CUTOFF = 1.5  # natural frequencies; above this the rig passes too little to restore


def condition_channels(run: Run, signals: dict[str, Signal]) -> Product:
    """The signals, and the table "channels" of what was done to each."""
    settings, product, rows = run.settings, Product(), []
    for name, signal in signals.items():
        if signal.values.size < _FEWEST_SAMPLES:
            raise AnalysisError(f'channel "{name}" has only {signal.values.size} samples.')
    period = _wave_period(settings, signals)
    for name, signal in signals.items():
        if "velocity" in settings.channels[name].measures:
            values, share = despike(signal.values)
            signal = signal.with_values(values)
            product.values["spike_fraction"] = max(share, product.values.get("spike_fraction", 0))
        zero, source = _zero_level(settings, name, signal, period)
        signal = signal.with_values(signal.values - zero)
        zero = float(np.mean(zero))
        rig, cutoff = _rig(run, name), settings.channels[name].lowpass
        if cutoff and cutoff >= signal.sample_rate / 2:
            raise AnalysisError(
                f"channels.{name}.lowpass is {cutoff:g} Hz, but {signal.sample_rate:g} samples a "
                f"second hold only {signal.sample_rate / 2:g} Hz. Lower it."
            )
        if rig and name == settings.inline_load:
            product.values |= rig._asdict()
        if rig:
            cutoff = cutoff or _RIG_CUTOFF * rig.natural_frequency
            signal = remove_resonance(signal, rig, cutoff=cutoff)
        elif cutoff:
            signal = signal.with_values(lowpass(signal.values, signal.sample_rate, cutoff))
        product.signals[name] = signal
        rows.append((name, zero, source, cutoff or np.nan, *(rig or (np.nan, np.nan))))
    names, zeros, sources, cutoffs, frequencies, dampings = zip(*rows, strict=True)
    product.tables["channels"] = Table(
        name=(names, ""),
        zero=(zeros, "the channel's"),
        zero_source=(sources, ""),
        lowpass=(cutoffs, "Hz"),
        natural_frequency=(frequencies, "Hz"),
        damping=(dampings, ""),
    )
    return product


def _wave_period(settings: Settings, signals: dict[str, Signal]) -> float | None:
    gauges = [signals[name] for name in settings.measuring("elevation")]
    if settings.kind == "current" or not gauges:
        return None
    liveliest = max(gauges, key=lambda gauge: gauge.values.std())
    return survey(liveliest.values, liveliest.sample_rate).period


def _zero_level(
    settings: Settings, name: str, signal: Signal, period: float | None
) -> tuple[float | np.ndarray, str]:
    """The level, and where it came from: "lead_in", "drift", "mean", "tare" or "none"."""
    channel = settings.channels[name]
    wanted, values = channel.zero, signal.values
    if period is None and wanted in ("lead_in", "drift", "mean"):
        raise AnalysisError(
            f'channels.{name}.zero = "{wanted}" would remove the steady load of a current. '
            "Give a tare record or an offset instead."
        )
    if channel.tare and wanted == "auto":
        return 0.0, "tare"
    # A velocimeter's mean is the current.
    if period is None or wanted == "none" or (wanted == "auto" and "velocity" in channel.measures):
        return 0.0, "none"
    samples = period * signal.sample_rate
    if wanted == "drift":
        head, tail = still_samples(values, samples), still_samples(values[::-1], samples)
        if not (head and tail):
            raise AnalysisError(
                f'channel "{name}" needs a wave period of still water at each end to show its '
                f'drift. Set channels.{name}.zero = "auto".'
            )
        first, last = values[:head].mean(), values[-tail:].mean()
        along = (np.arange(values.size) - (head - 1) / 2) / (values.size - (head + tail) / 2)
        return first + (last - first) * along, "drift"
    if wanted != "mean" and (still := still_samples(values, samples)):
        return float(values[:still].mean()), "lead_in"
    if wanted == "lead_in":
        raise AnalysisError(
            f'channel "{name}" does not begin with a wave period of still water. '
            f'Set channels.{name}.zero = "auto".'
        )
    return whole_wave_mean(values, samples), "mean"


def _rig(run: Run, name: str) -> Resonance | None:
    channel = run.settings.channels[name]
    if channel.hammer_test:
        try:
            return fit_hammer_test(read_hammer_test(run, name))
        except AnalysisError as problem:
            raise AnalysisError(
                f"in {channel.hammer_test}, {problem} Check channels.{name}.hammer_column, or give "
                "natural_frequency and damping instead."
            ) from None
    if channel.natural_frequency and channel.damping is not None:
        return Resonance(channel.natural_frequency, channel.damping)
    return None
