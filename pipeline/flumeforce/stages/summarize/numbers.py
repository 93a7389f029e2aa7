"""The dimensionless numbers of a run."""

import math
from typing import Any

from flumeforce.campaign.body import build_body
from flumeforce.campaign.settings.model import Settings


def dimensionless_numbers(settings: Settings, known: dict[str, Any]) -> dict[str, Any]:
    """From the values that earlier stages found; a number that lacks one is left out."""
    water, body = settings.water, build_body(settings)
    h, g, rho, nu = water.depth, water.gravity, water.rho, water.nu
    height, period, length, u, w, fx, fy, fz, moment, shedding = (
        known.get(name, math.nan)
        for name in (
            *("wave_height", "period", "wavelength", "u_max", "w_max"),
            *(
                "force_x_peak",
                "force_y_peak",
                "force_z_peak",
                "moment_y_peak",
                "shedding_frequency",
            ),
        )
    )
    d, volume = (body.diameter, body.volume) if body else (math.nan, math.nan)
    u = u or math.nan  # no motion reaches a body far below short waves
    radius = h if water.width is None else water.width * h / (water.width + 2 * h)
    numbers = {
        "depth": h,
        "diameter": d,
        "density": rho,
        "viscosity": nu,
        "current": known.get("current", water.mean_current),
        "KC": u * period / d,
        "Re": u * d / nu,
        "beta": d**2 / (nu * period),
        "h_gT2": h / (g * period**2),
        "h_D": h / d,
        "D_L": d / length,
        "H_L": height / length,
        "ursell": height * length**2 / h**3,
        "w_u": w / u,
        "KC_z": w * period / d,
        "u_sqrt_gD": u / math.sqrt(g * d),
        "Fr": u / math.sqrt(g * radius) if settings.kind == "current" else math.nan,
        "St": shedding * d / u,
        "force_x_peak_star": fx / (rho * u**2 * d**2),
        "force_y_peak_star": fy / (rho * u**2 * d**2),
        "force_z_peak_star": fz / (rho * u**2 * d**2),
        "moment_y_peak_star": moment / (rho * u**2 * d**3),
        "force_y_over_x": fy / fx,
        "force_z_over_x": fz / fx,
        "force_z_over_buoyancy": fz / (rho * g * volume),
    }
    return {name: value for name, value in numbers.items() if math.isfinite(value)}
