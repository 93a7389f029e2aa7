"""Every check and every note, by the stage after which it is made."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial

from flumeforce.analysis.checks import flow, loads, plausibility, record, residual, rigs
from flumeforce.analysis.checks.check import Check
from flumeforce.analysis.flags import AMPLITUDE, LIFT, MORISON
from flumeforce.analysis.run import RunAnalysis
from flumeforce.analysis.uncertainty.coefficients import (
    SMALLEST_SHARE,
    WIDEST_INTERVAL,
    WIDEST_WITH_ASSUMED,
)
from flumeforce.analysis.waves.dead import dead_channel_notes
from flumeforce.analysis.waves.line import MISTAKE
from flumeforce.analysis.waves.separation import STRONG_REFLECTION
from flumeforce.analysis.waves.steady import ENOUGH_WAVES, STEADY_HEIGHT, STEADY_PERIOD
from flumeforce.signals.plateaus import SMALLEST_STEP

_ALL, _BUT_AMPLITUDE = (MORISON, LIFT, AMPLITUDE), (MORISON, LIFT)
_HARMLESS_MEAN = 0.1  # of a velocity's amplitude; it changes the drag by 1.5 %
_FAULTY = 'Channel "{channel}" is {state} for {value:.3g} s of the window.'
_LAG_COMMAND = "`flumeforce lag` gives the delay and clock_drift that correct it."
_BARE = "The run of the bare support differs from this one by {{value:.0%}} in {}."
_REPEAT = "Repeat the run's own flow."
_IN_TARE_RUN = "{measure} This is in {key}."
_UNLIKELY = "is {value:.3g}, and the plausible range for this body ends at {limit:.3g}."
_UNTARED = "Perhaps the lift holds the body's weight or buoyancy, and needs a tare."
# Checks of the fit, which a regular load with a clock of its own would fail for its phase alone.
_OfFit = partial(Check, needs_phase=True)
_OfEachFit = partial(_OfFit, of_sleeves=True)

# A line of gauges is checked in the same way where there is no body.
LINE_CHECKS = (
    Check(
        "inconsistent",
        flow.irregular_disagreement,
        "The gauges differ by {value:.0%} from any incident and reflected waves, which is more than ordinary errors explain.",
        MISTAKE,
        hint="Check each gauge's x and gain, and the depth.",
    ),
    Check(
        "inconsistent",
        flow.distance_from_theory,
        "The gauges disagree with the waves of this depth, by {value:.1f} standard uncertainties.",
        flow.MOST_DISTANT,
        hint="{hint}",
    ),
    Check(
        "reflection",
        flow.reflection,
        "The reflected waves are {value:.1%} as high as the incident ones.",
        0.1,
    ),
    # 1.2 is a wall's, with what the gauges' errors may add.
    Check(
        "implausible",
        flow.reflection,
        "The reflection coefficient is {value:.2f}, so more comes back than goes in.",
        1.2,
        hint="Check the gauges' order, and that x runs with the waves.",
        spoils=_ALL,
    ),
)

CHECKS: Mapping[str, Sequence[Check]] = {
    "waves": (
        Check(
            "unsteady",
            partial(record.steadiness, "later_change"),
            "The waves change by {value:.1%} after {change_time:.4g} s, in height or in phase.",
            SMALLEST_STEP,
        ),
        Check(
            "unsteady",
            partial(record.steadiness, "load_change"),
            "The load changes by {value:.1%} against the waves, at about {load_change_time:.4g} s.",
            SMALLEST_STEP,
            hint="A steady trend is a clock or a gain that drifts.",
        ),
        Check(
            "unsteady",
            partial(record.steadiness, "drift"),
            "The amplitude drifts by {value:.1%} even over the steadiest cycles.",
            SMALLEST_STEP,
        ),
        Check(
            "unsteady",
            partial(record.steadiness, "height_scatter"),
            "The wave heights scatter by {value:.1%}; steady waves stay within {limit:.0%}.",
            STEADY_HEIGHT,
        ),
        Check(
            "unsteady",
            partial(record.steadiness, "period_scatter"),
            "The wave periods scatter by {value:.1%}; steady waves stay within {limit:.0%}.",
            STEADY_PERIOD,
        ),
        Check(
            "few_waves",
            record.wave_count,
            "The window holds only {value:.0f} of the {limit:.0f} cycles that a sure result needs.",
            ENOUGH_WAVES,
            is_lower_limit=True,
            of_sleeves=True,
        ),
        Check(
            "unsynchronised",
            record.clock_count,
            "The load and the waves were logged on separate clocks, so their phase is unknown.",
            1,
            spoils=_BUT_AMPLITUDE,
            of_sleeves=True,
        ),
        *(
            Check(kind, partial(record.faulty_time, kind), _FAULTY, of_sleeves=True)
            for kind in ("clipped", "gaps", "spikes")
        ),
        *rigs.WINDOW_CHECKS,
    ),
    "kinematics": (
        Check(
            "theory_invalid",
            flow.theory_excess,
            'The theory "{theory}" is past its range: {measure} is {value:.3g}, and its limit {limit:.3g}.',
            hint='Set analysis.theory = "auto".',
        ),
        Check(
            "theory_invalid",
            flow.waves_without_mode,
            "The waves are so near breaking that a reflected or free wave of {value:.0%} could only be added to them.",
            0.03,
            hint="That may move C_D by a tenth or more. Use lower waves, or a velocimeter.",
        ),
        # Past this, the iteration for the bound waves begins to diverge.
        Check(
            "theory_invalid",
            flow.bound_over_free,
            "These irregular waves are too steep or shallow for second-order theory: their bound waves are {value:.0%} of them.",
            0.35,
            hint='Measure the flow with a velocimeter, and set analysis.kinematics = "measured".',
        ),
        *LINE_CHECKS,
        Check(
            "diffraction",
            flow.reflection_by_body,
            "The body itself reflects {value:.0%} of the wave height.",
            STRONG_REFLECTION,
            spoils=_ALL,
        ),
        Check(
            "diffraction",
            flow.least_reflection,
            "The gauges upwave show that the body reflects at least {value:.0%} of the wave height.",
            STRONG_REFLECTION,
            spoils=_ALL,
        ),
        Check(
            "inconsistent",
            flow.inverted_second_harmonic,
            "The gauge's troughs are sharp and its crests flat, as if it were upside down.",
            is_lower_limit=True,
            hint="Check the sign of its gain.",
        ),
        Check(
            "inconsistent",
            flow.velocimeter_difference,
            "The velocimeter differs from wave theory by {value:.0%}.",
            hint="It reads {ratio:.2f} times as much, {lag:.0f} ms later. Check its unit, sign, x and z.",
        ),
        Check(
            "inconsistent",
            flow.current_difference,
            "The velocimeter's mean is {mean:.3f} m/s, which is {value:.3f} m/s from the declared current.",
            hint="Check water.current.",
        ),
        Check(
            "inconsistent",
            flow.mean_velocity,
            "The mean velocity differs from water.current by {value:.0%} of its amplitude.",
            _HARMLESS_MEAN,
            hint="It was taken for the sensor's zero error. If it is a current, declare it.",
        ),
        Check(
            "inconsistent",
            flow.mean_travel,
            "The body travels at {value:.0%} of its peak speed, which water.current does not explain.",
            _HARMLESS_MEAN,
            hint="It was taken for the sensor's drift. If the body was towed along x, set water.current = {current:.3g}.",
        ),
        Check(
            "inconsistent",
            record.held_share_of_motion,
            'Channel "{channel}" repeats its last reading in {value:.0%} of the samples in full motion.',
            0.15,
            hint="It updates more slowly than it is logged, which makes it at least {lag:.2g} ms late. Declare channels.{channel}.delay and its delay_sd.",
        ),
    ),
    "fit": (
        _OfEachFit(
            "ringing",
            residual.ringing_peak,
            "The load rings near {frequency:.3g} Hz, with {value:.0%} of its r.m.s.",
            residual.LOUDEST,
        ),
        _OfEachFit(
            "ringing",
            residual.resonance,
            "A resonance at {frequency:.2g} Hz distorts the load by {value:.0%}.",
            residual.LOUDEST,
        ),
        _OfEachFit(
            "poor_fit",
            residual.r_squared,
            "Morison's equation fits badly: R² is {value:.2f}, and a good fit reaches {limit:g}.",
            residual.POOREST_FIT,
            is_lower_limit=True,
            hint="{hint}",
            spoils=_BUT_AMPLITUDE,
        ),
        _OfEachFit(
            "reversed_sign",
            loads.main_coefficient,
            "The {term} coefficient is negative, at {value:.3g}.",
            is_lower_limit=True,
            spoils=_BUT_AMPLITUDE,
        ),
        _OfEachFit(
            "drag_unresolved",
            partial(loads.interval_width, "CD"),
            "CD is known only to ±{value:.0%}.",
            WIDEST_INTERVAL,
        ),
        _OfEachFit(
            "drag_unresolved",
            partial(loads.share_of_peak, "drag"),
            "The drag is only {value:.1%} of the inertia, too little to measure.",
            SMALLEST_SHARE,
            is_lower_limit=True,
        ),
        _OfEachFit(
            "inertia_unresolved",
            partial(loads.interval_width, "CM"),
            "CM is known only to ±{value:.0%}.",
            WIDEST_INTERVAL,
        ),
        _OfEachFit(
            "inertia_unresolved",
            partial(loads.share_of_peak, "inertia"),
            "The inertia is only {value:.1%} of the drag, too little to measure.",
            SMALLEST_SHARE,
            is_lower_limit=True,
        ),
        *(
            _OfEachFit(
                f"{term}_unresolved",
                partial(loads.whole_interval, column),
                column + " may be off by {value:.0%}, mostly because {cause}.",
                WIDEST_WITH_ASSUMED,
                hint="{cure} would narrow it.",
            )
            for term, column in (("drag", "CD"), ("inertia", "CM"))
        ),
        Check(
            "unsteady",
            loads.own_load_change,
            "The load changes by {value:.1%} after {time:.4g} s on its own clock.",
            SMALLEST_STEP,
        ),
        _OfFit(
            "inconsistent",
            loads.moment_difference,
            "The moment and the force give {term} coefficients that differ by {value:.0%}.",
            hint="Check the moment's pivot, unit and sign.",
        ),
        *(
            _OfFit(name, partial(record.in_tare_runs, name), _IN_TARE_RUN)
            for name in ("unsteady", "clipped", "gaps", "spikes")
        ),
        _OfFit(
            "unsynchronised",
            partial(record.in_tare_runs, "unsynchronised"),
            _IN_TARE_RUN,
            spoils=_BUT_AMPLITUDE,
        ),
        _OfFit(
            "inconsistent", loads.speed_of_bare_support, _BARE.format("u_max"), 0.2, hint=_REPEAT
        ),
        _OfFit(
            "inconsistent",
            loads.period_of_bare_support,
            _BARE.format("period"),
            0.05,
            hint=_REPEAT,
        ),
        _OfFit(
            "mass_unknown",
            loads.mass_settings,
            "The moving mass is not given.",
            1,
            is_lower_limit=True,
        ),
        _OfFit(
            "inconsistent",
            loads.current_in_load,
            "The load's second harmonic points to an undeclared current, of {value:.0%} of u_max.",
            _HARMLESS_MEAN,
            hint="If the body was towed or the water flowed, {change} water.current.",
        ),
        _OfFit(
            "inconsistent",
            record.lag_of_held_readings,
            'Repeated readings make channel "{channel}" {value:.3g} ms late.',
            hint="Its sensor is renewed less often than it is logged. Include that time in its delay, and declare its delay_sd.",
        ),
        _OfFit(
            "inconsistent",
            loads.clock_lag,
            "The load is {value:.3g} ms {side}.",
            hint=_LAG_COMMAND,
        ),
        _OfFit(
            "inconsistent",
            loads.clock_drift,
            "The load's clock drifts by {value:.3g} ms over half the window.",
            hint=_LAG_COMMAND,
        ),
        Check(
            "inconsistent",
            loads.period_difference,
            "The load's period differs from the waves' by {value:.0%}.",
            0.05,
            hint="Check the sample rates, and that the two files are of one run.",
        ),
        *rigs.FIT_CHECKS,
    ),
    "summarize": (
        Check(
            "diffraction",
            loads.scattered_share,
            "The body scatters the waves: Iwata's r is {value:.3f}, and is negligible below {limit:g}.",
            spoils=_ALL,
        ),
        Check(
            "diffraction",
            loads.relative_diameter,
            "The body spans {value:.2f} of a wavelength; a slender one stays below {limit:g}.",
            0.2,
            spoils=_ALL,
        ),
        *(
            Check(
                "implausible",
                partial(statistic, side),
                sentence,
                is_lower_limit=side < 0,
                hint=hint,
                spoils=spoils,
                of_sleeves=True,
            )
            for statistic, sentence, hint, spoils in (
                (plausibility.beyond_range, "{column} " + _UNLIKELY, "{hint}", _ALL),
                (plausibility.lift_beyond_range, "CL " + _UNLIKELY, _UNTARED, (LIFT,)),
            )
            for side in (-1, 1)
        ),
    ),
}


def _fit_notes(run: RunAnalysis) -> Iterable[str]:
    if run.fit.own_window:
        return (*loads.own_window_notes(run), *loads.default_size_notes(run))
    return (
        *residual.hum_notes(run),
        *residual.missing_harmonics_notes(run),
        *loads.default_size_notes(run),
        *loads.seiche_notes(run),
        *loads.fit_notes(run),
        *loads.bending_notes(run),
        *rigs.rig_notes(run),
    )


NOTES: Mapping[str, Callable[[RunAnalysis], Iterable[str]]] = {
    "waves": lambda run: (
        *run.window.notes,
        *dead_channel_notes(run.channels, run.setup, run.window),
    ),
    "fit": _fit_notes,
    "summarize": lambda run: run.summary.theory.notes,
}
