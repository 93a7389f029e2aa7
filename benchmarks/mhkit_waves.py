"""Prints the seconds that MHKiT takes for the heights and periods of a saved record at 100 Hz."""

import sys
import time

import numpy as np
from mhkit import utils

record = np.load(sys.argv[1])
t = np.arange(record.size) / 100
start = time.perf_counter()
crossings = utils.upcrossing(t, record)
utils.heights(t, record, crossings)
utils.periods(t, record, crossings)
print(time.perf_counter() - start)
