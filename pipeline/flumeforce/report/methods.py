"""What was done, in sentences that follow the settings and can go into a paper."""

from collections.abc import Iterator

from flumeforce import __version__
from flumeforce.analysis.kinds.table import KINDS
from flumeforce.analysis.uncertainty.sources import SOURCES
from flumeforce.store.results import CampaignResults, RunResult

_LOADS = {"force_x": "in-line force", "force_z": "vertical force", "moment_y": "overturning moment"}


def methods_paragraphs(results: CampaignResults) -> dict[str, list[str]]:
    """Each distinct paragraph, with the runs that it describes."""
    paragraphs: dict[str, list[str]] = {}
    for result in results.runs:
        if not result.error:
            paragraphs.setdefault(" ".join(_sentences(result)), []).append(result.run.name)
    return paragraphs


def timing_notice(results: CampaignResults) -> str:
    """Says so where the intervals rest on the default timing uncertainty."""
    assumed = [run.row["timing_sd"] for run in results.runs if run.assumes_timing and not run.error]
    if not assumed:
        return ""
    return (
        f"No timing uncertainty is declared for {len(assumed)} runs, so {assumed[0] * 1e3:g} ms is "
        "assumed. Set delay_sd on the load channel to replace it."
    )


def _sentences(result: RunResult) -> Iterator[str]:
    settings, row = result.run.settings, result.row
    setup = settings.setup()
    body, load = setup.body, setup.inline_load
    origin = "Simulated records" if result.simulated else "The records"
    yield f"{origin} were reduced with flumeforce {__version__}."
    yield from KINDS[settings.kind].describe(setup, result.outline)
    if not (result.covariance and body and load):
        yield from _taken_off(result)
        return
    channel = settings.channels[load]
    if "natural_frequency" in row:
        yield "The load was corrected for the response of the rig as a damped oscillator."
    if channel.lowpass:
        yield f"Load and model were low-passed alike at {channel.lowpass:g} Hz, without phase shift."
    yield from _taken_off(result)
    surface = "moving" if body.feels_moving_surface else "still"
    extent = f", integrated up to the {surface} surface" if body.spans_depth else ""
    model = f", with the {settings.analysis.acceleration} acceleration{extent},"
    yield (
        f"Morison's equation{model if setup.kind.has_waves else ''} was fitted to "
        f"the {_LOADS[channel.measures]} by least squares with a free zero level."
    )
    for term, (low, high) in settings.fit.inline_limits.items():
        yield f"The {term} coefficient was held " + (
            f"at {low:g}." if low == high else f"between {low:g} and {high:g}."
        )
    yield (
        "The 95 % intervals combine the scatter between cycles, a timing uncertainty of "
        f"{row['timing_sd'] * 1e3:.2g} ms, and any declared uncertainty of gains and geometry."
    )
    counted = {source for own in result.coefficients.values() for source in own.budget}
    if assumed := [s.allowance for s in SOURCES if s.allowance and s.name in counted]:
        listed = ", and for ".join(assumed).format(reflection=100 * setup.unmeasured_reflection)
        yield f"They also allow for {listed}."


def _taken_off(result: RunResult) -> Iterator[str]:
    body, support = result.run.settings.body, result.run.settings.support
    if body and body.air_record:
        yield "The inertia of the moving mass, as a run in air showed it, was subtracted."
    elif mass := result.row.get("moving_mass"):
        yield f"The inertia of a moving mass of {mass:.4g} kg was subtracted."
    if support and support.diameter:
        yield (
            f"The load on a rod of {1e3 * support.diameter:g} mm was subtracted by Morison's "
            f"equation, with C_D = {support.CD:g} and C_M = {support.CM:g}, whose standard "
            f"uncertainties were taken as {support.CD_sd:g} and {support.CM_sd:g}."
        )
    elif support:
        yield "The load on the bare support, from a run of its own, was scaled and subtracted."
