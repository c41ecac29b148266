import html
import re
import warnings
from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import slcore
from slcore.present.tables import monitor_tables
from slcore.present.words import alert_words, news
from slcore.questions import QUESTIONS
from slcore.simulations import monitor_rates
from slcore.simulations.runner import Runner
from tests.figures.market import Market
from tests.figures.reading import Text, assert_rounds_to, check_details_of_a_move, check_move, check_rarity
from tests.monitoring.panel import GROUP_ROW, NEWS_ROW, RISK_ROW, eventful, market
from tests.panels import to_prices

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")
DECIDED = ["raised", "start", "kind", "stocks", "rarity"]


@pytest.fixture(scope="module")
def prices():
    return eventful()


@pytest.fixture(scope="module")
def watch(prices):
    return slcore.monitor(prices, since=prices.index[690])


def cautions(*arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        slcore.monitor(*arguments, **options)
    return " ".join(str(each.message) for each in caught)


def continued(alerts):
    return [re.findall(r"continues.*", summary) for summary in alerts["summary"]]


def spoilt(seed):
    """With late listings, deaths, gaps, stale runs, bad prices, a second share class and half-filled days."""
    rng, prices = np.random.default_rng(seed), to_prices(market(seed, 520))
    prices["TWIN"] = prices["S07"] * np.exp(0.001 * rng.standard_normal(len(prices)))
    for fault in 2 * ["late", "dead", "gap", "stale", "spike", "split", "zero", "half", "filled"]:
        row, column, rows = rng.integers(30, 500), rng.integers(prices.shape[1]), rng.integers(1, 20)
        cells, value = {
            "late": (np.s_[:row, column], np.nan),
            "dead": (np.s_[row:, column], np.nan),
            "gap": (np.s_[row : row + rows, column], np.nan),
            "stale": (np.s_[row : row + rows, column], prices.iloc[row, column]),
            "spike": (np.s_[row, column], 100 * prices.iloc[row, column]),
            "split": (np.s_[row:, column], prices.iloc[row:, column] / 2),
            "zero": (np.s_[row, column], 0),
            "half": (np.s_[row, : 10 + 2 * rows], np.nan),
            "filled": (np.s_[row], prices.iloc[row - 1]),
        }[fault]
        prices.iloc[cells] = value
    return prices


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.integers(290, 519), st.integers(260, 280), st.sampled_from([6, 40]))
def test_no_later_price_and_no_choice_of_since_changes_an_alert(seed, cut, since, per_year):
    prices = spoilt(seed)
    whole = slcore.monitor(prices, since=prices.index[0], per_year=per_year).alerts
    known_then = prices.iloc[: cut + 1].dropna(axis=1, how="all")
    part = slcore.monitor(known_then, since=prices.index[since], per_year=per_year).alerts
    expected = whole[whole["raised"].between(prices.index[since], prices.index[cut])]
    assert len(whole) >= 3
    assert part[DECIDED].to_numpy().tolist() == expected[DECIDED].to_numpy().tolist()
    assert continued(part) == continued(expected)
    assert part["score"].tolist() == pytest.approx(expected["score"].tolist())


def test_each_kind_is_raised_early_and_again_only_as_a_continuation(prices, watch):
    alerts = watch.alerts.assign(row=prices.index.get_indexer(watch.alerts["raised"]) - 1)

    def naming(kind, tickers):
        named = alerts["stocks"].map(lambda stocks: len(tickers & set(stocks)) >= min(len(tickers), 2))
        return alerts["row"][named & (alerts["kind"] == kind)].tolist()

    group = [row for row in naming("group shock", set(prices.columns[:6])) if abs(row - GROUP_ROW) < 10]
    assert group[0] == GROUP_ROW
    assert NEWS_ROW in naming("company news", {"S10"})
    risk = naming("rising risk", {"S20", "S26", "S32", "S38"})
    assert RISK_ROW < risk[0] < RISK_ROW + 30
    for kind, rows in (("group shock", group), ("rising risk", risk)):
        days = list(prices.index[np.add(rows, 1)])
        episode = [alert for alert in watch._watch.alerts if alert.kind == kind and alert.raised in days]
        assert [alert.continues for alert in episode] == [None, *days[:-1]]
    assert list(watch.alerts)[:9] == [
        "raised",
        "start",
        "kind",
        "stocks",
        "score",
        "summary",
        "rarity",
        "years",
        "suspect",
    ]
    assert watch.alerts["raised"].is_monotonic_increasing


