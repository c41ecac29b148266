"""Every figure of every question's sentences, tables and close-ups, worked out again from the prices."""

import re
from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import slcore
from slcore.analysis.study_choice import StudyChoice
from slcore.present.figures import marks, style
from slcore.present.words import result_words
from slcore.questions import QUESTIONS
from slcore.settings import StudySettings
from tests.figures.market import Market
from tests.figures.reading import DATE, check_rarity, check_sentences, count
from tests.panels import industry_returns, to_prices

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")


def generated(seed):
    """A crash and rebound, a group's jump, one stock's, a drift, a storm, higher betas, new peers, a late listing."""
    rng, returns = np.random.default_rng(seed), industry_returns(700, 6, 5, seed)
    crash, group, lone, drift, storm, beta = rng.permutation(np.arange(100, 650, 100))
    returns[crash : crash + 9] += np.array([-5, -7, -9, -6, -8, 6, 7, 2, 5])[:, None]
    returns[group, :5] -= rng.uniform(8, 20, 5)
    returns[[lone, lone + 20, lone + 40], [7, 12, 27]] += [25, -18, 12]
    returns[drift : drift + 80, 10:14] += 1.2
    returns[storm:, 15:19] *= 2.5
    returns[beta:, 20:25] += 1.5 * returns[beta:].mean(axis=1, keepdims=True)
    for row, stock, peers in ((200, 28, 0), (350, 6, 10), (500, 26, 15)):
        returns[row:, stock] = 0.5 * returns[row:, stock] + returns[row:, peers : peers + 4].mean(axis=1)
    prices = to_prices(returns)
    prices.iloc[:130, -1] = np.nan
    return prices


@cache
def panel(name, reference=None):
    if name == "real":
        prices = pd.read_parquet(reference / "prices/sp500_adjclose.parquet").loc["2018":"2021"]
        prices.attrs = slcore.sample_prices().attrs  # these are adjusted for splits too
        return prices.drop(columns="AMCR").iloc[:, ::3].dropna(axis=1, how="all")
    if name == "indexed":
        return slcore.sample_prices()["2006":"2012"]
    return slcore.sample_prices()["2015":] if name == "sample" else generated(name)


@pytest.fixture(scope="module", params=["sample", "indexed", "real", 1, 2])
def prices(request):
    return panel(request.param, request.getfixturevalue("reference") if request.param == "real" else None)


@pytest.fixture(scope="module", params=list(QUESTIONS))
def found(request, prices):
    index = slcore.sample_prices(index=True)["^GSPC"] if prices is panel("indexed", None) else None
    given = prices if index is None else prices.assign(**{"^GSPC": index})
    result = slcore.analyze(given, request.param, events=12, ragged=True, max_skew=2)
    assert len(result.events) >= 3
    return result, Market(prices, index, result.tickers)


def test_sentences(found):
    result, market = found
    for event, inner in zip(result.events.to_dict("records"), result._result.events, strict=True):
        event["other_peers"] = [result.tickers[k] for k in inner.other_tie.peers] if inner.other_tie else []
        text = check_sentences(f"{event['summary']} {result_words.details(result._result, inner)}", event, market)
        check_rarity(text, event["years"])
        noted = text.take(rf"The move of (\S+) on ({DATE}) is the size of a split")
        assert bool(noted) == bool(event["note"])
        if noted:
            step = np.log(market.prices[noted[1]]).diff()[noted[2]]
            assert abs(abs(step) - np.log(1.5)) <= 0.025 or abs(abs(step) - np.log(2)) <= 0.1
        if dated := text.take(rf"95% range for the date: ({DATE}) to ({DATE})"):
            ranges = result.table.query("event == @event['event']")[["earliest", "latest"]].to_numpy().tolist()
            assert np.array(dated.groups(), result.table["earliest"].dtype).tolist() in ranges
        text.assert_no_figure_left()


def days_in(text):
    """The first and last day that a flag or a title starts with. A flag may leave out the last one's year or month."""
    first, last = re.match(rf"({DATE})(?:(?: to | ?– ?)([\d-]+))?", text).groups()
    return pd.Timestamp(first), pd.Timestamp(first[: 10 - len(last or "")] + (last or ""))


def test_flags_titles_and_studies_name_the_days_on_which_the_stocks_did_what_is_told(found):
    result, market = found
    inner = result._result.shown()
    flags = {mark.key: mark for mark in marks.of(inner, inner.events)}
    for row, event in zip(result.events.to_dict("records"), inner.events, strict=True):
        flag = flags[event.key]
        first, last = days_in(flag.text)
        assert days_in(row["days"]) == days_in(result_words.title(inner, event)) == days_in(flag.about) == (first, last)
        assert days_in(result_words.source(inner, event)) == (first, last)
        assert StudyChoice.of(inner.with_view(event=event.key), StudySettings()).day == first.date()
        assert first == row["measured_from"] == flag.day
        assert last == (first if row["kind"] == "lasting shift" else row["measured_to"])
        if pd.notna(row["move"]) and flag.colour != style.GREY:
            moves = market.move(first, last, inner.question.against_market)[row["stocks"]]
            assert (moves.sum() > 0) == (flag.colour == style.UP)


