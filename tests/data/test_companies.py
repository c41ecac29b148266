import subprocess
import sys

import pandas as pd
import pytest

from slcore.data import companies
from slcore.panel.sources import from_frame


def panel(**spans):
    days = pd.date_range("2005-01-01", "2026-06-30", freq="W-FRI")
    return pd.DataFrame({ticker: pd.Series(1.0, days)[slice(*span)] for ticker, span in spans.items()}, days)


def test_any_spelling_and_any_label():
    table = companies.describe(pd.DataFrame(columns=["BRK.B", "BRK-B", "aapl", "FB", "=1+1", 7]))
    assert table["sector"].tolist()[:4] == ["Financials"] * 2 + ["Information Technology", "Communication Services"]
    assert table.loc["=1+1"].tolist() == ["=1+1", "Unknown", "Unknown"]
    assert table.loc[7, "name"] == "7"


@pytest.mark.parametrize(
    ("tickers", "american"),
    [
        ("BA AAL TSCO PRU", False),
        ("BA AAL TSCO PRU BARC", False),
        ("BA AAL TSCO PRU ^GSPC", True),
        ("BA AAL DAL", True),
        ("BA", True),
        ("BA AAL TSCO PRU BARC LLOY", False),
        ("BA AAL TSCO PRU BP. RR. ^FTSE", False),
        ("BA AAL TSCO PRU ADM MRO NXT STJ AZN BARC BP GSK HSBA LLOY RIO SHEL ULVR VOD", False),
        ("BA AAL TSCO PRU AAPL MSFT BABA", True),
        ("BA AAPL BABA TSM", True),
        ("BA AAPL AZN BARC BP GSK", False),
        ("BA SPY QQQ ^GSPC BP.L Benchmark", True),
        ("BA AAL TSCO PRU AAPL MSFT JPM XOM KO PG GE F T VZ IBM CAT TSM BABA NIO SHOP ASML SAP TM SONY", True),
    ],
)
def test_american_names_need_american_tickers(tickers, american):
    prices = panel(**dict.fromkeys(tickers.split(), (None, None)))
    name, sector, _ = from_frame(prices).directory.loc["BA"]
    assert (name, sector) == (("Boeing", "Industrials") if american else ("BA", "Unknown"))
    assert companies.describe(prices, from_yahoo=True).loc["BA", "name"] == "Boeing"


def test_a_changed_pitindex_costs_only_the_names():
    code = (
        "import sys, pitindex, slcore; sys.modules['pitindex._loader'] = None; del pitindex._loader\n"
        "print(len(slcore.analyze(slcore.sample_prices()['2020':], events=2).events))"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stdout == "2\n" and "names and sectors are left out" in done.stderr


def test_former_members():
    table = companies.describe(panel(ZION=("2005", "2020"), ATVI=("2005", "2023-10-13")))
    assert table.loc["ZION"].tolist() == ["Zions Bancorporation", "Financials", "Regional Banks"]
    assert table.loc["ATVI"].tolist() == [
        "Activision Blizzard",
        "Communication Services",
        "Interactive Home Entertainment",
    ]


def test_a_reused_ticker_goes_by_its_dates():
    # Qwest and Gillette were taken over. AMD left the index and came back.
    old = companies.describe(panel(Q=("2005", "2011-03-31"), G=("2005", "2005-09-30"), AMD=("2005", "2012")))
    assert old["sector"].tolist() == ["Unknown", "Unknown", "Information Technology"]
    new = panel(Q=("2025-11", None), G=("2007-08", None), ATVI=("2025", None), ZION=(None, None))
    assert companies.describe(new)["name"].tolist()[:3] == ["Qnity Electronics", "Genpact", "ATVI"]
    assert companies.successors(new) == ["G", "ATVI"]


def test_sectors_agree_with_an_independent_list(reference):
    table = companies.describe(pd.read_parquet(reference / "prices" / "sp500_adjclose.parquet"))
    listed = pd.read_csv(reference / "prices" / "constituents.csv", index_col="ticker")["sector"]
    known = table["sector"][table["sector"] != "Unknown"]
    both = known.index.intersection(listed.index)
    assert len(known) >= 500 and (known[both] == listed[both]).mean() > 0.98
