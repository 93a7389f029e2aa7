"""Setting one cell in the text of runs.csv."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from flumeforce.campaign.columns.table import label_column
from flumeforce.campaign.editing.text_file import lines_of
from flumeforce.campaign.run_table import setting_key
from flumeforce.campaign.table_file import RunTable, is_units_row, read_run_table
from flumeforce.errors import CampaignError
from flumeforce.readers.text import folded


def table_text(rows: Iterable[Sequence[str]], delimiter: str = ",") -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(rows)
    return text.getvalue()


def heading_of(table: RunTable, key: str) -> str | None:
    """How the table spells the column of a dotted setting or a label, if it has one."""
    return next((h for h in table.header if (setting_key(h) or label_column(h)) == key), None)


def with_cell(path: Path, text: str, run: int, key: str, cell: str) -> str:
    """`run` counts from 0. A column that is missing is added; every other cell stays as written."""
    table = read_run_table(path, text)
    assert table.delimiter
    heading = heading_of(table, key)
    if heading is None and not cell:
        return text
    sign, column = table.delimiter, table.header.index(heading) if heading else len(table.header)
    records = _records(text, sign)
    header, *runs = _header_and_runs(records, sign)
    cells = {} if heading else {header: key} | dict.fromkeys(runs, "")
    for number, content in (cells | {runs[run]: cell}).items():
        records[number] = _with_cell_at(records[number], sign, column, content)
    edited = "".join(records)
    _check_only_that_changed(table, read_run_table(path, edited), run, column, cell)
    return edited


def _records(text: str, sign: str) -> list[str]:
    """The text of each row, which a quoted cell may carry over several lines."""
    lines = lines_of(text)
    reader = csv.reader(lines, delimiter=sign, skipinitialspace=True)
    ends = [reader.line_num for _ in reader]
    return ["".join(lines[start:end]) for start, end in zip([0, *ends], ends, strict=False)]


def _header_and_runs(records: list[str], sign: str) -> list[int]:
    found: dict[int, list[str]] = {}
    for number, row in enumerate(csv.reader(records, delimiter=sign, skipinitialspace=True)):
        row = [cell.strip() for cell in row]
        is_run = any(row) and (any(row[1:]) or not row[0].startswith("#"))
        if is_run if found else "file" in map(folded, row):
            found[number] = row
    header, *runs = found
    has_units = runs and is_units_row(found[header], found[runs[0]])
    return [header, *(runs[1:] if has_units else runs)]


def _with_cell_at(record: str, sign: str, column: int, cell: str) -> str:
    row, between = record.removesuffix("\n"), re.escape(sign)
    cells = re.findall(rf'((?: *"(?:[^"]|"")*")?[^{between}]*){between}', row + sign)
    cells += [""] * (column + 1 - len(cells))
    cells[column] = table_text([[cell]], sign).removesuffix("\n") if cell else ""
    return sign.join(cells) + record[len(row) :]


def _check_only_that_changed(
    before: RunTable, after: RunTable, run: int, column: int, cell: str
) -> None:
    wanted = [(row + [""])[: len(after.header)] for row in before.rows]
    wanted[run][column : column + 1] = [cell]
    if wanted != [row[: len(after.header)] for row in after.rows]:
        raise CampaignError(
            f"{before.path.name} cannot take that without a change to other cells. "
            "Check its quotes, and reload."
        )
