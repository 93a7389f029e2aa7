"""What the interaction of waves costs, on SIMULATED records at a line of three gauges."""

from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from flumeforce import Cylinder, fit_morison
from long_record import DEPTH, DIAMETER, GAUGES, channels_of
from timing import seconds, show

TANK = Path(__file__).parents[1] / "tests/pipeline/tanks/regular-weak-beach.csv"


def _fit(kind, scale, duration, rate, **settings):
    """The unscaled waves have a standard deviation of 14 mm."""
    series = channels_of(kind, round(duration * rate), rate)
    gauges = scale * np.array([series[name] for name in GAUGES])
    flume = {"depth": DEPTH, "gauge_x": list(GAUGES.values()), "return_current": True}
    return partial(
        fit_morison,
        gauges,
        scale * series["fx"],
        rate,
        body=Cylinder(DIAMETER),
        **flume,
        **settings,
    )


def steep_waves(scratch):
    tank, line = pd.read_csv(TANK, comment="#"), [-0.3, -0.627, -1.118, -1.609]
    flume = {"depth": 0.6, "gauge_x": line, "return_current": True}
    regular = partial(
        fit_morison,
        1e-4 * tank.filter(like="line"),
        1e-3 * tank.pile,
        25,
        body=Cylinder(0.041),
        **flume,
    )
    (took,) = seconds(regular)
    show("a steep regular run with a line", f"{took:.2f} s", "0.3 s", took < 0.3)
    short, hour, long = seconds(
        *(_fit("irregular", 2, length, 100) for length in (1200, 3600, 14400)), repeats=3
    )
    show("20 minutes of steep irregular waves", f"{short:.2f} s", "5 s", short < 5)
    show("four hours against one", f"{long / hour:.1f} times the time", "5 times", long < 5 * hour)
    for kind, duration, scale in (("regular", 30, 0.25), ("irregular", 1200, 0.08)):
        for waves, size in (("mild", scale), ("moderate", 1)):
            on, off = seconds(
                *(_fit(kind, size, duration, 100, interaction=own) for own in (True, False))
            )
            figure = f"{on:.3f} s, {on / off:.2f} times that without interaction"
            if waves == "mild":
                show(f"mild {kind} waves", figure, "1.1 times", on < 1.1 * off)
            else:
                print(f"  moderate ones: {figure}")
