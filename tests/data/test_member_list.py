"""Today's members come from the public list, and no label claims more than is known."""

import json
from datetime import date, timedelta

import pandas as pd
import pytest

import slcore
from slcore.cli import main
from slcore.data import cache, companies, member_list, members, store, universe
from slcore.errors import SlcoreError, SlcoreWarning
from tests.yahoo_stand_in import MEMBERS, StandIn, known_members

TODAY = date.today()
END = members.history_end()
JOINED = END + timedelta(days=10)
FIRST = date(2020, 1, 2)


@pytest.fixture
def page():
    """Since pitindex's history ended, NEWCO has replaced KO, and AAPL has become PEAR."""
    table = known_members().set_index("Symbol").rename({"AAPL": "PEAR"}).drop("KO")
    table.loc["NEWCO"] = ["New Company", "Energy", "Drilling", JOINED, 99_999_999]
    return table.reset_index()


@pytest.fixture
def yahoo(prices, page):
    with StandIn(prices.set_axis(["PEAR", "KO", "NEWCO", "XOM"], axis=1)) as stand_in:
        stand_in.bodies[MEMBERS] = 200, page.to_csv(index=False)
        yield stand_in


@pytest.fixture
def few(monkeypatch):
    everyone = members.universe
    monkeypatch.setattr(members, "universe", lambda **k: [t for t in everyone(**k) if t in ("KO", "NEWCO", "XOM")])


def test_a_real_reply_gives_its_members_names_and_sectors(yahoo, reference):
    path = reference / "prices/members_2026-08-08.csv"
    yahoo.bodies[MEMBERS] = 200, path.read_text("utf-8")
    real = pd.read_csv(path, keep_default_na=False)
    real = real.set_index(real["Symbol"].str.replace(".", "-")).sort_index()
    assert universe.choose_updated() == (list(real.index), f"S&P 500 members on {TODAY}", None)
    described = companies.describe(pd.DataFrame(columns=real.index), from_yahoo=True)
    assert described.iloc[:, 1:].to_numpy().tolist() == real[["GICS Sector", "GICS Sub-Industry"]].to_numpy().tolist()
    reworded = described["name"][described["name"] != real["Security"]]
    assert real["Security"][reworded.index].str.endswith(")").all()
    assert reworded[["KO", "LLY", "HD"]].tolist() == ["Coca-Cola", "Eli Lilly", "Home Depot"]
    assert set(members.universe(throughout=(END, TODAY))) == set(real.index[real["Date added"] <= str(END)])


def test_a_download_takes_and_keeps_todays_members(yahoo, few):
    assert list(slcore.download()) == ["NEWCO", "XOM"]
    assert cache.load().label == f"S&P 500 members on {TODAY}"
    record = json.loads((cache.cache_dir() / "members.json").read_text())
    assert (record["version"], record["date"]) == (1, str(TODAY))
    described = companies.describe(yahoo.prices, from_yahoo=True)
    assert described.loc["NEWCO"].tolist() == ["New Company", "Energy", "Drilling"]
    assert described.loc["KO", "sector"] == "Consumer Staples"
    assert list(slcore.download(sector="energy")) == ["NEWCO", "XOM"]
    assert yahoo.requests.count(member_list.URL) == 1


