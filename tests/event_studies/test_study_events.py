"""Which events are used, and what is said of the rest."""

import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import slcore
from slcore import SlcoreError, SlcoreWarning
from slcore.api.studies import EventStudy
from slcore.errors import AmbiguousFileError
from slcore.event_studies.design import Design
from slcore.event_studies.event_list import EventList, listed
from slcore.event_studies.panel import return_panel
from slcore.event_studies.run import run_study
from slcore.panel.sources import from_frame
from tests.event_studies.made_up import DAYS, levels, returns, study

PRICES = levels(returns(["A", "BRK-B", "NA", "007", "E"]))
TWO = pd.DataFrame({"ticker": ["A", "NA"], "date": pd.to_datetime(["2021-02-08", "2021-03-15"])})


def saved(write):
    stream = io.BytesIO()
    write(stream)
    return stream


@pytest.mark.parametrize(
    "events",
    [
        "ticker,date\nA,2021-02-08\nNA,2021-03-15\n",
        "A 2021-02-08\nNA 2021-03-15",
        "a, 8 Feb 2021\n\n na , March 15 2021\n",
        "2021-02-08\tA\n2021-03-15\tNA",
        "A 8 Feb 2021\nNA 15 March 2021",
        "ticker date\nA 2021-02-08 09:30\nNA 2021-03-15",
        "A,2021-02-08\nNA 2021-03-15",
        "A,20210208\nNA,20210315",
        "\ufeffMy events\n\nDatum;Name;Symbol\n08.02.2021;Acme;A\n15.03.2021;Nadir;NA\n",
        "id,market_ticker,security_ticker,filed,event_date\n1,M,A,2020-01-01,2/8/2021\n2,M,NA,2020-01-01,3/15/2021",
        "firm,when\nA,2021-02-08T09:30:00-05:00\nNA,2021-03-15 08:00\n",
        TWO.set_index("ticker"),
        TWO.set_index("date"),
        TWO.set_index("ticker")["date"],
        TWO.assign(date=TWO["date"].dt.tz_localize("Asia/Tokyo")),
        TWO.assign(date=TWO["date"].dt.date).set_axis([7, 7]),
        TWO.assign(date=[20210208.0, 20210315.0]),
        TWO.to_dict("records"),
        saved(lambda stream: TWO.to_excel(stream, index=False)),
        saved(TWO.to_parquet),
        saved(lambda stream: TWO.to_csv(stream, compression="gzip")),
    ],
    ids=lambda events: type(events).__name__,
)
def test_a_list_is_read_however_it_is_written(events):
    found = study(PRICES, io.StringIO(events) if isinstance(events, str) else events)
    assert found.by_event[["ticker", "day_0"]].to_numpy().tolist() == TWO.to_numpy().tolist()
    assert found.left_out.empty
    assert set(found.by_event["group"]) == {"All events"}


@pytest.mark.parametrize(
    ("text", "group"),
    [
        ("A 2021-02-08 big beat\nE 2021-03-15 miss\nNA 2021-03-15", None),
        ("ticker date group\nA 2021-02-08 big beat\nE 2021-03-15 miss\nNA 2021-03-15", None),
        ("Type,Ticker,Date\nbig beat,A,2021-02-08\nmiss,E,2021-03-15\n,NA,2021-03-15", None),
        ("ticker,date,news\nA,2021-02-08,big beat\nE,2021-03-15,miss\nNA,2021-03-15,", "news"),
    ],
)
def test_groups_are_read(text, group):
    assert study(PRICES, io.StringIO(text), group=group).by_event["group"].tolist() == ["big beat", "miss", "No group"]


def test_an_open_order_of_day_and_month_is_asked():
    with pytest.raises(AmbiguousFileError, match="dayfirst"):
        study(PRICES, [("A", "01/02/2021")])
    assert study(PRICES, [("A", "01/02/2021")], dayfirst=True).by_event["day_0"][0] == pd.Timestamp("2021-02-01")


