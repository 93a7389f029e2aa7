"""Every check and every note, by the stage after which it is made."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial

from flumeforce.analysis.checks import flow, loads, plausibility, record, residual
from flumeforce.analysis.checks.check import Check
from flumeforce.analysis.flags import AMPLITUDE, LIFT, MORISON
from flumeforce.analysis.run import RunAnalysis
from flumeforce.analysis.uncertainty.coefficients import (
    SMALLEST_SHARE,
    WIDEST_INTERVAL,
    WIDEST_WITH_ASSUMED,
)
from flumeforce.analysis.waves.dead import dead_channel_notes
from flumeforce.analysis.waves.separation import STRONG_REFLECTION
from flumeforce.analysis.waves.steady import ENOUGH_WAVES, STEADY_HEIGHT, STEADY_PERIOD
from flumeforce.signals.plateaus import SMALLEST_STEP

_ALL, _BUT_AMPLITUDE = (MORISON, LIFT, AMPLITUDE), (MORISON, LIFT)
_HARMLESS_MEAN = 0.1  # of a velocity's amplitude; it changes the drag by 1.5 %
_FAULTY = 'The time (s) for which channel "{channel}" is {state}'
_LAG_COMMAND = "`flumeforce lag` gives the delay and clock_drift that correct it."
_BARE, _REPEAT = "The relative difference of {} in support.record", "Repeat the run's own flow."
_UNTARED = "Perhaps the lift holds the body's weight or buoyancy, and needs a tare."
# Checks of the fit, which a regular load with a clock of its own would fail for its phase alone.
_OfFit = partial(Check, needs_phase=True)
_OfEachFit = partial(_OfFit, of_sleeves=True)

# A line of gauges is checked in the same way where there is no body.
LINE_CHECKS = (
    Check(
        "inconsistent",
        flow.distance_from_theory,
        "The gauges' distance from the waves of this depth, in standard uncertainties,",
        flow.MOST_DISTANT,
        hint="{hint}",
    ),
    Check("reflection", flow.reflection, "The reflection coefficient", 0.1),
    # 1.2 is a wall's, with what the gauges' errors may add.
    Check(
        "implausible",
        flow.reflection,
        "The reflection coefficient",
        1.2,
        hint="More comes back than goes in. Check the gauges' order, and that x runs with the waves.",
        spoils=_ALL,
    ),
)

CHECKS: Mapping[str, Sequence[Check]] = {
    "waves": (
        Check(
            "unsteady",
            partial(record.steadiness, "later_change"),
            "The change of the waves after {change_time:.4g} s, in relative amplitude or in phase (rad),",
            SMALLEST_STEP,
        ),
        Check(
            "unsteady",
            partial(record.steadiness, "load_change"),
            "The relative change of the load against the waves, about {load_change_time:.4g} s,",
            SMALLEST_STEP,
            hint="A steady trend is a clock or a gain that drifts.",
        ),
        Check(
            "unsteady",
            partial(record.steadiness, "drift"),
            "The relative change of the amplitude over the steadiest cycles",
            SMALLEST_STEP,
        ),
        Check(
            "unsteady",
            partial(record.steadiness, "height_scatter"),
            "The standard deviation of the wave heights over their mean",
            STEADY_HEIGHT,
        ),
        Check(
            "unsteady",
            partial(record.steadiness, "period_scatter"),
            "The standard deviation of the wave periods over their mean",
            STEADY_PERIOD,
        ),
        Check(
            "few_waves",
            record.wave_count,
            "The number of waves",
            ENOUGH_WAVES,
            is_lower_limit=True,
            of_sleeves=True,
        ),
        Check(
            "unsynchronised",
            record.clock_count,
            "The number of clocks for load and waves",
            1,
            spoils=_BUT_AMPLITUDE,
            of_sleeves=True,
        ),
        *(
            Check(kind, partial(record.faulty_time, kind), _FAULTY, of_sleeves=True)
            for kind in ("clipped", "gaps", "spikes")
        ),
    ),
    "kinematics": (
        Check("theory_invalid", flow.theory_excess, "For the theory {theory}, {measure}"),
        *LINE_CHECKS,
        Check(
            "diffraction",
            flow.reflection_by_body,
            "The body's own reflection",
            STRONG_REFLECTION,
            spoils=_ALL,
        ),
        Check(
            "diffraction",
            flow.least_reflection,
            "The least reflection that explains the heights at the gauges upwave",
            STRONG_REFLECTION,
            spoils=_ALL,
        ),
        Check(
            "inconsistent",
            flow.inverted_second_harmonic,
            "The gauge's second harmonic over that of a steady wave",
            is_lower_limit=True,
            hint="Its troughs are sharp and its crests flat. Check the sign of its gain.",
        ),
        Check(
            "inconsistent",
            flow.velocimeter_difference,
            "The velocimeter's difference from theory, over the theory,",
            hint="It reads {ratio:.2f} times as much, {lag:.0f} ms later. Check its unit, sign, x and z.",
        ),
        Check(
            "inconsistent",
            flow.current_difference,
            "The velocimeter's mean (m/s) less the current that the settings give",
            hint="Its mean is {mean:.3f} m/s. Check water.current.",
        ),
        Check(
            "inconsistent",
            flow.mean_velocity,
            "The difference of the mean velocity from water.current, over its amplitude,",
            _HARMLESS_MEAN,
            hint="It was taken for the sensor's zero error. If it is a current, declare it.",
        ),
        Check(
            "inconsistent",
            flow.mean_travel,
            "The body's mean speed that water.current does not hold, over its amplitude,",
            _HARMLESS_MEAN,
            hint="It was taken for the sensor's drift. If the body was towed along x, set water.current = {current:.3g}.",
        ),
        Check(
            "inconsistent",
            record.held_share_of_motion,
            'The share of samples in which channel "{channel}" repeats itself in full motion',
            0.15,
            hint="It updates more slowly than it is logged, which makes it at least {lag:.2g} ms late. Declare channels.{channel}.delay and its delay_sd.",
        ),
    ),
    "fit": (
        _OfEachFit(
            "ringing",
            residual.ringing_peak,
            "The residual's r.m.s. near {frequency:.3g} Hz over the load's",
            residual.LOUDEST,
        ),
        _OfEachFit(
            "ringing",
            residual.resonance,
            "The share of the load that a resonance at {frequency:.2g} Hz explains",
            residual.LOUDEST,
        ),
        _OfEachFit(
            "poor_fit",
            residual.r_squared,
            "R²",
            residual.POOREST_FIT,
            is_lower_limit=True,
            hint="{hint}",
            spoils=_BUT_AMPLITUDE,
        ),
        _OfEachFit(
            "reversed_sign",
            loads.main_coefficient,
            "The {term} coefficient",
            is_lower_limit=True,
            spoils=_BUT_AMPLITUDE,
        ),
        _OfEachFit(
            "drag_unresolved",
            partial(loads.interval_width, "CD"),
            "Half the interval of CD over its value",
            WIDEST_INTERVAL,
        ),
        _OfEachFit(
            "drag_unresolved",
            partial(loads.share_of_peak, "drag"),
            "The peak drag over the other term's",
            SMALLEST_SHARE,
            is_lower_limit=True,
        ),
        _OfEachFit(
            "inertia_unresolved",
            partial(loads.interval_width, "CM"),
            "Half the interval of CM over its value",
            WIDEST_INTERVAL,
        ),
        _OfEachFit(
            "inertia_unresolved",
            partial(loads.share_of_peak, "inertia"),
            "The peak inertia over the other term's",
            SMALLEST_SHARE,
            is_lower_limit=True,
        ),
        *(
            _OfEachFit(
                f"{term}_unresolved",
                partial(loads.whole_interval, column),
                f"The reach of the whole interval of {column} over its value",
                WIDEST_WITH_ASSUMED,
                hint="Here it is wide mostly because {cause}. {cure} would narrow it.",
            )
            for term, column in (("drag", "CD"), ("inertia", "CM"))
        ),
        Check(
            "unsteady",
            loads.own_load_change,
            "The relative change of the load after {time:.4g} s on its own clock",
            SMALLEST_STEP,
        ),
        _OfFit(
            "inconsistent",
            loads.moment_difference,
            "The relative difference of the {term} coefficient between moment and force",
            hint="Check the moment's pivot, unit and sign.",
        ),
        *(
            _OfFit(name, partial(record.in_tare_runs, name), "{measure}", hint="This is in {key}.")
            for name in ("unsteady", "clipped", "gaps", "spikes")
        ),
        _OfFit(
            "unsynchronised",
            partial(record.in_tare_runs, "unsynchronised"),
            "{measure}",
            hint="This is in {key}.",
            spoils=_BUT_AMPLITUDE,
        ),
        _OfFit(
            "inconsistent", loads.speed_of_bare_support, _BARE.format("u_max"), 0.2, hint=_REPEAT
        ),
        _OfFit(
            "inconsistent",
            loads.period_of_bare_support,
            _BARE.format("the period"),
            0.05,
            hint=_REPEAT,
        ),
        _OfFit(
            "inconsistent",
            loads.lag_in_air,
            "The time (ms) by which the load in air is {side}",
            hint="If the load passed a filter, declare channels.{channel}.amplifier; if not, add {lag:.3g} ms to its delay. Friction or water on the cell looks like a lag too.",
        ),
        _OfFit(
            "reversed_sign",
            loads.mass_in_air,
            "The mass that the run in air shows",
            is_lower_limit=True,
            spoils=_BUT_AMPLITUDE,
        ),
        _OfFit(
            "mass_unknown",
            loads.mass_settings,
            "The number of settings that give the moving mass",
            1,
            is_lower_limit=True,
        ),
        _OfFit(
            "inconsistent",
            loads.current_in_load,
            "The undeclared current that would explain the load's second harmonic, over u_max,",
            _HARMLESS_MEAN,
            hint="If the body was towed or the water flowed, {change} water.current.",
        ),
        _OfFit(
            "inconsistent",
            record.lag_of_held_readings,
            'The time (ms) by which repeated readings make channel "{channel}" late',
            hint="Its sensor is renewed less often than it is logged. Include that time in its delay, and declare its delay_sd.",
        ),
        _OfFit(
            "inconsistent",
            loads.clock_lag,
            "The time (ms) by which the load is {side}",
            hint=_LAG_COMMAND,
        ),
        _OfFit(
            "inconsistent",
            loads.clock_drift,
            "The drift (ms) of the load's clock, from the middle of the window to its end,",
            hint=_LAG_COMMAND,
        ),
        Check(
            "inconsistent",
            loads.period_difference,
            "The relative difference between the load's period and the waves'",
            0.05,
            hint="Check the sample rates, and that the two files are of one run.",
        ),
    ),
    "summarize": (
        Check(
            "diffraction", loads.scattered_share, "The larger of Iwata's r_x and r_z", spoils=_ALL
        ),
        Check("diffraction", loads.relative_diameter, "D/L", 0.2, spoils=_ALL),
        *(
            Check(
                "implausible",
                partial(statistic, side),
                measure,
                is_lower_limit=side < 0,
                hint=hint,
                spoils=spoils,
                of_sleeves=True,
            )
            for statistic, measure, hint, spoils in (
                (plausibility.beyond_range, "{column}", "{hint}", _ALL),
                (plausibility.lift_beyond_range, "CL", _UNTARED, (LIFT,)),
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
        *loads.stiffness_notes(run),
    )


NOTES: Mapping[str, Callable[[RunAnalysis], Iterable[str]]] = {
    "waves": lambda run: (
        *run.window.notes,
        *dead_channel_notes(run.channels, run.setup, run.window),
    ),
    "fit": _fit_notes,
    "summarize": lambda run: run.summary.theory.notes,
}
