"""What Morison's equation leaves of a load: a rig that rings, or harmonics that it lacks."""

import numpy as np

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.fit.channel_fit import ChannelFit
from flumeforce.analysis.flags import Flag, flag_above
from flumeforce.analysis.results.fit import LoadHarmonics, Spectrum
from flumeforce.arrays import Array, ComplexArray, median
from flumeforce.loads.morison import total_load
from flumeforce.signals.harmonics import harmonics
from flumeforce.signals.long_waves import long_waves
from flumeforce.signals.series import Signal
from flumeforce.signals.spectra import density_spectrum

HARMONICS = 12
_LOUDEST = 0.03  # r.m.s., over the load's
_MAINS = (50, 60)  # Hz
_ABOVE_THE_WAVES = 3.3  # times their frequency; below, a sea's own sum frequencies make peaks
_ABOVE_VORTICES = 5.5  # harmonics; vortices give none of any size beyond the fifth
_NATURAL_FREQUENCIES = np.geomspace(1.6, 7, 160)  # over the waves'
_DAMPINGS = np.array([0.01, 0.025, 0.05, 0.1, 0.2])
_EXPLAINED = 0.97  # of the variance of what is left, for an oscillator to be its cause


def residual_of(fitted: ChannelFit) -> Signal:
    fit, load = fitted.fit, fitted.load
    return load.with_values(load.values - fit.zero - total_load(fitted.terms, fit.coefficients))


def residual_spectrum(residual: Signal, period: float) -> Spectrum:
    return Spectrum(*density_spectrum(residual, 8 * period), f"({residual.unit})²/Hz")


def load_harmonics(
    experiment: Experiment, fitted: ChannelFit
) -> tuple[LoadHarmonics, ComplexArray]:
    """Also those of the terms per unit coefficient, shape (terms, harmonics)."""
    history, load = experiment.history, fitted.load
    assert history.carrier
    kept = experiment.waves.kept(load)
    measured = harmonics(load, history.carrier, HARMONICS, kept)[1:]
    spectra: list[np.ndarray]
    if history.is_one_cycle:
        spectra = [2 * np.fft.rfft(term) / term.size for term in fitted.grid_terms.values()]
    else:
        spectra = [
            harmonics(load.with_values(t), history.carrier, HARMONICS, kept)
            for t in fitted.terms.values()
        ]
    terms = np.array([own[1 : HARMONICS + 1] for own in spectra]) * (measured != 0)
    model = np.array(list(fitted.fit.coefficients.values())) @ terms
    unfelt = fitted.unfelt * terms[1]
    return LoadHarmonics(measured - unfelt, model - unfelt, load.unit), terms


def without_hum(residual: Spectrum, load: Signal) -> tuple[Spectrum, list[str]]:
    """A line at the mains' frequency is no rig's, whose peak is wider. It gets a note."""
    frequency, density, notes = residual.frequency, residual.density, []
    for mains in _MAINS:
        if mains > frequency[-1]:
            break
        offset, width = np.abs(frequency - mains), 0.1 + 2 * frequency[1]
        line, beside = offset <= width, (offset > width) & (offset <= 3 * width)
        share = np.sqrt(density[line].sum() * frequency[1]) / load.values.std()
        if share > _LOUDEST and density[line].sum() > 5 * density[beside].sum():
            density = np.where(line, median(density[beside]), density)
            notes.append(
                f"The load holds {share:.0%} of mains hum at {mains} Hz. Shield its cable."
            )
    return residual._replace(density=density), notes


def slow_residual_hint(fitted: ChannelFit, period: float) -> str:
    """Why a fit is poor, if it would be good but for what is much slower than the waves."""
    left = residual_of(fitted)
    if (
        left.end - left.start < 8 * period
        or long_waves(left, period).var() < 0.6 * left.values.var()
    ):
        return ""
    return (
        "Here most of the residual is far slower than the waves, so the load's zero drifts or jumps, "
        'or there is a seiche. For an even drift, give the channel zero = "drift".'
    )