def test_every_row_is_used_or_listed_with_its_reason():
    prices = levels(returns(["A", "BRK-B", "007", "LATE", "GONE", "ZERO", "YOUNG", "TWIN"]))
    prices.loc[: DAYS[299], "LATE"] = prices.loc[DAYS[303] :, "GONE"] = prices.loc[: DAYS[270], "YOUNG"] = np.nan
    prices.loc[DAYS[301], "ZERO"], prices.loc[DAYS[350], "M"], prices["TWIN"] = 0, np.nan, 2 * prices["M"]
    day = f"{DAYS[300]:%Y-%m-%d}"
    rows = [
        ("A", "soon", "not a date: soon"),
        ("A", "2021-02-06", ""),
        ("A", "2021-02-08", "repeated: row 3 has"),
        ("A", "2021-02-10", ""),
        ("brk.b", day, ""),
        ("7", day, ""),
        ("", day, "no ticker"),
        ("A", "", "no date"),
        ("A", "44000", "not a date"),
        ("Q", day, "no such ticker"),
        ("M", day, "it is the market"),
        ("A", "2030-01-01", "after the end"),
        ("A", "1999-01-01", "before the start"),
        ("A", "2020-01-20", "too near the start"),
        ("A", f"{DAYS[-3]:%Y-%m-%d}", "too near the end"),
        ("A", f"{DAYS[349]:%Y-%m-%d}", f"no market return in the event window: first on {DAYS[350]:%Y-%m-%d}"),
        ("LATE", day, f"its prices start on {day}"),
        ("GONE", day, f"its prices end on {DAYS[302]:%Y-%m-%d}"),
        ("ZERO", day, "impossible price"),
        ("YOUNG", day, "too little history for estimation: 13 usable returns"),
        ("TWIN", day, "the model cannot be fitted"),
    ]
    text = "\n".join(["ticker,date", *(f"{ticker},{date}" for ticker, date, _ in rows)])
    with pytest.warns(SlcoreWarning, match="Left out 13 of 21 events|missing for 4 of 8"):
        found = slcore.event_study(prices, io.StringIO(text), market="M")
    reasons = dict(zip(found.left_out["row"], found.left_out["reason"], strict=True))
    partial = found.by_event["incomplete"][found.by_event["incomplete"] != ""]
    reasons |= dict(zip([16, 17, 19, 20], partial, strict=True))
    assert [reasons.get(row, "")[: len(why) or None] for row, (*_, why) in enumerate(rows, 2)] == [r[2] for r in rows]
    assert found.by_event["ticker"].tolist() == ["A", "A", "BRK-B", "007", "A", "A", "GONE", "ZERO"]
    assert "next trading day for 1 event" in " ".join(found.notes)
    assert "2 events overlap" in " ".join(found.notes)


@pytest.mark.parametrize(
    ("date", "note"),
    [
        ("2021-02-06", "next trading day, 2021-02-08"),
        ("2020-04-01", "fewer than 250 returns for 1 event, and 49"),
        (DAYS[-3], "stops at day 2"),
    ],
)
def test_adjustments_are_explained(date, note):
    assert note in " ".join(study(PRICES, [("A", date)]).notes)


@pytest.mark.parametrize(
    ("events", "options", "message"),
    [
        ([("A", "2020-01-20")], {}, "too near the start"),
        ([("A", "2030-01-01")], {}, "it ends on 2021-07-13"),
        ([("Q", "2021-02-08")], {}, "no such ticker"),
        ([("Q", "2021-02-08")], {"market": None}, "no such ticker"),
        ([], {}, "no rows with a date"),
        (TWO[:0], {}, "no rows with a date"),
        (None, {}, "no rows with a date"),
        (5, {}, "a table or a file"),
        ("missing.csv", {}, "There is no file"),
        (TWO[["date"]], {}, "no tickers"),
        (TWO.rename(columns={"date": "start date"}).assign(end_date=TWO["date"]), {}, "several columns of dates"),
        ([(ticker, "2021-02-08") for ticker in PRICES], {"market": None}, "zero by construction"),
        (TWO, {"market": "SPY"}, "'SPY' is none of them"),
        (TWO, {"market": PRICES["M"].pct_change()}, "like a return"),
        (TWO, {"before": 10**12}, "longer than any history"),
        (TWO, {"model": "ff3"}, "needs factors"),
        (TWO, {"windows": [(0, 20)]}, "after to 20"),
        (TWO, {"windows": ["3:1"]}, "not a window"),
        (TWO, {"group": "kind"}, "no column 'kind'"),
        (TWO, {"compare": ("a", "b")}, "name two of the groups"),
    ],
)
def test_impossible_studies_are_explained(events, options, message):
    with pytest.raises(SlcoreError, match=message):
        study(PRICES, events, **options)


