"""His design charts, Figures 2, 3, 8 and 9, from wave theory."""

import numpy as np

from flumeforce.kinematics.theories import solve_wave
from flumeforce.kinematics.validity import breaking_height
from flumeforce.kinematics.wave import RegularWave, WaveProblem
from flumeforce.loads import goda
from flumeforce.papers.paper import LOG_LOG, LOG_X, Paper
from flumeforce.water import STANDARD_GRAVITY as G

_DEPTHS = np.geomspace(0.03, 1.0, 21)  # h/L, with the linear L
_THEORY = "By stream-function theory; his own chart rests on experiments."
_SYMBOLS = " $L_A$ is the linear wavelength, and $H_b$ the height of the highest steady wave."


def chart_wave(relative_depth: float, share: float) -> RegularWave:
    """In unit depth, at `share` of the breaking height; a linear wave of no height for 0."""
    height = max(share, 1e-6) * breaking_height(1 / relative_depth, 1.0)
    problem = WaveProblem(height, _period(relative_depth), 1.0)
    return solve_wave(problem, "stream" if share else "linear").wave


def draw_charts(paper: Paper) -> None:
    _draw_pile_factors(paper)
    with paper.figure(8, "Crest height.", labels=("$H/h$", "$h_c/h$"), note=_THEORY, fine=True) as (
        panel,
    ):
        for depth in (0.03, 0.06, 0.1, 0.2, 0.4):
            waves = [
                chart_wave(depth, share) for share in (0, 0.03, 0.07, *np.linspace(0.14, 0.95, 8))
            ]
            crests = [1 + wave.elevation(0.0) for wave in waves]
            panel.line([wave.height for wave in waves], crests, f"$h/L_A$ = {depth}")
        panel.line([0, 0.75], [1, 1.375], "linear theory", "k--")
        panel.axes.set(xlim=(0, 0.8), ylim=(1, 1.8))
    _draw_limits(paper)


def _period(relative_depth: float) -> float:
    k = 2 * np.pi * relative_depth
    return 2 * np.pi / np.sqrt(G * k * np.tanh(k))


def _draw_pile_factors(paper: Paper) -> None:
    factors = {
        share: np.array([goda.pile_factors(chart_wave(d, share), G) for d in _DEPTHS]).T
        for share in (0, 0.3, 0.6, 0.9)
    }
    for number, first, caption, names in (
        (2, 0, "Peak drag and inertia on a pile, (6) and (7).", ("$K_D$", "$K_M$")),
        (3, 2, "Where they act, (8) and (9).", ("$S_D/h$", "$S_M/h$")),
    ):
        with paper.figure(
            number,
            caption,
            shape=(1, 2),
            scales=LOG_X,
            share="xy",
            note=_THEORY + _SYMBOLS,
            fine=True,
        ) as panels:
            for i, (panel, name) in enumerate(zip(panels, names, strict=True), start=first):
                for share, own in factors.items():
                    look = (f"$H/H_b$ = {share}", "-") if share else ("linear theory", "k--")
                    panel.line(_DEPTHS, own[i], *look)
                panel.title = name
                panel.axes.set(xlabel="$h/L_A$", ylabel=", ".join(names), xlim=_DEPTHS[[0, -1]])


def _draw_limits(paper: Paper) -> None:
    periods = [_period(depth) for depth in _DEPTHS]
    deep = G * np.square(periods) / (2 * np.pi)
    with paper.figure(
        9,
        "Limiting height.",
        scales=LOG_LOG,
        labels=("$h/L_0$", "$H_b/L_0$"),
        note="The slopes are by Goda's empirical breaker index, which this paper does not print.",
        fine=True,
    ) as (panel,):
        steady = [breaking_height(1 / depth, 1.0) for depth in _DEPTHS]
        panel.line(1 / deep, steady / deep, "highest steady wave, flat bed", "k--")
        for run in (100, 30, 10):
            heights = [goda.limiting_height(period, 1.0, 1 / run, G) for period in periods]
            panel.line(1 / deep, heights / deep, f"slope 1/{run}")
        panel.published_level("0.17 in deep water, (18)", y=0.17)
