"""Wave theories and signal analysis against raschii, scipy, pint and closed forms."""

import numpy as np
import pint
import pytest
import raschii
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import signal, stats

import forward as f
from flumeforce import (
    FlumeforceError,
    ValidityWarning,
    pile_loads,
    regular_wave,
    split_waves,
    wave_number,
)
from flumeforce.fitting.trends import fit_power_law
from flumeforce.fitting.uncertainty import student_95
from flumeforce.settings.units import COMMON_UNITS, to_si
from flumeforce.signals.filters import lowpass
from flumeforce.signals.harmonics import InstantaneousPhase
from flumeforce.signals.rig import fit_hammer_test
from flumeforce.signals.series import Signal
from flumeforce.signals.spectra import density_spectrum
from flumeforce.water import fresh_water_density, fresh_water_viscosity


@given(st.floats(0.2, 60), st.floats(0.01, 1e4), st.floats(-0.02, 0.5))
def test_dispersion_relation_holds(period, depth, current):
    k = wave_number(period, depth, current=current)
    assert (2 * np.pi / period - k * current) ** 2 == approx(f.G * k * np.tanh(k * depth))


@pytest.mark.parametrize("theory", ["stokes2", "stokes3", "stokes5", "stream", "auto"])
def test_kinematics_against_raschii(theory):
    if theory.startswith("stokes"):
        other = raschii.StokesWave(0.1, 0.5, 2.0, N=int(theory[-1]), g=f.G)
    else:
        other = f.fenton(0.22, 0.5, 4.2, 30)
    wave, t = regular_wave(other.height, other.period, 0.5, theory), f.cycle_times(other)
    assert wave.wavelength == approx(other.length, rel=1e-6)
    assert wave.elevation(t) == approx(f.surface(other, t), abs=1e-6)
    ours = np.array([*wave.velocity(t, -0.1), *wave.acceleration(t, -0.1)])
    assert ours == approx(np.array(f.motion(other, t, -0.1)), abs=2e-6)


@pytest.mark.parametrize("theory", ["linear", "deep", "stokes2", "stokes3", "stokes5", "stream"])
def test_no_overflow_at_kh_1000(theory):
    u, _ = regular_wave(0.002, 1.0, 250.0, theory).velocity(0.0, np.array([0.0, -250.0]))
    assert u == approx([np.pi * 0.002, 0], rel=1e-3)


def test_limits_are_enforced():
    with pytest.raises(FlumeforceError, match="breaking"):
        regular_wave(0.42, 3.0, 0.5)
    with pytest.raises(FlumeforceError, match="stops waves"):
        regular_wave(0.01, 1.0, 5.0, current=-0.5)
    with pytest.warns(ValidityWarning, match="Ursell"):
        regular_wave(0.22, 2.0, 0.5, "stokes5")


@pytest.mark.parametrize("shape", [(0.15, 0.8, 1.5), (0.16, 0.35, 5.0), (6.0, 10.0, 110.0)])
def test_pile_loads_against_a_plain_integration(shape):
    wave, diameter = f.fenton(*shape, 30), shape[0] / 5
    loads = pile_loads(wave.height, wave.period, wave.depth, diameter, 1.0, 2.0, density=f.RHO)
    force, moment = (
        f.cylinder_cycle(wave, diameter, 1.0, 2.0, pivot=p) for p in (None, -wave.depth)
    )
    assert (loads.max_force, loads.max_moment) == approx((force.max(), moment.max()), rel=0.002)


@given(
    period=st.floats(0.7, 2.5),
    second=st.sampled_from([0.0, 0.3, 0.9, 1.6]),
    shift=st.floats(0, 6),
    noise=st.sampled_from([0.0, 0.01, 0.04]),
    step=st.sampled_from([1e-9, 0.03]),
    crossing=st.sampled_from(["up", "down"]),
)
def test_noise_and_harmonics_neither_split_nor_inflate_waves(
    period, second, shift, noise, step, crossing
):
    phase = 2 * np.pi * np.arange(0, 20.5 * period, 0.005) / period + 0.4
    clean = np.sin(phase) + second * np.sin(2 * phase + shift)
    rough = clean + noise * np.random.default_rng(1).standard_normal(clean.size)
    waves = split_waves(np.round(rough / step) * step, 200, crossing=crossing)
    assert len(waves) in (18, 19, 20)
    assert waves.period.to_numpy() == approx(period, rel=0.03)
    assert waves.height.mean() == approx(np.ptp(clean), rel=0.01)


def test_a_long_noisy_record_keeps_its_times_and_heights():
    phase = 2 * np.pi * np.arange(0, 1500, 0.004) / 1.3
    clean = np.sin(phase) + 0.3 * np.sin(2 * phase)
    waves = split_waves(clean + 0.02 * np.random.default_rng(0).standard_normal(phase.size), 250)
    assert np.mean(waves.start - 1.3 * np.round(waves.start / 1.3)) == approx(0, abs=1e-4)
    assert waves.height.mean() == approx(np.ptp(clean), rel=1e-3)