def test_a_halt_is_never_filled():
    prices = PRICES.copy()
    prices.iloc[300:303, 0] = np.nan
    prices.iloc[303:, 0] *= 2 / 3 * prices.iloc[299, 0] / prices.iloc[303, 0]
    found = study(prices, [("A", DAYS[300]), ("E", DAYS[300])])
    assert found.by_event["ticker"].tolist() == ["E"]
    assert found.left_out["reason"][0].endswith("the price moved -33.3%")
    with pytest.raises(SlcoreError, match=r"-33\.3%"):
        study(prices[["A", "M"]], [("A", DAYS[300])])


def test_padded_stocks_are_left_out_as_stale(reference):
    prices = slcore.read_prices(reference / "failing-files/padded_stocks.csv")
    found = study(prices, [(ticker, "2021-09-20") for ticker in ("QAX", "QAY", "QAZ")], market=None)
    assert found.left_out["ticker"].tolist() == ["QAX", "QAY"]
    assert found.left_out["reason"].str.startswith("stale prices").all()


def test_a_bad_price_is_named_where_it_drives_the_result(reference):
    prices = slcore.read_prices(reference / "failing-files/one_price_x100.csv")
    found = study(prices, [(ticker, "2021-08-02") for ticker in prices.columns[:6]], market=None)
    assert found.by_event["suspect"].tolist() == ["QAX moves +9844% on 2021-08-02", *[""] * 5]
    assert found.by_event["CAR"][1:].abs().max() < 0.2
    assert found.windows["suspect"].tolist() == ["", "QAX", "", "QAX"]
    for text in (found.verdicts["All events"], found.warnings[0], found.to_latex(), found.to_html()):
        assert "ossible data fault" in text


@settings(max_examples=15)
@given(st.integers(40, 310), st.sampled_from([0.01, 0.25, 4, 100]), st.booleans())
def test_a_spike_or_a_lost_split_moves_no_other_stock_and_not_its_own_beta(row, factor, lasting):
    prices = levels(returns([f"S{n}" for n in range(30)]))
    events = [("S0", DAYS[300]), ("S9", DAYS[300])]
    clean = study(prices, events, market=None).by_event
    prices.iloc[row : None if lasting else row + 1, 0] *= factor
    found = study(prices, events, market=None)
    inside = row >= 295 - (not lasting)
    assert (found.by_event["CAR"] - clean["CAR"]).abs()[int(inside) :].max() < 0.005
    assert (found.by_event["suspect"] != "").tolist() == [inside, False]
    assert "The market leaves out" in " ".join(found.notes)


def test_a_bad_price_in_the_market_is_set_aside_or_named():
    prices = PRICES.copy()
    prices.loc[DAYS[[100, 340]], "M"] *= 100
    events = [("A", DAYS[300]), ("E", DAYS[340])]
    found = study(prices, events).by_event
    assert found["CAR"][0] == pytest.approx(study(PRICES, events).by_event["CAR"][0], abs=0.005)
    assert found["suspect"][1].startswith("M moves")
    assert abs(study(prices, events, robust=False).by_event["CAR"][0] - found["CAR"][0]) > 0.005


