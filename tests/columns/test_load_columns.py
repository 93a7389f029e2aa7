"""Peaks, harmonics and lift of the loads, the moment's own fit, and a steady current."""

import numpy as np
import pytest
from pytest import approx

import forward as f
from columns.records import (
    PHASE,
    SYNCHRONOUS,
    assert_columns,
    assert_intervals,
    channel,
    first_harmonic,
    quiet,
)

WAVE = f.fenton(0.1, 0.55, 2.4)
T, TIMES, D, Z, PIVOT = WAVE.period, f.cycle_times(WAVE), 0.03, -0.2, -0.6
LOAD_SD, MOMENT_SD, SIDE_SD, LIFT_SD = 0.02, 0.03, 0.04, 0.05
# Lopsided, with its largest swing downwards and its second harmonic the strongest.
SIDE = 0.004 * np.cos(PHASE) - 0.01 * np.cos(2 * PHASE + 0.4)
STRAY = np.cos(7 * PHASE)  # next to nothing of this is in Morison's terms


def peak(cycle):
    return np.abs(cycle).max()


def unexplained(cycle, share):
    """The cycle with a stray harmonic that holds `share` of the variance."""
    return cycle + STRAY * np.sqrt(2 * cycle.var() * share / (1 - share))


FORCE = f.cylinder_cycle(WAVE, D, 1.2, 1.8)
MOMENT = unexplained(f.cylinder_cycle(WAVE, D, 0.9, 1.5, pivot=PIVOT), 0.02)
SHAPE = np.pi * D**2 / 4, np.pi * D**3 / 6
FX = f.point_cycles(WAVE, Z, *SHAPE, 1.2, 1.8)[0]
FZ = unexplained(f.point_cycles(WAVE, Z, *SHAPE, 0.8, 1.4)[1], 0.03)


def reduce_loads(folder, body, cycles, **channels):
    settings = f.settings_for(
        WAVE.depth,
        body | {"diameter": D},
        channels__load=SYNCHRONOUS | {"gain_sd": LOAD_SD},
        channels__side=channel("force_y", "side", gain_sd=SIDE_SD, **SYNCHRONOUS),
        **channels,
    )
    cycles = {"eta": f.surface(WAVE, TIMES), "side": SIDE} | cycles
    return f.reduce_one(folder, settings, quiet(cycles, T))


@pytest.fixture(scope="module")
def pile(tmp_path_factory):
    return reduce_loads(
        tmp_path_factory.mktemp("pile"),
        {"shape": "cylinder"},
        {"load": FORCE, "moment": MOMENT},
        channels__m=channel("moment_y", "moment", pivot=PIVOT, gain_sd=MOMENT_SD, **SYNCHRONOUS),
    )


@pytest.fixture(scope="module")
def sphere(tmp_path_factory):
    return reduce_loads(
        tmp_path_factory.mktemp("sphere"),
        {"shape": "sphere", "centre": Z},
        {"load": FX, "lift": FZ},
        channels__lift=channel("force_z", "lift", gain_sd=LIFT_SD, **SYNCHRONOUS),
    )


def test_the_moment_has_a_fit_of_its_own(pile):
    assert_columns(pile, 5e-3, CD=1.2, CM=1.8, CD_moment=0.9, CM_moment=1.5)
    assert 1 - pile.r_squared_moment == approx(0.02, rel=0.03)
    assert pile.r_squared > 0.9999


def test_peaks_and_lift_of_a_pile(pile):
    u = peak(f.motion(WAVE, TIMES, 0.0)[0])
    pressure = 0.5 * f.RHO * D * WAVE.depth * u**2
    assert_columns(
        pile,
        4e-3,
        force_x_peak=peak(FORCE),
        force_x_amplitude=first_harmonic(FORCE),
        moment_y_peak=peak(MOMENT),
        moment_y_peak_star=peak(MOMENT) / (f.RHO * u**2 * D**3),
        moment_y_amplitude=first_harmonic(MOMENT),
        CL=peak(SIDE) / pressure,
        CL_rms=SIDE.std() / pressure,
        drag_ratio=peak(f.cylinder_cycle(WAVE, D, 1.2, 0))
        / peak(f.cylinder_cycle(WAVE, D, 0, 1.8)),
    )


def test_the_vertical_force_has_a_fit_of_its_own(sphere):
    assert_columns(sphere, 5e-3, CD=1.2, CM=1.8, CD_z=0.8, CM_z=1.4)
    assert 1 - sphere.r_squared_z == approx(0.03, rel=0.03)


