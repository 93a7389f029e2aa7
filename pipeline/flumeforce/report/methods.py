"""What was done, in sentences that follow the settings and can go into a paper."""

from collections.abc import Iterator

from flumeforce import __version__
from flumeforce.stages.results import CampaignResults, RunResult

_THEORIES = {
    "linear": "linear theory",
    "deep": "linear deep-water theory",
    "stokes2": "second-order Stokes theory",
    "stokes3": "third-order Stokes theory",
    "stokes5": "fifth-order Stokes theory",
    "stream": "stream-function theory",
    "measured": "the despiked velocimeter record",
}
_LOADS = {"force_x": "in-line force", "moment_y": "overturning moment"}


def methods_paragraphs(results: CampaignResults) -> dict[str, list[str]]:
    """Each distinct paragraph, with the runs that it describes."""
    paragraphs: dict[str, list[str]] = {}
    for result in results.runs:
        if not result.error:
            paragraphs.setdefault(" ".join(_sentences(result)), []).append(result.run.name)
    return paragraphs


def timing_notice(results: CampaignResults) -> str:
    """Says so where the intervals rest on the default timing uncertainty."""
    fits = [result.entries["fit"].get("values", {}) for result in results.runs]
    assumed = [fit["timing_sd"] for fit in fits if fit.get("timing_declared") is False]
    if not assumed:
        return ""
    return (
        f"No timing uncertainty is declared for {len(assumed)} runs, so {assumed[0] * 1e3:g} ms is "
        "assumed. Set delay_sd on the load channel to replace it."
    )


def _sentences(result: RunResult) -> Iterator[str]:
    settings, row = result.run.settings, result.row
    analysis, body, load = settings.analysis, settings.body, settings.inline_load
    origin = "Simulated records" if row.get("simulated") else "The records"
    yield f"{origin} were reduced with flumeforce {__version__}."
    if settings.kind == "current":
        yield "Drag and lift coefficients are the mean loads over ½ρAU², for the mean current U."
        return
    yield f"The surface was split into waves at zero {analysis.crossing}-crossings."
    if analysis.window:
        yield "The window of analysis was chosen by hand."
    elif settings.kind == "regular":
        yield (
            "Height and period were averaged over the first steady part of the record, less "
            f"{analysis.discard[0]} waves at its start and {analysis.discard[1]} at its end."
        )
    if analysis.incident:
        yield f"The incident wave was separated by least squares from {len(analysis.incident)} gauges."
    if "band_high" in row and row["theory"] != "measured":
        stretched = "" if body and body.surface == "still" else ", with Wheeler stretching"
        yield f"Kinematics came from the measured surface by linear superposition{stretched}."
    else:
        yield f"Kinematics came from {_THEORIES[row['theory']]}."
    if "CD" not in row or not body or not load:
        return
    channel = settings.channels[load]
    if "natural_frequency" in row:
        yield "The load was corrected for the response of the rig as a damped oscillator."
    if channel.lowpass:
        yield f"Load and model were low-passed alike at {channel.lowpass:g} Hz, without phase shift."
    extent = f", integrated up to the {body.surface} surface" if body.is_pile else ""
    yield (
        f"Morison's equation, with the {analysis.acceleration} acceleration{extent}, was fitted to "
        f"the {_LOADS[channel.measures]} by least squares with a free zero level."
    )
    for term, (low, high) in settings.fit.inline_limits.items():
        yield f"The {term} coefficient was held " + (
            f"at {low:g}." if low == high else f"between {low:g} and {high:g}."
        )
    yield (
        "The 95 % intervals combine wave-to-wave scatter, a timing uncertainty of "
        f"{row['timing_sd'] * 1e3:.2g} ms, and any declared uncertainty of gains and geometry."
    )
