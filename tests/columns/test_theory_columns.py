"""Diffraction theory beside the measurement, against other solutions of the same problems."""

import numpy as np
import pytest
from pytest import approx
from scipy.special import h1vp, hankel1

import forward as f
from columns.records import (
    PHASE,
    SYNCHRONOUS,
    assert_columns,
    assert_intervals,
    channel,
    orbit,
    period_of,
    quiet,
)

HEIGHT, CX, CY = 0.004, 1.7, 0.3


def reduce_body(folder, body, depth, k, unit=1.0, **sections):
    settings = f.settings_for(
        depth,
        body,
        analysis={"theory": "linear"},
        channels__load=SYNCHRONOUS,
        channels__side=channel("force_y", "side", **SYNCHRONOUS),
        **sections,
    )
    cycles = {
        "eta": HEIGHT / 2 * np.cos(PHASE),
        "load": -CX * unit * np.sin(PHASE),
        "side": CY * unit * np.cos(PHASE + 1),
    }
    return f.reduce_one(folder, settings, quiet(cycles, period_of(k, depth)))


def ohs_unit(radius, depth, k):
    return np.pi / 2 * f.RHO * f.G * HEIGHT * radius**2 * np.tanh(k * depth)


def collocated(centres, radius, k, pile):
    """|C_x| and |C_y|, from outgoing waves fitted to no flow through 64 points of each wall.

    Points are complex numbers. Unlike the package's series, this needs no addition theorem.
    """
    normal = np.tile(np.exp(2j * np.pi * np.arange(64) / 64), len(centres))
    wall, orders = np.repeat(centres, 64) + radius * normal, np.arange(-8, 9)

    def waves(points):
        seen = (points[:, None] - centres)[..., None]
        outgoing = hankel1(orders, k * abs(seen)) * (seen / abs(seen)) ** orders
        scaled = (outgoing / hankel1(orders, k * radius)).reshape(points.size, -1)
        return np.column_stack([np.exp(1j * k * points.real), scaled])

    flux = waves(wall + 1e-6 * normal) - waves(wall - 1e-6 * normal)
    pressure = waves(wall) @ np.r_[1, np.linalg.lstsq(flux[:, 1:], -flux[:, 0])[0]]
    own = slice(64 * (pile - 1), 64 * pile)
    return [
        2 * abs(np.mean(pressure[own] * n[own])) / (k * radius) for n in (normal.real, normal.imag)
    ]


def test_one_pile_against_maccamy_and_fuchs(tmp_path):
    radius, depth, k = 0.15, 0.5, 6.0
    body = {"shape": "cylinder", "diameter": 2 * radius}
    row = reduce_body(tmp_path, body, depth, k, ohs_unit(radius, depth, k))
    theory = 4 / (np.pi * (k * radius) ** 2 * abs(h1vp(1, k * radius)))
    assert_columns(row, 1e-3, ka=0.9, CM_theory=theory, Cx_theory=theory, Cx_ratio=CX / theory)
    assert row.Cy_theory == 0
    assert np.isnan(row.Cy_ratio)


@pytest.mark.parametrize("pile", [1, 3])
def test_a_slanting_row_against_collocation(tmp_path, pile):
    radius, spacing, angle, depth, k = 0.05, 0.15, np.radians(35), 0.3, 6.0
    body = {"shape": "array", "diameter": 2 * radius, "diameter_sd": 0.001, "count": 3}
    body |= {"spacing": spacing, "angle": "35 deg", "pile": pile}
    unit, gauge = ohs_unit(radius, depth, k), {"gain_sd": 0.03}
    row = reduce_body(tmp_path, body, depth, k, unit, channels__gauge=gauge)
    cx, cy = collocated(spacing * np.exp(1j * angle) * np.arange(3), radius, k, pile)
    assert_columns(row, 1e-3, S_D=1.5, row_angle=angle, Cx_theory=cx, Cy_theory=cy)
    assert_columns(row, 2e-3, Cx=CX, Cy=CY, Cx_ratio=CX / cx, Cy_ratio=CY / cy)
    sd = np.hypot(0.03, 2 * 0.01)  # the unit force goes as H D²
    assert_intervals(row, Cx=sd, Cy=sd)


def test_a_large_sphere_against_capytaine(tmp_path):
    diameter, depth, centre, cx, cz = 0.4998, 0.7, -0.35, 1.6250, 1.7721  # at ka = 0.5
    k = 1 / diameter
    row = reduce_body(
        tmp_path, {"shape": "sphere", "diameter": diameter, "centre": centre}, depth, k
    )
    period = period_of(k, depth)
    u, w = orbit(HEIGHT, period, depth, centre)
    per_speed = f.RHO * np.pi * diameter**3 / 6 * 2 * np.pi / period
    assert_columns(
        row,
        2e-3,
        CM_theory=cx,
        CM_z_theory=cz,
        force_x_amplitude_theory=cx * per_speed * u,
        force_z_amplitude_theory=cz * per_speed * w,
    )


def test_a_dome_against_capytaine(tmp_path):
    k = float(f.linear_k(2 * np.pi / 1.2 * np.sqrt(f.G / 9.81), 0.6))
    row = reduce_body(tmp_path, {"shape": "hemisphere", "diameter": 0.2}, 0.6, k)
    amplitude = HEIGHT / 2 * f.G / 9.81  # the reference is per metre, and for that gravity
    assert_columns(
        row,
        2e-3,
        CM_theory=1.4362,
        force_x_amplitude_theory=30.02 * amplitude,
        force_z_amplitude_theory=103.32 * amplitude,
    )


def test_the_apparent_drag_of_a_small_sphere_is_its_radiation_damping(tmp_path):
    diameter, cover, k = 0.04, 0.2, 4.0
    row = reduce_body(tmp_path, {"shape": "sphere", "diameter": diameter, "centre": -cover}, 2.0, k)
    # Haskind's relation in deep water, for C_M = 3/2; heave radiates twice what surge does.
    surge = 1.5 * np.pi * diameter**3 / 6 * k**3 * np.exp(-2 * k * cover) / 4
    assert (row.r_x, row.r_z) == approx((surge, 2 * surge), rel=0.01)
