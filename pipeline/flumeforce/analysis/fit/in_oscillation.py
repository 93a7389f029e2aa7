"""A body in an oscillating flow: Morison's equation, added mass and damping."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.fit.carried import carried_by
from flumeforce.analysis.fit.declared_parts import Part, load_of
from flumeforce.analysis.fit.flow_errors import Coefficients
from flumeforce.analysis.fit.morison import fit_loads
from flumeforce.analysis.fit.terms import terms_of
from flumeforce.analysis.flags import Flag, flag_above
from flumeforce.analysis.flow.motion_checks import HARMLESS_MEAN
from flumeforce.analysis.flow.oscillating import RelativeMotion, relative_motion
from flumeforce.analysis.results.coefficient import Coefficient
from flumeforce.analysis.results.fit import FitResult, LoadFit
from flumeforce.arrays import Array
from flumeforce.fitting.uncertainty import Uncertainty
from flumeforce.kinematics.uniform import on_axis

MOTION_NOISE = "motion noise"
_AUDIBLE = 0.03  # a harmonic, over the load
_HEAVY = 3  # times the added mass


@dataclass(frozen=True)
class MotionErrors:
    """What the noise and the steps of its sensor leave open about the motion."""

    motion: RelativeMotion

    def sources(
        self, values: Array, under: Coefficients, unexplained: float = 0.0
    ) -> Iterator[tuple[str, list[Uncertainty]]]:
        assumed = self.motion.mean_cycle()
        changes = [under(assumed, true) - values for true in self.motion.noisier_cycles()]
        yield MOTION_NOISE, list(map(Uncertainty, np.linalg.norm(changes, axis=0)))

    def depth(self, values: Array, under: Coefficients) -> list[Uncertainty]:
        return [Uncertainty(0.0)] * values.size


def fit_in_oscillation(experiment: Experiment) -> FitResult:
    setup = experiment.setup
    motion = relative_motion(setup, experiment.channels, experiment.waves)
    fit = fit_loads(experiment, MotionErrors(motion), setup.inline_load)
    if fit.inline is None:
        return fit
    if setup.is_driven and setup.mass is None and not experiment.in_air:
        fit = _with_unknown_mass(fit)
    fit = _with_added_mass_and_damping(fit, experiment, motion)
    if not setup.is_driven:
        return fit
    if fit.details and setup.measures[str(setup.inline_load)] == "moment_y":
        fit = replace(fit, details=replace(fit.details, moving_mass=np.nan))  # it has a lever in it
    flags, notes = _current_flags(fit, experiment), _stiffness_notes(fit, experiment)
    return replace(fit, flags=(*fit.flags, *flags), notes=(*fit.notes, *notes))


def errors_of_the_cycle(experiment: Experiment, inline: LoadFit) -> Array:
    """What each of the motion's standard errors makes of the whole load on the cell."""
    setup, channel = experiment.setup, str(experiment.setup.inline_load)
    motion = relative_motion(setup, experiment.channels, experiment.waves)
    values = {term: own.value for term, own in inline.coefficients.items()}
    body = Part("", terms_of(experiment, channel, setup), values, {})
    load_in = load_of([body, *carried_by(experiment, channel).parts])
    assumed = load_in(motion.mean_cycle())["carried"]
    return np.array([load_in(flow)["carried"] - assumed for flow in motion.noisier_cycles()])


def _current_flags(fit: FitResult, experiment: Experiment) -> list[Flag]:
    """A small current U gives the drag a second harmonic of U / u_max times its first."""
    if not fit.harmonics or experiment.setup.axis == "z" or fit.harmonics.fitted[0].real == 0:
        return []
    measured, fitted, _ = fit.harmonics
    left = measured - fitted
    # An error of sign or timing leaves other harmonics besides.
    if abs(left[1].real) < max(_AUDIBLE * np.linalg.norm(measured), np.linalg.norm(left) / 2):
        return []
    share = left[1].real / fitted[0].real
    return flag_above(
        "inconsistent",
        "The undeclared current that would explain the load's second harmonic, over u_max,",
        abs(share),
        HARMLESS_MEAN,
        f"If the body was towed or the water flowed, {'raise' if share > 0 else 'lower'} "
        "water.current.",
    )


def _stiffness_notes(fit: FitResult, experiment: Experiment) -> list[str]:
    """A rig reads (f / f_n)² of its whole load too much, and no steady record shows that."""
    assert fit.details
    assert fit.added_mass
    mass, added, air = fit.details.moving_mass, abs(fit.added_mass.value), experiment.in_air
    rig = experiment.channels.conditioning[str(experiment.setup.inline_load)].rig
    squared, cancelled = experiment.waves.period**-2, air.waves.period**-2 if air else 0.0
    excess = abs(mass * (squared - cancelled))
    if rig or not excess > _HEAVY * added * squared > 0:
        return []
    least = np.sqrt((excess / added + squared) / 0.01)
    return [
        f"The rig was taken to be rigid. A natural frequency under {least:.0f} Hz would move CA "
        "by over 1 %; declare it, or make a run in air at the same period."
    ]


def _with_unknown_mass(fit: FitResult) -> FitResult:
    assert fit.inline
    coefficients = dict(fit.inline.coefficients)
    coefficients["inertia"] = coefficients["inertia"].trusted_if(False)
    flag = Flag("mass_unknown", "The number of settings that give the moving mass", 0, 1)
    return replace(
        fit, inline=replace(fit.inline, coefficients=coefficients), flags=(*fit.flags, flag)
    )


def _with_added_mass_and_damping(
    fit: FitResult, experiment: Experiment, motion: RelativeMotion
) -> FitResult:
    assert fit.inline
    setup, body, cycle = experiment.setup, experiment.body, motion.mean_cycle()
    terms = body.terms(cycle, f"force_{setup.axis}", density=setup.density)
    velocity, acceleration = on_axis(cycle, setup.axis)
    drag, inertia = fit.inline.coefficients["drag"], fit.inline.coefficients["inertia"]
    added = replace(inertia, value=inertia.value - body.displaced_share(setup.depth))
    return replace(
        fit,
        added_inertia=added,
        added_mass=_scaled(added, _slope(terms["inertia"], acceleration)),
        linear_damping=_scaled(drag, _slope(terms["drag"], velocity)),
    )


def _slope(load: Array, series: Array) -> float:
    """Of the straight line that does the same work in a cycle."""
    centred = series - series.mean()
    return float(load @ centred / (centred @ centred))


def _scaled(coefficient: Coefficient, factor: float) -> Coefficient:
    """The body's size is in the factor too, and so drops out."""
    budget = {
        source: part._replace(sd=factor * part.sd, offset=factor * part.offset)
        for source, part in coefficient.without(["diameter"]).budget.items()
    }
    return Coefficient(factor * coefficient.value, budget, coefficient.trusted)
