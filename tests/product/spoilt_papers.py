"""Wrong results and wrong theory, which each paper's verdicts must notice."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np

from flumeforce.analysis.results.loads import MeanCycle

INTERVALS = ("CD", "CM", "CL", "near_bed_alpha", "near_bed_beta")


def scaled(factor):
    return lambda function: lambda *given, **named: factor * function(*given, **named)


def constant(value):
    return lambda _: lambda *given, **named: value


def with_cells(change):
    return lambda function: lambda *given: [row | change(row) for row in function(*given)]


def wrong_piles(count, spacing, degrees, ka):
    """With no peak in ka, and a trend with the spacing that turns the wrong way, at 30°."""
    return np.full((2, count), ka + (30 - degrees) / spacing)


# By author: the names in its claims module, and what is made of each.
THEORY = {
    "higuchi": {
        "table_1": with_cells(lambda row: {"u": 1.03 * row["u"], "Re": 1.03 * row["Re"]}),
        "submerged_bias": scaled(1.2),
        "piercing_bias": scaled(-1),
    },
    "nishihira": {
        "table_1": with_cells(lambda row: {"Fr": 1.05 * row["Fr"], "Re_1e4": 2 * row["Re_1e4"]}),
    },
    "iwata": {
        "solved": constant(SimpleNamespace(C_Ix=1.51)),
        "scattering_map": constant((None, np.ones((2, 3, 3)))),
        "Sphere": constant(SimpleNamespace(displaced_volume=lambda depth: 1.0)),
    },
    "oh": {
        "table_1": with_cells(lambda row: {"Cx": row["Cx"] + 1e-4}),
        "wave_number": scaled(1.01),
        "_surface_kc": scaled(1.05),
        "row_coefficients": lambda _: wrong_piles,
    },
    "goda": {
        "rectangle_inertia_coefficient": scaled(1.03),
        "single_pile_coefficient": scaled(1.1),
        "breaking_height": scaled(1.1),
        "_drag": lambda _: lambda degrees, diameter: degrees * diameter**2,
        "hull_loads": constant(SimpleNamespace(by_pressure=0.07)),
    },
}
# By author: factors on a run's results.
FACTORS = {
    "higuchi": lambda row: {"M_D": 4 * (row["KC"] / 4) ** 0.5, "M_M": 0.8 * (row["KC"] / 6) ** 0.5},
    "nishihira": lambda row: {
        **dict.fromkeys(("force_x_peak_star", "force_z_peak_star"), row.get("KC", 1) ** 0.5),
        **dict.fromkeys(("KC", "Re", "force_y_over_x", "force_z_over_x"), 2),
    },
    "iwata": lambda row: {
        **dict.fromkeys(("force_x_amplitude", "CF", "r_squared_z"), 0.7),
        "force_x_peak_speed": row["KC"] ** 0.5,
    },
    "oh": lambda row: {
        "Cx_ratio": 1.1,
        "Cy_ratio": 1.1,
        "KC": 2,
        "Cx": row["KC"] ** (row["row_angle"] > 1) / row["KC"] ** 0.5,
    },
}


def spoilt(author, result):
    row = dict(result.row, theory="")  # with no theory, the long waves are not reduced again
    for name, factor in FACTORS[author](row).items():
        if name in row:
            row[name] *= factor
    for name in (f"{column}{end}" for column in INTERVALS for end in ("", "_low", "_high")):
        if name in row:
            row[name] += 10
    wrong = replace(result)
    wrong.row = row
    if author == "nishihira":
        upwards = {"force_z": MeanCycle(np.cos(np.linspace(0, 6.28, 36)), "N")}
        kept = {name: getattr(result, name) for name in ("run", "error", "simulated")}
        return SimpleNamespace(row=row, fit=SimpleNamespace(cycles=upwards), **kept)
    return wrong
