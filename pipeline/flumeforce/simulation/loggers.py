"""Simulated columns as a logger would write them."""

import io

import numpy as np

from flumeforce.arrays import Array
from flumeforce.simulation.mark import MARK_PLACEHOLDER, sealed


def logger_file(style: str, times: Array, columns: dict[str, Array]) -> bytes:
    names, rate = list(columns), 1 / (times[1] - times[0])
    if style == "kyowa":
        head = [
            f'"タイトル","{MARK_PLACEHOLDER}"',
            f'"測定CH数",{len(names)}',
            f'"サンプリング周波数(Hz)",{rate:g}',
            f'"集録データ数/CH",{times.size}',
            f'"CH名称",{",".join(names)}',
            f'"単位",{",".join("V" for _ in names)}',
        ]
        delimiter, encoding = ",", "cp932"
    else:
        delimiter, encoding = "\t" if style == "tab" else ",", "utf-8"
        head = [f"# {MARK_PLACEHOLDER}", delimiter.join(["time [s]", *names])]
    text = io.StringIO()
    text.write("\n".join(head) + "\n")
    np.savetxt(
        text,
        np.column_stack([times, *columns.values()]),
        ["%.8g"] + ["%.5g"] * len(names),
        delimiter,
    )
    return sealed(text.getvalue().encode(encoding))
