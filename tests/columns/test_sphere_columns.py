"""Iwata's forces on a sphere near a boundary, his classes of flow, and the classes of waveform."""

import numpy as np
import pytest

import forward as f
from columns.records import (
    PHASE,
    SYNCHRONOUS,
    assert_columns,
    assert_intervals,
    channel,
    orbit,
    quiet,
)

DEPTH, CD, CM, NU, LIFT_SD = 0.6, 0.8, 1.4, 1e-6, 0.03


def sphere_settings(diameter, centre, **sections):
    return f.settings_for(
        DEPTH,
        {"shape": "sphere", "diameter": diameter, "centre": centre},
        water={"viscosity": NU},
        analysis={"theory": "linear"},
        channels__load=SYNCHRONOUS,
        channels__lift=channel("force_z", "lift", gain_sd=LIFT_SD, **SYNCHRONOUS),
        **sections,
    )


def morison_cycles(height, period, diameter, centre):
    """The cycles of a record by (27) and (28), and u."""
    along, up = orbit(height, period, DEPTH, centre)
    u, w, omega = along * np.cos(PHASE), -up * np.sin(PHASE), 2 * np.pi / period
    du, dw = -omega * along * np.sin(PHASE), -omega * up * np.cos(PHASE)
    load, lift = (
        f.RHO * np.pi * diameter**2 * (CD / 8 * v * np.hypot(u, w) + CM * diameter / 6 * a)
        for v, a in ((u, du), (w, dw))
    )
    return {"eta": height / 2 * np.cos(PHASE), "load": load, "lift": lift}, u


def test_near_the_bed(tmp_path):
    diameter, above, period, alpha, beta, gauge_sd = 0.06, 0.042, 1.8, 6.0, 4.0, 0.01
    cycles, u = morison_cycles(0.1, period, diameter, above - DEPTH)
    scale = f.RHO * np.pi * diameter**3 / 6 * 9 * diameter**3 / (512 * above**4)  # (30)
    cycles["lift"] -= scale * (alpha * np.mean(u**2) + beta * (u**2 - np.mean(u**2)))  # (29)
    settings = sphere_settings(diameter, above - DEPTH, channels__gauge={"gain_sd": gauge_sd})
    row = f.reduce_one(tmp_path, settings, quiet(cycles, period))
    assert_columns(row, 3e-3, near_bed_alpha=alpha, near_bed_beta=beta, CM_z=CM)
    assert_columns(row, 1e-9, delta_B_D=0.7, d_h=0.93)
    sd = np.hypot(LIFT_SD, 2 * gauge_sd)  # all three go as 1/u²
    assert_intervals(row, near_bed_alpha=sd, near_bed_beta=sd, CL=sd)
    assert np.isnan(row.CF)


@pytest.mark.parametrize(
    ("h_gt2", "factor"), [(0.011, 1.8), (0.014, 2.8), (0.018, 4.4), (0.022, 5.2), (0.03, None)]
)
def test_near_the_surface(tmp_path, h_gt2, factor):
    height, diameter, cover, cf = 0.05, 0.06, 0.073, 2.5
    period = np.sqrt(DEPTH / (f.G * h_gt2))
    cycles, u = morison_cycles(height, period, diameter, -cover)
    closeness = (diameter / (cycles["eta"] + cover)) ** 3
    cycles["lift"] -= cf * f.RHO * np.pi * diameter**2 / 32 * u**2 * closeness  # (33)
    row = f.reduce_one(tmp_path, sphere_settings(diameter, -cover), quiet(cycles, period))
    assert_columns(row, 3e-3, CF=cf, CD_z=CD, CM_z=CM, delta_F_D=0.8)
    assert_intervals(row, CF=LIFT_SD)
    assert np.isnan(row.near_bed_beta)
    if factor:
        assert_columns(row, 3e-3, CF_formula=factor * 0.8**2)  # (34)
    else:
        assert np.isnan(row.CF_formula)


# w_m/u_m, KC and Re KC³ / 5.7e5 of each run; then what (24), Table 1 and (25) make of them.
FLOWS = [
    (0.31, 3.5, 0.02, "oscillating", "no separation", False),
    (0.31, 6.0, 0.9, "oscillating", "laminar separation", False),
    (0.31, 8.0, 1.1, "oscillating", "developing vortex ring", True),
    (0.31, 11.0, 3.0, "oscillating", "fully developed vortex ring", True),
    (0.36, 6.0, 0.5, "transitional", None, False),
    (0.48, 6.0, 0.5, "transitional", None, False),
    (0.52, 2.5, 0.01, "rotating", "no separation", False),
    (0.52, 4.0, 0.1, "rotating", "vortex filament", False),
    (0.52, 6.0, 0.5, "rotating", "turbulent separation", False),
    (0.52, 8.0, 2.0, "rotating", "developing turbulent wake", True),
    (0.52, 11.0, 3.0, "rotating", "fully developed turbulent wake", True),
]


@pytest.mark.parametrize(("w_u", "kc", "separation", "pattern", "regime", "separates"), FLOWS)
def test_classes_of_flow(tmp_path, w_u, kc, separation, pattern, regime, separates):
    period = 1.6
    centre = np.arctanh(w_u) / float(f.linear_k(2 * np.pi / period, DEPTH)) - DEPTH
    diameter = np.sqrt(separation * 5.7e5 / kc**4 * NU * period)  # Re = KC D² / νT
    height = kc * diameter / period / orbit(1, period, DEPTH, centre)[0]
    cycles, _ = morison_cycles(height, period, diameter, centre)
    row = f.reduce_one(tmp_path, sphere_settings(diameter, centre), quiet(cycles, period))
    assert (row.flow_pattern, row.separates) == (pattern, separates)
    assert row.regime == regime if regime else row.isna()["regime"]
    assert (row.waveform_z, row.morison_vertical) == ("single", pattern != "oscillating")


# cos θ + b cos 2θ has a second peak of (4b - 1)² / (4b + 1)² of its range, for b over 1/4.
@pytest.mark.parametrize(
    ("second_peak", "repeating", "transverse", "vertical"),
    [
        (0.03, 0.6, "S", "single"),
        (0.08, 0.97, "T", "T-1"),
        (0.45, 0.92, "T", "T-2"),
        (0.55, 0.4, "Tw", "irregular"),
    ],
)
def test_classes_of_waveform(tmp_path, second_peak, repeating, transverse, vertical):
    period, diameter, centre = 1.6, 0.04, -0.2
    b = (1 + np.sqrt(second_peak)) / (1 - np.sqrt(second_peak)) / 4
    shape = 0.01 * (np.cos(PHASE) + b * np.cos(2 * PHASE))
    cycles, _ = morison_cycles(0.06, period, diameter, centre)
    ripple = 0.003 * np.cos(15 * PHASE)  # at 9.4 Hz, which the low-pass must take out
    columns = quiet(cycles | {"side": shape + ripple, "lift": shape}, period)
    t = columns["time"]
    wander = np.sin(2 * np.pi * 1.5 * t / period) * f.envelope(t, period)
    columns["lift"] += wander * np.sqrt(2 * shape.var() * (1 / repeating - 1))
    settings = sphere_settings(diameter, centre, channels__side=channel("force_y", "side"))
    row = f.reduce_one(tmp_path, settings, columns)
    assert (row.waveform_y, row.waveform_z) == (transverse, vertical)
    assert row.w_u > 0.5
    assert row.morison_vertical == (vertical == "single")
