"""Their Tables 1 and 2, afresh from the conditions of the runs."""

from math import sqrt

from flumeforce.papers.runs import Runs, having, rows_of, values

TABLE_2 = {"h_gT2": (0.005, 0.057), "KC": (0.19, 7.35), "Re": (3.34e3, 6.31e3)}


def table_1(runs: Runs) -> list[dict]:
    """For the runs in a current that have printed values. Their Re is on the radius."""
    table = []
    for run in (result.run for result in runs):
        water, body = run.settings.water, run.settings.body
        try:
            froude, reynolds = (float(run.labels[f"printed {key}"]) for key in ("Fr", "Re"))
        except (KeyError, ValueError):
            continue
        if body and water.width:
            speed, radius = water.mean_current, water.width / (water.width / water.depth + 2)
            table.append(
                {"run": run.name, "h": water.depth, "U": speed}
                | {"Fr": speed / sqrt(water.gravity * radius), "Fr_printed": froude}
                | {"Re_1e4": speed * body.diameter / 2 / water.nu / 1e4, "Re_printed": reynolds}
            )
    return table


def table_2(runs: Runs) -> list[dict]:
    rows = rows_of(having(runs, *TABLE_2))
    return [
        {"quantity": name, "low": values(rows, name).min(), "high": values(rows, name).max()}
        | {"low_printed": low, "high_printed": high}
        for name, (low, high) in TABLE_2.items()
        if rows
    ]
