"""Every load on a body: Morison's equation over the window and wave by wave."""

from collections.abc import Mapping
from dataclasses import replace
from math import nan

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.fit import checks, residual
from flumeforce.analysis.fit.budget import change_per_millisecond, with_budgets
from flumeforce.analysis.fit.channel_fit import ChannelFit, fit_channel
from flumeforce.analysis.fit.consistency import moment_flags
from flumeforce.analysis.fit.declared import timing_sd
from flumeforce.analysis.fit.flow_errors import FlowErrors
from flumeforce.analysis.fit.peaks import with_peaks
from flumeforce.analysis.flags import Flag
from flumeforce.analysis.results.coefficient import Coefficient
from flumeforce.analysis.results.fit import FitResult, InlineDetails, LoadFit


def fit_loads(
    experiment: Experiment,
    errors: FlowErrors,
    inline_load: str | None,
    moment_load: str | None = None,
    vertical_load: str | None = None,
) -> FitResult:
    inline, moment, vertical = (
        fit_channel(experiment, name) if name else None
        for name in (inline_load, moment_load, vertical_load)
    )
    fitted = [each for each in (inline, moment, vertical) if each]
    result = (
        checked(experiment, errors, fitted[0], is_inline=bool(inline)) if fitted else FitResult()
    )
    result = replace(
        result,
        moment=_other_load(experiment, errors, moment) if moment else None,
        vertical=_other_load(experiment, errors, vertical) if vertical else None,
    )
    carried = dict.fromkeys(flag for each in fitted for flag in each.carried.flags)
    result = replace(result, flags=(*result.flags, *moment_flags(result), *carried))
    return with_peaks(result, experiment, errors, fitted)


def checked(
    experiment: Experiment, errors: FlowErrors, main: ChannelFit, *, is_inline: bool
) -> FitResult:
    """The run's flags come from its `main` load, which is the in-line one wherever that is."""
    peaks = checks.term_peaks(main)
    result = _judged_by_residual(experiment, main)
    quality = checks.quality_flags(main, peaks, experiment.waves.main_period)
    result = replace(result, flags=(*result.flags, *quality))
    if not is_inline:
        return result
    coefficients, flags = _resolved(experiment, errors, main)
    unconstrained: dict[str, Coefficient] = {}
    if main.fit.held:
        free = replace(experiment, setup=replace(experiment.setup, inline_limits={}))
        unconstrained = _resolved(free, errors, fit_channel(free, main.channel))[0]
    bounded = [f"{checks.SYMBOLS[term]} rests on its bound." for term in sorted(main.fit.on_bounds)]
    return replace(
        result,
        inline=_load_fit(main, coefficients),
        details=_inline_details(experiment, main, peaks, unconstrained),
        flags=(*result.flags, *flags),
        notes=(*result.notes, *bounded, *_other_acceleration(experiment, main)),
    )


def _resolved(
    experiment: Experiment, errors: FlowErrors, inline: ChannelFit
) -> tuple[dict[str, Coefficient], list[Flag]]:
    coefficients, peaks, flags = (
        with_budgets(experiment, inline, errors),
        checks.term_peaks(inline),
        [],
    )
    for term, coefficient in coefficients.items():
        doubts = checks.unresolved(term, coefficient, peaks)
        coefficients[term] = coefficient.trusted_if(not doubts)
        flags += doubts
    return coefficients, flags


def _judged_by_residual(experiment: Experiment, main: ChannelFit) -> FitResult:
    period, is_periodic = experiment.waves.main_period, experiment.setup.kind.is_periodic
    spectrum = residual.residual_spectrum(residual.residual_of(main), period)
    quiet, hum = residual.without_hum(spectrum, main.load)
    flags = residual.ringing_flags(main, quiet, period, is_periodic=is_periodic)
    if not is_periodic:
        return FitResult(residual_spectrum=spectrum, flags=tuple(flags), notes=tuple(hum))
    harmonics, terms = residual.load_harmonics(experiment, main)
    flags = flags or residual.resonance_flags(harmonics, terms, period)
    notes = () if flags else tuple(residual.missing_harmonics_notes(harmonics))
    return FitResult(
        harmonics=harmonics, residual_spectrum=spectrum, flags=tuple(flags), notes=(*hum, *notes)
    )


def _other_acceleration(experiment: Experiment, inline: ChannelFit) -> list[str]:
    """On a current, the water meets the waves at another frequency than the body does."""
    setup = experiment.setup
    if not (setup.current and setup.kind.has_waves) or "inertia" in inline.fit.held:
        return []
    other = replace(
        experiment, setup=replace(setup, total_acceleration=not setup.total_acceleration)
    )
    values = [
        own.fit.coefficients["inertia"] for own in (inline, fit_channel(other, inline.channel))
    ]
    local, total = reversed(values) if setup.total_acceleration else values
    return [
        f"On this current, CM is {local:.3f} with the local acceleration and {total:.3f} with the "
        "total one; analysis.acceleration chooses."
    ]


def _other_load(experiment: Experiment, errors: FlowErrors, fitted: ChannelFit) -> LoadFit:
    """It is judged by its own intervals, and raises no flag."""
    coefficients = with_budgets(experiment, fitted, errors)
    for term in checks.SYMBOLS:
        own = coefficients[term]
        coefficients[term] = own.trusted_if(checks.is_resolved(own))
    return _load_fit(fitted, coefficients)


def _load_fit(fitted: ChannelFit, coefficients: Mapping[str, Coefficient]) -> LoadFit:
    measured = fitted.load.with_values(fitted.load.values - fitted.fit.zero)
    return LoadFit(
        coefficients, fitted.fit.r_squared, measured, fitted.terms, fitted.each_wave, fitted.unfelt
    )


def _inline_details(
    experiment: Experiment,
    inline: ChannelFit,
    peaks: Mapping[str, float],
    unconstrained: Mapping[str, Coefficient],
) -> InlineDetails:
    flow, waves, history = experiment.flow, experiment.waves.each, experiment.history
    speeds = (
        flow.sampled.u_peaks if flow.sampled else flow.u_max * waves.height / waves.height.mean()
    )
    return InlineDetails(
        inline.fit.covariance / inline.fit.covariance[-1, -1],
        change_per_millisecond(inline, history),
        *timing_sd(experiment, inline.channel),
        drag_ratio=peaks["drag"] / peaks["inertia"] if peaks["inertia"] else nan,
        each_kc=speeds * waves.period / experiment.body.diameter,
        unconstrained=unconstrained,
        moving_mass=inline.carried.mass,
        cycle_terms=inline.grid_terms if history.is_one_cycle else None,
    )
