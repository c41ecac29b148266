from datetime import date

import pandas as pd
import pitindex
import pytest

from slcore.data import members
from slcore.errors import SlcoreError


def test_members_agree_with_an_independent_list(reference):
    listed = pd.read_csv(reference / "prices" / "constituents.csv")
    expected = set(listed["ticker"][listed["member_2024_08"]].str.replace(".", "-"))
    found = set(members.universe(on=date(2024, 8, 26)))
    assert len(found & expected) > 0.98 * max(len(found), len(expected))


def test_membership_follows_dates_and_renames():
    assert "TSLA" not in members.universe(on=date(2020, 12, 1))
    assert "TSLA" in members.universe(on=date(2021, 1, 4))
    assert "LEH" in members.universe(on=date(2008, 1, 2))
    stayed = set(members.universe(throughout=(date(2019, 1, 2), date(2023, 1, 3))))
    assert {"AAPL", "BRK-B", "META"} <= stayed
    # PG&E was a member on both dates, but not in between.
    assert not {"TSLA", "FB", "PCG"} & stayed


def test_sectors_partition_the_members():
    sectors = set(members.directory()["sector"])
    assert sorted(t for s in sectors for t in members.universe(sector=s.lower())) == members.universe()
    assert "XOM" in members.universe(sector="Energy")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"on": date(1990, 1, 1)}, "known from"),
        ({"sector": "Magic"}, "Energy"),
        ({"throughout": (date(2020, 1, 1), date(2019, 1, 1))}, "Swap"),
    ],
)
def test_bad_universes(options, message):
    with pytest.raises(SlcoreError, match=message):
        members.universe(**options)


def test_typed_tickers():
    typed = "aapl, BRK.B; gsk.l\n7203.T BT.A.L ^GSPC EURUSD=X M&M.NS AAPL"
    expected = ["AAPL", "BRK-B", "GSK.L", "7203.T", "BT-A.L", "^GSPC", "EURUSD=X", "M&M.NS"]
    assert members.parse_tickers(typed) == expected
    for text in ("", "../x", "US0378331005"):
        with pytest.raises(SlcoreError, match="ticker"):
            members.parse_tickers(text)


@pytest.mark.parametrize("day", [date(2008, 7, 1), date(2015, 3, 23), date(2020, 3, 2), date(2024, 9, 23)])
def test_members_are_those_of_pitindex(day):
    known = members.membership()
    theirs = pitindex.get_constituents(day)["ticker"]
    # IR is another company today, and PX and BMS went on under new tickers after mergers.
    assert {known.latest_ticker(t) for t in theirs} ^ set(members.universe(on=day)) <= {
        "IR",
        "TT",
        "PX",
        "LIN",
        "BMS",
        "AMCR",
    }


def test_everyone_who_was_ever_a_member():
    ever = set(members.universe(ever=(date(2008, 1, 2), date(2020, 12, 31))))
    assert {"LEH", "TSLA", "META", "AAPL", "TWTR"} <= ever
    assert not {"FB", "ABNB", "PWER"} & ever


def test_changes_leave_out_renames():
    changes = members.changes()
    assert changes["date"].is_monotonic_increasing
    listed = {(f"{day:%Y-%m-%d}", *rest) for day, *rest in changes.itertuples(index=False)}
    assert {("2020-12-21", "TSLA", "addition"), ("2019-01-18", "PCG", "removal")} <= listed
    assert [row for row in listed if row[1] in ("FB", "META", "FOXA", "PX", "LIN")] == [
        ("2013-12-23", "META", "addition")
    ]
