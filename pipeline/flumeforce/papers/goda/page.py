"""The figures, tables and claims of this paper's page."""

import numpy as np
from scipy.special import jvp, yvp

from flumeforce.diffraction.piles import single_pile_coefficient
from flumeforce.kinematics.theories import solve_wave
from flumeforce.kinematics.validity import breaking_height
from flumeforce.kinematics.wave import RegularWave, WaveProblem
from flumeforce.loads import goda
from flumeforce.loads.pile import pile_loads
from flumeforce.papers.paper import Paper
from flumeforce.water import STANDARD_GRAVITY as G

TITLE = "Goda: Design of structures in the sea (wave forces)"
_TABLE_1 = {0.1: 1.18, 0.2: 1.31, 0.5: 1.67, 1.0: 2.18, 2.0: 3.14, 5.0: 5.8, 10.0: 9.8}
_DEPTHS = np.geomspace(0.03, 1.0, 25)  # h/L, with the linear L
_THEORY = " Stream-function theory; his chart rests on experiments."


def _period(relative_depth: float) -> float:
    """In unit depth."""
    k = 2 * np.pi * relative_depth
    return 2 * np.pi / np.sqrt(G * k * np.tanh(k))


def _wave(relative_depth: float, share: float) -> RegularWave:
    """At `share` of the breaking height; a linear wave of no height for 0."""
    height = max(share, 1e-6) * breaking_height(1 / relative_depth, 1.0)
    return solve_wave(
        WaveProblem(height, _period(relative_depth), 1.0), "stream" if share else "linear"
    ).wave


def draw(paper: Paper) -> None:
    factors = {
        share: np.array([goda.pile_factors(_wave(d, share), G) for d in _DEPTHS])
        for share in (0, 0.3, 0.6, 0.9)
    }
    for number, first, names, scale in (
        (2, 0, ("$K_D$", "$K_M$"), "log"),
        (3, 2, ("$S_D/h$", "$S_M/h$"), "linear"),
    ):
        caption = (
            "Peak drag and inertia on a pile." if number == 2 else "Where they act."
        ) + _THEORY
        with paper.figure(
            number, caption, kind="theory", shape=(1, 2), scales=("log", scale)
        ) as panels:
            for i, (panel, name) in enumerate(zip(panels, names, strict=True), start=first):
                for share, values in factors.items():
                    panel.line(
                        _DEPTHS,
                        values[:, i],
                        f"$H/H_b$ = {share}" if share else "linear theory",
                        "-" if share else "k--",
                    )
                panel.axes.set(xlabel="$h/L$", ylabel=name)
    with paper.figure(8, "Crest height." + _THEORY, kind="theory", labels=("$H/h$", "$h_c/h$")) as (
        panel,
    ):
        for depth in (0.03, 0.06, 0.1, 0.2, 0.4):
            waves = [_wave(depth, share) for share in np.linspace(0, 0.95, 12)]
            panel.line(
                [w.height for w in waves], [1 + w.elevation(0.0) for w in waves], f"$h/L$ = {depth}"
            )
        panel.line([0, 0.75], [1, 1.375], "linear theory", "k--")
    deep = G * np.array([_period(d) for d in _DEPTHS]) ** 2 / (2 * np.pi)
    caption = "Limiting height: the highest steady wave, and Goda's empirical formula for slopes, which this paper does not print."
    with paper.figure(
        9, caption, kind="theory", scales=("log", "log"), labels=("$h/L_0$", "$H_b/L_0$")
    ) as (panel,):
        panel.line(
            1 / deep,
            [breaking_height(1 / d, 1.0) for d in _DEPTHS] / deep,
            "steady, flat bed",
            "k--",
        )
        for run in (100, 30, 10):
            panel.line(
                1 / deep,
                [goda.limiting_height(_period(d), 1.0, 1 / run, G) for d in _DEPTHS] / deep,
                f"slope 1/{run}",
            )

    table = [
        {"b_a": ratio, "CM": goda.rectangle_inertia_coefficient(ratio), "CM_printed": printed}
        for ratio, printed in _TABLE_1.items()
    ]
    paper.table(1, table)
    for row in table:
        paper.check(
            f"Table 1, b/a = {row['b_a']:g}",
            row["CM_printed"],
            row["CM"],
            0.006,
            "differs from the conformal mapping",
        )
    ka = 0.01
    as_printed = 16 / (ka**2 * np.hypot(jvp(1, ka), yvp(1, ka)))
    paper.claim(
        "(11) for a slender pile",
        float(as_printed),
        float(abs(single_pile_coefficient(ka))),
        "misprint: 4π too large",
    )
    paper.check("(18): H/L₀ of the highest deep-water wave", 0.17, breaking_height(1.0, 10.0), 0.02)
    wave = _wave(0.1, 0.8)
    drag, inertia, both = (
        pile_loads(wave.height, wave.period, 1.0, 0.1, *pair).max_force
        for pair in ((1, 0), (0, 2), (1, 2))
    )
    paper.check(
        "Rule (10) over the true peak, at h/L = 0.1 and H/H_b = 0.8",
        1.0,
        goda.combined_peak(drag, inertia) / both,
        0.01,
        "differs: the rule takes the flow for a sine",
    )
    paper.claim(
        "(14) and (15), inclined members",
        "no diameter; sin²θ along the flow",
        "with the diameter; sin³θ",
        "misprint",
    )
    paper.claim("(17), hulls", "πl/l", "πl/L", "misprint")
    paper.claim(
        "Figures 2, 3 and 8",
        "from an empirical velocity formula",
        "from stream-function theory",
        "cannot be tested: the text does not give that formula",
    )