def ringing_flags(
    fitted: ChannelFit, residual: Spectrum, period: float, *, is_periodic: bool
) -> list[Flag]:
    """A peak of the residual that is in the load, and that the waves cannot have put there."""
    frequency, density = residual.frequency, residual.density
    order = frequency * period
    suspect = order > _ABOVE_THE_WAVES
    if is_periodic:
        suspect = (order > _ABOVE_VORTICES) | (
            (order > 1.5) & (np.abs(order - order.round()) > 0.3)
        )
    if not suspect.any():
        return []
    peak = frequency[suspect][np.argmax(density[suspect])]
    near = suspect & (np.abs(frequency - peak) <= max(0.1 * peak, 2 * frequency[1]))
    floor = median(density[suspect & (np.abs(frequency - peak) <= 0.6 * peak)])
    share = np.sqrt(max((density[near] - floor).sum(), 0) * frequency[1]) / fitted.load.values.std()
    # A peak is higher than what lies just below it; the flank of the waves' own spectrum is not.
    below = density[(frequency >= 0.75 * peak) & (frequency < peak) & (suspect | (not is_periodic))]
    height = density[near].max()
    if share <= _LOUDEST or height < 8 * floor or height < below.max(initial=0.0):
        return []
    if is_periodic and not _stands_alone(frequency, density, peak, period):
        return []
    model = fitted.load.with_values(total_load(fitted.terms, fitted.fit.coefficients))
    if density_spectrum(model, 8 * period)[1][near].sum() > 0.25 * density[near].sum():
        return []  # noise or an error in the kinematics
    measure = f"The residual's r.m.s. near {peak:.3g} Hz over the load's"
    return flag_above("ringing", measure, share, _LOUDEST)


def _stands_alone(frequency: Array, density: Array, peak: float, period: float) -> bool:
    """Whether it is more than the skirt of a harmonic that varies from wave to wave."""
    beside = np.abs(frequency - peak) * period <= 0.55
    return bool(density[beside].max() <= 3 * density[np.argmin(np.abs(frequency - peak))])


def resonance_flags(found: LoadHarmonics, terms: ComplexArray, period: float) -> list[Flag]:
    """A rig in regular waves rings only at their harmonics, but distorts them all by one law."""
    left = np.abs(found.measured - found.fitted) ** 2
    share = float(np.sqrt(left.sum() / np.sum(np.abs(found.measured) ** 2)))
    if share <= _LOUDEST:
        return []
    ratio = np.arange(1, HARMONICS + 1) / _NATURAL_FREQUENCIES[:, None, None]
    response = 1 / (1 - ratio**2 + 2j * _DAMPINGS[:, None] * ratio)
    trial = response[..., None] * terms.T
    trial = np.concatenate([trial.real, trial.imag], axis=-2)
    wanted = np.r_[found.measured.real, found.measured.imag]
    fitted = trial @ np.linalg.pinv(trial) @ wanted
    misfits = ((wanted - fitted) ** 2).sum(axis=-1).min(axis=1)
    # Any one harmonic can be explained so; the law must also hold for the rest.
    if misfits.min() > min((1 - _EXPLAINED) * left.sum(), 0.3 * (left.sum() - left.max())):
        return []
    natural = _NATURAL_FREQUENCIES[np.argmin(misfits)] / period
    measure = f"The share of the load that a resonance at {natural:.2g} Hz explains"
    return flag_above("ringing", measure, share, _LOUDEST)


def missing_harmonics_notes(found: LoadHarmonics) -> list[str]:
    shares = np.abs(found.measured - found.fitted) / np.linalg.norm(found.measured)
    listed = [
        f"{j} ({share:.0%})" for j, share in enumerate(shares, 1) if j > 1 and share > _LOUDEST
    ]
    if not listed:
        return []
    return [
        f"The load holds harmonics that the fit lacks: {', '.join(listed)}. Vortices give odd ones, "
        "and an error in the flow even ones."
    ]
