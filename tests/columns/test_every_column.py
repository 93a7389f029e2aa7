"""No result column goes without a test that names it."""

import ast
import re
from pathlib import Path

import numpy as np

import forward as f
from columns.records import PHASE, quiet

TESTS = Path(__file__).parents[1]


def names_in(source):
    """Attributes, keywords and whole strings: a comment or a variable does not name a column."""
    fields = {ast.Attribute: "attr", ast.keyword: "arg", ast.Constant: "value"}
    nodes = ast.walk(ast.parse(source))
    return {getattr(node, fields[type(node)]) for node in nodes if type(node) in fields}


def unnamed(columns, names):
    """The ends of an interval count as named with their coefficient."""
    stems = {column: re.sub("_(low|high)$", "", column) for column in columns}
    return [
        c for c, stem in stems.items() if c not in names and not (stem in stems and stem in names)
    ]


def test_every_result_column_is_named_in_a_test(tmp_path):
    record = quiet({"eta": 0.01 * np.cos(PHASE)}, 1.0)
    columns = f.reduce_one(tmp_path, f.settings_for(0.5, None), record).index
    assert len(columns) > 150  # even those that do not apply are there
    files = [
        path
        for path in TESTS.rglob("test_*.py")
        if path != Path(__file__) and TESTS / "product/format_1" not in path.parents
    ]
    names = set().union(*(names_in(path.read_text(encoding="utf-8")) for path in files))
    assert unnamed(columns, names) == [], "check these against an independent value"


def test_only_a_use_names_a_column():
    names = names_in('d = check(row.a, row["b"], c=band.band)  # e')
    columns = ["a", "a_low", "b", "c", "d", "d_high", "e", "band_low"]
    assert unnamed(columns, names) == ["d", "d_high", "e", "band_low"]
