"""Brokers' files and typed lines. Accounts and amounts are invented."""

import warnings

import numpy as np
import pandas as pd
import pytest

import slcore
from slcore.cli.watchlists import holdings_named
from slcore.holdings.table import labels
from slcore.panel.lookup import find_stocks
from slcore.panel.sources import from_frame
from slcore.readers.holdings import AmountError, parse_holdings
from tests.readers.helpers import upload

SHARES = {"AAPL": 0.4, "JPM": 0.25, "BRK-B": 0.2, "KO": 0.1, "PFE": 0.05}
NAN = np.nan


@pytest.fixture(scope="module")
def dataset():
    others = "A ALL ARE BAC BF-B C CVS GOOG GOOGL HAS IT MA META MMM NVDA ON PSX SO XOM 7203"
    tickers = [*SHARES, *others.split()]
    return from_frame(pd.DataFrame(100.0, pd.bdate_range("2024-01-01", periods=30), tickers))


def read(text):
    return slcore.read_holdings(upload(text, "Positions_X12345678.csv"))


def watched_in(holdings):
    return labels(holdings[holdings["kind"] == "stock"]).tolist()


def column(holdings, name):
    return dict(zip(holdings["ticker"].fillna(holdings["name"]), holdings[name], strict=True))


def found(holdings, dataset):
    lookup = find_stocks(watched_in(holdings), dataset)
    assert not lookup.problems
    return lookup.tickers


@pytest.mark.parametrize(
    ("file", "shares", "others"),
    [
        ("fidelity_positions.csv", SHARES, {"cash": 1050 / 22040, "bond": 990 / 22040}),
        ("schwab_positions.csv", SHARES, {"cash": 1100 / 21300, "option": 200 / 21300}),
        ("vanguard_download.csv", SHARES, {"cash": 1 / 21}),
        ("ibkr_flex.csv", SHARES, {}),
        ("yahoo_portfolio.csv", {**SHARES, "NVDA": 0}, {"cash": 1 / 21}),
        ("ishares_holdings.csv", SHARES, {"cash": 0.01}),
        ("spdr_holdings.xlsx", SHARES, {"cash": 0.01}),
        ("ark_holdings.csv", SHARES, {"cash": 0.01}),
    ],
)
def test_a_brokers_file_gives_its_stocks_and_weights_and_no_account(reference, dataset, file, shares, others):
    path = reference / "holdings" / file
    holdings = slcore.read_holdings(path)
    is_stock = holdings["kind"] == "stock"
    weights = holdings["weight"][is_stock]
    assert dict(zip(found(holdings, dataset), weights / weights.sum(), strict=True)) == pytest.approx(shares)
    assert holdings[~is_stock].groupby("kind")["weight"].sum().to_dict() == pytest.approx(others)
    assert not any(word in holdings.to_csv() for word in ("X0000", "U0000", "1000000", "XXXX", "Roth", "Individual"))
    pd.testing.assert_frame_equal(holdings_named([str(path)], dataset), holdings)


@pytest.mark.parametrize(
    ("file", "tickers"),
    [
        ("tradingview_watchlist.txt", list(SHARES)),
        ("tradingview_sections.txt", list(SHARES)),
        ("watchlist_spellings.txt", ["META", "BRK-B", "BF-B", "KO"]),
    ],
)
def test_a_list_without_amounts(reference, dataset, file, tickers):
    path = reference / "holdings" / file
    for holdings in (slcore.read_holdings(path), holdings_named([str(path)], dataset)):
        assert found(holdings, dataset) == tickers
        assert holdings[["quantity", "value", "weight"]].isna().all(axis=None)


def test_a_file_of_names_gives_no_tickers_and_its_names_find_their_stocks(reference, dataset):
    holdings = slcore.read_holdings(reference / "holdings" / "degiro_portfolio.csv")
    stocks = holdings[holdings["kind"] == "stock"]
    assert holdings["ticker"].isna().all()
    assert watched_in(holdings)[-2:] == ["ALPHABET INC CLASS C", "MASTERCARD INC CLASS A"]
    assert found(holdings, dataset) == ["AAPL", "JPM", "BRK-B", "KO", "PFE", "GOOG", "MA"]
    assert find_stocks(["BERKSHIRE HATHAWAY INC CLASS A"], dataset).tickers == []
    assert (stocks["weight"] * 23400 / 22500).tolist() == pytest.approx([0.32, 0.2, 0.16, 0.08, 0.04, 0.12, 0.08])
    assert set(holdings["currency"]) == {"EUR"}