def test_every_figure_of_an_alert_follows_from_the_prices(prices, watch):
    plain = Market(prices)
    assert set(watch.alerts["kind"]) == {"group shock", "company news", "rising risk"}
    for row, alert in zip(watch.alerts.to_dict("records"), watch._watch.alerts, strict=True):
        text = Text(f"{row['summary']} {alert_words.details(alert)}")
        start, raised, stocks = row["start"], row["raised"], row["stocks"]
        if alert.continues:
            assert text.take(f"{alert.continues:%Y-%m-%d}(?=\\.)")
        assert bool(re.search(r"%( a year)? on average", row["summary"])) == (len(stocks) > 3)
        if row["kind"] == "rising risk":
            compared = text.take(rf"the (\d+) days from {start:%Y-%m-%d} with the (250) before")
            assert int(compared[1]) == plain.rows(start, raised)
            spans = (plain.shifted(start, -250), plain.shifted(start, -1)), (start, raised)
            for told_of in [stocks] if len(stocks) > 3 else [[ticker] for ticker in stocks]:
                who = ".*" if len(stocks) > 3 else told_of[0]
                told = text.take(rf"of {who} (?:rose )?from (\d+)% to (\d+)%")
                levels = [100 * plain.levels["own volatility"](*span)[told_of].mean() for span in spans]
                assert list(map(int, told.groups())) == pytest.approx(levels, rel=0.05)  # its beta is a trailing one
        else:
            moves = plain.move(start, raised, True)
            days = {"measured_from": start, "measured_to": raised, "end": raised, "date": alert.event.date}
            _, against = check_move(text, row | days | {"move": moves[stocks].mean()}, plain)
            check_details_of_a_move(text, row | days, plain, stocks, against)
        check_rarity(text, row["years"])
        text.assert_no_figure_left()


def test_the_last_close_and_the_timeline_follow_from_the_prices(prices, watch):
    returns = prices.pct_change()
    last, mean = returns.iloc[-1], returns.mean(axis=1)
    movers = monitor_tables.movers(watch._watch).set_index("ticker")
    assert list(movers.index) == list((last - mean.iloc[-1]).abs().nlargest(8).index)
    assert movers["day_return"].tolist() == pytest.approx(last[movers.index].tolist())
    assert movers["against_market"].tolist() == pytest.approx((last[movers.index] - mean.iloc[-1]).tolist())
    told = Text(news.market_day(watch._watch)).take(r"(rose|fell) (\S+%) on .*, and (\d+) of 48 stocks rose")
    assert_rounds_to(mean.iloc[-1] * (1 if told[1] == "rose" else -1), told[2])
    assert int(told[3]) == (last > 0).sum()
    line, *marks = watch.plot().data
    assert line.y[-1] == pytest.approx(100 * (1 + mean.iloc[690:]).prod())
    assert sorted(day for trace in marks for day in pd.DatetimeIndex(trace.x)) == sorted(
        [*watch.alerts["raised"], *watch.moves["date"]]
    )
    assert re.search(
        rf"141 trading days .* raised {len(watch.alerts)} alerts, and the market made {len(watch.moves) or 'no'} large",
        watch._repr_html_(),
    )


def test_the_strongest_alert_so_far_comes_once_in_the_whole_history(prices, watch):
    (years,) = watch.alerts.query("kind == 'company news'").nlargest(1, "score")["years"]
    assert years == pytest.approx((prices.index[NEWS_ROW + 1] - prices.index[40]).days / 365.25)


