"""Whether a tow or a driven rig bears out its settings."""

from collections.abc import Iterator

import numpy as np

from flumeforce.analysis.channels import AIR
from flumeforce.analysis.checks.check import Check, Reading, Readings
from flumeforce.analysis.fit.rig import stiffness_in_air, stiffness_is_ambiguous
from flumeforce.analysis.flags import MORISON
from flumeforce.analysis.run import RunAnalysis

_SAME_PERIOD = 0.01  # relative; a spring then cancels to 2 %
_HARMLESS = 0.01  # of the added mass


def _unused_mass(run: RunAnalysis) -> Readings:
    setup = run.setup
    if not (setup.is_driven or setup.kind.has_waves) and setup.kind.has_cycles:
        words = {"channel": setup.gauge, "axis": setup.axis}
        yield Reading(setup.body_settings.mass or 0.0, words=words)


def _spring_in_air(run: RunAnalysis) -> Readings:
    """The mass (kg) that an undeclared spring adds between the period in air and that in water."""
    details = run.fit.details
    if details and (air := details.in_air) and air.spring:
        squares = run.window.period**2 - run.tare_runs[AIR].window.period ** 2
        added = run.fit.coefficients["added_mass"]
        limit = np.fmax(_HARMLESS * abs(added.value), added.half_width)
        pivot = run.channels[str(run.setup.inline_load)].settings.pivot
        spring = air.spring / (1.0 if pivot is None else run.setup.reference_level - pivot)
        yield Reading(abs(spring * squares) / (2 * np.pi) ** 2, limit, {"spring": spring})


def air_notes(run: RunAnalysis) -> Iterator[str]:
    if not (run.fit.details and (air := run.fit.details.in_air)):
        return
    setup, period = run.setup, run.tare_runs[AIR].window.period
    is_alike = abs(period / run.window.period - 1) <= _SAME_PERIOD
    if air.friction:
        unit = run.channels[str(setup.inline_load)].signal.unit.replace("*", "·")
        yield f"The run in air shows a dry friction of {abs(air.friction):.2g} {unit}, which was taken off."
    if setup.body_settings.stiffness is None and not (air.spring or is_alike):
        yield (
            f"The run in air has another period, {period:.3g} s, so a spring or a cable on the cell "
            "would pass for mass. Give body.stiffness, which is 0 if there is none."
        )
    if stiffness_is_ambiguous(setup):
        taken = (
            "springs, which act" if stiffness_in_air(setup) else "a waterplane, which does not act"
        )
        yield (
            f"body.stiffness was taken for {taken} in air, and the interval allows for either. "
            "Give body.stiffness_in_air."
        )


WINDOW_CHECKS = (
    Check(
        "inconsistent",
        _unused_mass,
        'body.mass is {value:.3g} kg, but channel "{channel}" says that the water moves, so no mass was taken off.',
        hint='If it is the body that moves, set measures = "body_velocity_{axis}". If not, remove body.mass.',
        spoils=(MORISON,),
    ),
)
FIT_CHECKS = (
    Check(
        "inconsistent",
        _spring_in_air,
        "The run in air shows an undeclared spring of {spring:.3g} N/m, and allowing for it moved the added mass by {value:.2g} kg.",
        hint="Add it to body.stiffness. A rig that bends looks the same, and needs its natural_frequency instead. A run in air at the same period needs neither.",
        spoils=(MORISON,),
    ),
)