def test_a_long_record_loses_no_wave_and_hides_no_gap():
    samples = np.arange(1_200_000)
    for period in (16, 23.7):  # at 16, crossings and peaks fall on the edges of the chunks
        for lead in (0, 0.5, 1, 4, 5):
            waves = split_waves(np.sin(2 * np.pi * (samples + lead) / period)[:600_000], 1)
            assert np.abs(waves.period - period).max() < 0.01
            assert np.abs(waves.height - 2).max() < 0.002
    clean = np.sin(samples / 40)
    for noise in (0, 0.02):
        for place, gap in ((0, np.nan), (700_001, np.inf), (samples.size - 1, np.nan)):
            record = clean + noise * np.random.default_rng(0).standard_normal(samples.size)
            record[place] = gap
            with pytest.raises(FlumeforceError, match=f"sample {place}\\."):
                split_waves(record, 100)


@given(start=st.floats(-3, 3), rate=st.floats(7, 90), seed=st.integers(0, 99))
def test_phase_steps_against_interpolation(start, rate, seed):
    times = np.cumsum(np.random.default_rng(seed).uniform(0.01, 1, 12))
    phases = 5 * times + np.sin(times) - 40
    channel = Signal(np.zeros(round(11 * rate)), rate, start)
    whole, fraction = InstantaneousPhase(times, phases).steps(channel, 360)
    mean_rate = np.ptp(phases) / np.ptp(times)
    t = start + np.arange(channel.values.size) / rate
    expected = np.interp(t, times, phases) + mean_rate * (t - t.clip(times[0], times[-1]))
    assert np.exp(1j * np.radians(whole + fraction)) == approx(np.exp(1j * expected), abs=1e-9)
    assert whole.min() >= 0


def test_crossings_are_interpolated_and_bad_series_refused():
    waves = split_waves(np.sin(2 * np.pi * (np.arange(200) / 20 - 0.312)), 20)
    assert waves.start.to_numpy() == approx(0.312 + np.arange(9), abs=1e-3)
    assert list(waves) == ["start", "period", "height", "crest", "trough"]
    assert split_waves(np.zeros(100), 10).empty
    with pytest.raises(FlumeforceError, match="sample 2"):
        split_waves([1, -1, np.nan, 1, -1], 10)


@pytest.mark.parametrize("size", [8000, 200_000])  # whole, and in blocks
def test_filter_spectrum_and_hammer_test_against_scipy(size):
    noise = np.random.default_rng(0).standard_normal(size)
    twice = signal.sosfiltfilt(signal.butter(4, 5, fs=500, output="sos"), noise)
    assert lowpass(noise, 500, 5)[500:-500] == approx(twice[500:-500], abs=5e-4)
    assert density_spectrum(Signal(noise, 50), 8)[1][1:-1] == approx(
        signal.welch(noise, 50, nperseg=400)[1][1:-1]
    )
    ring = signal.impulse(([1], [1, 2 * 0.03 * 60, 60**2]), T=np.arange(0, 5, 0.002))[1]
    record = Signal(np.r_[np.zeros(500), ring] + 1e-4 * noise[:3000], 500)
    assert fit_hammer_test(record) == approx((60 / (2 * np.pi), 0.03), rel=0.01)


def test_statistics_against_scipy():
    for degrees_of_freedom in (1, 2, 3, 5, 10, 100):
        assert student_95(degrees_of_freedom) == approx(
            stats.t.ppf(0.975, degrees_of_freedom), rel=2e-3
        )
    x, y = np.array([1, 2, 4, 7, 9.0]), np.array([3, 2.2, 1.4, 1.2, 0.9])
    law, line = fit_power_law(x, y), stats.linregress(np.log(x), np.log(y))
    assert (law.exponent, law.exponent_half_width) == approx(
        (line.slope, 3.182 * line.stderr), rel=2e-3
    )


def test_water_and_units():
    assert [fresh_water_density(t) for t in (15, 20)] == approx([999.10, 998.21], abs=0.01)
    assert [fresh_water_viscosity(t) for t in (15, 20)] == approx([1.1386e-6, 1.0034e-6], rel=5e-4)
    registry = pint.UnitRegistry()
    for si_unit, factors in COMMON_UNITS.items():
        for unit, factor in factors.items():
            assert registry.Quantity(1, unit).to(si_unit).magnitude == approx(factor)
    assert [to_si(text, "N*m") for text in ("2 gf·cm", "2 N mm", "2 Nm")] == approx(
        [1.96133e-4, 2e-3, 2]
    )
    assert to_si("1.0 mm²/s", "m^2/s") == approx(1e-6)
