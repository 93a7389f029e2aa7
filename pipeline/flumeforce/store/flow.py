"""The flow at the body, as the stage `kinematics` stores it."""

from flumeforce.analysis.results.flow import (
    FlowCycle,
    FlowResult,
    SampledMotion,
    VelocimeterCheck,
    WaveField,
)
from flumeforce.kinematics.trains import Train
from flumeforce.kinematics.wave import RegularWave
from flumeforce.store.stage_output import StageOutput, Table

_FLOW = {
    name: name
    for name in ("current", "u_max", "w_max", "wave_number", "return_current", "amplitude")
}
_WAVE = ("theory", "height", "period", "depth", "wave_number", "current", "deep")
_VELOCIMETER = {"ratio": "velocity_ratio", "lag": "velocity_lag", "r_squared": "velocity_r_squared"}
_CYCLE_UNITS = ("rad", "m", "m/s", "m/s", "m/s²", "m/s²")


def encode_flow(flow: FlowResult) -> StageOutput:
    stored = StageOutput(flags=list(flow.flags))
    stored.put(theory=flow.theory or None, wavelength=flow.wavelength)
    stored.put_fields(flow, _FLOW)
    if field := flow.field:
        wave, free = field.wave, field.free_harmonics
        stored.put(**{f"free_harmonic_{harmonic}": size for harmonic, size in free.items()})
        stored.put(
            wave_theory=wave.theory,
            crossing_phase=wave.crossing_phase,
            wave={name: getattr(wave, name) for name in _WAVE},
            lead=field.lead,
            trains=[[own.amplitude.real, own.amplitude.imag, *own[1:]] for own in field.trains],
        )
        stored.tables["harmonics"] = Table(
            elevation=(wave.elevation_harmonics, "m"), velocity=(wave.velocity_harmonics, "m/s")
        )
    if cycle := flow.cycle:
        columns = zip(cycle, _CYCLE_UNITS, strict=True)
        stored.tables["cycle"] = Table(**dict(zip(cycle._fields, columns, strict=True)))
    if check := flow.velocimeter:
        stored.put_fields(check, _VELOCIMETER)
        stored.signals.update(u_measured=check.measured, u_theory=check.theory)
    if sampled := flow.sampled:
        stored.put(band_low=sampled.band[0], band_high=sampled.band[1])
        stored.signals.update(u=sampled.u, w=sampled.w)
        stored.tables["waves"] = Table(
            u_max=(sampled.u_peaks, "m/s"), w_max=(sampled.w_peaks, "m/s")
        )
    return stored


def decode_flow(stored: StageOutput) -> FlowResult:
    values, signals, tables = stored.values, stored.signals, stored.tables
    field = check = sampled = None
    if harmonics := tables.get("harmonics"):
        wave = RegularWave(
            **values["wave"],
            elevation_harmonics=harmonics["elevation"],
            velocity_harmonics=harmonics["velocity"],
        )
        trains = tuple(Train(complex(*own[:2]), *own[2:]) for own in values["trains"])
        field = WaveField(wave, values["lead"], trains)
    if numbers := stored.fields(_VELOCIMETER):
        check = VelocimeterCheck(
            **numbers, measured=signals["u_measured"], theory=signals["u_theory"]
        )
    if peaks := tables.get("waves"):
        band = values["band_low"], values["band_high"]
        sampled = SampledMotion(signals["u"], signals["w"], peaks["u_max"], peaks["w_max"], band)
    return FlowResult(
        **stored.fields(_FLOW),
        theory=values.get("theory", ""),
        field=field,
        cycle=FlowCycle(**tables["cycle"]) if "cycle" in tables else None,
        sampled=sampled,
        velocimeter=check,
        flags=tuple(stored.flags),
    )
