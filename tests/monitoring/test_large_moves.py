"""No large move of a watched stock or of the market goes untold, and every figure told follows from the prices."""

import json
import re

import numpy as np
import pandas as pd
import pytest

import slcore
from slcore.cli import main
from slcore.data import saved_list
from slcore.monitoring.scan import scan
from slcore.monitoring.watch import watch
from slcore.panel.sources import from_frame
from slcore.present.documents import html
from slcore.present.documents.briefing import briefing
from slcore.present.documents.monitor_text import as_json, as_text
from slcore.present.figures import news_charts
from slcore.present.words import news
from tests.figures.reading import FIGURE, assert_rounds_to, count
from tests.monitoring.panel import market
from tests.panels import to_prices

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")
WATCHED = ["JPM", "BAC", "KO", "AMD", "XOM"]


@pytest.fixture(scope="module")
def sample():
    return slcore.sample_prices()["2017":"2021"]


@pytest.fixture(scope="module")
def watched(sample):
    return slcore.monitor(sample, since="2018-06-01", watchlist=WATCHED)


def test_the_moves_are_exactly_those_that_the_rules_name(sample, watched):
    returns = sample.pct_change().iloc[1:]
    mean = returns.mean(axis=1)
    excess = returns[WATCHED].sub(mean, axis=0)
    extreme = (excess.abs() >= 6 * excess.rolling(250).std().shift()) & (excess.abs() >= 0.05)
    extreme &= returns[WATCHED].abs() >= 0.025
    large = ((returns[WATCHED].abs() >= 0.1) | (excess.abs() >= 0.1) | extreme)["2018-06":].stack()
    of_market = (mean.abs() >= 0.04) | ((mean.abs() >= 3.5 * mean.rolling(250).std().shift()) & (mean.abs() >= 0.02))
    moves = watched.moves
    stocks = moves.dropna(subset="ticker")
    assert set(zip(stocks["date"], stocks["ticker"], strict=True)) == set(large.index[large])
    assert moves["date"][moves["ticker"].isna()].tolist() == list(
        of_market["2018-06":].loc[lambda is_large: is_large].index
    )
    assert moves["date"].is_monotonic_increasing
    assert (stocks[["return", "against_market"]].abs().max(axis=1) < 0.1).any()
    for move in moves.to_dict("records"):
        day = move["date"]
        own = mean[day] if move["ticker"] is None else returns.loc[day, move["ticker"]]
        assert move["since"] == sample.index[sample.index.get_loc(day) - 1]
        assert move["return"] == pytest.approx(own, abs=1e-3 if move["ticker"] is None else 1e-12)
        told = re.findall(rf"(rose|fell) ({FIGURE})", move["summary"])
        for (verb, size), value in zip(told, [move["return"], move["return"] - move["against_market"]], strict=False):
            assert (verb == "rose") == (value > 0)
            assert_rounds_to(abs(value), size)
        if move["ticker"]:
            assert move["against_market"] == pytest.approx(own - mean[day], abs=1e-3)


def test_a_later_price_changes_no_move(sample, watched):
    for last in ("2020-03-09", "2020-11-09"):
        then = slcore.monitor(sample[:last], since="2018-06-01", watchlist=WATCHED).moves
        pd.testing.assert_frame_equal(then, watched.moves[watched.moves["date"] <= last])