def test_peaks_of_a_sphere_and_their_ratios(sphere):
    u, w = f.motion(WAVE, TIMES, Z)[:2]
    scale = f.RHO * peak(u) ** 2 * D**2
    assert_columns(
        sphere,
        4e-3,
        force_y_peak=peak(SIDE),
        force_z_peak=peak(FZ),
        force_x_peak_star=peak(FX) / scale,
        force_y_peak_star=peak(SIDE) / scale,
        force_z_peak_star=peak(FZ) / scale,
        force_y_over_x=peak(SIDE) / peak(FX),
        force_z_over_x=peak(FZ) / peak(FX),
        force_z_over_buoyancy=peak(FZ) / (f.RHO * f.G * np.pi * D**3 / 6),
        force_x_peak_speed=peak(FX) / (f.RHO * D**2 * peak(u * np.hypot(u, w))),
        CL=peak(FZ) / (np.pi / 8 * scale),
    )


def test_harmonics_of_the_lateral_forces(sphere):
    assert_columns(
        sphere,
        3e-3,
        force_y_amplitude=0.004,
        force_z_amplitude=first_harmonic(FZ),
        force_y_rms=np.hypot(0.004, 0.01) / np.sqrt(2),
        force_z_rms=FZ.std(),
        force_y_frequency=2 / T,
        force_z_frequency=1 / T,
    )


def test_each_interval_takes_the_gain_of_its_own_channel(pile, sphere):
    assert_intervals(pile, CD=LOAD_SD, CM=LOAD_SD, Cx=LOAD_SD, CL=SIDE_SD, Cy=SIDE_SD)
    assert_intervals(pile, CD_moment=MOMENT_SD, CM_moment=MOMENT_SD)
    assert_intervals(sphere, CD_z=LIFT_SD, CM_z=LIFT_SD, CL=LIFT_SD)


def test_lateral_peaks_are_averaged_over_waves_that_differ(tmp_path):
    columns = quiet({"eta": f.surface(WAVE, TIMES), "load": FX}, T)
    turns = columns["time"] / T
    # A bump under each crest: every other one is half as large, and of the other sign.
    columns["side"] = np.where(np.round(turns) % 2, 0.02, -0.01) * np.cos(np.pi * turns) ** 20
    settings = f.settings_for(
        WAVE.depth,
        {"shape": "sphere", "diameter": D, "centre": Z},
        analysis={"window": [7.6 * T, 17.9 * T]},
        channels__side=channel("force_y", "side", zero="none"),
    )
    row = f.reduce_one(tmp_path, settings, columns)
    assert (row.n_waves, row.force_y_peak) == (10, approx(0.015, rel=3e-3))


def test_a_dome_in_a_current(tmp_path):
    speed, diameter, shedding, current_sd = 0.3, 0.1, 0.66, 0.01
    t, pressure = np.arange(0, 100, 0.02), 0.5 * f.RHO * np.pi * diameter**2 / 8 * speed**2
    swing = pressure * np.sqrt(2) * np.sin(2 * np.pi * shedding * t)
    columns = {
        "time": t,
        "load": 0.35 * pressure + 0.01 * swing,
        "lift": 0.8 * pressure + 0.02 * swing,
        "side": 0.05 * swing,
    }
    settings = f.settings_for(
        0.4,
        {"shape": "hemisphere", "diameter": diameter},
        top={"kind": "current"},
        water={"current": speed, "current_sd": current_sd * speed},
        channels__load=SYNCHRONOUS | {"gain_sd": LOAD_SD},
        channels__lift=channel("force_z", "lift", gain_sd=LIFT_SD, **SYNCHRONOUS),
        channels__side=channel("force_y", "side"),
    )
    del settings["channels.gauge"]
    row = f.reduce_one(tmp_path, settings, columns)
    assert_columns(
        row,
        2e-3,
        current=speed,
        Fr=speed / np.sqrt(f.G * 0.4),
        force_x_mean=0.35 * pressure,
        force_y_rms=0.05 * pressure,
        force_z_rms=0.02 * pressure,
        CD=0.35,
        CL=0.8,
        CL_rms=0.02,
        shedding_frequency=shedding,
        St=shedding * diameter / speed,
    )
    assert_intervals(
        row, CD=np.hypot(LOAD_SD, 2 * current_sd), CL=np.hypot(LIFT_SD, 2 * current_sd)
    )
