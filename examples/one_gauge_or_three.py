"""What a line of gauges does for C_D, on one of the demo's simulated records.

To make the record and run this:

    flumeforce demo example
    python one_gauge_or_three.py example/records/T16_H11.csv
"""

import sys

import pandas as pd

from flumeforce import Cylinder, fit_morison, separate_reflection

RATE, DEPTH, PLACES = 50, 0.55, [-0.35, -0.65, -1.2]  # Hz, m, m

if len(sys.argv) != 2:
    sys.exit(__doc__)

volts = pd.read_csv(sys.argv[1], comment="#")
gauges = 0.025 * volts[["CH1", "CH3", "CH4"]]  # m
load = 0.980665 * volts.CH2  # N

waves = separate_reflection(gauges, PLACES, RATE, depth=DEPTH)
print(f"The beach reflects {waves.reflection:.0%} of a {waves.incident_height:.3f} m wave.")

test = {"depth": DEPTH, "body": Cylinder(diameter=0.03), "return_current": True}
one = fit_morison(gauges.CH1, load, RATE, gauge_x=PLACES[0], **test)
three = fit_morison(gauges, load, RATE, gauge_x=PLACES, gauge_gain_sd=0.005, **test)
for name, fit in (("One gauge", one), ("Three gauges", three)):
    print(f"{name}: C_D = {fit.CD:.2f}, from {fit.CD.low:.2f} to {fit.CD.high:.2f}")

print(three.budget.round(3))
figure = three.plot()
figure.suptitle("Simulated record", x=0.98, horizontalalignment="right")
figure.savefig("fit.png", dpi=150)
print("The fit is drawn in fit.png.")