def test_the_words_of_a_note_in_a_list_are_no_tickers(dataset, tmp_path):
    (tmp_path / "mine.txt").write_text("KO\nAll are on it so\n", "utf-8")
    assert watched_in(holdings_named([str(tmp_path / "mine.txt")], dataset)) == ["KO", "All are on it so"]


def test_a_history_of_trades_is_refused(reference):
    with pytest.raises(slcore.SlcoreError, match="Export the positions"):
        slcore.read_holdings(reference / "holdings" / "trading212_history.csv")


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        ("Symbol,Qty,Price\nKO,30,50\nXOM,-999,1\nPFE,499,1", {"KO": 1.5, "XOM": -0.999, "PFE": 0.499}),
        ("Symbol,Qty,Value,Side\nKO,3,300,Long\nXOM,1,100,Short", {"KO": 1.5, "XOM": -0.5}),
        ("Symbol,Qty,Price\nBRK.B,1,10\nXOM,5,9\nXOM,-5,9\nBRK/B,2,10\nKO,1,10", {"BRK.B": 0.75, "KO": 0.25}),
        ("Symbol,Value,Currency\nKO,100,USD\nSAP,100,EUR", {"KO": NAN, "SAP": NAN}),
        ("Symbol,Value,Currency,FXRateToBase\nKO,100,USD,1\nSAP,200,EUR,1.5", {"KO": 0.25, "SAP": 0.75}),
        ("Symbol,Quantity,Current Price\nKO,1,50\nGSK.L,1,1500", {"KO": NAN, "GSK.L": NAN}),
        ("Symbol,Quantity,Price,Trade Date\nKO,1,50,2020-01-02", {"KO": NAN}),
        ("Account,Symbol,% of Account\nX1,KO,100\nX2,PFE,100", {"KO": NAN, "PFE": NAN}),
        ("Ticker;Weight\nKO;0,25\nNA;0,75", {"KO": 0.25, "NA": 0.75}),
        ("Stock,Weight\nBank of America,60\nKO,40\nTotal,100", {"Bank of America": 0.6, "KO": 0.4}),
        ("Symbol,Qty,Value,LevelOfDetail\nKO,2,20,SUMMARY\nKO,2,20,LOT\nT,1,20,SUMMARY", {"KO": 0.5, "T": 0.5}),
        ("Symbol,Qty,Value\nJo's IRA,,30\nKO,1,10\nT,1,20\nAl's IRA,,10\nKO,1,10", {"KO": 0.5, "T": 0.5}),
        ("Symbol,Qty,Value\nU1234567\nKO,1,10\nJo's plan,,30", {"KO": 0.25, "Unnamed": 0.75}),
        ("Name,Value\nJo's IRA,10\n\nSymbol,Value\nKO,10", {"KO": 1}),
        ("KO,25%\nPFE,75%", {"KO": 0.25, "PFE": 0.75}),
    ],
)
def test_the_weights_of_other_layouts(text, weights):
    assert column(read(text), "weight") == pytest.approx(weights, nan_ok=True)


def test_a_company_is_not_taken_for_cash_or_a_total():
    text = "Symbol,Name,Qty\nCASH,Pathward Financial,1\nNOK,Nokia,1\nTTE,Total SE,1\nFCFS,First Cash,1\nEUR,Euro,1"
    assert read(text)["kind"].tolist() == [*["stock"] * 4, "cash"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("X12345678,Jo Doe,KO,30,50\nX12345678,Jo Doe,T,3,20", "No table of holdings"),
        ("These are all the stocks that are on hold so it has A and C in it", "No table of holdings"),
        ("Account,Symbol,Amount\nX12345678,KO,30", "shares or money"),
        ("Account,Symbol,Qty\nX12345678,KO,3\nX12345678,T,3x4", "row 3 is not a number"),
        ("Symbol;Qty;Price;Value\nKO;1.000;50.00;50000.00", "does not fit its price"),
        ("Symbol;Qty\nKO;1.000", "decimal or a thousands mark"),
        ("Symbol,Qty\n", "holds no tickers"),
        ("", "is empty"),
    ],
)
def test_a_refusal_names_the_cause_and_no_account(text, message):
    with pytest.raises(slcore.SlcoreError, match=message) as refusal:
        read(text)
    assert "12345678" not in str(refusal.value)
    assert "Doe" not in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "amount", "expected"),
    [
        ("AAPL 40%\nXOM -10%\nBRK B: 12,5 %", "weight", {"AAPL": 0.4, "XOM": -0.1, "BRK B": 0.125}),
        ("AAPL 0.4, KO 0.6", "weight", {"AAPL": 0.4, "KO": 0.6}),
        ("40% Bank of America, 60% 3M", "weight", {"Bank of America": 0.4, "3M": 0.6}),
        ("AAPL $1,000; KO $3,000", "weight", {"AAPL": 0.25, "KO": 0.75}),
        ("KO, 120 shares\nPFE 1,000 # mine", "quantity", {"KO": 120, "PFE": 1000}),
        ("KO 10 PFE 25", "quantity", {"KO": 10, "PFE": 25}),
        ("Phillips 66\n7203 100", "quantity", {"Phillips 66": NAN, "7203": 100}),
        ("AAPL BRK B, BANK OF AMERICA", "weight", {"AAPL": NAN, "BRK B": NAN, "BANK OF AMERICA": NAN}),
        ("7203, 6758", "quantity", {"7203": NAN, "6758": NAN}),
        (" \n", "weight", {}),
        ("1. AAPL 40%\n2) 3M 35%\n- KO 25%", "weight", {"AAPL": 0.4, "3M": 0.35, "KO": 0.25}),
        ("AAPL 10 shares @ $150\nKO 5 @ 60.25", "quantity", {"AAPL": 10, "KO": 5}),
        ("Apple $5k\nKO $1.5K", "value", {"Apple": 5000, "KO": 1500}),
    ],
)
def test_typed_lines(text, amount, expected):
    assert column(parse_holdings(text), amount) == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize("text", ["AAPL 60\nKO 40", "AAPL 40%\nKO 30", "AAPL 1.3\nKO -0.3", "KO 5 shares\nT 0.5"])
