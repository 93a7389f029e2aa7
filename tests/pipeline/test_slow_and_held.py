"""Seiches, drifts, hum, and sensors that die or repeat themselves."""

import re

import numpy as np
import pytest
from pytest import approx
from scipy.signal import lfilter, resample

import forward as f
from flumeforce import Cylinder, FlumeforceError, fit_morison, split_waves
from flumeforce.signals.modulation import find_modulation
from seas import spectrum

DEPTH, DIAMETER, CD, CM = 0.5, 0.02, 1.2, 1.8
PILE = Cylinder(diameter=DIAMETER, surface="still")
IDEAL = {"depth": DEPTH, "body": PILE, "reflection": 0, "return_current": False, "density": f.RHO}


def linear_waves(t, omega, amplitudes, slow_flow=0.0):
    """The surface, and the load to still water with a `slow_flow` (m/s) through the depth."""
    k, z = f.linear_k(omega, DEPTH), (np.arange(20) + 0.5) * DEPTH / 20
    turning = amplitudes * np.exp(1j * np.outer(t, omega))
    profile = (omega / np.sinh(k * DEPTH))[:, None] * np.cosh(np.outer(k, z))
    u = turning.real @ profile + np.reshape(slow_flow, (-1, 1))
    du = (1j * omega * turning).real @ profile + np.gradient(slow_flow + 0 * t, t)[:, None]
    load = f.RHO * DIAMETER * (CD / 2 * u * abs(u) + CM * np.pi / 4 * DIAMETER * du)
    return turning.real.sum(axis=1), load.mean(axis=1) * DEPTH


def sea(seiche=0.0, lead=0.0):
    """With a seiche of that amplitude (m), whose flow has a `lead` (rad) on its surface."""
    t, frequency, amplitudes = spectrum(3, 25, 120, highest=2.0)
    held, slow = amplitudes != 0, 2 * np.pi * t / 17
    flow = seiche * np.sqrt(f.G / DEPTH) * np.cos(slow + lead)
    eta, load = linear_waves(t, 2 * np.pi * frequency[held], 0.03 * amplitudes[held] / t.size, flow)
    return t, eta + seiche * np.cos(slow), load


def regular(seiche=0.0, rate=128):
    t = np.arange(0, 50, 1 / rate)
    slow = seiche * np.cos(2 * np.pi * t / 18)
    eta, load = linear_waves(t, np.array([4.0]), 0.04, slow * np.sqrt(f.G / DEPTH))
    noise = 0.003 * np.random.default_rng(0).normal(size=(2, t.size))
    return t, eta + slow + noise[0] * eta.std(), load + noise[1] * load.std()


def fit_regular(eta, load, **keys):
    return fit_morison(eta, load, 128, theory="linear", **IDEAL, **keys)


@pytest.mark.parametrize("amplitude", [0.003, 0.012])
@pytest.mark.parametrize("lead", [0, 0.5, 1.1, np.pi / 2, 3, -1])
def test_a_seiche_is_fitted_whether_it_stands_or_travels(amplitude, lead):
    _, eta, load = sea(amplitude, lead)
    fit = fit_morison(eta, load, 25, **IDEAL)
    assert (fit.CD.value, fit.CM.value) == approx((CD, CM), rel=0.005)
    assert fit.CD.low < CD < fit.CD.high < 1.05 * CD
    speed = re.search(r"slow flow of (\S+) m/s with a period of 17 s", " ".join(fit.remarks))[1]
    assert float(speed) == approx(amplitude * np.sqrt(f.G / DEPTH), rel=0.06)


def test_a_gauges_low_pass_spares_irregular_waves(tmp_path):
    t, eta, load = sea()
    body = {"shape": "cylinder", "diameter": DIAMETER, "surface": "still"}
    settings = f.settings_for(
        DEPTH, body, top={"kind": "irregular"}, channels__gauge={"lowpass": 1.2}
    )
    row = f.reduce_one(tmp_path, settings, {"time": t, "eta": eta, "load": load})
    assert (row.Hm0, row.CD, row.CM) == approx((4 * eta.std(), CD, CM), rel=0.01)


def test_a_swell_below_the_band_is_in_the_flow():
    t, frequency, amplitudes = spectrum(3, 25, 120, highest=2.0)
    held, swell = amplitudes != 0, 2 * np.pi / np.array([8.3, 9, 9.8])
    eta, load = linear_waves(
        t,
        np.r_[2 * np.pi * frequency[held], swell],
        np.r_[0.03 * amplitudes[held] / t.size, 0.005, 0.008j, 0.005],
    )
    fit = fit_morison(eta, load, 25, **IDEAL)
    assert (fit.CD.value, fit.CM.value) == approx((CD, CM), rel=0.02)


