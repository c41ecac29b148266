"""A program that follows the latest release's manual still runs, and finds the columns and values that it knows."""

import json

import pytest

from tests.release.calls import CALLS, COLUMNS, column_types, tables_of

RELEASED_COLUMNS = json.loads(COLUMNS.read_text())
RELEASED_VALUES = {
    "kind": {"lasting shift", "short shock", "group shock", "company news", "rising risk", "stock"},
    "breadth": {"sparse", "broad", "market-wide"},
    "direction": {"up", "down"},
    "check": {"skewness", "normality", "correlation", "autocorrelation"},
}


@pytest.mark.parametrize("call", CALLS)
def test_a_call_has_the_columns_that_it_had(call):
    tables = tables_of(call)
    now = column_types(tables)
    then = RELEASED_COLUMNS[call]
    assert [column for column in now if column in then] == list(then)
    assert [column for column, kind in then.items() if kind and now[column] not in (kind, None)] == []
    for table in tables.values():
        for name in table.columns.intersection(RELEASED_VALUES):
            assert set(table[name]) <= RELEASED_VALUES[name]