def test_a_number_that_may_be_a_weight_or_a_quantity_is_asked_about(text):
    with pytest.raises(AmountError, match="a weight or a number of shares"):
        parse_holdings(text)


@pytest.mark.parametrize(
    ("arguments", "tickers"),
    [
        (["BRK B", "Bank of America", "3M", "Phillips 66"], ["BRK-B", "BAC", "MMM", "PSX"]),
        (["ko pfe", "BRK/B,JPM;C|A"], ["KO", "PFE", "BRK-B", "JPM", "C", "A"]),
        (["BRK/B KO", "PFE,7203"], ["BRK-B", "KO", "PFE", "7203"]),
        ([], []),
    ],
)
def test_typed_watchlists(dataset, arguments, tickers):
    assert found(holdings_named(arguments, dataset), dataset) == tickers


@pytest.mark.parametrize(
    "content",
    [
        "# mine\r\nko # bought in May\r\n\r\nPFE",
        "KO PFE",
        "Ticker\nKO # bought in May\nPFE",
        "Tickers\nKO PFE",
        "KO, PFE",
        "My stocks\n\nName,Symbol\nA Class C,KO\nThirty,PFE\n",
        "KO,100\nPFE,5\n",
        "KO,100,50.5\nPFE,5,25\n",
        "KO,60\nPFE,40\n",
        "Soft drinks,KO\nDrugs,PFE",
        "Firma,Zeichen\nSoft drinks,KO\nDrugs,PFE",
        "Symbol,Amount\nKO,3\nPFE,4",
    ],
)
def test_plain_watchlist_files(dataset, tmp_path, content):
    (tmp_path / "mine.csv").write_text(content, "utf-8")
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        holdings = holdings_named([str(tmp_path / "mine.csv")], dataset)
    assert found(holdings, dataset) == ["KO", "PFE"]
    assert bool(said) == ("60" in content or "Amount" in content)


def test_the_weights_of_two_files_are_of_both_together(dataset, tmp_path):
    (tmp_path / "a.csv").write_text("Symbol,Value\nKO,100", "utf-8")
    (tmp_path / "b.csv").write_text("Symbol,Value\nPFE,300", "utf-8")
    files = [str(tmp_path / "a.csv"), str(tmp_path / "b.csv")]
    assert column(holdings_named(files, dataset), "weight") == {"KO": 0.25, "PFE": 0.75}
    assert holdings_named([*files, "JPM"], dataset)["weight"].isna().all()
    with pytest.raises(slcore.SlcoreError, match="no file 'missing"):
        holdings_named(["missing.txt"], dataset)


@pytest.mark.parametrize("text", ["Apple 5k", "KO 40%\nAAPL 1.5M", "AAPL @", "AAPL 40%%", "AAPL 10 * 150", "KO$5"])
def test_what_cannot_be_read_is_refused(text):
    with pytest.raises(AmountError, match=f"Line {len(text.splitlines())} "):
        parse_holdings(text)


