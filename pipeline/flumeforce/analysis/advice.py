"""What would narrow a campaign's intervals most."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from flumeforce.analysis.results import coefficient as sources
from flumeforce.analysis.results.coefficient import Coefficient

# source: (why the interval is wide, what would remove that)
_CURES = {
    sources.RETURN_CURRENT: ("the return current is not declared", "Setting flume.return_current"),
    sources.MODEL: (
        "linear kinematics are approximate in waves this steep",
        "Lower waves, or a sensor abreast of the body and at its level,",
    ),
    sources.NOISE: ("the velocimeter is noisy", "A narrower analysis.band"),
    sources.FREE_WAVES: ("the paddle makes free harmonics", "Second-order wave generation"),
    sources.SENSORS: ("the gauges' gains are not declared", "Calibrating them closely"),
    "scatter": ("the waves scatter", "Much longer records"),
    "scattering": ("the piles scatter the waves", "A thinner pile, further from any others,"),
    "seiche": ("a seiche moves the water at the body", "A longer rest between runs"),
    "wave period": ("the wave is carried far from the gauge", "A gauge abreast of the body"),
    "timing": ("the channels' timing is uncertain", "Measuring it, as delay and delay_sd,"),
    "load gain": ("the load's gain is uncertain", "A closer calibration"),
    "gauge gain": ("the gauges' gains are uncertain", "A closer calibration"),
    "gauge position": ("the gauges' positions are uncertain", "Measuring them more closely"),
    "gauge disagreement": ("the gauges disagree", "Checking their gains and positions"),
    "motion sensor gain": ("the motion sensor's gain is uncertain", "A closer calibration"),
    "motion noise": ("the motion is noisy or coarse", "A finer sensor or a lighter rig"),
    "moving mass": ("the moving mass is uncertain", "A lighter rig, or a long run in air,"),
    "support": ("the support's own load is uncertain", "A shroud, or a run of the bare support,"),
    "depth": ("the depth is uncertain", "Measuring it more closely"),
    "diameter": ("the diameter is uncertain", "Measuring it more closely"),
    "current": ("the current is uncertain", "Measuring it more closely"),
}
_TRIED_SPACINGS = np.linspace(0.02, 0.5, 25)  # in the longest wavelength


class RunEvidence(NamedTuple):
    coefficient: Coefficient
    wavelength: float  # m; NaN without waves
    gauge_x: float  # m


def what_would_narrow(symbol: str, runs: Sequence[RunEvidence]) -> str:
    """A sentence or two on the largest source of uncertainty in a typical run."""
    found = [run.coefficient for run in runs]

    def width(*left_out: str) -> float:
        shares = [own.without(left_out).half_width / max(abs(own.value), 1e-12) for own in found]
        return 100 * float(np.median(np.nan_to_num(shares)))

    largest = min(sorted({source for own in found for source in own.budget}), key=width)
    removed = [largest]
    if largest == sources.REFLECTION:
        first, second = (f"{x:.2f}" for x in _places_for_gauges(runs))
        cause, cure = "reflection is not measured", f"Two more gauges at x = {first} and {second} m"
        cure += ", calibrated"
        if any(sources.RETURN_CURRENT in own.budget for own in found):
            cure += " and with flume.return_current declared"
            removed.append(sources.RETURN_CURRENT)
        cure += ","
    else:
        cause, cure = _CURES[largest]
    now, then = (f"±{share:.{int(share < 3)}f} %" for share in (width(), width(*removed)))
    return f"{symbol} is {now} in a typical run, mostly because {cause}. {cure} would give {then}."


def _places_for_gauges(runs: Sequence[RunEvidence]) -> tuple[float, float]:
    """Upwave of the gauge, where the three best separate the worst of the runs' wavelengths."""
    lengths = np.array([run.wavelength for run in runs])
    spacings = np.array(list(combinations(_TRIED_SPACINGS * lengths.max(), 2)))
    overlap = np.abs(1 + np.exp(4j * np.pi * spacings[..., None] / lengths).sum(axis=1))
    near, far = spacings[np.argmin(overlap.max(axis=1) + 0.2 * spacings[:, 1] / lengths.max())]
    x = min(float(np.median([run.gauge_x for run in runs])), 0.0)
    return x - near, x - far
