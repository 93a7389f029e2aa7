"""Each source of uncertainty covers an error that the interval would miss without it.

The records are SIMULATED, by models that share no code with the package.
"""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import forward as f
import real_flume as r
from flumeforce import Cylinder, fit_morison
from flumeforce.campaign.loading import load_campaign
from flumeforce.runner.process import process

SIZE, PILE = r.CASES["pile"]
DEPTH, DIAMETER, CD, CM = 0.4, 0.012, 1.2, 1.8
STILL_PILE = Cylinder(diameter=DIAMETER, surface="still")


def holds(coefficient, truth):
    return coefficient.low <= truth <= coefficient.high


def assert_needed(source, coefficients, truth):
    """For several experiments."""
    assert np.mean([holds(own, truth) for own in coefficients]) >= 0.9
    assert np.mean([holds(own.without([source]), truth) for own in coefficients]) <= 0.5


def coefficients_of(folder, settings, runs, runs_csv=None):
    campaign = load_campaign(f.write_campaign(folder / "campaign", settings, runs, runs_csv))
    return [run.fit.coefficients for run in process(campaign, folder, until="fit").results.runs]


def irregular(seed, *, gauge_x=0.0, height=0.03, reflection=0.0, beach=0.0, closed=False):
    """The surface at a gauge, and the load to still water, in narrow-banded linear waves."""
    rng, t = np.random.default_rng(seed), np.arange(0, 90, 0.05)
    omega, z = rng.uniform(3.7, 4.3, 30), (np.arange(12) + 0.5) * DEPTH / 12
    k, amplitude = f.linear_k(omega, DEPTH), height / np.sqrt(8 * omega.size)
    current = -closed * np.sum(f.G * amplitude**2 / 2 * k / omega) / DEPTH
    for _ in range(5):
        k = f.linear_k(omega - k * current, DEPTH)
    turns = amplitude * np.exp(1j * (np.outer(t, omega) + rng.uniform(0, 7, omega.size)))
    back = reflection * np.exp(-2j * k * beach)
    profile = ((omega - k * current) / np.sinh(k * DEPTH))[:, None] * np.cosh(np.outer(k, z))
    u = (turns * (1 - back)).real @ profile + current
    du = (1j * omega * turns * (1 - back)).real @ profile
    load = f.RHO * DIAMETER * (CD / 2 * u * abs(u) + CM * np.pi / 4 * DIAMETER * du)
    eta = (turns @ (np.exp(-1j * k * gauge_x) + back * np.exp(1j * k * gauge_x))).real
    return eta, load.mean(axis=1) * DEPTH


def fit_irregular(record, **declared):
    given = {"depth": DEPTH, "body": STILL_PILE, "density": f.RHO, "delay_sd": 0}
    return fit_morison(*record, 20, kind="irregular", **given, **declared)


def test_a_reflection_in_irregular_waves():
    fits = [
        fit_irregular(
            irregular(seed, reflection=0.08, beach=beach),
            reflection=0.08,
            beach=beach,
            return_current=False,
        )
        for seed, beach in enumerate(np.linspace(1.2, 2.5, 10))
    ]
    assert_needed("unmeasured reflection", [fit.CD for fit in fits], CD)


def test_a_return_current_in_irregular_waves():
    records = [irregular(seed, gauge_x=-4, height=0.07, closed=True) for seed in range(5)]
    fits = [fit_irregular(record, gauge_x=-4, reflection=0) for record in records]
    assert_needed("undeclared return current", [fit.CM for fit in fits], CM)


class RiddenFlume(r.Flume):
    """A free harmonic's profile is stretched half way to the surface of the wave that carries it."""

    def motion(self, z):
        main, surface = r.Flume(self.size, self.closed), self.surface()[:, None] / 2
        stretched = (z - surface) * self.depth / (self.depth + surface)
        both = zip(main.motion(z), super().motion(stretched), main.motion(stretched), strict=True)
        return [own + whole - without for own, whole, without in both]


def test_free_harmonics_that_ride_on_the_wave():
    rng, declared = (
        np.random.default_rng(0),
        {"reflection": 0, "return_current": True, "delay_sd": 0},
    )
    flumes = [RiddenFlume(SIZE).add(0.1 * np.exp(1j * turn), 2, 1) for turn in (-0.5, 0, 0.5, 3)]
    fits = [flume.fitted(PILE, [0.0], rng, **declared) for flume in flumes]
    assert_needed("free harmonics", [fit.CD for fit in fits], r.CD)


def test_gauges_that_disagree(tmp_path):
    rng, flume, places = np.random.default_rng(1), r.Flume(SIZE), (-0.5, -0.75, -1.1, -1.3)
    gauges = {
        f"channels__g{i}": {"measures": "elevation", "column": f"g{i}", "unit": "m", "x": x}
        for i, x in enumerate(places)
    }
    settings = f.settings_for(
        SIZE[1],
        PILE,
        **gauges,
        flume={"return_current": True},
        analysis={"incident": [f"g{i}" for i in range(4)]},
        channels__load={"delay_sd": 0},
    )
    del settings["channels.gauge"]
    runs, load = {}, flume.load(PILE)
    for run in range(20):
        cycles = {f"g{i}": rng.normal(1, 0.02) * flume.surface(x) for i, x in enumerate(places)}
        runs[f"r{run}"] = {k: flume.logged(v, rng) for k, v in (cycles | {"load": load}).items()}
    settings["record"] = {"sample_rate": r.RATE, "time_column": "none"}
    found = coefficients_of(tmp_path, settings, runs)
    assert_needed("gauge disagreement", [own["CD"] for own in found], r.CD)


