"""Spikes, wraps and dropouts are found; impacts, crests and coarse sensors are left alone."""

import numpy as np
import pytest
from pytest import approx
from scipy import signal

import forward as f
from flumeforce.analysis import screening
from flumeforce.analysis.channels import Record
from flumeforce.signals.amplifier import AmplifierFilter, remove_filter
from flumeforce.signals.series import Signal
from flumeforce.signals.spikes import without_real_peaks
from seas import sea

T = np.arange(0, 40, 0.01)
WAVE = np.sin(2 * np.pi * T / 1.37) + 0.2 * np.cos(4 * np.pi * T / 1.37)
NOISY = WAVE + 0.01 * np.random.default_rng(0).standard_normal(T.size)


def record_of(values, rate):
    return Record(Signal(values, rate), np.zeros(values.size, np.uint8))


def despiked(values, rate=100, period=1.37, is_load=True):
    return screening.despiked(record_of(values, rate), period, is_load=is_load)


def spikes_in(*arguments, **keys):
    return list(screening.faults_of("a", despiked(*arguments, **keys)))


def despiked_velocimeter(values, rate=100):
    return screening.despiked_velocimeter("u", record_of(values, rate), None)


def gaps_in(values):
    record = screening.screened("a", Signal(values, 100), "a.csv", str)
    return (record := screening.filled(record, None)).signal, screening.faults_of("a", record)


@pytest.mark.parametrize("is_load", [False, True])
@pytest.mark.parametrize("shape", [[1], [-1, -1], [1, -0.7], [1, 1, 1], [-1, 0.6, -0.8], [1] * 7])
@pytest.mark.parametrize("size", [0.8, 500])
def test_spikes_are_bridged_wherever_they_fall(size, shape, is_load):
    values, places = NOISY.copy(), [0, 311, 700, 1234, 1290, 2222, 3301, T.size - len(shape)]
    for place in places:
        values[place : place + len(shape)] += size * np.array(shape)
    cleaned = despiked(values, is_load=is_load)
    inner = slice(10, -10) if len(shape) > 2 else slice(None)
    assert cleaned.signal.values[inner] == approx(WAVE[inner], abs=0.13)
    assert np.array_equal(cleaned.signal.values[20:300], NOISY[20:300])


IMPACTS = {
    "decaying": np.exp(-np.arange(30) / 1.5),
    "ringing": np.exp(-np.arange(80) / 12) * np.cos(np.arange(80) * 1.1),
    "rounded": np.sin(np.pi * np.arange(1, 6) / 6),
    "triangular": np.array([0.5, 1, 0.5]),
}


@pytest.mark.parametrize("name", IMPACTS)
@pytest.mark.parametrize("size", [1, 20])
def test_a_lone_impact_is_kept(name, size):
    values = NOISY.copy()
    values[2000 : 2000 + IMPACTS[name].size] += size * IMPACTS[name]
    assert spikes_in(values) == []


def test_one_sample_is_an_impact_only_if_it_comes_with_the_waves():
    values = NOISY.copy()
    values[np.round(137 * np.array([3, 4, 6, 7, 8, 11, 12, 15, 16]) + 20).astype(int)] += 3
    values[2600] += 3
    assert [fault.start for fault in spikes_in(values)] == [26.0]
    _, load = sea(0, highest=3)
    load[[load.argmax(), np.abs(load).argmin()]] += 8
    (fault,) = spikes_in(load, 50, 1.3)
    assert load[round(50 * fault.start)] == approx(8, abs=0.01)


@pytest.mark.parametrize("rate", [5, 8, 13, 25, 100])
@pytest.mark.parametrize("noise", [0, 0.002, 0.03])
def test_steep_crests_are_kept(rate, noise):
    wave, t = f.fenton(0.2, 0.32, 5.5, 30), np.arange(0, 90, 1 / rate)
    rng = np.random.default_rng(rate)
    eta = f.surface(wave, t) + 0.1 * noise * rng.standard_normal(t.size)
    assert spikes_in(eta, rate, wave.period, is_load=False) == []
    assert spikes_in(sea(rate, rate)[1], rate, 1.3, is_load=False) == []
    if rate >= 25:
        u = f.motion(wave, t, -0.15)[0] + 0.3 * noise * rng.standard_normal(t.size)
        assert despiked_velocimeter(u, rate).signal.values == approx(u, abs=0.05)


