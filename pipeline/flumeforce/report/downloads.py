"""The results as CSV, xlsx and LaTeX, with users' text kept as text."""

import io
import math
from collections.abc import Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

import xlsxwriter

from flumeforce.campaign.columns.table import COLUMNS
from flumeforce.files import as_number, as_text_cells, write_atomically, write_download
from flumeforce.report.pages import with_interval
from flumeforce.store.results import CampaignResults

_MAIN = (
    "n_waves",
    "wave_height",
    "period",
    "KC",
    "Re",
    "CD",
    "CM",
    "CA",
    "CL",
    "St",
    "reflection",
    "r_squared",
)
_LATEX = str.maketrans(
    {sign: f"\\{sign}" for sign in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "\n": " "}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "±": r"$\pm$", "[": "{[}", "*": "{*}"}
)


def main_columns(rows: Sequence[Mapping[str, Any]]) -> list[str]:
    return [name for name in _MAIN if any(name in row for row in rows)]


def write_downloads(results: CampaignResults, folder: Path) -> list[Path]:
    rows = results.rows
    columns = [
        name
        for name in (*COLUMNS, *results.campaign.runs[0].labels)
        if any(name in row for row in rows)
    ]
    return [
        write_download(
            folder / "results.csv",
            [as_text_cells({c: row.get(c) for c in columns}) for row in rows],
        ),
        write_atomically(folder / "results.xlsx", _workbook(rows, columns)),
        write_atomically(folder / "results.tex", _latex(results)),
    ]


def _workbook(rows: Sequence[Mapping[str, Any]], columns: list[str]) -> bytes:
    content = io.BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(content, options) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # the same results, the same file
        sheet = book.add_worksheet("results")
        sheet.freeze_panes(1, 1)
        table: list[list[Any]] = [columns, *([row.get(c) for c in columns] for row in rows)]
        for r, cells in enumerate(table):
            for c, cell in enumerate(cells):
                if isinstance(cell, str) and r and c and (number := as_number(cell)) is not None:
                    sheet.write(r, c, number)
                elif isinstance(cell, str):
                    sheet.write_string(r, c, cell)  # write() would run "{=...}"
                elif cell is not None and math.isfinite(cell):
                    sheet.write(r, c, cell)
    return content.getvalue()


def _latex(results: CampaignResults) -> str:
    columns = [COLUMNS[name] for name in main_columns(results.rows)]
    head = ["Run", *(f"{c.label} ({c.unit})" if c.unit else c.label for c in columns), "Flags"]
    body = [
        [row["run"], *(with_interval(row, c.name) for c in columns), row["flags"] or row["status"]]
        for row in results.rows
    ]
    lines = [
        rf"\begin{{tabular}}{{l{'r' * len(columns)}l}}",
        r"\hline",
        " & ".join(head) + r" \\ \hline",
    ]
    lines += [" & ".join(cell.translate(_LATEX) for cell in cells) + r" \\" for cells in body]
    if results.simulated:
        lines.append(rf"\multicolumn{{{len(head)}}}{{l}}{{From simulated records.}} \\")
    return "\n".join([*lines, r"\hline", r"\end{tabular}", ""])
