"""A portfolio's figures, each worked out again from the prices."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pptx import Presentation

import slcore
from slcore.cli import main
from slcore.data import saved_list
from slcore.data.saved_list import Entry
from slcore.holdings.typed_list import as_line, read_typed
from slcore.holdings.weights import to_entries
from slcore.panel.sources import from_frame
from slcore.phrases import date_span, percent
from slcore.present.documents import formats
from slcore.present.documents.portfolio_report import portfolio_report
from slcore.present.figures.portfolio_chart import impact_marks
from slcore.present.tables.portfolio_tables import holdings_table
from slcore.present.words import portfolio_words

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")

WITH_INDEX = slcore.sample_prices(index=True).loc["2019":"2021"]
PRICES = WITH_INDEX.drop(columns="^GSPC")
WEIGHTS = pd.Series({"AAPL": 0.3, "JPM": 0.25, "BAC": 0.15, "XOM": 0.12, "CVX": 0.1, "PFE": 0.08})
STOCKS = PRICES[WEIGHTS.index].pct_change().iloc[1:]
RETURNS = STOCKS @ WEIGHTS
MARKET = WITH_INDEX["^GSPC"].pct_change().iloc[1:]


@pytest.fixture(scope="module")
def book():
    return slcore.portfolio(WITH_INDEX, WEIGHTS)


def deepest_fall(returns):
    levels = np.r_[1, (1 + returns).cumprod()]
    return min(levels[day:].min() / levels[day] - 1 for day in range(len(levels)))


def table(**columns):
    return pd.DataFrame({"ticker": ["AAPL", "KO"], **columns})


def test_returns_the_summary_and_the_chart(book):
    np.testing.assert_allclose(book.returns, RETURNS, atol=1e-15)
    years = (PRICES.index[-1] - PRICES.index[0]).days / 365.25
    for subject, returns in (("would have", RETURNS), ("the S&P 500", MARKET)):
        grown = (1 + returns).prod()
        assert f"{subject} gained {percent(grown - 1)} ({percent(grown ** (1 / years) - 1)} a year)" in book.summary
    levels = (1 + RETURNS).cumprod()
    trough = (levels / levels.cummax()).idxmin()
    peak = levels[:trough].idxmax()
    regained = (levels[trough:] >= levels[peak]).idxmax()
    fall = f"{percent(deepest_fall(RETURNS))}, from {peak.date()} to {trough.date()}"
    assert f"{fall}, and was made up by {regained.date()}" in book.summary
    assert "no record of your account" in book.summary
    market, own, _ = book.plot().data
    np.testing.assert_allclose(own.y[1:], 100 * levels, rtol=1e-6)
    np.testing.assert_allclose(market.y[1:], 100 * (1 + MARKET).cumprod(), rtol=1e-6)


def test_the_worst_and_best_days_with_the_holdings_behind_them(book):
    ordered = RETURNS.sort_values().index
    assert list(book.days["date"]) == [*ordered[:5], *ordered[-5:]]
    for day in book.days.to_dict("records"):
        parts = (STOCKS.loc[day["date"]] * WEIGHTS).sort_values(ascending=day["return"] < 0)[:3]
        assert [day["return"], day["market_return"]] == pytest.approx([RETURNS[day["date"]], MARKET[day["date"]]])
        assert day["stocks"] == list(parts.index)
        assert day["drivers"] == ", ".join(f"{ticker} {percent(part, True)}" for ticker, part in parts.items())


def test_what_each_shock_cost(book):
    shocks = book.events.dropna(subset="portfolio_return")
    assert shocks["recipe"].nunique() > 1
    assert shocks["contribution"].is_monotonic_increasing
    for shock in shocks.itertuples():
        before = WITH_INDEX[WITH_INDEX.index < shock.measured_from].iloc[-1]
        moves = WITH_INDEX.loc[shock.measured_to] / before - 1
        parts = moves[WEIGHTS.index] * WEIGHTS
        expected = [parts.sum(), parts[shock.stocks].sum(), moves["^GSPC"]]
        assert [shock.portfolio_return, shock.contribution, shock.market_return] == pytest.approx(expected)
        assert f"{percent(expected[0])}, with {percent(expected[1], True)} from" in shock.summary
    assert all(mark.text.startswith(date_span(mark.start, mark.end) + " ") for mark in impact_marks(book._impacts))


def test_beta_and_volatility_on_each_side_of_a_shift(book):
    shifts = book.events.dropna(subset="baseline_from")
    assert len(shifts) and shifts["portfolio_return"].isna().all()
    for shift in shifts.to_dict("records"):
        sides = {
            "before": RETURNS[shift["baseline_from"] : shift["measured_from"]].iloc[:-1],
            "after": RETURNS[shift["measured_from"] : shift["measured_to"]],
        }
        for side, returns in sides.items():
            assert shift[f"beta_{side}"] == pytest.approx(np.polyfit(MARKET[returns.index], returns, 1)[0])
            assert shift[f"volatility_{side}"] == pytest.approx(returns.std() * np.sqrt(252), rel=0.005)
        assert f"beta from {shift['beta_before']:.2f} to {shift['beta_after']:.2f}" in shift["summary"]


def test_days_are_told_once_and_no_event_is_lost(book):
    events = book.events
    assert not events.duplicated(["measured_from", "measured_to"]).any()
    assert events["also_found"].any()
    results = book._survey.results().values()
    naming = [event for result in results for event in result.events if set(event.stocks) & set(WEIGHTS.index)]
    told = [finding.event for impact in book._impacts for finding in (*impact.findings, *impact.overlapping)]
    assert sorted(map(id, told)) == sorted(map(id, naming))


def test_where_the_risk_is_bunched(book):
    recent = STOCKS.tail(252)
    covariance = recent.cov()
    shares = WEIGHTS * (covariance @ WEIGHTS) / (WEIGHTS @ covariance @ WEIGHTS)
    assert list(book.groups["holdings"]) == ["JPM, BAC, XOM, CVX"]
    group = book.groups.iloc[0]
    members = ["JPM", "BAC", "XOM", "CVX"]
    added = STOCKS[members] @ WEIGHTS[members]
    assert group["weight"] == pytest.approx(0.62)
    assert group["risk_share"] == pytest.approx(shares[members].sum())
    assert group["correlation"] == pytest.approx((recent[members].corr().sum().sum() - 4) / 12)
    assert (group["worst_day"], group["worst_contribution"]) == (added.idxmin(), pytest.approx(added.min()))
    assert group["worst_fall"] == pytest.approx(deepest_fall(added / 0.62))
    holdings = holdings_table(book._book)
    np.testing.assert_allclose(holdings["risk_share"], shares)
    np.testing.assert_allclose(holdings["total_return"], (PRICES.iloc[-1] / PRICES.iloc[0] - 1)[WEIGHTS.index])
    beta = np.polyfit(MARKET.tail(252), RETURNS.tail(252), 1)[0]
    own, market = (percent(returns.tail(252).std() * np.sqrt(252)) for returns in (RETURNS, MARKET))
    assert (
        f"{own} a year, against {market} for the S&P 500, and its beta was {beta:.2f}"
        in portfolio_words.risk_finding(book._book)
    )


def test_a_hedge_is_no_bunched_risk():
    assert len(slcore.portfolio(PRICES, {"JPM": 0.5, "BAC": 0.5}).groups) == 1
    assert slcore.portfolio(PRICES, {"JPM": 1.3, "BAC": -0.3}).groups.empty


def test_a_late_listing_and_an_early_end_count_as_cash_and_are_named():
    prices = PRICES.assign(AAPL=PRICES["AAPL"]["2020":], KO=PRICES["KO"][:"2020"])
    with pytest.warns(slcore.SlcoreWarning) as caught:
        book = slcore.portfolio(prices, ["AAPL", "Coca-Cola"])
    said = " ".join(str(warning.message) for warning in caught)
    assert all(text in said for text in ("late for AAPL (2020-01-02)", "early for KO (2020-12-31)", "weighted equally"))
    np.testing.assert_allclose(book.returns, prices[["AAPL", "KO"]].pct_change().iloc[1:].sum(axis=1) / 2)
    assert slcore.portfolio(prices, ["AAPL"]).returns.index[0] == pd.Timestamp("2020-01-03")


def test_the_market_may_be_a_holding_and_the_period_starts_at_a_close():
    book = slcore.portfolio(PRICES, ["KO"], start="2020-03-02", end="2020-03-04", market="KO")
    np.testing.assert_allclose(book.returns, PRICES["KO"].pct_change()["2020-03-03":"2020-03-04"])


APPLE, COLA = PRICES[["AAPL", "KO"]].iloc[-1]


@pytest.mark.parametrize(
    ("holdings", "apple", "cola"),
    [
        ({"aapl": 60, "Coca-Cola": 20, "KO": 20}, 0.6, 0.4),
        (["AAPL", "KO", "ko"], 0.5, 0.5),
        (table(value=[300, 100], currency="EUR"), 0.75, 0.25),
        (table(quantity=[1, 3]), APPLE / (APPLE + 3 * COLA), 3 * COLA / (APPLE + 3 * COLA)),
        (table(value=[300, -100]), 1.5, -0.5),
        (table(weight=[0.5, -0.5]), 0.5, -0.5),
        ({"AAPL": 0.6, "KO": -0.3}, 0.6, -0.3),
        ({"AAPL": 0.4, "KO": 0.06}, 0.4, 0.06),
        (pd.DataFrame({"ticker": ["AAPL", "KO", "USD"], "value": [3, 1, 6], "kind": [None, None, "cash"]}), 0.3, 0.1),
    ],
)
def test_weights(holdings, apple, cola):
    assert slcore.portfolio(PRICES, holdings).weights.to_dict() == pytest.approx({"AAPL": apple, "KO": cola})


@pytest.mark.parametrize(
    ("holdings", "cause"),
    [
        (table(value=[300, 100], currency=["EUR", "USD"]), "EUR and USD"),
        (table(value=[100, -99]), "offset"),
        (table(weight=[0.4, None], quantity=[None, 10]), "weights for all"),
        (table(value=[300, None], quantity=[None, 10], currency=["EUR", ""]), "EUR and USD"),
        (pd.DataFrame({"ticker": ["AAPL", "GSK.L"], "quantity": [1, 1]}), "in hundredths, such as pence"),
        (table(shares=[1, 2]), "Rename"),
        ({"AAPL": "much"}, "finite number"),
        ({"ZZZZ": 1}, r"No prices \(ZZZZ\)"),
        ([], "no holdings"),
        ("positions.csv", "read_holdings"),
    ],
)
def test_unknown_weights_are_asked_for(holdings, cause):
    with pytest.raises(slcore.SlcoreError, match=cause):
        slcore.portfolio(PRICES.assign(**{"GSK.L": PRICES["PFE"]}), holdings)


def test_a_stock_with_no_amount_beside_others_is_listed_as_not_held():
    book = slcore.portfolio(PRICES, table(quantity=[5, None]))
    assert book.weights.to_dict() == {"AAPL": 1}
    assert book.left_out[["ticker", "reason"]].to_numpy().tolist() == [["KO", "No amount given: watched, not held"]]


def test_a_brokers_file_loses_nothing_and_shows_no_account(reference, tmp_path):
    book = slcore.portfolio(WITH_INDEX, slcore.read_holdings(reference / "holdings/schwab_positions.csv"))
    assert book.weights.to_dict() == pytest.approx({"AAPL": 8 / 17.1, "JPM": 5 / 17.1, "KO": 2 / 17.1, "PFE": 1 / 17.1})
    left_out = book.left_out.groupby("kind")["weight"].sum()
    assert left_out.to_dict() == pytest.approx({"stock": 4000 / 21300, "cash": 1100 / 21300, "option": 200 / 21300})
    report = book.report(tmp_path / "report.html").read_text("utf-8")
    assert "no record of your account" in report and "An option" in report
    assert "XXXX-0001" not in report and "$8,000" not in report


def test_editing_one_line_keeps_the_others_as_they_were_saved():
    dataset = from_frame(PRICES)
    saved = [Entry("AAPL", 1 / 3, 40.0), Entry("XOM 01/17/2025 100.00 C", 0.01, kind="option")]
    holdings = read_typed("\n".join([*map(as_line, saved), "KO 20%"]), dataset, saved)
    assert to_entries(holdings, dataset) == [*saved, Entry("KO", 0.2)]


def test_the_command_gives_the_librarys_figures(book, tmp_path, capsys):
    file = str(tmp_path / "prices.csv")
    WITH_INDEX.to_csv(file)
    assert main(["portfolio", file, "--saved"]) == 1
    assert "No list is saved" in capsys.readouterr().err
    saved_list.save(Entry(ticker, weight) for ticker, weight in WEIGHTS.items())
    assert main(["portfolio", file, "--saved", "--format", "json"]) == 0
    told = json.loads(capsys.readouterr().out)
    assert [event["summary"] for event in told["events"]] == list(book.events["summary"])
    typed = [f"{ticker} {weight:.0%}" for ticker, weight in WEIGHTS.items()]
    assert main(["portfolio", file, "--holdings", *typed]) == 0
    assert book.summary.split(". ")[0] in " ".join(capsys.readouterr().out.split())


@given(st.floats(0.05, 2), st.floats(-1, 2).filter(lambda weight: abs(weight) > 0.01))
def test_no_small_change_of_a_weight_makes_a_leap_and_any_scaling_is_told(apple, cola):
    books = [slcore.portfolio(PRICES.tail(5), {"AAPL": apple + step, "KO": cola}) for step in (0, 0.001)]
    assert (books[0].weights - books[1].weights).abs().max() < 0.003
    is_scaled = books[0].weights["AAPL"] < apple / 1.02
    assert ("scaled down" in books[0].summary) == is_scaled


@pytest.mark.parametrize(
    ("holdings", "told"),
    [
        ({"AAPL": 0.4, "KO": 0.06}, "with 54% in cash, would"),
        ({"AAPL": 0.6, "KO": -0.3}, "60% long and 30% short, would"),
        (
            {"AAPL": 0.33, "ZZZZ": 0.07, "YYYY": 0.6},
            "covers 33% of the holdings, and leaves out YYYY (60%), ZZZZ (7.0%)",
        ),
        ({"KO": 0.5, "APPL": 0.5}, "For APPL, did you mean AAPL?"),
        (pd.DataFrame({"ticker": ["KO", "ZZZZ"], "quantity": [1, 1]}), "ZZZZ, whose share of the holdings is unknown"),
    ],
)
def test_the_summary_says_what_it_speaks_for(holdings, told):
    assert told in slcore.portfolio(PRICES, holdings).summary


def test_the_headline_gives_the_share_that_it_covers():
    book = slcore.portfolio(PRICES, {"AAPL": 0.33, "ZZZZ": 0.67})
    assert "The 33% of these holdings that has prices" in portfolio_words.headline(book._book)


def test_a_typed_value_keeps_its_amount_beside_an_uploaded_list():
    panel = from_frame(PRICES)
    saved = [Entry("AAPL", 0.75, 100.0), Entry("Cash", 0.25, kind="cash")]
    typed = read_typed("\n".join([*map(as_line, saved), "MSFT $20000"]), panel, saved)
    whole = 100 * APPLE / 0.75 + 20000
    expected = {"AAPL": 100 * APPLE / whole, "Cash": 100 * APPLE / 3 / whole, "MSFT": 20000 / whole}
    assert {entry.ticker: entry.weight for entry in to_entries(typed, panel)} == pytest.approx(expected)


def test_tickers_and_names_may_be_mixed(tmp_path, capsys):
    panel = from_frame(PRICES)
    assert to_entries(read_typed("AAPL\nBank of America", panel), panel) == [Entry("AAPL"), Entry("Bank of America")]
    PRICES.tail(30).to_csv(file := tmp_path / "prices.csv")
    assert main(["portfolio", str(file), "--holdings", "AAPL 40%", "Bank of America"]) == 0
    assert "No amount is given for Bank of America" in capsys.readouterr().err


def test_a_deck_of_many_holdings_can_be_presented_and_hides_no_weights(tmp_path):
    rng = np.random.default_rng(0)
    changes = 0.01 * (rng.standard_normal((260, 300)) + 2 * rng.standard_normal((260, 100)).repeat(3, axis=1))
    prices = pd.DataFrame(np.exp(changes.cumsum(axis=0)), PRICES.index[:260]).add_prefix("S")
    book = slcore.portfolio(prices, [*prices, *(f"Z{number}" for number in range(100))])._book
    slides = Presentation(formats.save(portfolio_report(book, [], []), tmp_path / "deck.pptx", None)).slides
    assert len(slides) <= 12
    assert not any("S299" in slide.notes_slide.notes_text_frame.text for slide in list(slides)[-1:])