def test_the_noise_of_a_velocimeter(tmp_path):
    rng, flume, (_, sphere) = np.random.default_rng(2), r.Flume(SIZE), r.CASES["sphere"]
    sphere = sphere | {"centre": -0.2}
    u, runs = flume.motion(np.full((r.TIMES, 1), -0.2))[0][:, 0], {}
    for run in range(4):
        cycles = {"eta": flume.surface(), "u": u, "load": flume.load(sphere)}
        columns = runs[f"r{run}"] = {k: flume.logged(v, rng, 60) for k, v in cycles.items()}
        columns["u"] += rng.normal(0, 0.12 * u.std(), columns["u"].size)
    settings = f.settings_for(
        SIZE[1],
        sphere,
        record={"sample_rate": r.RATE, "time_column": "none"},
        analysis={"kinematics": "measured"},
        channels__u={"measures": "velocity_x", "column": "u", "unit": "m/s"},
        channels__load={"delay_sd": 0},
    )
    found = coefficients_of(tmp_path, settings, runs)
    assert_needed("velocimeter noise", [own["CM"] for own in found], r.CM)


MOVED = {
    "current": ("water.current", 0.05, 0.004),
    "depth": ("water.depth", SIZE[1], 0.004),
    "diameter": ("body.diameter", PILE["diameter"], 2e-4),
    "load gain": ("channels.load.gain", 1.0, 0.01),
    "gauge gain": ("channels.gauge.gain", 1.0, 0.01),
}


@pytest.mark.parametrize("source", MOVED)
def test_every_coefficient_has_the_effect_of_moving_a_setting(tmp_path, source):
    rng, flume, (key, value, sd) = (
        np.random.default_rng(3),
        r.Flume(SIZE, False, 0.05),
        MOVED[source],
    )
    lift = flume.motion(np.zeros((r.TIMES, 1)))[0][:, 0] ** 2
    cycles = {"eta": flume.surface(), "load": flume.load(PILE), "lift": lift}
    settings = f.settings_for(
        SIZE[1],
        PILE,
        water={"current": 0.05},
        record={"sample_rate": r.RATE, "time_column": "none"},
        channels__lift={"measures": "force_y", "column": "lift", "unit": "N"},
    )
    runs_csv = f"run,file,{key},{key}_sd\n" + "".join(
        f"{name},records/a.csv,{own},{sd}\n" for name, own in (("a", value), ("b", value + sd))
    )
    record = {name: flume.logged(cycle, rng) for name, cycle in cycles.items()}
    declared, moved = coefficients_of(tmp_path, settings, {"a": record}, runs_csv)
    # A current also moves the fitted zero from which the peak of Cx is counted.
    for column in ("CD", "CM", "CL", "CM_amplitude", "Cy", *["Cx"] * (source != "current")):
        change, part = (
            abs(moved[column].value - declared[column].value),
            declared[column].budget.get(source),
        )
        assert (part.sd if part else 0) == approx(
            change, rel=0.1, abs=1e-3 * declared[column].value
        ), column


def test_the_depth_sets_the_wetted_length_in_a_current(tmp_path):
    t = np.arange(0, 20, 0.05)
    settings = f.settings_for(
        0.4, PILE, top={"kind": "current"}, water={"current": 0.3, "depth_sd": 0.008}
    )
    del settings["channels.gauge"]
    columns = {"time": t, "load": 0.5 + 0.01 * np.random.default_rng(0).normal(size=t.size)}
    (found,) = coefficients_of(tmp_path, settings, {"a": columns})
    assert found["CD"].budget["depth"].sd == approx(0.02 * found["CD"].value, rel=0.01)


def test_a_fast_logger_gives_the_coefficients_of_a_slow_one_and_keeps_its_samples():
    flume, fits = r.Flume(SIZE), []
    for rate in (100, 2000):
        t = np.arange(0, 15, 1 / rate)
        record = [f.play(cycle, flume.period, t) for cycle in (flume.surface(), flume.load(PILE))]
        pile = Cylinder(diameter=PILE["diameter"])
        fits.append(
            fit_morison(*record, rate, depth=SIZE[1], body=pile, density=f.RHO, return_current=True)
        )
    for fit in fits:
        assert (fit.CD.value, fit.CM.value) == approx((r.CD, r.CM), rel=2e-3)
    pd.testing.assert_frame_equal(*(fit.budget.drop("scatter") for fit in fits), rtol=0.01)
    assert fits[1]._run.fit.inline.measured.sample_rate == 2000
