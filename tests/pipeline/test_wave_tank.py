"""Steep waves in a fully nonlinear tank, with default settings.

tanks/ was SIMULATED by HOS-NWT (LHEEA, École Centrale de Nantes), and then trimmed. Its loads are
Morison's, with 1 % noise. Lengths are in 0.1 mm, speeds in 0.1 mm/s, a pile's load in mN and a
sphere's in 0.1 mN.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import forward as f
from flumeforce import Cylinder, Sphere, fit_morison, run_campaign, separate_reflection, split_waves
from flumeforce.campaign.loading import load_campaign
from flumeforce.kinematics.flow import motion_terms
from flumeforce.simulation.records import simulate_campaign
from seas import plain_count, spectrum

CD, CM = 1.2, 1.7


class Tank(NamedTuple):
    depth: float
    body: Cylinder | Sphere
    line: tuple = ()
    far: float = 0.0
    settings: dict = {}
    rate: float = 25


TANKS = {
    "regular-weak-beach": Tank(0.6, Cylinder(0.041), (-0.3, -0.627, -1.118, -1.609)),
    "regular-deep-steep": Tank(0.8, Cylinder(0.027), far=-4, settings={"beach": 7.12}),
    "regular-mid-steep": Tank(0.6, Sphere(0.048, -0.27), far=-6, settings={"beach": 10.16}),
    "regular-shallow-ur38": Tank(
        0.4, Cylinder(0.053), (-0.3, -0.753, -1.433, -2.113), 0, {"beach": 9.16}
    ),
    "sea-steep": Tank(0.7, Cylinder(0.028), (-0.3, -0.581, -1.001, -1.422)),
    "sea-shallow": Tank(0.4, Sphere(0.044, -0.18), (-0.3, -0.669, -1.224, -1.778), -7, rate=50 / 3),
    "focus": Tank(
        0.7, Cylinder(0.044), (-0.3, -0.612, -1.08, -1.547), settings={"kind": "irregular"}
    ),
}


def record(name):
    return pd.read_csv(Path(__file__).with_name("tanks") / f"{name}.csv", comment="#") * 1e-4


def fitted(name, gauges="line", **changes):
    tank, table = TANKS[name], record(name)
    declared = {
        "gauge_gain_sd": 0.005,
        "gauge_x_sd": 0.001,
        "load_gain_sd": 0.005,
        "delay_sd": 0.001,
    }
    flume = {"depth": tank.depth, "density": 1000, "gravity": 9.81, "return_current": True}
    return fit_morison(
        table.filter(like=gauges),
        10 * table.pile if "pile" in table else table.sphere,
        tank.rate,
        body=tank.body,
        **{"gauge_x": np.atleast_1d(getattr(tank, gauges))}
        | flume
        | declared
        | tank.settings
        | changes,
    )


def holds(fit):
    return fit.CD.low <= CD <= fit.CD.high and fit.CM.low <= CM <= fit.CM.high


@pytest.mark.parametrize(
    ("name", "gauges", "tolerance"),
    [
        ("regular-weak-beach", "line", 0.02),
        ("regular-deep-steep", "far", 0.04),
        ("regular-shallow-ur38", "line", 0.08),  # four waves at the front of the train
        ("sea-steep", "line", 0.04),
        ("sea-shallow", "line", 0.06),
        ("focus", "line", 0.04),
    ],
)
def test_the_coefficients_come_back_and_the_rig_is_not_blamed(name, gauges, tolerance):
    fit = fitted(name, gauges)
    assert (fit.CD.value, fit.CM.value) == (
        approx(CD, rel=tolerance),
        approx(CM, rel=tolerance / 2),
    )
    assert holds(fit)
    assert not {"inconsistent", "ringing", "poor_fit", "theory_invalid"} & set(fit.flags)
    assert "Vortices" not in " ".join(fit.remarks)
    assert ("reflection" in fit.flags) == (name == "regular-weak-beach")


@pytest.mark.parametrize(
    "name", ["regular-weak-beach", "regular-shallow-ur38", "sea-steep", "sea-shallow"]
)
def test_waves_that_are_only_added_miss_by_twice_as_much(name):
    errors = [abs(fitted(name, interaction=own).CD.value - CD) for own in (True, False)]
    assert errors[1] > 2 * errors[0]


def test_a_named_stretching_is_the_superposition():
    added = fitted("sea-steep", interaction=False)
    assert fitted("sea-steep", stretching="wheeler").CD.value == added.CD.value


def test_bound_waves_do_not_pass_for_a_reflection():
    tank, gauges = TANKS["sea-shallow"], record("sea-shallow").filter(like="line")
    free, added = (
        separate_reflection(
            gauges, tank.line, tank.rate, depth=0.4, return_current=True, interaction=own
        )
        for own in (True, False)
    )
    assert free.reflection < 0.1 < added.reflection


def test_the_velocity_under_a_focused_group():
    run, true = fitted("focus")._run, record("focus").true_u_120mm.to_numpy()
    load = run.windowed("load")
    u = run.history.sample(
        run.history.evaluate(lambda flow: motion_terms(flow, -0.12, ("u",))), load
    )
    true = np.interp(load.times, np.arange(true.size) / 25, true)
    assert (u["u"].max(), u["u"].min()) == approx((true.max(), true.min()), rel=0.06)
    assert np.std(u["u"] - true) < 0.1 * true.std()


@pytest.mark.parametrize("changes", [{"depth": 0.5}, {"gauge_x": (-0.3, -0.627, -1.118, -1.85)}])
def test_a_true_mistake_is_still_found(changes):
    assert "inconsistent" in fitted("regular-weak-beach", **changes).flags


def test_sloshing_is_in_the_interval_of_a_far_gauge():
    fit = fitted("regular-mid-steep", "far")
    assert holds(fit)
    assert fit.CD.without(["sloshing"]).low > CD


def test_a_far_gauge_in_a_shallow_sea_is_flagged_for_the_true_reason():
    fit = fitted("sea-shallow", "far")
    assert holds(fit)
    assert not fit.CD.trusted
    assert fit.CD.without(["kinematics model"]).high < CD
    assert "Put a gauge nearer" in " ".join(fit.remarks)
    assert "inconsistent" not in fit.flags


def test_a_sea_beyond_second_order_is_flagged():
    assert "theory_invalid" in fitted("sea-shallow", "far", depth=0.25, gauge_x=[0.0]).flags


def test_a_regular_wave_does_not_jump_where_interaction_is_faded_in():
    t, omega = np.arange(0, 12, 0.02), 2 * np.pi
    k, free = f.linear_k(np.array([omega, 2 * omega]), 0.7)
    x = np.array([[-0.9], [-0.6], [-0.45]])
    shape = (
        np.cos(omega * t - k * x)
        + 0.2 * np.cos(omega * t + k * x)
        + 0.1 * np.cos(2 * omega * t - free * x)
    )
    load = np.cos(omega * t) * abs(np.cos(omega * t)) - np.sin(omega * t)
    flume = {"depth": 0.7, "body": Cylinder(0.002), "gauge_x": x[:, 0]}

    def change(amplitude):
        on, off = (
            fit_morison(amplitude * shape, load, 50, **flume, interaction=own)
            for own in (True, False)
        )
        return on.CD.value / off.CD.value - 1

    changes = np.array([change(amplitude) for amplitude in np.arange(0.004, 0.011, 0.001)])
    assert changes[0] == 0 != changes[-1]
    assert np.abs(np.diff(changes)).max() < 0.4 * np.abs(changes).max()


def test_a_sea_does_not_jump_where_interaction_is_faded_in():
    _, frequency, amplitudes = spectrum(1, 20, 40, highest=2.5)
    held = amplitudes != 0
    k = np.ones(held.size)
    k[held] = f.linear_k(2 * np.pi * frequency[held], 0.7)
    speed = amplitudes * 2 * np.pi * frequency / np.tanh(0.7 * k)
    eta, u, du = np.fft.irfft([amplitudes, speed, 1j * 2 * np.pi * frequency * speed])
    load = u * abs(u) + du

    def change(height):
        on, off = (
            fit_morison(
                height / 4 * eta, load, 20, depth=0.7, body=Cylinder(0.002), interaction=own
            ).CD.value
            for own in (True, False)
        )
        return on / off - 1

    changes = np.array([change(height) for height in np.arange(0.005, 0.0175, 0.002)])
    assert changes[0] == 0 != changes[-1]
    assert np.abs(np.diff(changes)).max() < 0.4 * np.abs(changes).max() < 0.01


@pytest.mark.parametrize(
    ("gains", "second", "is_flagged"),
    [((1.02, 0.98, 1, 1.02), -0.581, False), ((1, 1.2, 1, 1), -0.581, True), (1, -0.681, True)],
)
def test_gauges_that_disagree_in_irregular_waves(gains, second, is_flagged):
    gauges, places = (
        record("sea-steep").filter(like="line") * np.array(gains),
        [-0.3, second, -1.001, -1.422],
    )
    found = separate_reflection(gauges, places, 25, depth=0.7, return_current=True)
    assert ("inconsistent" in found.flags) == is_flagged


def test_groups_with_their_set_down_are_not_single_waves():
    t = np.arange(0, 60, 0.02)
    surface = np.cos(2 * np.pi * t * 5 / 6) + 0.9 * np.cos(2 * np.pi * t * 4 / 6)
    waves = split_waves(surface - 0.15 * np.cos(2 * np.pi * t / 6), 50)
    assert len(waves) == approx(plain_count(surface, 50)[0], abs=10)


def test_a_simulation_agrees_up_to_breaking_where_it_is_flagged(tmp_path):
    """At 0.17 m the free third harmonic's own band vanishes."""
    gauges = {
        f"channels__g{i}": {"measures": "elevation", "column": f"g{i}", "unit": "m", "x": x}
        for i, x in enumerate((-0.55, -0.95))
    }
    recipe = {
        "CD": CD,
        "CM": CM,
        "period": 1,
        "reflection": 0.08,
        "free_harmonic": 0.03,
        "duration": 16,
        "sample_rate": 50,
    }
    pile, flume = {"shape": "cylinder", "diameter": 0.03}, {"return_current": True}
    settings = f.settings_for(0.6, pile, -0.3, flume=flume, simulation=recipe, **gauges)
    heights = (0.1, 0.169, 0.17, 0.215)
    runs = "run,file,simulation.height\n" + "".join(f"h{h},h{h}.csv,{h}\n" for h in heights)
    folder = f.write_campaign(tmp_path / "steep", settings, {}, runs)
    simulate_campaign(load_campaign(folder))
    table = run_campaign(folder, tmp_path, until="summarize")
    assert table.CD[:3].tolist() == approx([CD] * 3, rel=0.015)
    assert table["flags"].fillna("").str.contains("theory_invalid").tolist() == [False] * 3 + [True]
