"""The columns that describe the waves and the flow."""

import numpy as np
import pytest
from pytest import approx

import forward as f
from columns.records import PHASE, assert_columns, channel, first_harmonic, orbit, quiet

HEIGHT, DEPTH, LENGTH, D, Z, NU = 0.12, 0.55, 2.4, 0.04, -0.2, 1.1e-6
WAVE = f.fenton(HEIGHT, DEPTH, LENGTH)
T, TIMES = WAVE.period, f.cycle_times(WAVE)
SPHERE = {"shape": "sphere", "diameter": D, "centre": Z}
RATIO, LAG = 0.85, 0.03  # the velocimeter's, against the true flow


@pytest.fixture(scope="module")
def regular(tmp_path_factory):
    cycles = {
        "eta": f.surface(WAVE, TIMES),
        "far": f.surface(WAVE, TIMES, 0.7),
        "load": f.point_cycles(WAVE, Z, np.pi * D**2 / 4, np.pi * D**3 / 6, 1.2, 1.5)[0],
        "u": RATIO * f.motion(WAVE, TIMES - LAG, Z)[0],
    }
    settings = f.settings_for(
        DEPTH,
        SPHERE,
        water={"viscosity": NU},
        analysis={"window": [10.0, 25.0]},
        channels__far=channel("elevation", "far", x=0.7),
        channels__u=channel("velocity_x", "u"),
    )
    return f.reduce_one(tmp_path_factory.mktemp("regular"), settings, quiet(cycles, T))


def test_the_setting_is_repeated(regular):
    assert (regular.run, regular.kind, regular.theory) == ("a", "regular", "stream")
    assert not regular.simulated
    assert_columns(regular, 1e-9, depth=DEPTH, diameter=D, density=f.RHO, viscosity=NU)
    assert_columns(regular, 1e-9, window_start=10, window_end=25, current=0)


def test_a_steep_wave_against_raschii(regular):
    eta = f.surface(WAVE, TIMES)
    assert_columns(
        regular,
        1e-3,
        wave_height=HEIGHT,
        period=T,
        wavelength=LENGTH,
        wavelength_measured=LENGTH,
        celerity_measured=LENGTH / T,
        wave_amplitude=first_harmonic(eta),
        wave_amplitude_2=2 * np.mean(eta * np.cos(2 * PHASE)),
    )


def test_dimensionless_numbers(regular):
    u, w = np.abs(f.motion(WAVE, TIMES, Z)[:2]).max(axis=1)
    assert_columns(
        regular,
        1e-3,
        u_max=u,
        w_max=w,
        w_u=w / u,
        KC=u * T / D,
        KC_z=w * T / D,
        Re=u * D / NU,
        beta=D**2 / (NU * T),
        u_sqrt_gD=u / np.sqrt(f.G * D),
        h_gT2=DEPTH / (f.G * T**2),
        h_D=DEPTH / D,
        D_L=D / LENGTH,
        H_L=HEIGHT / LENGTH,
        ursell=HEIGHT * LENGTH**2 / DEPTH**3,
        ka=float(f.linear_k(2 * np.pi / T, DEPTH)) * D / 2,
    )


def test_a_weak_and_late_velocimeter(regular):
    true, read = f.motion(WAVE, TIMES, Z)[0], RATIO * f.motion(WAVE, TIMES - LAG, Z)[0]
    assert_columns(regular, 3e-3, velocity_ratio=RATIO)
    assert_columns(regular, 0.01, velocity_lag=LAG)
    assert 1 - regular.velocity_r_squared == approx(np.var(read - true) / np.var(read), rel=0.03)


def wave_train(heights, periods):
    """Whole sine waves end to end, with three quarters of a wave before and after them."""
    heights, periods = (np.r_[each[-1], each, each[0]] for each in (heights, periods))
    edges = np.r_[0, np.cumsum(periods)]
    t = np.arange(periods[0] / 4, edges[-1] - periods[-1] / 4, 1 / f.RATE)
    turns = np.interp(t, edges, np.arange(edges.size))
    return {"time": t, "eta": heights[turns.astype(int)] / 2 * np.sin(2 * np.pi * turns)}


@pytest.mark.parametrize("kind", ["regular", "irregular"])
def test_statistics_of_a_train_of_known_waves(tmp_path, kind):
    periods = np.tile([1.2, 1.32, 1.26, 1.14, 1.08, 1.38], 15) + np.repeat([0, 0.02, -0.02], 30)
    heights = 0.04 * periods  # the slope is then smooth from one wave to the next
    columns = wave_train(heights, periods)
    window = {"window": columns["time"][[0, -1]].tolist()}
    settings = f.settings_for(DEPTH, None, top={"kind": kind}, analysis=window)
    row = f.reduce_one(tmp_path, settings, columns)
    assert (row.kind, row.n_waves) == (kind, 90)
    assert_columns(row, 1e-3, period=periods.mean())
    assert_columns(row, 0.02, wave_height_sd=heights.std(), period_sd=periods.std())
    if kind == "regular":
        assert_columns(row, 3e-3, wave_height=heights.mean())
        return
    third = np.argsort(heights)[-30:]
    assert_columns(
        row,
        3e-3,
        H13=heights[third].mean(),
        wave_height=heights[third].mean(),
        T13=periods[third].mean(),
        H_max=heights.max(),
        Hm0=4 * columns["eta"].std(),
    )


@pytest.mark.parametrize("band", [None, [0.3, 2.0]], ids=["default band", "declared band"])
def test_the_peak_of_a_spectrum_and_the_band_about_it(tmp_path, band):
    t, peak = np.arange(0, 120, 0.025), 0.7
    # The mean frequency lies well above the peak, so no mean period can pass for Tp.
    lines = {peak: 0.01, 0.95: 0.006, 1.23: 0.005}
    eta = sum(size * np.cos(2 * np.pi * frequency * t) for frequency, size in lines.items())
    analysis = {"band": band} if band else {}
    settings = f.settings_for(DEPTH, SPHERE, top={"kind": "irregular"}, analysis=analysis)
    del settings["channels.load"]
    row = f.reduce_one(tmp_path, settings, {"time": t, "eta": eta})
    low, high = band or (0.15 * peak, 6.5 * peak)
    length = 2 * np.pi / float(f.linear_k(2 * np.pi * peak, DEPTH))
    assert_columns(row, 5e-3, Tp=1 / peak, band_low=low, band_high=high, wavelength=length)


def test_the_chosen_window_holds_whole_steady_waves(tmp_path):
    period, z = 1.3, -0.1
    columns = quiet({"eta": 0.01 * np.cos(PHASE)}, period)
    settings = f.settings_for(DEPTH, SPHERE | {"centre": z}, analysis={"theory": "linear"})
    del settings["channels.load"]
    row = f.reduce_one(tmp_path, settings, columns)
    # The ramps are at 98 % after 2.7 periods and 1.8 before the end; then 2 and 1 are dropped.
    assert 4.2 < (row.window_start - 3) / period < 6.7
    assert 2.3 < (columns["time"][-1] - row.window_end) / period < 4.8
    assert row.window_start / period % 1 == approx(0.75, abs=0.005)  # an up-crossing
    assert row.window_end - row.window_start == approx(row.n_waves * period, rel=1e-3)
    assert "where the train dies away" in row.window_reason
    assert row.theory == "linear"
    assert (row.u_max, row.w_max) == approx(orbit(0.02, period, DEPTH, z), rel=1e-3)
