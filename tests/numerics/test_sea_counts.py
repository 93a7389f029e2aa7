"""Irregular waves against a plain count of the clean sea."""

import numpy as np
import pytest
from pytest import approx

from flumeforce import split_waves
from seas import plain_count, sea


def counted(x, rate):
    waves = split_waves(x, rate)
    return len(waves), waves.period.mean(), waves.height.nlargest(len(waves) // 3).mean()


SPOILED = {  # in standard deviations of the sea
    "clean": lambda t, rng: 0 * t,
    "noise": lambda t, rng: 0.05 * rng.standard_normal(t.size),
    "hum": lambda t, rng: 0.15 * np.sin(2 * np.pi * 19.9 * t),
    "seiche": lambda t, rng: 0.5 * np.sin(t / 3),
    "seiche over the sea": lambda t, rng: 6 * np.sin(t / 5),
    "drift": lambda t, rng: 4 * t / t[-1] - 1,
    "warming up": lambda t, rng: 10 * np.exp(-t / 80),
    "spikes": lambda t, rng: (rng.random(t.size) < 0.002) * rng.normal(0, 20, t.size),
    "fill values": lambda t, rng: -1e5 * np.isin(np.arange(t.size), [0, 777, 778]),
}


@pytest.mark.parametrize("fault", SPOILED)
@pytest.mark.parametrize(("rate", "enhancement"), [(50, 1), (128, 3.3), (64, 7)])
def test_counts_periods_and_heights(rate, enhancement, fault):
    t, x = sea(rate, rate, enhancement=enhancement)
    spoiled = x + SPOILED[fault](t, np.random.default_rng(1))
    assert counted(spoiled, rate) == approx(plain_count(x, rate), rel=0.03)


def test_what_was_taken_out_is_told():
    t, x = sea(0)
    assert split_waves(x, 50).attrs == {"spikes": [], "long_wave_cutoff": None}
    told = split_waves(x + np.sin(t / 3) + 15 * (t == 100), 50).attrs
    assert told == {"spikes": [100.0], "long_wave_cutoff": approx(1 / 3.9, rel=0.12)}


@pytest.mark.parametrize("fault", ["spike", "fill", "drift"])
def test_a_very_long_record_is_mended_too(fault):
    t, x = sea(0, 25, 20_000, highest=3)
    added = {"spike": 40.0 * (t == 9000), "fill": -1e5 * (t == 9000), "drift": 4 * t / t[-1]}
    waves = split_waves(x + added[fault], 25)
    assert len(waves) == approx(plain_count(x, 25)[0], rel=0.005)
    assert waves.height.max() < 10


def test_still_water_before_a_sea_holds_no_waves():
    _, x = sea(3, waves=100)
    record = np.r_[np.zeros(3000), x]
    record += 0.02 * np.random.default_rng(0).standard_normal(record.size)
    assert counted(record, 50)[0] == approx(plain_count(x, 50)[0], abs=3)


def test_neither_aliased_hum_nor_harmonics_pass_for_the_sea():
    t = np.arange(0, 120, 0.02)
    for wave in (np.sin(1.5 * t) + 0.3 * np.sin(14 * t), np.cosh(14 * np.sin(0.75 * t)) ** -2.0):
        periods = split_waves(wave - wave.mean(), 50).period
        assert periods.mean() == approx(2 * np.pi / 1.5, rel=0.01)
