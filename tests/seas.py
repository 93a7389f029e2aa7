"""Irregular seas and a plain count of their waves, made without the package."""

import numpy as np

import forward as f


def spectrum(seed, rate, waves, enhancement=3.3, period=1.3, highest=np.inf):
    """Times, frequencies and random amplitudes of a JONSWAP sea of unit standard deviation."""
    t = np.arange(2 * int(waves * period * rate / 2)) / rate
    frequency = np.fft.rfftfreq(t.size, 1 / rate).clip(min=1e-3)
    ratio = frequency * period
    peak = np.exp(-((ratio - 1) ** 2) / 2 / np.where(ratio < 1, 0.07, 0.09) ** 2)
    density = ratio**-5 * np.exp(-1.25 / ratio**4) * enhancement**peak * (ratio < highest)
    turns = np.random.default_rng(seed).random(ratio.size)
    amplitudes = np.sqrt(density) * np.exp(2j * np.pi * turns)
    return t, frequency, amplitudes / np.fft.irfft(amplitudes).std()


def sea(seed, rate=50, waves=300, **shape):
    t, _, amplitudes = spectrum(seed, rate, waves, **shape)
    return t, np.fft.irfft(amplitudes)


def plain_count(x, rate):
    """The number of waves, their mean period and H1/3."""
    ups = np.flatnonzero((x[:-1] <= 0) & (x[1:] > 0))
    heights = np.sort((np.maximum.reduceat(x, ups) - np.minimum.reduceat(x, ups))[:-1])
    return heights.size, np.diff(ups).mean() / rate, heights[-(heights.size // 3) :].mean()


def sphere_in_sea(seed, gauge_x=0.0):
    """Settings and columns for a 20 mm sphere of C_D 0.9 and C_M 1.4, in a sea of H_m0 60 mm."""
    depth, z, diameter = 0.7, -0.15, 0.02
    t, frequency, amplitudes = spectrum(seed, 40, 120, highest=2.5)
    omega, held = 2 * np.pi * frequency, amplitudes != 0
    k = np.ones(omega.size)
    k[held] = f.linear_k(omega[held], depth)
    speed = 0.015 * amplitudes * omega / np.sinh(k * depth)
    along, up = speed * np.cosh(k * (z + depth)), 1j * speed * np.sinh(k * (z + depth))
    u, w, du = np.fft.irfft([along, up, 1j * omega * along])
    load = f.RHO * np.pi * diameter**2 * (0.9 / 8 * u * np.hypot(u, w) + 1.4 * diameter / 6 * du)
    eta = np.fft.irfft(0.015 * amplitudes * np.exp(-1j * k * gauge_x))
    noise = 0.005 * np.random.default_rng(seed).standard_normal((2, t.size))
    body = {"shape": "sphere", "diameter": diameter, "centre": z}
    return f.settings_for(
        depth, body, gauge_x, top={"kind": "irregular"}, analysis={"stretching": "none"}
    ), {
        "time": t,
        "eta": eta + 0.015 * noise[0],
        "load": load + load.std() * noise[1],
    }
