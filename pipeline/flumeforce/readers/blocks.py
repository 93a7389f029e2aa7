"""A channel that was written a block at a time, each with its start: LabVIEW's .lvm and TDMS."""

from itertools import compress
from typing import NamedTuple

import numpy as np

from flumeforce.arrays import Array, IndexArray
from flumeforce.errors import RecordError
from flumeforce.readers.clock import Clock
from flumeforce.readers.grid import MOST_MISSING
from flumeforce.readers.timing import AGREED, Standing, Statement

LATEST = 0.25  # s; a computer stamps a block no later than this
_USUALLY_LATE = 0.05  # s; allowed for, where the blocks themselves do not show more
_ENOUGH = 5  # blocks, to know their scatter
_SOURCE = "its blocks' starts"
_OWN_FILE = "Give each recording its own file."


class Block(NamedTuple):
    place: str  # as a message names it
    first: int  # the number of samples before it
    start: float  # s


class Joined(NamedTuple):
    slots: IndexArray | None  # each sample's place, where some are missing
    statements: list[Statement]


def join_blocks(
    blocks: list[Block],
    size: int,
    stated: Statement,
    notes: list[str],
    *,
    is_exact: bool = False,
    longest_pause: float = np.inf,
) -> Joined:
    """`stated` is the format's step. Unless `is_exact`, the starts may be a computer's stamps."""
    starts = np.array([block.start - blocks[0].start for block in blocks])
    # A block that repeats the start of the one before only runs on from it.
    is_new = np.diff(starts, prepend=np.nan) != 0
    if is_new.sum() < 2 or not stated.hertz:
        return Joined(None, [stated])
    firsts = np.array([block.first for block in blocks])[is_new]
    step = _lower_median(np.diff(starts[is_new]) / np.diff(firsts))
    is_borne_out = abs(step * stated.hertz - 1) <= stated.rounding + (1e-9 if is_exact else AGREED)
    is_default = stated.standing == Standing.GUESS
    gives_rate = is_default != is_borne_out  # starts that only count a default step tell nothing
    if is_default and gives_rate and len(blocks) == size > 2:
        return Joined(None, [Statement(_SOURCE, Standing.TIMES, clock=Clock(starts, 1.0)), stated])
    blocks, starts = list(compress(blocks, is_new)), starts[is_new]
    step = step if gives_rate and step > 0 else 1 / stated.hertz
    holes, scatter = _holes(blocks, starts - firsts * step, step, is_exact, notes)
    if holes.max() * step > longest_pause or holes.sum() > MOST_MISSING * size:
        raise RecordError(
            f"has a second recording {blocks[holes.argmax()].place}, where its clock jumps by "
            f"{holes.max() * step:.3g} s. {_OWN_FILE}"
        )
    slots = None
    if holes.any():
        slots = np.arange(size) + np.repeat(np.cumsum(holes), np.diff(firsts, append=size))
    if not gives_rate or starts[-1] <= 0:
        return Joined(slots, [stated])
    hertz = float(f"{(firsts[-1] + holes.sum()) / starts[-1]:.10g}")
    scatter = scatter if is_exact or len(blocks) >= _ENOUGH else max(scatter, _USUALLY_LATE)
    measured = Statement(_SOURCE, Standing.LIKELY, hertz, 2 * scatter / starts[-1])
    caveat = f"gives no step, and is read at the {hertz:g} Hz of {_SOURCE}."
    return Joined(slots, [stated, measured._replace(caveat=caveat * is_default)])


def _holes(
    blocks: list[Block], lateness: Array, step: float, is_exact: bool, notes: list[str]
) -> tuple[IndexArray, float]:
    """The samples that are missing before each block, and the scatter of the starts in seconds.

    A stamp may be late but never early, so only a lateness that no later block makes up is a hole.
    """
    lasting = np.minimum.accumulate(lateness[::-1])[::-1]
    made_up, jumps = lateness - lasting, np.diff(lateness)
    if made_up.max() > (step / 2 if is_exact else LATEST + AGREED * blocks[-1].first * step):
        raise RecordError(
            f"has a second recording {blocks[jumps.argmin() + 1].place}, which does not continue "
            f"the one before: its clock jumps by {jumps.min():.3g} s. {_OWN_FILE}"
        )
    usual = _lower_median(np.abs(jumps))
    scatter = 0.0 if is_exact else max(5 * usual, float(made_up.max()))
    rises = np.diff(lasting, prepend=lasting[0])
    slack = step / 2 + min(scatter, max(_USUALLY_LATE, made_up.max()), LATEST)
    holes = np.round(rises / step)
    is_whole = np.abs(rises - holes * step) <= 0.1 * step + scatter  # as lost samples would make it
    holes *= (rises > slack) & (is_exact | is_whole | (rises > _USUALLY_LATE))
    unexplained = lateness[-1] - holes.sum() * step
    by_chance = 3 * usual * np.sqrt(len(blocks)) if len(blocks) >= _ENOUGH else 0.0
    if abs(unexplained) > step + by_chance:
        notes.append(
            f"has blocks whose starts stray by {unexplained:.2g} s from the count of their samples. "
            "That is taken for the computer's clock; if samples are missing or repeated, it is not."
        )
    return holes.astype(np.intp), scatter


def _lower_median(values: Array) -> float:
    """Of two, the one without a hole in it."""
    return float(np.quantile(values, 0.5, method="lower"))
