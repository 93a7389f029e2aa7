"""Viscous theory beside a run's coefficients."""

from typing import Any

from flumeforce.analysis.kinds.table import KINDS
from flumeforce.loads.viscous import as_morison
from flumeforce.store.results import RunResult

_LARGEST_SLENDER_BODY = 0.1  # D/L; the theory takes the flow as uniform across the body


def with_viscous_theory(result: RunResult) -> dict[str, Any]:
    """The run's row, with `CD_viscous` and `CM_viscous` where that theory applies."""
    row, settings = result.row, result.run.settings
    if not (settings.body and KINDS[settings.kind].is_periodic and {"CD", "beta"} <= row.keys()):
        return row
    if settings.water.mean_current or row.get("D_L", 0) > _LARGEST_SLENDER_BODY:
        return row
    orbit = row.get("w_u", 0.0) if KINDS[settings.kind].has_waves else 0.0
    theory = settings.body.build().viscous(row["KC"], row["beta"], orbit)
    if not (theory and (inline := result.fit.inline)):
        return row
    drag, inertia = as_morison(theory, inline.terms)
    result.release()
    return row | {"CD_viscous": drag, "CM_viscous": inertia}
