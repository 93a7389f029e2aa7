"""Known coefficients come back from records that an independent forward model made."""

import numpy as np
import pytest
from pytest import approx

import forward as f

CD, CM, X = 1.2, 1.8, -0.4
WAVES = {
    "mild": (0.08, 0.55, 2.4),
    "steep": (0.15, 0.8, 1.5),
    "shallow": (0.16, 0.35, 5.0),
}
D = 0.025
BODIES = {
    "pile": ({"shape": "cylinder", "diameter": D}, {}),
    "still": ({"shape": "cylinder", "diameter": D, "surface": "still"}, {"moving": False}),
    "stub": (
        {"shape": "cylinder", "diameter": D, "top": -0.09, "bottom": -0.2},
        {"top": -0.09, "bottom": -0.2},
    ),
    "overtopped": ({"shape": "cylinder", "diameter": D, "top": 0.01}, {"top": 0.01}),
    "moment": ({"shape": "cylinder", "diameter": D}, {"pivot": -0.3}),
    "sphere": (
        {"shape": "sphere", "diameter": D, "centre": -0.12},
        (np.pi * D**2 / 4, np.pi * D**3 / 6),
    ),
    "pipe": (
        {"shape": "pipe", "diameter": D, "centre": -0.12, "length": 0.5},
        (D / 2, np.pi * D**2 / 8),
    ),
    "custom": (
        {"shape": "custom", "diameter": D, "centre": -0.12, "area": 1e-3, "volume": 2e-5},
        (1e-3, 2e-5),
    ),
}


def gauge_cycle(wave, x=X):
    return f.surface(wave, f.cycle_times(wave), x)


def assert_recovered(row, wave, level, diameter=D):
    u_max = abs(f.motion(wave, f.cycle_times(wave), level)[0]).max()
    assert row.wave_height == approx(wave.height, rel=0.01)
    assert row.period == approx(wave.period, rel=0.001)
    assert row.KC == approx(u_max * wave.period / diameter, rel=0.01)
    for method in ("", "_phase_point", "_weighted", "_fourier"):
        assert row[f"CM{method}"] == approx(CM, rel=0.01), method
        assert row[f"CD{method}"] == approx(CD, rel=0.02), method


@pytest.mark.parametrize("wave_name", WAVES)
@pytest.mark.parametrize("body_name", BODIES)
def test_against_raschii_and_quadrature(tmp_path, body_name, wave_name):
    wave, (body, model) = f.fenton(*WAVES[wave_name]), BODIES[body_name]
    settings, cycles = f.settings_for(wave.depth, body, X), {"eta": gauge_cycle(wave)}
    if body["shape"] == "cylinder":
        cycles["load"] = f.cylinder_cycle(wave, D, CD, CM, **model)
        if "pivot" in model:
            settings["channels.load"] |= {"measures": "moment_y", "unit": "N*m", **model}
    else:
        cycles["load"] = f.point_cycles(wave, -0.12, *model, CD, CM)[0]
        cycles["lift"] = f.point_cycles(wave, -0.12, *model, 0.9, 1.4)[1]
        settings["channels.lift"] = {"measures": "force_z", "column": "lift", "unit": "N"}
    # At KC 60, 1 % noise scatters C_M by 0.5 % over 15 waves; it takes more to judge it to 1 %.
    waves = 60 if wave_name == "shallow" else 22
    row = f.reduce_one(tmp_path, settings, f.logged(cycles, wave.period, waves=waves))
    assert_recovered(row, wave, min(body.get("centre", body.get("top", 0)), 0))
    assert row["flags"] == ""
    if "lift" in cycles:
        assert (row.CD_z, row.CM_z) == (approx(0.9, rel=0.02), approx(1.4, rel=0.01))


@pytest.mark.parametrize("ramps", [True, False], ids=["lead-in", "no still water"])
def test_hemisphere_with_lift(tmp_path, ramps):
    wave, diameter = f.fenton(*WAVES["shallow"]), 0.08
    apex, area = diameter / 2 - wave.depth, np.pi * diameter**2 / 8
    u = f.motion(wave, f.cycle_times(wave), apex)[0]
    cycles = {
        "eta": gauge_cycle(wave),
        "load": f.point_cycles(wave, apex, area, np.pi * diameter**3 / 12, CD, CM, False)[0],
        "lift": 0.5 * f.RHO * 0.8 * area * u**2,
    }
    lift = {"measures": "force_z", "column": "lift", "unit": "N"}
    body = {"shape": "hemisphere", "diameter": diameter}
    settings = f.settings_for(wave.depth, body, X, channels__lift=lift)
    row = f.reduce_one(tmp_path, settings, f.logged(cycles, wave.period, ramps=ramps))
    assert_recovered(row, wave, apex, diameter)
    assert row.CL == approx(0.8, rel=0.02)


