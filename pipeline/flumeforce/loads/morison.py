"""Morison's equation, once: every body and every design load is built on these two terms."""

from collections.abc import Mapping
from functools import reduce

import numpy as np
from numpy.typing import ArrayLike

from flumeforce.arrays import Array

Terms = dict[str, Array]
"""A load (N or N·m) per unit coefficient, by the name of the term: "drag", "inertia", ..."""


def morison_terms(
    velocity: np.ndarray,
    speed: Array,
    acceleration: np.ndarray,
    *,
    area: ArrayLike,
    volume: ArrayLike,
    density: float,
) -> Terms:
    """One component of ½ρA v|v| and ρV dv/dt. `speed` is the |v| of the whole normal flow."""
    return {
        "drag": 0.5 * density * np.asarray(area) * velocity * speed,
        "inertia": density * np.asarray(volume) * acceleration,
    }


def total_load(terms: Mapping[str, Array], coefficients: Mapping[str, float]) -> Array:
    """The sum of the terms that `coefficients` names."""
    return reduce(np.add, (value * terms[name] for name, value in coefficients.items()))