def test_every_move_is_in_one_item_and_a_crash_day_is_one_item(sample, watched):
    found = watched._watch
    items = news.items(found)
    assert sorted(id(move) for item in items for move in item.moves) == sorted(map(id, found.moves))
    assert sorted(item.alert.number for item in items if item.alert) == watched.alerts["alert"].tolist()
    (crash,) = [item for item in items if item.date == pd.Timestamp("2020-03-16") and item.moves]
    returns = sample.pct_change().loc["2020-03-16"]
    listed = dict(re.findall(rf"([A-Z]+) ([+−]{FIGURE})", crash.sentence))
    assert set(listed) == {ticker for ticker in WATCHED if abs(returns[ticker]) >= 0.1}
    for ticker, size in listed.items():
        assert_rounds_to(returns[ticker], size)
    lines = {trace.name: pd.Series(trace.y, trace.x) for trace in news_charts.figure(found, crash, 260).data}
    assert lines["BAC"]["2020-03-16"] == pytest.approx(100 * (1 + returns["BAC"]))
    assert lines["Average stock"]["2020-03-16"] == pytest.approx(100 * (1 + returns.mean()))


def test_the_size_of_an_extreme_move_is_in_the_stocks_own_deviations(sample, watched):
    returns = sample.pct_change()
    excess = returns.sub(returns.mean(axis=1), axis=0)
    sizes = [
        (item, found[1])
        for item in news.items(watched._watch)
        if (found := re.search(r"that is (\d+) of its standard", " ".join(item.details)))
    ]
    assert sizes
    for item, size in sizes:
        own = excess[item.moves[0].ticker][: item.date]
        assert int(size) == pytest.approx(abs(own.iloc[-1]) / own.iloc[-251:-1].std(), abs=0.55)


@pytest.fixture(scope="module")
def calm():
    return to_prices(market(rows=420))


@pytest.mark.parametrize("halt", ["missing", "repeated"])
@pytest.mark.parametrize("days", [5, 30])
def test_a_halted_stock_is_said_to_have_stopped_and_its_reopening_is_told(calm, halt, days):
    prices = calm.copy()
    last = 380
    reopens = last + days + 1
    prices.iloc[last + 1 : reopens, 0] = np.nan if halt == "missing" else prices.iloc[last, 0]
    prices.iloc[reopens:, 0] *= 0.4 * prices.iloc[last, 0] / prices.iloc[reopens, 0]
    stopped_on = f"{prices.index[last]:%Y-%m-%d}"
    with pytest.warns(slcore.SlcoreWarning, match=f"S00.*{stopped_on}"):
        during = slcore.monitor(prices.iloc[:reopens], watchlist=["S00"])._watch
    assert "Nothing for your stocks" not in news.headline(during)[0]
    assert stopped_on in as_text(during, during.cautions)
    assert json.loads(as_json(during, []))["stopped"] == [{"ticker": "S00", "last_traded": stopped_on}]

    after = slcore.monitor(prices.iloc[: reopens + 1], watchlist=["S00"])
    move = after.moves.iloc[-1]
    others = (1 + prices.iloc[last : reopens + 1, 1:].pct_change().mean(axis=1)).prod() - 1
    assert (move["date"], move["ticker"], move["since"]) == (prices.index[reopens], "S00", prices.index[last])
    assert [move["return"], move["against_market"]] == pytest.approx([-0.6, -0.6 - others], abs=0.002)
    assert count(re.search(r"S00 fell 60% over (\w+) days", move["summary"])[1]) == days + 1
    assert news.headline(after._watch)[0].startswith("S00 fell 60%")
    assert after._watch.stopped == []


def test_nothing_for_your_stocks_is_said_only_when_it_is_true(calm):
    calm = calm.copy()
    calm.iloc[-5:, 3] *= 0.88
    dataset = from_frame(calm)
    returns = calm.pct_change()
    seen = set()
    for day in calm.index[-7:]:
        scanned = scan(dataset, 12, day.date())
        for tickers in (["S03", "S20"], list(calm.columns[::3])):
            found = watch(scanned, day.date(), tickers)
            title, lead = news.headline(found)
            is_quiet = not found.alerts and not found.moves
            assert title.startswith("Nothing for your stocks") == is_quiet
            assert not is_quiet or returns.loc[day, tickers].abs().max() < 0.1
            assert_rounds_to(abs(returns.loc[day].mean()), re.search(r"The average stock \w+ (\S+%) on", lead)[1])
            seen.add(is_quiet)
            if is_quiet:
                partly = news.headline(watch(scanned, day.date(), [*tickers, "ZZZZ"]))[0]
                assert partly.startswith(f"Nothing for {len(tickers)} of your {len(tickers) + 1} stocks")
    assert seen == {True, False}


