"""Higuchi's own closed forms, which share no code with the pipeline's integration."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from flumeforce.arrays import Array
from flumeforce.figures.trend import figure_row
from flumeforce.loads.bodies.cylinder import Cylinder
from flumeforce.papers.runs import Runs, having
from flumeforce.store.results import RunResult

MEAN_CD, MEAN_CM = 1.05, 2.08
GF_CM = 9.80665e-5  # N·m


class Rig(NamedTuple):
    """In m, with his z, which points down."""

    diameter: float
    top: float  # d0 - l: the depth of the wetted top
    length: float  # l: what is exposed to the waves
    lever: float  # l0: from there down to the pivot
    density: float


def rig_of(result: RunResult) -> Rig | None:
    """None unless the run measures the moment on a cylinder."""
    settings, depth = result.run.settings, result.run.settings.water.depth
    body, load = settings.body and settings.body.build(), settings.inline_load
    if not (isinstance(body, Cylinder) and load):
        return None
    if (pivot := settings.channels[load].pivot) is None:
        return None
    top, bottom = -body.reference_level(depth), depth if body.bottom is None else -body.bottom
    return Rig(body.diameter, top, bottom - top, -pivot - bottom, settings.water.rho)


def unit_moments(
    rig: Rig, speed: ArrayLike, period: float, wavelength: float
) -> tuple[Array, Array]:
    """M_D and M_M (N·m) per unit coefficient, (7) and (8). `speed` is πH/T."""

    def arm(scale: float) -> float:
        faded = -np.expm1(-rig.length / scale)
        return np.exp(-rig.top / scale) * scale * (rig.length - (scale - rig.lever) * faded)

    drag = rig.density * rig.diameter / 2 * np.square(speed)
    inertia = rig.density * np.pi * rig.diameter**2 / 4 * 2 * np.pi / period * np.asarray(speed)
    return drag * arm(wavelength / (4 * np.pi)), inertia * arm(wavelength / (2 * np.pi))


def piercing_bias(rig: Rig, steepness: float, wavelength: float) -> float:
    """The reading (21) over the M_D of (7), less 1."""
    scale = wavelength / (4 * np.pi)
    moving, still = (
        rig.length - (scale - rig.lever) * (1 - np.exp(-rig.length / scale) * factor)
        for factor in (np.cosh(2 * np.pi * steepness), 1.0)
    )
    return float(moving / still - 1)


def by_his_method(runs: Runs) -> list[dict[str, Any]]:
    """Each run's row, with C_D and C_M by (22) and (23) from the readings (9) and (10)."""
    rows = []
    for result in having(runs, "M_D", "M_M"):
        if not (rig := rig_of(result)):
            continue
        row = dict(figure_row(result))
        speed = np.pi * row["wave_height"] / row["period"]
        units = unit_moments(rig, speed, row["period"], row["wavelength"])
        own = {"rig": rig, "speed": 100 * speed}
        for name, reading, unit in zip(("CD", "CM"), ("M_D", "M_M"), units, strict=True):
            value = float(row[reading] / unit)
            half = row.get(f"{name}_phase_point_high", np.nan) - row[f"{name}_phase_point"]
            own |= {name: value, f"{name}_low": value - half, f"{name}_high": value + half}
            own[reading] = row[reading] / GF_CM
        rows.append(row | own)
    return rows
