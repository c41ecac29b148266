"""Programs written against the release cd836da still get its tables."""

import json
import re

import pytest

from tests.release.calls import CALLS, PINNED, record
from tests.release.changes import CHANGES

RELEASE = json.loads(PINNED.read_text())
RELEASED_VALUES = {
    "kind": {"lasting shift", "short shock", "group shock"},
    "breadth": {"sparse", "broad", "market-wide"},
    "direction": {"up", "down"},
    "check": {"skewness", "normality", "correlation", "autocorrelation"},
}


def same_figures(now, then):
    expected = [
        pytest.approx(each, rel=1e-5, abs=1e-9) if isinstance(each, float) else each for each in then["figures"]
    ]
    return now["rows"] == then["rows"] and now["figures"] == expected


@pytest.mark.parametrize("call", CALLS)
def test_a_call_gives_what_the_release_gave(call):
    now, then = record(call), RELEASE[call]
    assert [column for column in now if column in then] == list(then)
    for column, pinned in then.items():
        if now[column]["rows"] and pinned["rows"]:
            assert now[column]["type"] == pinned["type"], column
        if "values" in now[column]:
            assert set(now[column]["values"]) <= RELEASED_VALUES[column.split(".")[1]]

    changed = [column for column, pinned in then.items() if not same_figures(now[column], pinned)]
    explained = [columns for calls, columns, _ in CHANGES if re.fullmatch(calls, call)]
    unexplained = [column for column in changed if not any(re.fullmatch(each, column) for each in explained)]
    assert {column: now[column] for column in unexplained} == {column: then[column] for column in unexplained}


def test_each_stated_change_names_a_pinned_column():
    for calls, columns, reason in CHANGES:
        named = [column for call in RELEASE if re.fullmatch(calls, call) for column in RELEASE[call]]
        assert any(re.fullmatch(columns, column) for column in named), reason
