"""A leaning pile, against the normal flow of raschii's wave and of a linear sea, summed here."""

import numpy as np
import pytest
from pytest import approx

import seas
from forward import RHO, cycle_times, fenton, linear_k, logged, motion, reduce_one, settings_for
from forward import surface as elevation

D, DEPTH, CD, CM = 0.03, 0.6, 1.2, 1.7


def per_length(u, w, du, dw, axis):
    """The force's x and z components, from the part of the flow that is normal to `axis`."""
    v, a = (np.stack([p, 0 * p, q], axis=-1) for p, q in ((u, w), (du, dw)))
    v, a = (np.cross(axis, np.cross(own, axis)) for own in (v, a))
    speed = np.linalg.norm(v, axis=-1, keepdims=True)
    force = RHO * (CD * D / 2 * v * speed + CM * np.pi * D**2 / 4 * a)
    return force[..., 0], force[..., 2], speed


def axis_of(angle, heading):
    angle, heading = np.radians([angle, heading])
    return np.array([np.cos(heading), np.sin(heading), 0]) * np.sin(angle) + [0, 0, np.cos(angle)]


def body(angle, heading=0):
    angles = {"angle": f"{angle} deg", "heading": f"{heading} deg"}
    return {"shape": "inclined", "diameter": D} | angles


@pytest.mark.parametrize(("angle", "heading"), [(30, 0), (-45, 0), (40, 60)])
def test_forces_and_moment_in_a_steep_wave(tmp_path, angle, heading):
    wave, axis = fenton(0.15, DEPTH, 2.8), axis_of(angle, heading)
    t, slope, wet = cycle_times(wave), axis[0] / axis[2], 0.0
    for _ in range(20):  # where the surface meets the pile
        wet = elevation(wave, t - slope * wet / wave.c)
    z = np.linspace(-DEPTH, wet, 80).T
    fx, fz, _ = per_length(*motion(wave, t[:, None] - slope * z / wave.c, z), axis)
    loads = {"load": fx, "fz": fz, "my": (fx - fz * slope) * (z + DEPTH)}
    cycles = {name: np.trapezoid(own, z) / axis[2] for name, own in loads.items()}
    given = settings_for(
        DEPTH,
        body(angle, heading),
        -0.8,
        channels__fz={"measures": "force_z", "column": "fz", "unit": "N"},
        channels__my={"measures": "moment_y", "column": "my", "unit": "N*m", "pivot": -DEPTH},
    )
    columns = logged(cycles | {"eta": elevation(wave, t, -0.8)}, wave.period, noise=0.002)
    row = reduce_one(tmp_path, given, columns)
    for suffix in ("", "_z", "_moment"):
        assert (row[f"CD{suffix}"], row[f"CM{suffix}"]) == approx((CD, CM), rel=0.01), suffix
    fastest = per_length(*motion(wave, t, 0.0), axis)[2].max()
    assert row.KC_normal == approx(fastest * wave.period / D, rel=0.01)


def test_in_a_linear_sea(tmp_path):
    t, frequency, amplitudes = seas.spectrum(0, 20, 60, highest=2.2)
    axis, z, omega = axis_of(35, 0), np.linspace(-DEPTH, 0, 60)[:, None], 2 * np.pi * frequency
    k = np.ones(omega.size)
    k[amplitudes != 0] = linear_k(omega[amplitudes != 0], DEPTH)
    speed = (
        0.025 * amplitudes * omega / np.sinh(k * DEPTH) * np.exp(-1j * k * z * axis[0] / axis[2])
    )
    u, w = speed * np.cosh(k * (z + DEPTH)), 1j * speed * np.sinh(k * (z + DEPTH))
    fx = per_length(*np.fft.irfft([u, w, 1j * omega * u, 1j * omega * w]), axis)[0]
    columns = {"time": t, "eta": np.fft.irfft(0.025 * amplitudes)}
    columns["load"] = np.trapezoid(fx, z, axis=0) / axis[2]
    given = settings_for(DEPTH, body(35) | {"surface": "still"}, top={"kind": "irregular"})
    row = reduce_one(tmp_path, given, columns)
    assert (row.CD, row.CM) == approx((CD, CM), rel=0.01)


def test_in_a_current_the_drag_goes_as_the_cube_of_the_cosine(tmp_path):
    t, cosine = np.arange(0, 20, 0.02), np.cos(np.radians(40))
    load = 0.5 * RHO * CD * D * DEPTH / cosine * 0.3**2 * cosine**3
    given = settings_for(DEPTH, body(40), top={"kind": "current"}, water={"current": 0.3})
    del given["channels.gauge"]
    noise = np.random.default_rng(0).normal(0, 1e-4, t.size)
    assert reduce_one(tmp_path, given, {"time": t, "load": load + noise}).CD == approx(CD, rel=1e-3)
