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
from flumeforce.analysis.flags import Flag
from flumeforce.analysis.flow.oscillating import RelativeMotion, relative_motion
from flumeforce.analysis.results.coefficient import Coefficient
from flumeforce.analysis.results.fit import FitResult, LoadFit
from flumeforce.arrays import Array
from flumeforce.fitting.uncertainty import Uncertainty
from flumeforce.kinematics.flow import motion_at

MOTION_NOISE = "motion noise"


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
    return _with_added_mass_and_damping(fit, experiment, motion)


def errors_of_the_cycle(experiment: Experiment, inline: LoadFit) -> Array:
    """What each of the motion's standard errors makes of the whole load on the cell."""
    setup, channel = experiment.setup, str(experiment.setup.inline_load)
    motion = relative_motion(setup, experiment.channels, experiment.waves)
    values = {term: own.value for term, own in inline.coefficients.items()}
    body = Part("", terms_of(experiment, channel, setup), values, {})
    load_in = load_of([body, *carried_by(experiment, channel).parts])
    assumed = load_in(motion.mean_cycle())["carried"]
    return np.array([load_in(flow)["carried"] - assumed for flow in motion.noisier_cycles()])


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
    velocity, acceleration = motion_at(cycle, 0.0)[setup.axis == "z" :: 2]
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
