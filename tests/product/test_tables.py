"""The tables of columns and checks refer only to what exists."""

from flumeforce.analysis.chain import STAGES
from flumeforce.analysis.checks.table import CHECKS
from flumeforce.analysis.flags import REMEDIES
from flumeforce.campaign.columns.table import COLUMNS


def test_every_column_with_a_field_is_stored_by_a_stage():
    assert {column.stage for column in COLUMNS.values() if column.field} <= set(STAGES)


def test_every_check_runs_after_a_stage_and_has_a_remedy():
    assert set(CHECKS) <= set(STAGES)
    assert {check.flag for checks in CHECKS.values() for check in checks} == set(REMEDIES)