@pytest.mark.parametrize("per_year", [3, 12])
def test_alerts_come_about_as_often_as_asked(per_year):
    returns = market(2, 2600)
    rng = np.random.default_rng(3)
    for row in range(100, 2560, 12):  # spells of higher risk, of many sizes, for rising risk to choose from
        stocks = rng.choice(48, 3, replace=False)
        returns[row : row + 20, stocks] += rng.uniform(1, 5) * rng.standard_normal((20, 3))
    prices = to_prices(returns)
    counts = slcore.monitor(prices, since=prices.index[510], per_year=per_year).alerts["kind"].value_counts()
    assert counts[["group shock", "company news"]].tolist() == pytest.approx(2 * [8 * per_year], rel=0.3)
    assert counts["rising risk"] == pytest.approx(8 * per_year, rel=0.4)


def test_a_question_says_whether_it_raises_alerts(prices, watch, monkeypatch):
    monkeypatch.setattr(QUESTIONS["company-news"], "alert_search", None)
    without = slcore.monitor(prices, since=prices.index[690]).alerts
    assert without["summary"].tolist() == watch.alerts.query("kind != 'company news'")["summary"].tolist()


def test_by_default_it_covers_twenty_days(prices):
    for days, found in ((19, True), (20, False)):
        alerts = slcore.monitor(prices.iloc[: NEWS_ROW + 2 + days]).alerts
        assert (prices.index[NEWS_ROW + 1] in alerts["raised"].tolist()) == found


def test_a_watchlist_keeps_its_stocks_and_their_peers_and_says_which(prices, watch):
    mine = slcore.monitor(prices, since=prices.index[690], watchlist=["s01", "S08"])
    by_day = mine.alerts.set_index(["raised", "kind"])[["watched", "watched_peers"]]
    assert by_day.loc[prices.index[GROUP_ROW + 1], "group shock"].tolist() == [["S01"], []]
    assert by_day.loc[prices.index[NEWS_ROW + 1], "company news"].tolist() == [[], ["S08"]]
    assert "It hits a close peer of S08 (S10)." in mine._repr_html_()
    industries = watch.alerts["stocks"].map(lambda stocks: bool(set(stocks) & set(prices.columns[:12])))
    assert mine.alerts["summary"].tolist() == watch.alerts["summary"][industries].tolist()


def test_unknown_and_unpriced_tickers_are_named(prices):
    dead = prices.assign(S03=prices["S03"][:600])
    said = cautions(dead, watchlist=["S01", "NOPE", "S03"])
    assert "lack NOPE." in said
    assert f"stopped trading, with the last new price: S03 ({prices.index[599]:%Y-%m-%d})." in said
    with pytest.raises(slcore.SlcoreError, match="These prices lack NOPE"):
        slcore.monitor(prices, watchlist="NOPE")


def test_a_bad_price_is_marked_on_its_own_close(prices):
    spoilt = prices.iloc[:650].copy()
    spoilt.iloc[-1, 30] /= 100
    alert = slcore.monitor(spoilt).alerts.iloc[-1]
    assert (alert["stocks"], alert["suspect"]) == (["S30"], f"S30: split-sized jump on {spoilt.index[-1]:%Y-%m-%d}")


