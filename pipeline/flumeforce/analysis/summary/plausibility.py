"""Coefficients that no such body can have, and the slip that would explain them."""

from collections.abc import Iterator, Mapping

import numpy as np

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.flags import LIFT, Flag
from flumeforce.analysis.kinds.kind import Kind
from flumeforce.analysis.results.coefficient import Coefficient
from flumeforce.analysis.results.fit import FitResult
from flumeforce.analysis.results.summary import FlowNumbers
from flumeforce.loads.bodies.body import Body, Plausible
from flumeforce.water import STANDARD_GRAVITY

_POUND = 4.44822  # N
_LOAD_SLIPS = {  # the factor that would mend the load
    "the load is in kgf but was taken for N": STANDARD_GRAVITY,
    "the load is in N but was taken for kgf": 1 / STANDARD_GRAVITY,
    "the load is in lbf but was taken for N": _POUND,
    "the load is in N but was taken for lbf": 1 / _POUND,
    "the load is in kN but was taken for N": 1e3,
    "the load is in mN but was taken for N": 1e-3,
    "the load is in gf but was taken for N": STANDARD_GRAVITY / 1e3,
}
_GAUGE_SLIPS = {
    "the gauge is in cm but was taken for mm": 10.0,
    "the gauge is in mm but was taken for cm": 0.1,
    "the gauge is in m but was taken for cm": 100.0,
    "the gauge is in cm but was taken for m": 0.01,
    "the gauge is in m but was taken for mm": 1e3,
}
_SIZE_SLIPS = {
    "the radius was given for the diameter": 2.0,
    "the diameter is in cm but was taken for mm": 10.0,
    "the diameter is in mm but was taken for cm": 0.1,
    "the diameter is in cm but was taken for m": 0.01,
}
_REVERSED = "a gauge or the load is reversed, a gauge's x has the wrong sign, or the load is late"
_UNTARED = "Perhaps the lift holds the body's weight or buoyancy, and needs a tare."
_DRIVEN = (
    "Check body.mass and the motion's unit too. The load is the force on the cell, which opposes "
    "the acceleration."
)
_AS_LIKELY = (
    0.35  # in the logarithm of the coefficients; slips this close to the best are named too
)
_LARGEST_STEADY_LIFT = 5.0


def implausible_flags(experiment: Experiment, fit: FitResult, numbers: FlowNumbers) -> list[Flag]:
    """Only a resolved coefficient can be implausible."""
    setup, body = experiment.setup, experiment.setup.body
    if body is None:
        return []
    found = {"CD": fit.mean_drag} if fit.mean_drag else {}
    if fit.inline:
        found = {"CD": fit.inline.coefficients["drag"], "CM": fit.inline.coefficients["inertia"]}
    resolved = {name: own for name, own in found.items() if own.trusted and own.budget}
    ranges = _ranges(body, numbers)
    flags = [flag for name, own in resolved.items() for flag in _outside(name, own, ranges[name])]
    if flags:
        hint = _DRIVEN if setup.is_driven else _likely_slip(resolved, body, ranges, setup.kind)
        flags = [flags[0]._replace(hint=hint), *flags[1:]]
    if fit.lift and fit.lift.trusted:
        most = body.largest_lift if setup.kind.has_cycles else _LARGEST_STEADY_LIFT
        found_lift = _outside(LIFT, fit.lift, Plausible(-most, 0.0, most))
        flags += [flag._replace(hint=_UNTARED) for flag in found_lift]
    return flags


def _ranges(body: Body, numbers: FlowNumbers) -> dict[str, Plausible]:
    """Viscosity raises both coefficients of a very small body."""
    drag, inertia = body.plausible_drag, body.plausible_inertia
    slow = np.nan_to_num(
        30 / numbers.reynolds
        + 30 / numbers.keulegan_carpenter / np.sqrt(numbers.frequency_parameter),
        nan=30 / numbers.reynolds,
    )
    sticky = np.nan_to_num(6 / np.sqrt(numbers.frequency_parameter))
    return {
        "CD": drag._replace(highest=drag.highest + float(slow)),
        "CM": inertia._replace(highest=inertia.highest + float(sticky)),
    }


def _outside(name: str, coefficient: Coefficient, plausible: Plausible) -> list[Flag]:
    limit = float(np.clip(coefficient.value, plausible.lowest, plausible.highest))
    if limit == coefficient.value or coefficient.low <= limit <= coefficient.high:
        return []
    return [Flag("implausible", name, float(coefficient.value), limit)]


def _likely_slip(
    found: Mapping[str, Coefficient],
    body: Body,
    ranges: Mapping[str, Plausible],
    kind: Kind,
) -> str:
    if any(own.value < 0 for own in found.values()):
        return f"Perhaps {_REVERSED if kind.has_waves else 'the load or the flow is reversed'}."
    distances = {}
    for slip, factors in _slips(body, kind.has_waves):
        mended = {name: own.value * factors[name] for name, own in found.items()}
        if all(
            ranges[name].lowest <= value <= ranges[name].highest for name, value in mended.items()
        ):
            logs = [np.log(value / ranges[name].usual) for name, value in mended.items()]
            values = " and ".join(f"{name} {value:.2f}" for name, value in mended.items())
            distances[f"{slip} (which would give {values})"] = float(np.linalg.norm(logs))
    best = sorted(distances, key=lambda slip: distances[slip])[:2]
    named = [slip for slip in best if distances[slip] < distances[best[0]] + _AS_LIKELY]
    return f"Perhaps {', or '.join(named)}." if named else ""


def _slips(body: Body, has_waves: bool) -> Iterator[tuple[str, dict[str, float]]]:
    """Each with the factors by which mending it would change the coefficients."""
    for slip, factor in _LOAD_SLIPS.items():
        yield slip, {"CD": factor, "CM": factor}
    for slip, factor in _GAUGE_SLIPS.items() if has_waves else ():
        yield slip, {"CD": factor**-2, "CM": 1 / factor}
    for slip, factor in _SIZE_SLIPS.items() if body.area_exponent else ():
        yield slip, {"CD": factor**-body.area_exponent, "CM": factor ** -(body.area_exponent + 1)}
