"""Diffraction theory against printed tables, Capytaine, closed forms and a second method."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.special import jvp, yvp

import forward as f
from flumeforce import FlumeforceError, array_force_coefficients, sphere_inertia_coefficients
from flumeforce.diffraction.piles import single_pile_coefficient, single_pile_load
from flumeforce.diffraction.sphere import hemisphere_inertia_coefficients

# Oh et al. (1987), Table 1: the middle of three piles abreast, ka = 0.243, orders 2, 3, 5, 7.
# Its two misprints are left out.
OH = {
    1.1: (3.69854, 3.82387, 3.86599, 3.87129), 1.2: (3.29623, 3.34049, 3.35030, 3.35090),
    1.3: (3.03952, 3.05846, 3.06166, 3.06178), 1.4: (2.86163, 2.87083, 2.87209, 2.87212),
    1.5: (2.73114, 2.73606, 2.73661, None), 1.6: (2.63138, 2.63420, 2.63447, 2.63447),
    1.7: (2.55265, 2.55436, 2.55450, 2.55450), 1.8: (None, 2.49004, 2.49011, 2.49011),
    1.9: (2.43633, 2.43706, 2.43711, 2.43711), 2.0: (2.39215, 2.39266, 2.39269, 2.39269),
    2.1: (2.35453, 2.35489, 2.35491, 2.35491), 2.2: (2.32209, 2.32236, 2.32237, 2.32237),
    2.3: (2.29384, 2.29404, 2.29405, 2.29405), 2.4: (2.26900, 2.26916, 2.26917, 2.26917),
    2.5: (2.24700, 2.24712, 2.24712, 2.24712),
}  # fmt: skip
# Capytaine 3.0.0, extrapolated from three meshes; depth 0.7 m, centre 0.35 m down.
# diameter: (C_Ix, C_Iz) at ka = 0.1, 0.3, 0.5, 1.0, 1.5
CAPYTAINE = {
    0.3003: ((1.5212, 1.5302), (1.5245, 1.5473), (1.5136, 1.5432), (1.4796, 1.4759), (1.4686, 1.4560)),
    0.3997: ((1.5482, 1.5702), (1.5599, 1.6023), (1.5538, 1.6296), (1.4847, 1.5086), (1.4257, 1.3983)),
    0.4998: ((1.5948, 1.6419), (1.6178, 1.6931), (1.6250, 1.7721), (1.5364, 1.6468), (1.3992, 1.3651)),
}  # fmt: skip


def middle_of_row(spacing, ka=0.243, order=None):
    return array_force_coefficients(
        [(0, 2 * spacing * i) for i in (-1, 0, 1)], 1.0, ka, order=order
    )[0][1]


def test_ohs_table():
    for spacing, printed in OH.items():
        for order, value in zip((2, 3, 5, 7), printed, strict=True):
            assert value is None or abs(middle_of_row(spacing, order=order)) == approx(
                value, abs=1e-5
            )
    assert abs(middle_of_row(1.1)) == approx(3.8720930, abs=1e-6)


@pytest.mark.parametrize("ka", [0.001, 0.243, 20])
def test_close_piles_converge_at_any_size(ka):
    converged = middle_of_row(1.02, ka, order=120)
    assert middle_of_row(1.02, ka) == approx(converged, rel=1e-6)
    assert middle_of_row(1.02, ka, order=40) == approx(converged, rel=1e-2 if ka > 1 else 1e-5)


def test_one_pile_against_scipy_at_any_size():
    ka = np.geomspace(1e-6, 300, 60)
    expected = 4 / (np.pi * ka**2 * (jvp(1, ka) - 1j * yvp(1, ka)))
    assert single_pile_coefficient(ka) == approx(expected, rel=1e-12)


def test_one_pile_is_maccamy_and_fuchs():
    k = float(f.linear_k(2 * np.pi, 0.8))
    ka, load = k * 0.25, single_pile_load(0.1, 1.0, 0.8, 0.5, density=1000)
    slopes = jvp(1, ka), yvp(1, ka)
    assert load.force == approx(2 * 1000 * f.G * 0.1 / k**2 * np.tanh(0.8 * k) / np.hypot(*slopes))
    assert load.phase == approx(np.pi / 2 - np.arctan2(*slopes))
    z = np.linspace(0, 0.8, 4001)
    arm = np.trapezoid(z * np.cosh(k * z)) / np.trapezoid(np.cosh(k * z))
    assert load.moment == approx(load.force * arm, rel=1e-6)
    cx, cy = array_force_coefficients([(0, 0)], 0.25, k, heading=0.5)
    along = load.inertia_coefficient * np.exp(1j * load.phase)
    assert (cx[0], cy[0]) == approx((along * np.cos(0.5), along * np.sin(0.5)))


def test_thin_pile_beside_a_thick_one_feels_the_potential_flow_round_it():
    cx, _ = array_force_coefficients([(0, 0), (0, 2)], [1, 1e-3], 1e-3)
    assert abs(cx) == approx([2, 2 * (1 + 1 / 2**2)], rel=1e-4)


def test_four_cylinders_in_amplitude_and_phase(outside_data):
    for omega, piles in pd.read_csv(outside_data / "measured/four-cylinders-theory.csv").groupby(
        "omega"
    ):
        k = float(f.linear_k(omega, 10))
        forces = np.array(array_force_coefficients(piles[["x", "y"]], 5, k, np.pi / 4))
        listed = np.array([piles.X1re + 1j * piles.X1im, piles.X2re + 1j * piles.X2im])
        assert forces * np.pi * 25 * np.tanh(10 * k) == approx(listed, rel=2e-3)


@pytest.mark.parametrize("method", ["multipoles", "rings"])
def test_sphere_and_hemisphere_against_capytaine(method):
    for diameter, listed in CAPYTAINE.items():
        for ka, pair in zip((0.1, 0.3, 0.5, 1.0, 1.5), listed, strict=True):
            found = sphere_inertia_coefficients(
                diameter, 0.35, 0.7, 2 * ka / diameter, method=method
            )
            assert np.abs(found) == approx(pair, rel=2e-3)
            assert found.error < 1e-3
    for period, *listed in ((1.2, 30.02, 103.32, 1.4362), (2.0, 31.80, 221.52, 1.4862)):
        k = float(f.linear_k(2 * np.pi / period * np.sqrt(f.G / 9.81), 0.6))
        dome = hemisphere_inertia_coefficients(0.2, 0.6, k, method=method, gravity=9.81)
        assert np.abs([dome.force_x, dome.force_z, dome.C_Ix]) == approx(listed, rel=2e-3)


@pytest.mark.parametrize(("submergence", "depth"), [(0.6, 3), (2.4, 3), (0.6, 1.2), (1, np.inf)])
@pytest.mark.parametrize("k", [0.05, 1.0, 4.0])
def test_the_two_methods_agree_near_boundaries(submergence, depth, k):
    series, rings = (
        sphere_inertia_coefficients(1, submergence, depth, k, method=m)
        for m in ("multipoles", "rings")
    )
    assert tuple(series) == approx(tuple(rings), rel=1e-3)


def test_limits_of_a_small_sphere():
    tiny = sphere_inertia_coefficients(1e-3, 0.3, 0.7, 2.0)
    assert (*tiny, tiny.C_Ax, tiny.matters) == approx((1.5, 1.5, 0.5, False), abs=1e-6)
    # Beside a wall, the image dipole adds 3/16 (a/b)³ of the displaced mass, by half.
    near_bed = sphere_inertia_coefficients(0.02, 9.96, 10, 0.01)
    assert near_bed.C_Ax.real == approx(0.5 * (1 + 3 / 16 / 4**3), rel=1e-5)
    assert sphere_inertia_coefficients(0.5, 0.3, 0.7, 3.0).matters


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: array_force_coefficients([(0, 0), (1, 0)], 0.6, 1), "overlap"),
        (lambda: sphere_inertia_coefficients(0.4, 0.1, 1, 1), "cuts the surface"),
        (lambda: sphere_inertia_coefficients(0.4, 0.9, 1, 1), "cuts the bed"),
        (lambda: hemisphere_inertia_coefficients(2.2, 1, 1), "cuts the surface"),
    ],
)
def test_impossible_geometry(call, message):
    with pytest.raises(FlumeforceError, match=message):
        call()


@pytest.mark.parametrize("moment", [False, True])
def test_array_in_the_pipeline_meets_ohs_table(tmp_path, moment):
    radius, depth, height, phase = 0.038, 0.37, 0.01, np.linspace(0, 2 * np.pi, 240, endpoint=False)
    k = 0.243 / radius
    period = 2 * np.pi / np.sqrt(f.G * k * np.tanh(k * depth))
    force = 2.39269 * np.pi / 2 * f.RHO * f.G * height * radius**2 * np.tanh(k * depth)
    body = {
        "shape": "array",
        "diameter": 0.076,
        "count": 3,
        "spacing": 0.152,
        "angle": "90 deg",
        "pile": 2,
    }
    settings = f.settings_for(depth, body)
    if moment:
        force *= (np.cosh(k * depth) - 1) / (k * np.sinh(k * depth)) + 0.2
        settings["channels.load"] |= {"measures": "moment_y", "unit": "N*m", "pivot": 0.2}
    cycles = {
        "eta": height / 2 * np.cos(phase),
        "load": force * np.sin(phase) * (1 if moment else -1),
    }
    row = f.reduce_one(tmp_path, settings, f.logged(cycles, period))
    assert (row.Cx_theory, row.S_D) == approx((2.39269, 2), rel=1e-4)
    assert row.Cx_ratio == approx(1, abs=0.01)
    assert row.Cx_low < row.Cx < row.Cx_high


@pytest.mark.parametrize(("centre", "flagged"), [(-0.17, True), (-0.5, False)])
def test_a_spheres_flag_follows_iwatas_criterion(tmp_path, centre, flagged):
    phase = np.linspace(0, 2 * np.pi, 240, endpoint=False)
    settings = f.settings_for(0.7, {"shape": "sphere", "diameter": 0.28, "centre": centre})
    row = f.reduce_one(
        tmp_path, settings, f.logged({"eta": 0.005 * np.cos(phase), "load": -np.sin(phase)}, 1.0)
    )
    assert row.D_L < 0.2
    assert ("diffraction" in row["flags"]) == flagged
