"""The window and the waves, as the stage `waves` stores them."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from flumeforce.analysis.results.waves import (
    Celerity,
    SeaState,
    Separation,
    WaveResult,
    WaveSpectrum,
)
from flumeforce.arrays import ComplexArray
from flumeforce.signals.crossings import Waves
from flumeforce.signals.harmonics import Carrier
from flumeforce.store.stage_output import StageOutput, Table

_WINDOW = {"start": "window_start", "end": "window_end"}
_TRAIN = {"gauge": "gauge", "count": "n_waves", "height": "wave_height", "period": "period"}
_REGULAR = {name: name for name in ("sound_harmonics", "harmonic_noise", "precedes_reflection")}
_CELERITY = {"speed": "celerity_measured", "wavelength": "wavelength_measured"}
_SEA_STATE = {
    "spectral_height": "Hm0",
    "peak_period": "Tp",
    "significant_height": "H13",
    "significant_period": "T13",
    "largest_height": "H_max",
    "long_wave_height": "long_wave_height",
    "long_wave_cutoff": "long_wave_cutoff",
}
_SEPARATION = {
    "incident_height": "incident_height",
    "reflection": "reflection",
    "incident_amplitude": "incident_amplitude",
    "misfit": "separation_misfit",
    "incident_phase": "incident_phase",
    "reflected_phase": "reflected_phase",
    "wave_number": "separation_wave_number",
}


def encode_waves(waves: WaveResult, kind: str) -> StageOutput:
    stored = StageOutput(flags=list(waves.flags), notes=list(waves.notes))
    stored.put_fields(waves, _WINDOW)
    stored.put(kind=kind)
    if not waves.gauge:
        return stored
    each = waves.each
    stored.put_fields(waves, _TRAIN)
    stored.put(
        main_period=waves.main_period,
        wave_height_sd=each.height.std() if np.isfinite(waves.height) else None,
        period_sd=each.period.std(),
    )
    stored.put_fields(waves.sea_state, _SEA_STATE)
    stored.put_fields(waves.separation, _SEPARATION)
    stored.put(sensors=list(waves.sensors))
    stored.put_fields(waves.celerity, _CELERITY)
    columns = zip(each, ("s", "s", "m", "m", "m"), strict=True)
    stored.tables["waves"] = Table(**dict(zip(each._fields, columns, strict=True)))
    if carrier := waves.carrier:
        stored.tables["carrier"] = Table(time=(carrier.times, "s"), phase=(carrier.phases, "rad"))
    if waves.harmonics:
        first, second = np.abs(waves.harmonics[waves.gauge][1:3])
        velocity = {name: [own.real, own.imag] for name, own in waves.velocity_harmonic.items()}
        stored.put_fields(waves, _REGULAR)
        stored.put(velocity_harmonic=velocity)
        stored.put(wave_amplitude=first, wave_amplitude_2=second)
        stored.tables["harmonics"] = _harmonics_table(waves.harmonics)
    if spectrum := waves.spectrum:
        stored.tables["spectrum"] = Table(
            frequency=(spectrum.frequency, "Hz"),
            density=(spectrum.density, "m²/Hz"),
            incident=(spectrum.incident, "m²/Hz"),
            reflected=(spectrum.reflected, "m²/Hz"),
        )
    return stored


def decode_waves(stored: StageOutput) -> WaveResult:
    found = stored.fields(_WINDOW | _TRAIN | _REGULAR)
    waves, tables = (
        WaveResult(**found, flags=tuple(stored.flags), notes=tuple(stored.notes)),
        stored.tables,
    )
    if "waves" not in tables:
        return waves
    celerity, state, parts = map(stored.fields, (_CELERITY, _SEA_STATE, _SEPARATION))
    knots = tables.get("carrier")
    return replace(
        waves,
        each=Waves(**tables["waves"]),
        main_period=stored.values["main_period"],
        carrier=Carrier(knots["time"], knots["phase"]) if knots else None,
        harmonics=_harmonics(tables["harmonics"]) if "harmonics" in tables else {},
        velocity_harmonic={
            name: complex(*own) for name, own in stored.values.get("velocity_harmonic", {}).items()
        },
        celerity=Celerity(**celerity) if celerity else None,
        sea_state=SeaState(**state) if state else None,
        spectrum=decode_spectrum(stored),
        separation=Separation(**parts, sensors=tuple(stored.values["sensors"])) if parts else None,
    )


def decode_spectrum(stored: StageOutput) -> WaveSpectrum | None:
    """From a file of any release, since a design may name one."""
    return WaveSpectrum(**stored.tables["spectrum"]) if "spectrum" in stored.tables else None


def _harmonics_table(harmonics: Mapping[str, ComplexArray]) -> Table:
    amplitudes = np.array(list(harmonics.values()))
    gauges, count = amplitudes.shape
    return Table(
        gauge=(np.repeat(list(harmonics), count), ""),
        harmonic=(np.tile(np.arange(count), gauges), ""),
        amplitude=(np.abs(amplitudes).ravel(), "m"),
        phase=(np.angle(amplitudes).ravel(), "rad"),
    )


def _harmonics(table: Table) -> dict[str, ComplexArray]:
    amplitudes, gauges = table["amplitude"] * np.exp(1j * table["phase"]), table["gauge"]
    return {name: amplitudes[gauges == name] for name in dict.fromkeys(gauges.tolist())}
