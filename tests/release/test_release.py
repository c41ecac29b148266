"""Programs written against the release 173cbdf still get its tables."""

import json
import re

import pytest

from tests.release.calls import CALLS, CORRECTED, PINNED, record, same_figures
from tests.release.changes import CHANGES

RELEASE = json.loads(PINNED.read_text())
CORRECTIONS = json.loads(CORRECTED.read_text())
RELEASED_VALUES = {
    "kind": {"lasting shift", "short shock", "group shock"},
    "breadth": {"sparse", "broad", "market-wide"},
    "direction": {"up", "down"},
    "check": {"skewness", "normality", "correlation", "autocorrelation"},
}
RELEASED_ALERT_KINDS = {"group shock", "company news", "rising risk"}


def released_values(call, column):
    name = column.split(".")[1]
    return RELEASED_ALERT_KINDS if "monitor" in call and name == "kind" else RELEASED_VALUES[name]


@pytest.mark.parametrize("call", CALLS)
def test_a_call_gives_what_the_release_gave(call):
    now, then = record(call), RELEASE[call]
    assert [column for column in now if column in then] == list(then)
    for column, pinned in then.items():
        if now[column]["rows"] and pinned["rows"]:
            assert now[column]["type"] == pinned["type"], column
        if "values" in now[column]:
            assert set(now[column]["values"]) <= released_values(call, column)

    expected = then | CORRECTIONS.get(call, {})
    changed = [column for column, pinned in expected.items() if not same_figures(now[column], pinned)]
    assert {column: now[column] for column in changed} == {column: expected[column] for column in changed}


def explains(change, call, column):
    calls, columns, _ = change
    return re.fullmatch(calls, call) and re.fullmatch(columns, column)


def test_each_correction_has_a_reason_and_each_reason_a_correction():
    corrected = [(call, column) for call, columns in CORRECTIONS.items() for column in columns]
    assert [each for each in corrected if not any(explains(change, *each) for change in CHANGES)] == []
    assert [change for change in CHANGES if not any(explains(change, *each) for each in corrected)] == []
