"""The four ways to a coefficient, on a load that is not Morison's, so that they must differ."""

import numpy as np
import pytest
from pytest import approx

import forward as f
from columns.records import PHASE, SYNCHRONOUS, Z95, assert_columns, assert_intervals, orbit, quiet

HEIGHT, T, DEPTH, Z, AREA, VOLUME, CD, CM = 0.06, 1.5, 0.5, -0.15, 1e-3, 2e-5, 1.2, 1.8
OMEGA, U = 2 * np.pi / T, orbit(HEIGHT, T, DEPTH, Z)[0]
DRAG, INERTIA = 0.5 * f.RHO * AREA * U**2, f.RHO * VOLUME * OMEGA * U  # per unit coefficient
TERMS = np.column_stack([DRAG * np.cos(PHASE) * abs(np.cos(PHASE)), -INERTIA * np.sin(PHASE)])
MORISON = TERMS @ (CD, CM)
EVEN, ODD = 0.3 * DRAG, 0.2 * INERTIA  # a third harmonic, about the crest
LOAD = MORISON + EVEN * np.cos(3 * PHASE) + ODD * np.sin(3 * PHASE)
BODY = {"shape": "custom", "diameter": 0.03, "centre": Z, "area": AREA, "volume": VOLUME}


def reduce_load(folder, load, cell, gauge=None):
    settings = f.settings_for(
        DEPTH,
        BODY | {"drag_speed": "horizontal"},
        analysis={"theory": "linear"},
        channels__load=cell,
        channels__gauge=gauge or {},
    )
    return f.reduce_one(
        folder, settings, quiet({"eta": HEIGHT / 2 * np.cos(PHASE), "load": load}, T)
    )


@pytest.fixture(scope="module")
def row(tmp_path_factory):
    return reduce_load(tmp_path_factory.mktemp("methods"), LOAD, SYNCHRONOUS)


def test_least_squares(row):
    # cos θ |cos θ| has a third harmonic of 8/15π, and a mean square of 3/8.
    assert_columns(row, 1e-3, CD=CD + EVEN / DRAG * 32 / (45 * np.pi), CM=CM)
    residual = LOAD - TERMS @ np.linalg.lstsq(TERMS, LOAD)[0]
    assert 1 - row.r_squared == approx(residual.var() / LOAD.var(), rel=0.01)


def test_fourier_averages_are_blind_to_a_third_harmonic(row):
    assert_columns(row, 1e-3, CD_fourier=CD, CM_fourier=CM)


def test_peak_weighted(row):
    fitted = TERMS @ np.linalg.lstsq(TERMS, LOAD)[0]
    cd, cm = np.linalg.lstsq(TERMS * fitted[:, None], LOAD * fitted)[0]
    assert_columns(row, 1e-3, CD_weighted=cd, CM_weighted=cm)


def test_phase_points(row):
    crest = 8 / (3 * np.pi) * (1 + 1 / 5 - 1 / 35)  # of cos θ |cos θ|, to five harmonics
    assert_columns(
        row, 1e-3, CD_phase_point=CD + EVEN / DRAG / crest, CM_phase_point=CM + ODD / INERTIA
    )
    assert_columns(row, 2e-3, M_D=CD * DRAG + EVEN, M_M=CM * INERTIA + ODD)


def test_every_method_has_the_interval_of_the_gains(tmp_path):
    row = reduce_load(tmp_path, MORISON, SYNCHRONOUS | {"gain_sd": 0.02}, {"gain_sd": 0.015})
    drag, inertia = np.hypot(0.02, 2 * 0.015), np.hypot(0.02, 0.015)  # as H² and as H
    assert_intervals(row, CD=drag, CD_weighted=drag, CD_fourier=drag, CD_phase_point=drag)
    assert_intervals(
        row, CM=inertia, CM_weighted=inertia, CM_fourier=inertia, CM_phase_point=inertia
    )
    assert_columns(row, 1e-3, drag_ratio=CD * DRAG / (CM * INERTIA))


def test_a_late_load_trades_inertia_for_drag(tmp_path):
    row = reduce_load(tmp_path, MORISON, {"delay_sd": 0.003}, {"delay_sd": 0.004})
    # -τ dF/dt projected on each term; cos θ |cos θ| has a first harmonic of 8/3π.
    turn = 1e-3 * OMEGA * 8 / (3 * np.pi)
    cd, cm = turn * 4 / 3 * CM * INERTIA / DRAG, -turn * CD * DRAG / INERTIA
    assert_columns(row, 3e-3, CD_per_ms=cd, CM_per_ms=cm, timing_sd=0.005)
    assert (row.CD_high - row.CD, row.CM - row.CM_low) == approx(
        (Z95 * 5 * cd, -Z95 * 5 * cm), rel=0.01
    )


def test_the_rig_that_is_corrected_for_is_reported(tmp_path):
    natural, damping = 6.0, 0.05
    ratio = np.arange(f.PHASES // 2 + 1) / T / natural
    shaken = np.fft.irfft(np.fft.rfft(MORISON) / (1 - ratio**2 + 2j * damping * ratio))
    row = reduce_load(tmp_path, shaken, {"natural_frequency": natural, "damping": damping})
    assert_columns(row, 2e-3, natural_frequency=natural, damping=damping, CD=CD, CM=CM)
