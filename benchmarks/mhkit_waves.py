"""Prints the seconds that MHKiT takes for the heights and periods of 1e7 samples."""

import time

import numpy as np
from mhkit import utils

t = np.arange(10**7) / 100
record = np.sin(5 * t) + 0.5 * np.sin(6.1 * t)
start = time.perf_counter()
crossings = utils.upcrossing(t, record)
utils.heights(t, record, crossings)
utils.periods(t, record, crossings)
print(time.perf_counter() - start)
