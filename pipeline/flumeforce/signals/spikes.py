"""Spikes in an acoustic velocimeter's record."""

import numpy as np

from flumeforce.arrays import SAMPLES_AT_ONCE, Array, median


def despike(values: Array) -> tuple[Array, float]:
    """`values` with spikes of up to three samples bridged, and the share of samples replaced.

    A spike stands further from the smoothed running median than noise of the record's own size
    would once in its length.
    """
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(values, 5, "edge"), 7)
    medians = [
        median(part) for part in np.array_split(windows, windows.size // SAMPLES_AT_ONCE + 1)
    ]
    smooth = np.convolve(np.concatenate(medians), np.array([1, 2, 3, 2, 1]) / 9, "valid")
    del windows, medians
    distance = np.abs(values - smooth)
    noise = max(1.4826 * np.median(distance), 0.02 * smooth.std())
    spikes = distance > max(np.sqrt(2 * np.log(values.size)), 4.0) * noise
    if noise == 0 or not spikes.any():
        return values, 0.0
    beside = np.flatnonzero(~spikes & (np.roll(spikes, 1) | np.roll(spikes, -1)))
    bridged = values.copy()
    bridged[spikes] = np.interp(np.flatnonzero(spikes), beside, values[beside])
    return bridged, float(spikes.mean())
