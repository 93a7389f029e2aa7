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
    """Morison's drag ½ρA v|v| and inertia ρV dv/dt (N) per unit coefficient, as in Goda's (1).

    Parameters
    ----------
    velocity, acceleration : m/s, m/s²
        Along the force. All the arguments broadcast.
    speed : m/s
        The |v| of the whole normal flow.
    area, volume : m², m³
        A width (m) and a section (m²) give the terms per length (N/m).
    density : kg/m³
    """
    return {
        "drag": 0.5 * density * np.asarray(area) * velocity * speed,
        "inertia": density * np.asarray(volume) * acceleration,
    }


def total_load(terms: Mapping[str, Array], coefficients: Mapping[str, float]) -> Array:
    """The load, in the unit of `terms`: the sum of those that `coefficients` names, each scaled."""
    return reduce(np.add, (value * terms[name] for name, value in coefficients.items()))
