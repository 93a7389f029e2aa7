"""Whether a measured reflection comes from the beach, and so passes the body, or from the body."""

from flumeforce.analysis.flags import Flag, flag_above
from flumeforce.analysis.results.waves import Separation, WaveResult
from flumeforce.analysis.setup import FlowSetup

_HARMLESS_REFLECTION = 0.1
_STRONG_REFLECTION = 0.3
_TOTAL = 1.2  # a wall's, with what the gauges' errors may add


def reflection_passes_body(setup: FlowSetup, parts: Separation, wavelength: float) -> bool:
    body, source = setup.body, setup.reflection_source
    if body is None or source != "auto":
        return source != "body"
    upwave = all(setup.x[name] < 0 for name in parts.sensors)
    large = body.diameter / wavelength > body.reflects_from
    return not (upwave and large and parts.reflection > _STRONG_REFLECTION)


def reflection_flags(setup: FlowSetup, waves: WaveResult, wavelength: float) -> list[Flag]:
    if waves.separation is None:
        return _standing_wave_flags(setup, waves, wavelength)
    reflection = waves.separation.reflection
    flags = flag_above("reflection", "The reflection coefficient", reflection, _HARMLESS_REFLECTION)
    hint = "More comes back than goes in. Check the gauges' order, and that x runs with the waves."
    flags += flag_above("implausible", "The reflection coefficient", reflection, _TOTAL, hint)
    if setup.body and not reflection_passes_body(setup, waves.separation, wavelength):
        flags += flag_above(
            "diffraction", "The body's own reflection", reflection, _STRONG_REFLECTION
        )
    return flags


def _standing_wave_flags(setup: FlowSetup, waves: WaveResult, wavelength: float) -> list[Flag]:
    """Gauges that cannot separate a large body's reflection still show how large it must be."""
    body, sizes = setup.body, [abs(own[1]) for n, own in waves.harmonics.items() if setup.x[n] < 0]
    if not (body and sizes) or setup.reflection_source == "beach":
        return []
    if body.diameter / wavelength <= body.reflects_from:
        return []
    least = (max(sizes) - min(sizes)) / (max(sizes) + min(sizes))
    measure = "The least reflection that explains the heights at the gauges upwave"
    return flag_above("diffraction", measure, least, _STRONG_REFLECTION)