@pytest.mark.parametrize(
    ("file", "columns", "rows"),
    [
        ("ibkr-foreign.csv", "ticker exchange country", ["AAPL US US", "MRK DE DE", "BBY L GB", "AMD AX AU"]),
        (
            "world-fund.csv",
            "ticker value currency quote_currency",
            ["AAPL 4000 USD USD", "MRK 3000 USD USD", "DTE 1500 USD EUR", "MRK 1000 USD EUR", "DTE 500 USD USD"],
        ),
        ("wealthsimple.csv", "ticker value currency weight", ["KO 1000 USD nan", "AAA 1000 CAD nan"]),
        ("pence-holdings.csv", "ticker value currency weight", ["AAA.L 2000 GBP 0.2", "BBB.L 8000 GBP 0.8"]),
        (
            "german-fund.csv",
            "ticker kind quantity weight",
            ["AAPL stock 50 0.5", "COST stock 6 0.3", "LLY stock 5 0.19", "EUR other 90 0.01"],
        ),
        ("stock-named-cash.csv", "name kind weight", ["Apple Inc. stock 0.6", "Pathward Financial Inc. stock 0.4"]),
        ("etrade-lots.csv", "ticker kind weight", ["AAPL stock 0.6", "KO stock 0.2", "CASH cash 0.2"]),
        ("avanza.csv", "ticker quantity value currency", ["AAA B 30 3000 SEK", "KO 2 1000 SEK"]),
        ("commsec.csv", "ticker quantity weight", ["AAA 300 0.75", "BBB 50 0.25"]),
        ("form-13f.csv", "name kind", ["APPLE INC stock", "COCA COLA CO stock", "MICROSOFT CORP option"]),
        ("sections-on-one-line.txt", "ticker", ["NASDAQ:MSFT", "NYSE:KO", "NASDAQ:AAPL"]),
    ],
)
def test_other_brokers_layouts(reference, file, columns, rows):
    holdings = slcore.read_holdings(reference / "faults" / file)[columns.split()]
    written = holdings.map(lambda cell: f"{cell:g}" if isinstance(cell, float) else cell)
    assert [" ".join(row) for row in written.to_numpy()] == rows


@pytest.mark.parametrize(
    "text",
    [
        "Ticker,Name,Value\nT,AT&T INC,30\nT,TELUS CORP,10",
        "Ticker,Exchange,Value\nT,NYSE,20\nT,Toronto Stock Exchange,10\nT,NASDAQ,10",
        "Ticker,ISIN,Value\nT,US00206R1023,30\nT,CA87971M1032,10",
        "Ticker,Location,Value\nT,United States,30\nT,Canada,10",
    ],
)
def test_two_companies_with_one_ticker_are_not_summed(text):
    assert read(text)["value"].tolist() == [30, 10]


@pytest.mark.parametrize("value", [2000, 200_000])
def test_a_value_beside_a_price_in_pence_is_in_pounds(value):
    assert read(f"Symbol,Quantity,Price,Value,Currency\nGSK.L,100,2000,{value},GBX")["value"].tolist() == [2000]


@pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")
@pytest.mark.parametrize(
    "text",
    [
        "Account Z12345678\nAAPL\nKO",
        "Jo Doe\nAAPL\nKO",
        "Jo Doe\n1234-5678\nAAPL 40%\nDoe Roth IRA\nKO 60%",
        "Doe\nApple\nCoca-Cola",
        "Name,Symbol,Qty\nJo Doe,AAPL,1\nJo Doe,KO,2",
        "Name,Symbol,Qty\nJo Doe,AAPL,1\nAl Doe,KO,2",
        "Name,Symbol,Qty\nDoe Holdings Ltd,AAPL,1\nDoe Holdings Ltd,KO,2",
        "Name,Security,Symbol,Qty\nJo Doe,Apple,AAPL,1\nJo Doe,Coca-Cola,KO,2",
        "Symbol,Description,Qty,Value\nAAPL,APPLE INC,1,1\nKO,COCA COLA,1,1\n,DOE PLAN 12345678,5,5",
        "Symbol,Description,Qty,Value\nAAPL,APPLE INC,1,1\nKO,COCA COLA,1,1\n,Jo Doe 5% CD,5,5",
        "Symbol,Qty,Value\nAAPL,1,1\nKO,1,1\nDoe account 12345678,5,5",
    ],
)
def test_no_account_and_no_owner_is_kept(text):
    holdings = read(text)
    assert len(watched_in(holdings)) == 2
    assert not any(private in holdings.to_csv().lower() for private in ("doe", "5678"))


def test_a_skipped_title_is_told_without_its_words():
    with pytest.warns(slcore.SlcoreWarning, match=r"^Skipped as a title or an account: line 1\. If that is a stock"):
        read("Jo Doe\nAAPL")


def test_too_many_rows_are_refused():
    with pytest.raises(slcore.SlcoreError, match="over 50,000 rows"):
        read("Symbol,Qty\n" + "KO,1\n" * 50_001)