def test_the_days_that_picked_the_stocks_are_described_and_gainers_gained():
    changes = returns("ABCDEF")
    changes.iloc[300, :6] += [0.1, 0.1, 0.1, -0.1, -0.1, -0.1]
    changes.iloc[305, :6] -= [0.2, 0.2, 0.2, -0.2, -0.2, -0.2]
    events = EventList(listed("ABCDEF", DAYS[300], picked_from=DAYS[299], picked_to=DAYS[301]))
    panel = return_panel(from_frame(levels(changes), "M"))
    found = EventStudy.of(run_study(panel, events, Design()))
    gainers = found.windows[found.windows["group"] == "Gainers"]
    assert gainers["window"].tolist() == ["(−5, −2)", "(−1, +1)", "(+2, +10)"]
    assert gainers["p_value"].isna().tolist() == [False, True, False]
    assert [verdict[0] for verdict in found.verdicts.values()] == ["+", "−"]
    assert found.verdicts["Gainers"].split(" Then ")[0].endswith("days −1 to +1, averaged over 3 stocks.")
    assert np.isnan(found.p_value)
    assert run_study(panel, events, Design(), windows=[(1, 5)]).window_tests["p_value"].isna().all()


def test_a_guessed_encoding_is_said():
    found = study(PRICES, io.BytesIO("A,2021-02-08,Santé".encode("cp1252")))
    assert found.by_event["group"][0] == "Santé" and "is not UTF-8" in found.warnings[0]


def test_two_columns_of_dates_are_asked_about():
    text = "Ticker,Announced,Quarter end date\nA,2021-02-08,2020-12-31\nNA,2021-03-15,2020-12-31"
    for answer in (None, "Filed"):
        with pytest.raises(AmbiguousFileError) as caught:
            study(PRICES, io.StringIO(text), date_column=answer)
        assert caught.value.option == "date_column"
        assert list(caught.value.choices) == ["Announced", "Quarter end date"]
    for answer in ("announced", "2"):
        assert study(PRICES, io.StringIO(text), date_column=answer).by_event["date"].tolist() == TWO["date"].tolist()


@pytest.mark.parametrize("name", ["date", "Announcement date"])
def test_the_column_of_dates_that_a_heading_decides_is_named(name):
    found = study(PRICES, TWO.rename(columns={"date": name}).assign(filed=DAYS[100]))
    assert found.by_event["date"].tolist() == TWO["date"].tolist()
    assert f"dated by the column {name!r}, and not by 'filed'" in found.notes[0]


@pytest.mark.parametrize("header", ["ticker,date,E", "stock,when,E", "ticker,when,ret12", "ticker,date,20200101"])
def test_a_heading_that_could_be_data_is_a_heading(header):
    found = study(PRICES, io.StringIO(f"{header}\nA,2021-02-08,1.5\nNA,2021-03-15,2.5"))
    assert found.left_out.empty
    assert found.variables.to_dict("list") == {header.split(",")[2]: [1.5, 2.5]}


@pytest.mark.parametrize(
    ("cell", "groups"),
    [(lambda n: n / 7, 1), (lambda n: 1000 + n, 1), (lambda n: f"news {n}", 1), (lambda n: n % 2, 2)],
)
@pytest.mark.parametrize("rows", [51, 60])
def test_a_third_column_with_no_heading_makes_groups_only_if_it_holds_codes(cell, groups, rows):
    found = study(PRICES, [("A", DAYS[200 + 3 * n], cell(n)) for n in range(rows)])
    assert found.by_event["group"].nunique() == groups
    assert found.variables["column 3"].count() == rows


def test_a_few_measurements_with_no_heading_are_no_groups():
    found = study(PRICES, io.StringIO("A,2021-02-08,0.4\nNA,2021-03-15,2.1"))
    assert set(found.by_event["group"]) == {"All events"}


def test_na_is_a_category_among_texts_and_missing_among_numbers():
    rows = ["A,2021-02-08,NA,NA", "E,2021-02-09,EU,1", "NA,2021-03-15,#N/A,2", "007,2021-03-16,None,3"]
    found = study(PRICES, io.StringIO("\n".join(["ticker,date,region,size", *rows])))
    assert found.variables["region"].dropna().tolist() == ["NA", "EU", "None"]
    assert found.variables["size"].dropna().tolist() == [1, 2, 3]
    assert "NA is read as a category of 'region'." in " ".join(found.notes)