@pytest.mark.parametrize(
    ("day", "tickers", "said"),
    [("2024-08-02", ["INTC"], "INTC fell 26%"), ("2020-03-09", ["APA", "OXY"], "APA fell 54% as the market fell")],
)
def test_every_output_leads_with_a_holders_worst_days(reference, day, tickers, said):
    prices = pd.read_parquet(reference / "prices/sp500_adjclose.parquet")[:day].iloc[-400:]
    prices = prices[list(dict.fromkeys([*tickers, *prices.columns[::5]]))]
    result = slcore.monitor(prices, watchlist=tickers)
    found = result._watch
    assert set(result.moves["ticker"][result.moves["date"] == day].dropna()) == set(tickers)
    assert as_text(found, []).startswith(said)
    assert json.loads(as_json(found, []))["headline"].startswith(said)
    assert f"<h1>{said}" in html.page(briefing(found))
    assert said in result._repr_html_()


def test_replaying_a_holiday_does_not_call_the_prices_old(sample):
    found = watch(scan(from_frame(sample), 12, pd.Timestamp("2020-07-03").date()))
    assert found.cautions == ["These prices have no close on 2020-07-03. The last one before it is that of 2020-07-02."]


def test_an_excluded_stock_is_said_to_be_excluded(calm):
    found = watch(scan(from_frame(calm), 12, exclude=["S01"]), wanted=["S00", "S01"])
    assert "You excluded S01" in found.cautions[-1]


def test_bad_sizes_and_huge_panels_are_refused_by_name(calm):
    with pytest.raises(slcore.SlcoreError, match=r"large_move is 10\. Give a fraction"):
        slcore.monitor(calm, large_move=10)
    with pytest.raises(slcore.SlcoreError, match="more than 10,000 series"):
        slcore.monitor(pd.DataFrame(1.0, calm.index[:3], range(30_000)))


def test_with_weights_the_day_and_each_item_say_what_they_cost(sample, tmp_path, capsys):
    weights = {"JPM": 0.5, "AMD": 0.3, "PFE": 0.2}
    prices = sample[:"2020-11-09"]
    found = slcore.monitor(prices, since="2019-01-01", watchlist=weights)._watch
    checked = set()
    for item in news.items(found):
        told = re.search(rf"(earned|cost) your portfolio ({FIGURE})", item.sentence)
        if item.moves:
            first, held = item.date, [move.ticker for move in item.moves] if item.moves[0].ticker else list(weights)
        else:
            first, held = item.alert.event.start, item.alert.watched if item.alert.kind != "rising risk" else []
        assert bool(told) == bool(held)
        if told:
            moved = prices.loc[item.date] / prices.shift().loc[first] - 1
            cost = sum(weights[ticker] * moved[ticker] for ticker in held)
            assert_rounds_to(cost if told[1] == "earned" else -cost, told[2])
            checked.add(item.kind.split(" · ")[0])
    assert {"Large move", "Large moves", "Group shock"} <= checked

    prices.to_csv(tmp_path / "prices.csv")
    saved_list.save([saved_list.Entry(ticker, weight) for ticker, weight in weights.items()])
    assert main(["monitor", str(tmp_path / "prices.csv"), "--saved", "--format", "json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    day = (prices.pct_change().iloc[-1] * pd.Series(weights)).sum()
    assert printed["portfolio_return"] == pytest.approx(day)
    assert_rounds_to(day, re.search(rf"Your portfolio rose ({FIGURE})", printed["lead"])[1])
    assert "portfolio" not in as_text(slcore.monitor(prices, watchlist=list(weights))._watch, [])
