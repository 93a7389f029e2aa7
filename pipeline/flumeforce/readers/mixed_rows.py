"""The rows of a text file that hold more than numbers: stamps, marks, holes or remarks."""

import re
import warnings
from typing import BinaryIO

import pandas as pd

from flumeforce.errors import RecordError
from flumeforce.readers.cells import TEXT
from flumeforce.readers.frames import sheet_of
from flumeforce.readers.layout import SPACES, Block, kinds_of
from flumeforce.readers.sheet import Sheet
from flumeforce.readers.vendors import TEKTRONIX_GROUP


def read_mixed_rows(
    body: BinaryIO,
    header: list[list[str]],
    block: Block,
    *,
    delimiter: str,
    decimal: str,
    width: int,
) -> Sheet:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)
            frame = pd.read_csv(
                body,
                sep=r"\s+" if delimiter == SPACES else delimiter,
                decimal=decimal if decimal != delimiter else ".",
                header=None,
                names=range(width + 1),
                skip_blank_lines=False,
                skipinitialspace=True,
                keep_default_na=False,
                na_values=[""],
                encoding="utf-8",
                encoding_errors="replace",
            )
    except pd.errors.ParserError as problem:
        at = re.search(r"(line|row) (\d+)", str(problem))
        place = f"line {block.first + int(at[2]) + (at[1] == 'row')}" if at else "a line"
        raise RecordError(f"has too many cells, or an open quote, on {place}.") from None
    extra = frame.pop(width)
    if extra.dtype.kind == "f" and extra.notna().any():
        line = block.first + 1 + extra.first_valid_index()
        raise RecordError(f"has more cells on line {line} than the {width} of the rows before.")
    if header and not block.first:  # only Tektronix writes its header beside the samples
        frame[[i for i in frame if i % TEKTRONIX_GROUP < 3]] = float("nan")
    frame = _without_remarks(frame, block, header)
    for column, cells in frame.items():
        if decimal == "," and cells.dtype == object:  # pandas parsed some stretches and not others
            frame[column] = cells.map(
                lambda c: str(c).replace(".", ",") if isinstance(c, float) else c
            )
    return sheet_of(frame, header, block.first + 1, decimal)


def _without_remarks(frame: pd.DataFrame, block: Block, header: list[list[str]]) -> pd.DataFrame:
    """Drop comment lines, and the header where a logger repeats it for each segment."""
    if frame[0].dtype.kind in "fiu" or block.pattern[0] == TEXT:
        return frame
    keys = {row[0] for row in header if row and kinds_of(row[:1]) == TEXT}
    first = frame[0].astype(str).str.strip()
    return frame[~(first.isin(keys) | first.str.match(r"#(?![A-Z/0]+[!?]?$|#+$)", na=False))]
