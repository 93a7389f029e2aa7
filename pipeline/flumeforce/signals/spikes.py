"""Spikes in an acoustic velocimeter's record."""

import numpy as np

from flumeforce.arrays import Array


def despike(values: Array) -> tuple[Array, float]:
    """`values` with spikes of up to three samples bridged, and the share of samples replaced.

    A spike stands further from the smoothed running median than noise of the record's own size
    would once in its length.
    """
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(values, 5, "edge"), 7)
    smooth = np.convolve(np.median(windows, axis=1), np.array([1, 2, 3, 2, 1]) / 9, "valid")
    distance = np.abs(values - smooth)
    noise = max(1.4826 * np.median(distance), 0.02 * smooth.std())
    spikes = distance > max(np.sqrt(2 * np.log(values.size)), 4.0) * noise
    if noise == 0 or not spikes.any():
        return values, 0.0
    bridged, samples = values.copy(), np.arange(values.size)
    bridged[spikes] = np.interp(samples[spikes], samples[~spikes], values[~spikes])
    return bridged, float(spikes.mean())