@pytest.mark.parametrize(
    ("choice", "tickers", "label", "warns"),
    [
        ({"on": FIRST}, "KO PEAR", f"on {FIRST}", False),
        ({"on": JOINED}, "KO PEAR", f"on {END}", True),
        ({"on": date.max}, "NEWCO PEAR", f"on {TODAY}", False),
        ({"throughout": (FIRST, JOINED)}, "KO PEAR", f"from {FIRST} to {END}", True),
        ({"throughout": (FIRST, date.max)}, "PEAR", f"from {FIRST} to {TODAY}", False),
        ({"ever": (FIRST, JOINED)}, "KO PEAR", f"at any time from {FIRST} to {END}", True),
        ({"ever": (FIRST, date.max)}, "KO NEWCO PEAR", f"at any time from {FIRST} to {END}, and on {TODAY}", False),
    ],
)
def test_a_label_claims_only_what_is_known(yahoo, choice, tickers, label, warns):
    found = universe.choose_updated(**choice)
    assert [ticker for ticker in found.tickers if ticker in ("AAPL", "KO", "NEWCO", "PEAR")] == tickers.split()
    assert (found.label, bool(found.warning)) == (f"S&P 500 members {label}", warns)
    assert warns or universe.choose(**universe.recall(found.label, found.tickers)) == found[:2]


def test_without_a_list_every_label_ends_with_the_history():
    for choice in ({}, {"on": TODAY}, {"throughout": (FIRST, TODAY)}, {"ever": (FIRST, TODAY)}):
        assert universe.choose(**choice)[1].endswith(str(END))


def test_only_dated_changes_are_events_and_a_new_member_counts_from_its_day(yahoo):
    before = members.changes()
    members.update()
    assert members.changes().equals(before)
    inside = members.while_members(pd.DataFrame(1.0, pd.date_range(END, TODAY), ["AAPL", "KO", "NEWCO"]))
    assert inside["NEWCO"].first_valid_index().date() == JOINED
    assert inside.iloc[-1].notna().tolist() == [True, False, True]


BAD_PAGES = {
    "html": lambda page: "<html>Sign in</html>",
    "empty": lambda page: "",
    "cut short": lambda page: page[:400].to_csv(index=False),
    "cut in a row": lambda page: page.to_csv(index=False)[:-30],
    "no sectors": lambda page: page.drop(columns="GICS Sector").to_csv(index=False),
    "repeated": lambda page: page.replace("XOM", "PEP").to_csv(index=False),
    "no ticker": lambda page: page.replace("XOM", "a b").to_csv(index=False),
    "abandoned": lambda page: page.assign(**{"Date added": "2015-01-02"}).to_csv(index=False),
}


@pytest.mark.parametrize("fault", ["offline", "time-out", "rate limit", "no such ticker", *BAD_PAGES])
def test_an_old_list_is_said_to_be_old(yahoo, page, fault):
    if fault in BAD_PAGES:
        yahoo.bodies[MEMBERS] = 200, BAD_PAGES[fault](page)
    else:
        yahoo.fail(fault, ticker=MEMBERS)
    tickers, label, warning = universe.choose_updated()
    assert "KO" in tickers and label == f"S&P 500 members on {END}"
    assert "could not be had" in warning and str(END) in warning
    assert member_list.stored() is None


def test_the_library_and_the_command_fall_back_on_the_last_list(yahoo, few, capsys):
    member_list.save(member_list.MemberList(JOINED, member_list.fetch().members))
    yahoo.fail("offline", ticker=MEMBERS)
    with pytest.warns(SlcoreWarning, match=f"cannot be reached. The list of {JOINED}"):
        assert list(slcore.download()) == ["NEWCO", "XOM"]
    assert main(["download"]) == 0
    assert f"The list of {JOINED}" in capsys.readouterr().err


def test_the_list_is_not_fetched_for_typed_tickers_or_under_the_ban(yahoo, monkeypatch):
    slcore.download("KO")
    monkeypatch.setenv("SLCORE_OFFLINE", "1")
    with pytest.raises(SlcoreError, match="SLCORE_OFFLINE"):
        slcore.download()
    assert member_list.URL not in yahoo.requests


@pytest.mark.parametrize("text", ["{", "[]", '{"version": 1, "date": "2026-08-08", "members": [[1]]}'])
def test_a_damaged_list_is_passed_over_and_replaced(yahoo, text):
    with store.locked():
        (cache.cache_dir() / "members.json").write_text(text)
    assert members.as_of() == END
    members.update()
    assert members.as_of() == TODAY
