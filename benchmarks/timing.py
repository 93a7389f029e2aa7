"""Timing on a machine whose speed wanders: medians, with rivals taking turns."""

import subprocess
import sys
import time
from statistics import median


def seconds(*works, repeats=5, before=lambda: None):
    """The median time of each of `works`. `before` runs, untimed, ahead of each round."""
    times = [[] for _ in works]
    for _ in range(repeats):
        before()
        for work, own in zip(works, times, strict=True):
            start = time.perf_counter()
            work()
            own.append(time.perf_counter() - start)
    return [median(own) for own in times]


def python(*arguments, interpreter=sys.executable):
    command = [interpreter, *map(str, arguments)]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def show(work, figure, goal, met):
    print(f"{work:<42}{figure:<50}{'met' if met else 'NOT MET'}: {goal}", flush=True)
