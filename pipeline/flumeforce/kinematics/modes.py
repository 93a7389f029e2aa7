"""A small wave on a steep one, as a linear (Floquet) mode of the stream-function wave.

It is derived here. In the frame of the main wave, whose surface is η and velocity (U, W), a small
change ζ of the surface and φ of the potential obey, on that surface,

    ζ_t + (U ζ)_x + η_x φ_x - φ_z = 0
    φ_t + U φ_x + W φ_z + (g + U U_z + W W_z) ζ = 0

Both are sums of side bands with the wave numbers κ + jk. Galerkin's method gives a real matrix for
their amplitudes, and κ is where it is singular.
"""

from collections.abc import Callable

import numpy as np

from flumeforce.arrays import Array
from flumeforce.kinematics.dispersion import depth_profiles
from flumeforce.kinematics.trains import SideBands, Train
from flumeforce.kinematics.wave import RegularWave

_ORDER = np.arange(-8, 9)  # of the side bands
_PHASES = np.arange(40) * (2 * np.pi / 40)
_BASIS = np.exp(1j * np.outer(_PHASES, _ORDER))
_PROJECTION = _BASIS.conj().T / _PHASES.size
_CONVERGED = 1e-4  # the last step, over κ; the error is about its square
_LARGEST_TAIL = 0.1  # the outermost band's elevation; beyond this, the series has not converged
_NEGLIGIBLE = 1e-5  # a band's share of the velocity under the crest


def riding_on(wave: RegularWave, train: Train, gravity: float) -> Train:
    """The `train` as a mode of `wave`, under `gravity` (m/s²), starting from its wave number.

    Where there is none, as for a short wave on one near breaking, the train is only stretched.
    """
    matrix, size, kappa = _matrix(wave, train.harmonic, gravity), _ORDER.size, train.wave_number
    bands, mode = train.bands(wave.depth), np.zeros(2 * size)
    mode.reshape(2, size)[:, bands.order - _ORDER[0]] = bands.elevation, bands.potential
    for _ in range(12):  # Newton's method, as inverse iteration
        here, change = matrix(kappa), 1e-7 * kappa
        try:
            better = np.linalg.solve(here, (matrix(kappa + change) - here) @ mode / change)
        except np.linalg.LinAlgError:  # it is singular, so this is the mode
            break
        step = mode[:size] @ mode[:size] / (mode[:size] @ better[:size]) / kappa
        mode = better / np.linalg.norm(better[:size]) * np.sign(better[:size] @ mode[:size])
        kappa *= 1 - float(np.clip(step, -0.1, 0.1))
        if abs(step) < _CONVERGED:
            break
    else:
        return train._replace(rides=not train.side_bands)
    elevation, potential = mode.reshape(2, size)
    if np.abs(elevation[[0, -1]]).max() > _LARGEST_TAIL:
        return train._replace(rides=not train.side_bands)
    k = kappa + _ORDER * wave.wave_number
    speeds = np.abs(potential * k) * np.exp(np.abs(k) * wave.elevation_harmonics.sum())
    kept = (speeds > _NEGLIGIBLE * speeds.max()) | (np.abs(elevation) > _NEGLIGIBLE)
    return train._replace(
        wave_number=kappa,
        rides=False,
        side_bands=SideBands(_ORDER[kept], k[kept], elevation[kept], potential[kept]),
    )


def _matrix(wave: RegularWave, harmonic: int, gravity: float) -> Callable[[float], Array]:
    """As a function of κ. Its rows are the two conditions, and its columns the bands of ζ and φ."""
    c, surface = wave.celerity, wave.elevation_at_phase(_PHASES)[:, None]
    u, w, du_dt, dw_dt = wave.motion_at_phase(_PHASES[:, None], surface)
    u = u - c
    # A steady wave has U_z = W_x = -W_t / c, and W_z = -U_x = U_t / c.
    restoring = (_PROJECTION @ ((gravity + (w * du_dt - u * dw_dt) / c) * _BASIS)).real
    advection = (_PROJECTION @ (u * _BASIS)).real

    def at(kappa: float) -> Array:
        k, omega = kappa + _ORDER * wave.wave_number, harmonic * wave.angular_frequency - kappa * c
        cosh, sinh = depth_profiles(np.abs(k), surface, wave.depth)
        along, up = k * cosh * _BASIS, 1j * np.abs(k) * sinh * _BASIS
        of_surface = np.vstack([omega * np.eye(k.size) - k[:, None] * advection, restoring])
        kinematic = _PROJECTION @ (w / u * along - up)
        dynamic = _PROJECTION @ (u * along + w * up - omega * cosh * _BASIS)
        return np.hstack([of_surface, np.vstack([kinematic.imag, dynamic.real])])

    return at