def test_zero_error_biases_neither_coefficients_nor_peak(tmp_path):
    wave = f.fenton(*WAVES["shallow"])
    load = f.cylinder_cycle(wave, D, CD, CM)
    assert load.mean() > 0.05 * load.max()
    columns = f.logged({"eta": gauge_cycle(wave), "load": load}, wave.period, ramps=False)
    row = f.reduce_one(tmp_path, f.settings_for(wave.depth, BODIES["pile"][0], X), columns)
    assert_recovered(row, wave, 0.0)
    assert row.force_x_peak == approx(load.max(), rel=0.01)
    assert row.n_waves in (19, 20)  # 22 or 23 whole waves, less three


def test_drifting_period_and_declared_delay(tmp_path):
    wave = f.fenton(*WAVES["mild"])
    t = np.arange(0, 50, 1 / f.RATE)

    def clock(at):
        return at + 0.01 * (at - 25) ** 2 / 50  # the period changes by 2 %

    columns = {
        "time": t,
        "eta": f.play(gauge_cycle(wave), wave.period, clock(t)),
        "load": f.play(f.cylinder_cycle(wave, D, CD, CM), wave.period, clock(t - 0.0337)),
    }
    settings = f.settings_for(wave.depth, BODIES["pile"][0], X, channels__load={"delay": "33.7 ms"})
    row = f.reduce_one(tmp_path, settings, columns)
    assert_recovered(row, wave, 0.0)
    assert row.r_squared > 0.999


def test_current_with_waves(tmp_path):
    wave, current = f.fenton(*WAVES["mild"]), -0.12
    t = f.cycle_times(wave)
    period, stretch = wave.length / (wave.c + current), (wave.c + current) / wave.c
    u, w, du, _ = f.motion(wave, t, -0.12)
    u = u + current
    area, volume = BODIES["sphere"][1]
    load = f.RHO * (0.5 * CD * area * u * np.hypot(u, w) + CM * volume * du * stretch)
    settings = f.settings_for(wave.depth, BODIES["sphere"][0], X, water={"current": current})
    row = f.reduce_one(
        tmp_path, settings, f.logged({"eta": gauge_cycle(wave), "load": load}, period)
    )
    assert (row.CD, row.CM) == (approx(CD, rel=0.02), approx(CM, rel=0.01))
    assert row.u_max == approx(abs(u).max(), rel=0.01)
    assert row.wavelength == approx(wave.length, rel=0.002)


def test_total_acceleration(tmp_path):
    wave, z = f.fenton(*WAVES["shallow"]), -0.12
    t = f.cycle_times(wave)
    u, w, du, _ = f.motion(wave, t, z)
    du_dz = (f.motion(wave, t, z + 1e-4)[0] - f.motion(wave, t, z - 1e-4)[0]) / 2e-4
    area, volume = BODIES["sphere"][1]
    load = 0.5 * CD * area * u * np.hypot(u, w) + CM * volume * (du - u * du / wave.c + w * du_dz)
    columns = f.logged({"eta": gauge_cycle(wave), "load": f.RHO * load}, wave.period)
    total = f.settings_for(wave.depth, BODIES["sphere"][0], X, analysis={"acceleration": "total"})
    assert_recovered(f.reduce_one(tmp_path, total, columns), wave, z)
    local = f.reduce_one(tmp_path, f.settings_for(wave.depth, BODIES["sphere"][0], X), columns)
    assert local.CM != approx(CM, rel=0.03)


def test_beach_reflection_reaches_the_body(tmp_path):
    depth, period, amplitude, z, diameter = 0.6, 1.3, 0.008, -0.1, 0.005
    omega, back = 2 * np.pi / period, 0.25 * np.exp(0.7j)
    k, turn = f.linear_k(omega, depth), np.exp(2j * np.pi * np.arange(f.PHASES) / f.PHASES)
    scale = amplitude * omega / np.sinh(k * depth) * turn
    u, w = (
        scale * np.cosh(k * (z + depth)) * (1 - back),
        1j * scale * np.sinh(k * (z + depth)) * (1 + back),
    )
    drag = 0.5 * CD * diameter * u.real * np.hypot(u.real, w.real)
    cycles = {"load": f.RHO * (drag + CM * np.pi * diameter**2 / 4 * (1j * omega * u).real)}
    for name, x in (("eta", -1.0), ("b", -0.6)):
        cycles[name] = (amplitude * turn * (np.exp(-1j * k * x) + back * np.exp(1j * k * x))).real
    settings = f.settings_for(
        depth,
        {"shape": "pipe", "diameter": diameter, "centre": z},
        -1.0,
        channels__b={"measures": "elevation", "column": "b", "unit": "m", "x": -0.6},
        analysis={"incident": ["gauge", "b"], "theory": "linear"},
    )
    row = f.reduce_one(tmp_path, settings, f.logged(cycles, period))
    assert (row.CD, row.CM) == (approx(CD, rel=0.02), approx(CM, rel=0.01))
    assert (row.incident_height, row.reflection) == approx((2 * amplitude, 0.25), rel=0.01)
    assert row["flags"] == "reflection"


