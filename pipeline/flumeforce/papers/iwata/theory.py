"""Iwata's Figures 3 to 5: diffraction by a large sphere."""

import numpy as np

from flumeforce.diffraction.sphere import (
    DIFFRACTION_LIMIT,
    Diffraction,
    sphere_inertia_coefficients,
)
from flumeforce.papers.paper import Paper

_KA = np.linspace(0.05, 2.0, 40)
_SIZES = (0.429, 0.571, 0.714)  # D/h


def _sweep(size: float, submergence: float) -> list[Diffraction]:
    """In unit depth, with ρg = 1."""
    return [
        sphere_inertia_coefficients(size, submergence, 1.0, 2 * ka / size, density=1, gravity=1)
        for ka in _KA
    ]


def draw_diffraction(paper: Paper) -> None:
    middle = {size: _sweep(size, 0.5) for size in _SIZES}
    with paper.figure(
        3, "Peak forces, for an assumed d/h = 0.5.", kind="theory", shape=(1, 2)
    ) as panels:
        for panel, axis in zip(panels, "xz", strict=True):
            for size, sweep in middle.items():
                panel.line(
                    _KA,
                    [abs(getattr(r, f"force_{axis}")) / (2 * size**2) for r in sweep],
                    f"D/h = {size}",
                )
            panel.axes.set(xlabel="$ka$", ylabel=rf"$F_{{{axis}m}}/\rho gD^2H$")
    with paper.figure(
        4, "Effective inertia coefficients, d/h = 0.5.", kind="theory", shape=(1, 2)
    ) as panels:
        for i, (panel, name, printed) in enumerate(zip(panels, "xz", (1.65, 1.85), strict=True)):
            for size, sweep in middle.items():
                panel.line(_KA, [abs(r[i]) for r in sweep], f"D/h = {size}")
            panel.axes.set(xlabel="$ka$", ylabel=f"$C_{{I{name}}}$")
            peak = max(abs(r[i]) for r in middle[0.714])
            paper.check(
                f"Peak of C_I{name} at D/h = 0.714",
                printed,
                peak,
                0.005,
                "differs: his is from 15 series terms; ours is converged",
            )
    with paper.figure(
        5,
        "r_x and r_z, (23). Above the dotted line diffraction matters.",
        kind="theory",
        shape=(2, 2),
    ) as panels:
        for size, pair in zip((0.429, 0.714), (panels[:2], panels[2:]), strict=True):
            sweeps = {depth: _sweep(size, depth) for depth in (0.4, 0.5, 0.6)}
            for panel, name in zip(pair, ("r_x", "r_z"), strict=True):
                for depth, sweep in sweeps.items():
                    panel.line(_KA, [getattr(r, name) for r in sweep], f"d/h = {depth}")
                panel.line(_KA[[0, -1]], [DIFFRACTION_LIMIT] * 2, "0.03", ":", color="black")
                panel.axes.set(xlabel="$ka$", ylabel=f"${name}$", title=f"D/h = {size}")
    paper.check(
        "C_M of a small sphere far from boundaries",
        1.5,
        abs(sphere_inertia_coefficients(1e-3, 0.5, 1.0, 1.0).C_Ix),
        1e-4,
    )