@pytest.mark.parametrize(
    "values",
    [
        np.round(NOISY, 1),
        np.round(WAVE * 8),
        NOISY[::7].repeat(7),
        np.tile(np.r_[0 * T, WAVE * f.envelope(T, 1.37)], 2),
    ],
    ids=["quantised", "coarse", "slow sensor", "exact still water"],
)
def test_a_coarse_sensor_has_no_faults(values):
    assert spikes_in(values, is_load=False) == []
    assert [fault for fault in gaps_in(values)[1] if fault.kind != "clipped"] == []


@pytest.mark.parametrize("fill", [-999, 9.96921e36, 0, "held"])
def test_fill_values_and_dropouts_are_found(fill):
    values = NOISY.copy()
    for run in (slice(1000, 1008), slice(2010, 2050)):
        values[run] = values[run.start] if fill == "held" else fill
    cleaned, faults = gaps_in(values)
    assert [(fault.start, fault.end, fault.is_missing) for fault in faults] == [
        (approx(10), approx(10.08), False),
        (approx(20.1), approx(20.5), True),
    ]
    assert cleaned.values[:2000] == approx(WAVE[:2000], abs=0.06)


def test_a_logger_that_stalls_for_good_has_a_gap_to_its_end():
    (fault,) = gaps_in(np.where(T < 31, NOISY, NOISY[3100]))[1]
    assert (fault.start, fault.end, fault.is_missing) == (approx(31), approx(40), True)


@pytest.mark.parametrize("rate", [25, 100])
@pytest.mark.parametrize(("limit", "current"), [(0.95, 0), (0.7, 0), (1.2, -0.4)])
def test_phase_wraps_are_undone(rate, limit, current):
    true = NOISY[:: 100 // rate] + current
    wrapped = (true + limit) % (2 * limit) - limit
    cleaned = despiked_velocimeter(wrapped, rate)
    assert cleaned.signal.values == approx(true, abs=0.05)
    assert np.mean(cleaned.mask > 0) == approx(np.mean(np.abs(true) > limit), abs=0.002)


def test_bursts_and_crowded_spikes_of_a_velocimeter():
    rng, values = np.random.default_rng(2), NOISY.copy()
    values[500:509] = rng.uniform(2, 4, 9) * rng.choice([-1, 1], 9)
    values[1000:] += (rng.random(3000) < 0.06) * rng.normal(0, 1.5, 3000)
    error = despiked_velocimeter(values, 100).signal.values - WAVE
    assert np.abs(error[:1000]).max() < 0.06
    assert error.std() < 0.03


@pytest.mark.parametrize(("kind", "order"), [("butterworth", 1), ("butterworth", 4), ("bessel", 6)])
def test_an_amplifier_is_undone_against_a_simulation_in_time(kind, order):
    design = signal.butter if kind == "butterworth" else signal.bessel
    keys = {"norm": "mag"} if kind == "bessel" else {}
    t = np.arange(0, 12, 0.002)
    true = np.sin(5 * t) + 0.3 * np.sin(15 * t)
    logged = signal.lsim(design(order, 2 * np.pi * 6, analog=True, **keys), true, t)[1][::5]
    restored = remove_filter(Signal(logged, 100), AmplifierFilter(kind, order, 6)).values
    assert np.abs(logged - true[::5]).max() > 0.15
    assert restored[200:-200] == approx(true[::5][200:-200], abs=0.002)


@pytest.mark.parametrize(("waves", "are_spikes"), [([5, 6, 7], False), ([2, 9, 17], True)])
def test_a_few_peaks_at_one_phase_are_impacts_only_if_they_come_together(waves, are_spikes):
    load, places = np.sin(2 * np.pi * np.arange(2000) / 100), 100 * np.array(waves) + 10
    load[places] += 20
    runs = np.column_stack([places, places + 1])
    assert len(without_real_peaks(load, runs, 100, is_load=True)) == 3 * are_spikes
