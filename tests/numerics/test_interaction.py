"""How waves act on one another, against closed forms, another library and the surface conditions."""

import numpy as np
import pytest
from pytest import approx

from flumeforce import regular_wave
from flumeforce.kinematics.bound_waves import BoundWaves
from flumeforce.kinematics.flow import RegularFlow, cycle_phases
from flumeforce.kinematics.medium import Medium
from flumeforce.kinematics.modes import riding_on
from flumeforce.kinematics.second_order import bound_wave, frequency_shift

G = 9.81
# k1, k2, depth, sum or difference; the coefficients of the surface and of u at still water, by
# Sofar Ocean's library linearwavetheory 2026.7.13.0.
LIBRARY = [
    (2.0, 3.0, 0.3, 1, 13.297018, 80.73722),
    (2.0, 3.0, 0.3, -1, -11.056043, -72.43355),
    (1.5, 5.0, 0.6, 1, 5.3951302, 17.673297),
    (1.5, 5.0, 0.6, -1, -3.4849324, -34.263285),
    (4.0, 4.5, 2.0, 1, 4.2500021, 2.0580131e-05),
    (4.0, 4.5, 2.0, -1, -0.33380281, -4.4038278),
    (2.0, -3.0, 0.5, 1, -0.23492036, 5.2666958),
    (2.0, -3.0, 0.5, -1, 2.6267409, -1.8621416),
]


def sigma(k, depth):
    return np.sqrt(G * k * np.tanh(k * depth))


def pair(k1, k2, depth, sign=1):
    return bound_wave(
        k1, sigma(k1, depth), sign * k2, sign * sigma(k2, depth), depth=depth, gravity=G
    )


@pytest.mark.parametrize(("k1", "k2", "depth", "sign", "elevation", "u"), LIBRARY)
def test_kernels_against_linearwavetheory(k1, k2, depth, sign, elevation, u):
    bound = pair(k1, k2, depth, sign)
    assert (bound.elevation, bound.potential * bound.wave_number) == approx(
        (elevation, u), rel=1e-6
    )


@pytest.mark.parametrize("kh", [0.4, 1.0, 3.0])
def test_kernels_against_stokes_wave_and_its_set_down(kh):
    own, omega = pair(1.0, 1.0, kh), sigma(1.0, kh)
    assert own.elevation / 2 == approx(np.cosh(kh) * (2 + np.cosh(2 * kh)) / 4 / np.sinh(kh) ** 3)
    assert own.potential == approx(0.75 * omega * np.cosh(2 * kh) / np.sinh(kh) ** 4)
    n = 0.5 + kh / np.sinh(2 * kh)
    set_down = -G * (2 * n - 0.5) / (G * kh - (n * omega) ** 2)  # radiation stress of a long group
    assert pair(1.0, 1.00001, kh, -1).elevation == approx(set_down, rel=1e-3)


@pytest.mark.parametrize(("k1", "k2"), [(3.0, 1.0), (1.0, 3.0), (-3.0, 1.0)])
def test_amplitude_dispersion_in_deep_water(k1, k2):
    shift = frequency_shift(k1, sigma(k1, 99), k2, sigma(k2, 99), depth=99, gravity=G)
    assert shift == approx(sigma(k2, 99) * k1 * min(abs(k1), k2))


@pytest.mark.parametrize("period", [0.9, 1.6, 2.4])
@pytest.mark.parametrize(("harmonic", "direction"), [(1, -1), (2, 1), (3, 1)])
def test_a_mode_of_a_low_wave_has_the_speed_of_third_order_theory(period, harmonic, direction):
    medium, wave = Medium(0.5, G, 1e-6), regular_wave(0.004, period, 0.5, "stream", gravity=G)
    free = medium.free_train(1.0, harmonic, period, direction=direction)
    main = medium.still_wave_number(period), 2 * np.pi / period
    shift = frequency_shift(free.wave_number, free.intrinsic_frequency, *main, depth=0.5, gravity=G)
    expected = -direction * shift * 0.002**2 / medium.group_velocity(abs(free.wave_number))
    assert riding_on(wave, free, G).wave_number - free.wave_number == approx(expected, rel=0.01)


