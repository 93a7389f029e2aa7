"""Whether a measured reflection comes from the beach, and so passes the body, or from the body."""

from flumeforce.campaign.settings.model import Settings

STRONG_REFLECTION = 0.3
# The D/L below which a body cannot reflect that much. One that spans the flume does so sooner.
_SLENDER = {"pipe": 0.05, "custom": 0.05}
_SLENDER_AND_COMPACT = 0.1


def reflection_passes_body(settings: Settings, reflection: float, wavelength: float) -> bool:
    body, source = settings.body, settings.analysis.reflection_source
    if body is None or source != "auto":
        return source != "body"
    upwave = all(settings.channels[name].x < 0 for name in settings.wave_gauges)
    large = body.diameter / wavelength > _SLENDER.get(body.shape, _SLENDER_AND_COMPACT)
    return not (upwave and large and reflection > STRONG_REFLECTION)