def test_steep_wave_is_not_taken_for_reflection_and_gives_its_celerity(tmp_path):
    wave = f.fenton(*WAVES["steep"])
    cycles = {"eta": gauge_cycle(wave, -1.0), "b": gauge_cycle(wave, -0.5)}
    second = {"measures": "elevation", "column": "b", "unit": "m", "x": -0.5}
    settings = f.settings_for(
        wave.depth, None, -1.0, channels__b=second, analysis={"incident": ["gauge", "b"]}
    )
    row = f.reduce_one(tmp_path, settings, f.logged(cycles, wave.period))
    assert row.reflection < 0.005
    assert row.incident_height == approx(wave.height, rel=0.005)
    assert row.celerity_measured == approx(wave.c, rel=0.002)
    assert np.isnan(row.CD)

    second["x"] = -0.25
    cycles["b"] = gauge_cycle(wave, -0.25)
    settings["channels.b"] = second
    refused = f.reduce_runs(tmp_path, settings, {"a": f.logged(cycles, wave.period)}).iloc[0]
    assert refused.status == "failed"
    assert "half a wavelength" in refused.message


@pytest.mark.parametrize("surface", ["still", "moving"])
@pytest.mark.parametrize(("d0", "top"), [(0.051, 0.079), (0.166, -0.036)])
def test_against_higuchis_closed_forms(tmp_path, d0, top, surface):
    height, period, length, diameter, l0 = 0.0374, 0.732, 0.81, 0.0158, 0.1
    theta = 2 * np.pi * np.arange(f.PHASES) / f.PHASES
    k, delta, moving = 2 * np.pi / length, height / length, surface == "moving"

    def moments(exposed, cover):  # (7) and (8)
        def integral(rate):
            shape = exposed - (1 / rate - l0) * (1 - np.exp(-rate * exposed))
            return np.exp(-rate * cover) / rate * shape

        drag = 0.5 * CD * diameter * (np.pi * height / period) ** 2 * integral(2 * k)
        inertia = CM * np.pi * diameter**2 / 4 * 2 * np.pi**2 * height / period**2 * integral(k)
        return f.RHO * drag, f.RHO * inertia

    exposed, cover = (d0, 0.0) if top > 0 else (d0 + top, -top)
    zeta = height / 2 * np.sin(theta) * moving
    drag, inertia = moments(exposed + zeta, 0) if top > 0 else moments(exposed, cover + zeta)
    inertia = inertia * (1 - np.pi * delta * np.sin(theta) * moving)  # (15) and (18)
    moment = drag * np.sin(theta) * abs(np.sin(theta)) + inertia * np.cos(theta)
    settings = f.settings_for(
        0.503,
        {"shape": "cylinder", "diameter": diameter, "top": top, "bottom": -d0, "surface": surface},
        channels__load={"measures": "moment_y", "unit": "N*m", "pivot": -d0 - l0},
        analysis={"theory": "deep", "wavelength": length},
    )
    cycles = {"eta": height / 2 * np.sin(theta), "load": moment}
    row = f.reduce_one(tmp_path, settings, f.logged(cycles, period, noise=1e-4))
    assert (row.CD_phase_point, row.CM_phase_point, row.CD, row.CM) == approx(
        (CD, CM) * 2, rel=2e-3
    )
    assert (row.M_D_corrected, row.M_M_corrected) == approx(moments(exposed, cover), rel=2e-3)
    assert row.u_max == approx(np.pi * height / period * np.exp(-k * cover), rel=1e-3)  # (24)
    if moving and top < 0:
        assert row.M_D / row.M_D_corrected == approx(np.cosh(2 * np.pi * delta), rel=1e-4)  # (16)
    if not moving:
        lead = np.arcsin(min(row.M_M / row.M_D / 2, 1))  # (11)
        assert (row.lead_angle, row.lead_angle_theory) == approx((lead, lead), abs=0.05)
