"""The tables of columns and checks refer only to what exists."""

from flumeforce.analysis.chain import STAGES
from flumeforce.analysis.checks.table import CHECKS
from flumeforce.analysis.flags import REMEDIES, Flag, flag_names
from flumeforce.campaign.columns.table import COLUMNS


def test_every_column_with_a_field_is_stored_by_a_stage():
    assert {column.stage for column in COLUMNS.values() if column.field} <= set(STAGES)


def test_every_check_runs_after_a_stage_and_has_a_remedy():
    assert set(CHECKS) <= set(STAGES)
    checks = [check for of_stage in CHECKS.values() for check in of_stage]
    assert set(REMEDIES) <= {check.flag for check in checks}
    assert all(check.hint or REMEDIES.get(check.flag) for check in checks)


def test_every_check_says_what_it_found_in_a_whole_sentence():
    checks = [check for of_stage in CHECKS.values() for check in of_stage]
    assert [check.sentence for check in checks if not check.sentence.endswith(".")] == []


def test_a_flag_with_only_its_own_hint_is_listed_and_explained():
    flag = Flag("cavitation", "The body cavitates.", 0.4, 1, "Tow more slowly.")
    assert flag_names([flag, flag._replace(name="gaps"), flag]) == ("gaps", "cavitation")
    assert flag.explanation == "The body cavitates. Tow more slowly."


def test_a_flag_of_an_earlier_release_is_explained_with_its_numbers():
    assert Flag("old", "D/L", 0.31, 0.2).explanation == "D/L is 0.31, and its limit 0.2."
