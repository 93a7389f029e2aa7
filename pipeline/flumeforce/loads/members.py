"""Straight members at any angle, loaded by the flow normal to them (Goda's section 4)."""

from dataclasses import dataclass

import numpy as np

from flumeforce.arrays import Array, ComplexArray
from flumeforce.kinematics.dispersion import depth_profiles, wave_number
from flumeforce.kinematics.wave import Motion, RegularWave
from flumeforce.loads.morison import Terms, morison_terms

_UP = np.array([0.0, 0.0, 1.0])
_SIDE_BY_SIDE, _IN_LINE = 2.5, 8.0  # diameters within which a neighbour is felt


@dataclass(frozen=True)
class Member:
    """From `start` to `end`, each (x, y, z) in m. `width` faces the flow; `section` is in m²."""

    start: tuple[float, float, float]
    end: tuple[float, float, float]
    width: float
    section: float

    @property
    def axis(self) -> Array:
        span = np.subtract(self.end, self.start)
        return span / np.linalg.norm(span)

    def edges(self, ceiling: float, wave_number: float) -> Array:
        """The ends of short pieces, shape (n + 1, 3), of the part below z = `ceiling`."""
        low, high = np.array(
            sorted((self.start, self.end), key=lambda point: point[2]), dtype=float
        )
        if high[2] > ceiling:
            high = low + (high - low) * (max(ceiling - low[2], 0) / max(high[2] - low[2], 1e-12))
        return np.linspace(
            low, high, int(np.clip(40 * wave_number * np.linalg.norm(high - low), 40, 1500))
        )

    def normal_part(self, along: np.ndarray, vertical: np.ndarray, direction: Array) -> np.ndarray:
        """The part of along × `direction` + vertical × z that is normal to the axis, in their unit.

        `direction` is a horizontal unit vector, and the result gains a last axis of (x, y, z). This
        is the normal flow of Goda's section 4.
        """
        onward, up = (unit - self.axis * (unit @ self.axis) for unit in (direction, _UP))
        return along[..., None] * onward + vertical[..., None] * up

    def terms_per_length(self, motion: Motion, direction: Array, *, density: float) -> Terms:
        """Morison's terms (N/m) per unit coefficient, in the normal flow: Goda's section 4.

        `motion` (m/s, m/s²) runs along the unit vector `direction`, and `density` is in kg/m³. Each
        term gains a last axis of (x, y, z).
        """
        velocity = self.normal_part(motion.u, motion.w, direction)
        return morison_terms(
            velocity,
            np.linalg.norm(velocity, axis=-1, keepdims=True),
            self.normal_part(motion.du_dt, motion.dw_dt, direction),
            area=self.width,
            volume=self.section,
            density=density,
        )


def direction_of(heading: float) -> Array:
    return np.array([np.cos(heading), np.sin(heading), 0.0])


def member_terms(
    member: Member, wave: RegularWave, phase: Array, *, heading: float, density: float
) -> Terms:
    """Morison's terms on the wet part of `member` in `wave`, as in Goda's section 4.

    Parameters
    ----------
    phase : rad, shape (n,)
        0 has the crest at the origin.
    heading : rad
        The waves' direction, from the x axis.
    density : kg/m³

    Returns
    -------
    Per unit coefficient, shape (3, n): the force along the waves (N), the overturning moment
    about the bed below the origin (N·m), and the upward force (N).
    """
    direction = direction_of(heading)
    edges = member.edges(float(wave.elevation_at_phase(0.0)), wave.wave_number)
    middles, piece = (edges[1:] + edges[:-1]) / 2, np.linalg.norm(edges[1] - edges[0])
    cover = (
        wave.elevation_at_phase(phase[:, None] - wave.wave_number * (edges @ direction))
        - edges[:, 2]
    )
    wet = np.clip(np.maximum(cover[:, 1:], cover[:, :-1]) / (np.abs(np.diff(cover)) + 1e-300), 0, 1)
    x, z = middles @ direction, middles[:, 2]
    motion = wave.motion_at_phase(phase[:, None] - wave.wave_number * x, z)
    per_length = member.terms_per_length(motion, direction, density=density)
    terms = {}
    for name, load in per_length.items():
        onward, up = (load @ direction) * wet * piece, load[..., 2] * wet * piece
        terms[name] = np.array([onward, onward * (z + wave.depth) - up * x, up]).sum(axis=-1)
    return terms


def member_transfer(
    member: Member,
    frequency: Array,
    spectrum: Array,
    *,
    depth: float,
    heading: float,
    density: float,
    gravity: float,
) -> dict[str, ComplexArray]:
    """The transfer function from irregular waves to the force along them, up to still water.

    It is Morison's equation in linear wave theory, with the drag linearised as for a Gaussian
    velocity: v|v| becomes v √(8/π) σ_v, where σ_v is the r.m.s. normal speed.

    Parameters
    ----------
    frequency, spectrum : Hz, m²/Hz, shape (n,)
    depth, heading : m, rad
    density, gravity : kg/m³, m/s²

    Returns
    -------
    Complex "drag" and "inertia" per unit coefficient, in N per metre of amplitude, shape (n,).
    """
    k, direction = (
        wave_number(1 / frequency, depth, gravity=gravity)[:, None],
        direction_of(heading),
    )
    edges = member.edges(0.0, float(k[np.argmax(spectrum), 0]))
    middles, piece = (edges[1:] + edges[:-1]) / 2, np.linalg.norm(edges[1] - edges[0])
    omega = 2 * np.pi * frequency[:, None]
    horizontal, vertical = depth_profiles(k, np.minimum(middles[:, 2], 0), depth)
    scale = omega / np.tanh(k * depth) * np.exp(-1j * k * (middles @ direction))
    velocity = member.normal_part(scale * horizontal, 1j * scale * vertical, direction)
    variance = np.trapezoid(
        (np.abs(velocity) ** 2).sum(axis=-1) * spectrum[:, None], frequency, axis=0
    )
    onward = velocity @ direction
    terms = morison_terms(
        onward,
        np.sqrt(8 / np.pi * variance),
        1j * omega * onward,
        area=member.width,
        volume=member.section,
        density=density,
    )
    return {name: term.sum(axis=1) * piece + 0j for name, term in terms.items()}


def interference(first: Member, second: Member, heading: float) -> tuple[float, float] | None:
    """The spacing of two parallel members and its limit, in diameters, if they stand within it.

    The limits are from Goda's section 4: 2.5 abreast, and 8 in line with the `heading` (rad).
    """
    offset, axis = np.subtract(second.start, first.start), first.axis
    first_span, second_span = (sorted(np.array([m.start, m.end]) @ axis) for m in (first, second))
    if (
        abs(axis @ second.axis) < 0.99
        or min(first_span[1], second_span[1]) <= max(first_span[0], second_span[0]) + 1e-9
    ):
        return None
    apart = offset - axis * (offset @ axis)
    width, along = max(first.width, second.width), apart @ direction_of(heading)
    distance = float(np.linalg.norm(apart))
    limit = _IN_LINE if distance**2 - along**2 < width**2 else _SIDE_BY_SIDE
    return (distance / width, limit) if distance < limit * width else None
