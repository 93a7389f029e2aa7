"""A SIMULATED campaign of one run: 10 million samples of 7 channels, by linear theory."""

from pathlib import Path

import numpy as np

from flumeforce import wave_number
from flumeforce.simulation.mark import MARK_PLACEHOLDER

RATE, DEPTH, DIAMETER, PERIOD = 100, 0.55, 0.03, 1.25
BLOCK = 100_000  # samples; the record repeats this many
GAUGES = {"a": -1.0, "b": -0.75, "c": -0.35}
CHANNELS = {name: f'measures = "elevation"\nx = {x}' for name, x in GAUGES.items()} | {
    "fx": 'measures = "force_x"',
    "my": f'measures = "moment_y"\npivot = {-DEPTH}',
    "fy": 'measures = "force_y"',
    "u": 'measures = "velocity_x"\nz = -0.2',
}


def write_campaign(folder: Path, kind: str, samples: int = 10**7) -> Path:
    (folder / "records").mkdir(parents=True)
    (folder / "campaign.toml").write_text(
        f'kind = "{kind}"\n[water]\ndepth = {DEPTH}\n[body]\nshape = "cylinder"\n'
        f"diameter = {DIAMETER}\n[analysis]\nincident = {list(GAUGES)}\n"
        + "".join(f'[channels.{n}]\ncolumn = "{n}"\n{rest}\n' for n, rest in CHANNELS.items())
    )
    block = channels_of(kind, BLOCK, RATE)
    rows = [",".join(f"{value:.5g}" for value in row) for row in zip(*block.values(), strict=True)]
    with (folder / "records/long.csv").open("w") as file:
        file.write(f"# {MARK_PLACEHOLDER}\ntime [s],{','.join(CHANNELS)}\n")
        file.writelines(f"{i / RATE},{rows[i % BLOCK]}\n" for i in range(samples))
    return folder


def channels_of(kind: str, samples: int, rate: float, seed: int = 0) -> dict[str, np.ndarray]:
    rng = np.random.default_rng(seed)
    frequency = np.fft.rfftfreq(samples, 1 / rate)[1 : round(3 * samples / rate)]
    size = np.exp(-(((frequency - 1 / PERIOD) / (0.2 if kind == "irregular" else 1e-5)) ** 2))
    surface = (
        0.01 * samples * size / np.linalg.norm(size) * np.exp(2j * np.pi * rng.random(size.size))
    )
    k = wave_number(1 / frequency, DEPTH)
    force = 2j * 9807 * np.pi * DIAMETER**2 / 4 * np.tanh(k * DEPTH) * surface
    spectra = [
        *(surface * np.exp(-1j * k * x) for x in GAUGES.values()),
        force,
        force * (DEPTH - np.tanh(k * DEPTH / 2) / k),
        0.1 * force,
        2 * np.pi * frequency * np.cosh(k * (DEPTH - 0.2)) / np.sinh(k * DEPTH) * surface,
    ]
    series = np.fft.irfft(np.pad(spectra, ((0, 0), (1, 0))), samples)
    series += 0.01 * series.std(axis=1, keepdims=True) * rng.standard_normal(series.shape)
    return dict(zip(CHANNELS, series, strict=True))