@pytest.mark.parametrize("hertz", [0, 16], ids=["slam", "ringing"])
def test_the_peak_load_keeps_an_impact_but_not_the_noise(tmp_path, hertz):
    t, eta, load = sea()
    t, eta, load = np.arange(8 * t.size) / 200, *resample([eta, load], 8 * t.size, axis=1)
    top, noise = np.abs(load).max(), np.random.default_rng(0).normal(0, 0.02, t.size)
    since = (t - t[np.abs(load).argmax()]).clip(min=0)
    blow = np.exp(-since / (0.3 if hertz else 0.02)) * (1 - np.exp(-since / 0.008))
    struck = load + load[np.abs(load).argmax()] * blow * np.cos(2 * np.pi * hertz * since)
    body = {"shape": "cylinder", "diameter": DIAMETER, "surface": "still"}
    runs = {
        name: {"time": t, "eta": eta, "load": values + top * noise}
        for name, values in (("calm", load), ("struck", struck))
    }
    table = f.reduce_runs(tmp_path, f.settings_for(DEPTH, body, top={"kind": "irregular"}), runs)
    assert np.abs(struck).max() > 1.25 * top
    assert table.force_x_peak.tolist() == approx([top, np.abs(struck).max()], rel=0.03)


def test_a_load_cells_moving_zero_is_not_taken_for_a_seiche():
    t, eta, load = sea()
    fit = fit_morison(eta, load + 0.25 * load.std() * np.sin(t / 3), 25, **IDEAL)
    assert fit.CD.value == approx(CD, rel=0.015)


@pytest.mark.parametrize("zero", [lambda t: 2e-4 * t, lambda t: 0.008 * np.sin(t / 3)])
def test_a_gauges_moving_zero_does_not(zero):
    t, eta, load = sea()
    fit = fit_morison(eta + zero(t), load, 25, **IDEAL)
    assert fit.CD.value == approx(CD, rel=0.015)
    assert "seiche" not in fit.CD.budget


def test_a_seiches_modulation_is_no_scatter():
    drag = fit_regular(*regular(0.004)[1:]).CD
    assert drag.low < CD < drag.high
    assert drag.scatter_sd < 0.02


def test_a_random_wander_is_no_modulation():
    rng = np.random.default_rng(0)
    series = lfilter([1], [1, -0.9], rng.normal(size=(200, 70)))[:, 50:]
    assert sum(find_modulation(own) is not None for own in series) <= 2
    assert find_modulation(np.sin(0.7 * np.arange(20))).amplitude == approx(1, rel=0.01)


def test_a_load_that_dies_ends_the_window():
    t, eta, load = sea()
    death = 0.9 * t[-1]
    load[t > death] = np.random.default_rng(0).normal(0, load.std() / 100, np.sum(t > death))
    fit = fit_morison(eta, load, 25, **IDEAL)
    assert death - 3 < fit.window[1] <= death
    assert (fit.CD.value, fit.CM.value) == approx((CD, CM), rel=0.01)
    assert "dead after" in " ".join(fit.remarks)


@pytest.mark.parametrize(
    ("frequency", "named"), [(50, "mains hum"), (41, "steady tone"), (9.2, "")]
)
def test_hum_is_no_ringing(frequency, named):
    t, eta, load = regular()
    fit = fit_regular(eta, load + 0.1 * load.std() * np.sin(2 * np.pi * frequency * t))
    assert fit.flags == (() if named else ("ringing",))
    assert re.findall("mains hum|steady tone", " ".join(fit.remarks)) == [named] * bool(named)


def test_a_rig_that_noise_excites_rings_however_high():
    t, eta, load = regular()
    pole = np.exp(2 * np.pi * 41 * (1j - 0.01) / 128)
    ring = lfilter([1], np.poly([pole, pole.conj()]), np.random.default_rng(1).normal(size=t.size))
    assert fit_regular(eta, load + 0.1 * load.std() * ring / ring.std()).flags == ("ringing",)


@pytest.mark.parametrize("is_drift", [True, False])
def test_a_poor_fit_names_a_drifting_zero(is_drift):
    t, eta, load = regular()
    fault = t / 25 if is_drift else 0.7 * np.sin(8 * t)
    fit = fit_regular(eta, load + load.std() * fault)
    assert "poor_fit" in fit.flags
    assert ("zero drifts" in " ".join(fit.remarks)) == is_drift


def test_repeated_readings_are_late():
    _, eta, load = regular()
    held = np.repeat(eta[::4], 4)
    assert fit_regular(held, load).flags == ("inconsistent",)
    assert "inconsistent" not in fit_regular(held, np.repeat(load[::4], 4)).flags
    assert "inconsistent" not in fit_regular(held, load, delay_sd=0.01).flags
    assert fit_regular(eta.round(3), load).flags == ()


def test_waves_that_never_cross_zero_are_refused():
    with pytest.raises(FlumeforceError, match="Subtract the still-water level"):
        split_waves(DEPTH + sea()[1], 25)