def test_old_and_half_filled_prices_are_said_plainly(prices):
    fresh = prices.set_axis(pd.bdate_range(end=date.today() - pd.Timedelta(days=1), periods=len(prices)))
    assert cautions(fresh) == ""
    assert f"that of {fresh.index[-4]:%Y-%m-%d}, 3 weekdays before" in cautions(fresh.iloc[:-3])
    last = f"{fresh.index[-1]:%Y-%m-%d}"
    for stocks, value, said in (
        (30, np.nan, f"{last} was not searched: only 18 of 48 stocks have a new price"),
        (10, np.nan, f"No price on {last} for 10 of 48 stocks"),
        (48, fresh.iloc[-2], f"{last} was not searched: only 0 of 48"),
        (24, fresh.iloc[-2, :24], "24 of 48 prices only repeat the day before"),
    ):
        partial = fresh.copy()
        partial.iloc[-1, :stocks] = value
        assert said in cautions(partial)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda p: slcore.monitor(p.iloc[:251]), "needs 252 trading days .* have 251 days"),
        (lambda p: slcore.monitor(p.iloc[:1]), "needs 252 trading days"),
        (lambda p: slcore.monitor(p.iloc[:, :7]), "at least 8 stocks"),
        (lambda p: slcore.monitor(p.iloc[::5]), "needs daily closes"),
        (lambda p: slcore.monitor(p, since="2100-01-01"), "last close is that of"),
        (lambda p: slcore.monitor(p, since="soon"), "since is 'soon'"),
        (lambda p: slcore.monitor(p, per_year=0), "per_year is 0"),
        (lambda p: slcore.monitor(p, per_year="12"), "per_year is '12'"),
        (lambda p: slcore.monitor(p, watchlist=True), "watchlist is True"),
        (lambda p: slcore.monitor(p.to_numpy()), "must be a DataFrame"),
        (lambda p: slcore.monitor(p).plot(alert=99), "no alert 99"),
        (lambda p: slcore.monitor(p).report(5), "path is 5"),
    ],
)
def test_bad_input_names_its_cause(prices, call, message):
    with pytest.raises(slcore.SlcoreError, match=message):
        call(prices)


def test_the_shortest_history_covers_one_day_and_says_so(prices):
    assert f"Alerts begin on {prices.index[251]:%Y-%m-%d}" in cautions(prices.iloc[:252])


def test_close_ups_and_the_briefing(prices, tmp_path):
    watch = slcore.monitor(prices.rename(columns={"S10": "<b>x</b>"}), since=prices.index[690])
    for alert in watch.alerts.itertuples():
        assert html.escape(alert.stocks[0]) in [trace.name for trace in watch.plot(alert.alert).data]
    page = watch.report(tmp_path / "today.html").read_text("utf-8").rsplit("<script>", 2)[0]
    assert page.count('<section class="event">') == len(watch.alerts)
    assert "<b>x" not in page
    assert "Nothing since then is covered" in page


@pytest.fixture(scope="module")
def real(reference):
    return pd.read_parquet(reference / "prices/sp500_adjclose.parquet")


def test_real_alerts_come_as_often_as_asked_and_the_banks_on_their_own_close(real):
    alerts = slcore.monitor(real.loc["2007":], since="2008-01-01").alerts
    assert (alerts["kind"].value_counts() / 16.65).between(6, 24).tolist() == [True, True, True]
    banks = alerts[alerts["stocks"].map(lambda stocks: "KEY" in stocks) & (alerts["kind"] == "group shock")]
    (failure,) = banks[banks["raised"].between("2023-03-01", "2023-03-31")].itertuples()
    assert failure.raised == failure.start


def test_more_alerts_a_year_keep_the_banks_worst_day(real):
    alerts = slcore.monitor(real.loc["2018":"2023-03"], since="2023-03-01", per_year=24)._watch.alerts
    first, worst = (alert for alert in alerts if alert.kind == "group shock" and "KEY" in alert.stocks)
    assert (first.raised, worst.raised) == (pd.Timestamp("2023-03-09"), pd.Timestamp("2023-03-13"))
    assert (first.continues, worst.continues) == (None, first.raised)


def test_doubled_volatility_in_real_stocks_is_raised(real):
    raised, _, _, _ = monitor_rates.delays(Runner(quick=True), real).rows[0]
    assert int(raised.split()[0]) >= 2
    (group_shocks, *_) = monitor_rates.rates(real.loc["2021":]).rows
    assert sum(group_shocks[2:]) == (slcore.monitor(real.loc["2021":], "2021").alerts["kind"] == "group shock").sum()