def surface_residual(flow):
    """Of the kinematic condition, and of Euler's equation along the surface, by differences."""
    step, surface = 1e-5, flow.elevation[:, None]
    slope = (flow.moved(step).elevation - flow.moved(-step).elevation) / (2 * step)
    later, earlier = (
        RegularFlow(flow.wave, flow.phase + s, flow.trains).elevation for s in (step, -step)
    )
    rise = (later - earlier) / (2 * step) * flow.wave.angular_frequency
    u, w, du_dt, dw_dt = (component[:, 0] for component in flow.motion(surface))
    return np.array(
        [(rise + u * slope - w) / flow.wave.celerity, (du_dt + slope * (dw_dt + G)) / G]
    )


@pytest.mark.parametrize(
    ("height", "period", "current"), [(0.1, 1.0, 0), (0.12, 2.0, 0), (0.1, 1.4, 0.2)]
)
@pytest.mark.parametrize(("harmonic", "direction"), [(1, -1), (2, 1)])
def test_a_mode_of_a_steep_wave_meets_the_surface_conditions(
    height, period, current, harmonic, direction
):
    wave = regular_wave(height, period, 0.5, gravity=G, current=current)
    added = Medium(0.5, G, 1e-6, current).free_train(1e-5j, harmonic, period, direction=direction)
    alone, by_addition, by_mode = (
        surface_residual(RegularFlow(wave, cycle_phases(48), trains, total_acceleration=True))
        for trains in ((), (added,), (riding_on(wave, added, G),))
    )
    assert np.abs(by_mode - alone).max() < 0.03 * np.abs(by_addition - alone).max()


@pytest.mark.parametrize(("depth", "current"), [(0.3, 0.0), (0.6, 0.1), (3.0, 0.0)])
def test_a_records_bound_waves_against_the_sum_over_all_pairs(depth, current):
    rng, medium, harmonics = (
        np.random.default_rng(0),
        Medium(depth, G, 1e-6, current),
        np.arange(3, 130),
    )
    omega = 0.2 * harmonics
    waves = BoundWaves(medium, omega, (1.7, 12.0), (1, -1))
    spectrum = np.exp(-(np.log(omega / 4.5) ** 2) / 0.1) * [[1.0], [0.2]]
    free = spectrum * np.exp(2j * np.pi * rng.random(spectrum.shape))
    held = waves.taper > 0
    a, n = 2 * (free * waves.taper)[:, held].ravel(), np.tile(harmonics[held], 2)
    k = np.concatenate(
        [d * medium.wave_number(2 * np.pi / omega[held], direction=d) for d in (1, -1)]
    )
    own, expected = 0.2 * n - k * current, np.zeros((3, 400), complex)
    for sign, second in ((1, a), (-1, a.conj())):
        i, j = np.nonzero(np.add.outer(n, sign * n) > 0)
        bound = bound_wave(k[i], own[i], sign * k[j], sign * own[j], depth=depth, gravity=G)
        kk = bound.wave_number
        speed = bound.potential * kk / np.cosh(kk * depth)
        kernels = (
            bound.elevation,
            speed * np.cosh(kk * (depth - 0.1)),
            1j * speed * np.sinh(kk * (depth - 0.1)),
        )
        for row, kernel in zip(expected, kernels, strict=True):
            np.add.at(row, n[i] + sign * n[j], kernel * a[i] * second[j] / (4 if sign > 0 else 2))
    found = waves.elevation(free), *(waves.velocities(free, [-0.1], axis, 0)[0] for axis in (0, 1))
    for ours, theirs in zip(found, expected[:, harmonics], strict=True):
        assert np.linalg.norm(ours - theirs) < (0.005 if depth < 1 else 0.05) * np.linalg.norm(
            theirs
        )