def test_the_headline_counts_what_was_analysed_and_what_was_not(found, prices):
    result, market = found
    headline, lead = result_words.headline(result._result)
    events, stocks, first, last = re.fullmatch(r"(\d+) events in (\d+) stocks, (.*) to (.*)", headline).groups()
    assert (int(events), int(stocks)) == (len(result.events), market.prices.shape[1])
    assert [first, last] == list(market.dates[[0, -1]].strftime("%b %Y"))
    strongest = result.events.query("rank == 1").iloc[0]
    assert lead.startswith(f"The strongest, {strongest['days']}: {strongest['summary']}")
    missing = [count(number) for number in re.findall(r"(\d+) (?:of|more)", result_words.left_out_note(result._result))]
    assert sum(missing) == prices.shape[1] - int(stocks)


def test_rank_and_rarity_follow_the_scores(found):
    result, market = found
    events = result.events.sort_values("rank")
    by_strength = events.assign(flagged=events["suspect"] != "").sort_values(["flagged", "strength"], ascending=[1, 0])
    assert events["event"].tolist() == by_strength["event"].tolist()
    if events["years"].notna().any():
        searched = (market.dates[-1] - market.dates[39]).days / 365.25
        assert events["years"].to_numpy() == pytest.approx(searched / events["score"].rank(ascending=False).to_numpy())


def test_regimes(found):
    result, market = found
    regimes = result.regimes
    assert set(regimes["start"][1:]) == set(result.table["date"]) - {regimes["start"][0]}
    days = market.dates[market.dates >= regimes["start"][0]]
    annualise = np.sqrt((len(days) - 1) / ((days[-1] - days[0]).days / 365.25))
    for regime in regimes.to_dict("records"):
        returns = market.market[regime["start"] : regime["end"]]
        expected = [len(returns), (1 + returns).prod() - 1, returns.std() * annualise]
        assert [regime[name] for name in ("length", "return", "volatility")] == pytest.approx(expected, nan_ok=True)
    assert regimes["length"].sum() == len(days)


def test_change_points_and_their_stocks(found):
    result, market = found
    question, stocks = result._result.question, result.stocks
    dates = market.dates[-len(question.dates) :]
    assert result.table["date"].tolist() == list(dates[result.table["position"]])
    assert (stocks["direction"] == np.where(stocks["z"] > 0, "up", "down")).all()
    tested = stocks.dropna(subset="p_value")
    assert tested["p_value"].to_numpy() == pytest.approx(2 * norm.sf(tested["z"].abs()))
    points = [point for event in result._result.events for point in question.points(event)]
    assert stocks["ticker"].tolist() == [ticker for affected in result.table["affected"] for ticker in affected]

    def of_each(figure, rows):
        """For each row of `stocks`, the figure over those rows of its change-point."""
        figures = []
        for point, named in zip(points, result.table["affected"], strict=True):
            days = dates[getattr(point, rows)]
            figures += list(figure(days[0], days[-1])[named]) if len(days) else [np.nan] * len(named)
        return np.array(figures)

    moves = of_each(lambda *days: market.move(*days, question.against_market), "unusual")
    shocks = stocks["move"].notna().to_numpy()
    assert stocks["move"][shocks].to_numpy() == pytest.approx(moves[shocks])
    assert any(
        np.allclose(stocks["mean_before"], of_each(mean, "before"), equal_nan=True)
        and np.allclose(stocks["mean_after"], of_each(mean, "after"), equal_nan=True)
        for mean in market.means
    )


def test_close_ups_draw_the_figures_that_are_told(found):
    result, market = found
    for event in result.events.nsmallest(4, "rank").to_dict("records"):
        lines = {}
        for trace in result.plot(event=event["event"]).data:
            lines.setdefault(trace.name, pd.Series(trace.y, pd.DatetimeIndex(trace.x)))
        if pd.notna(event["move"]):
            base, ticker = market.prices.index[market.dates.get_loc(event["measured_from"])], event["stocks"][0]
            shown = market.prices.loc[lines[ticker].index, ticker]
            assert lines[ticker].to_numpy() == pytest.approx(100 * shown / shown[base], nan_ok=True)
            held = (1 + market.market[event["measured_from"] : event["measured_to"]]).prod()
            assert lines["Average stock" if market.index is None else "S&amp;P 500"][
                [base, event["measured_to"]]
            ].tolist() == pytest.approx([100, 100 * held])
        elif event["stocks"]:
            scale = 100 if "%" in event["summary"] else 1
            drawn = [lines["Before"].iloc[0], lines["After"].iloc[0]]
            assert drawn == pytest.approx([scale * event["before"], scale * event["after"]])
