"""Other laboratories' campaigns, with the least settings that are true of them.

Each has an expected.json: values `within` a tolerance, flags that are `due` or `undue`, and flags
that excuse a miss (`or_flag`).
"""

import json

import pytest
from pytest import approx

from flumeforce import run_campaign


def is_right(row, values, rules):
    rules = rules | values.pop("rules", {})
    flags, due = set(filter(None, row["flags"].split(";"))), set(rules.get("due", []))
    undue = flags - due if rules.get("undue") == "any" else flags & set(rules.get("undue", []))
    is_close = all(
        row[key] == approx(true, rel=rules["within"][key]) for key, true in values.items()
    )
    is_excused = bool(flags & set(rules.get("or_flag", [])))
    return row.status == "ok" and (is_close or is_excused) and due <= flags and not undue


@pytest.mark.parametrize("name", ["ntnu-empty", "ntnu-fixed", "ntnu-floating", "short-tank"])
def test_nineteen_runs_in_twenty_are_right(tmp_path, outside_data, name):
    folder = outside_data / "campaigns/measured" / name
    expected = json.loads((folder / "expected.json").read_text())
    table = run_campaign(folder, tmp_path, until="summarize").fillna({"flags": ""})
    rows = {str(row.run): row for _, row in table.iterrows()}
    runs = expected["runs"]
    wrong = [run for run, values in runs.items() if not is_right(rows[run], values, expected)]
    assert len(wrong) <= 0.05 * len(runs), wrong
