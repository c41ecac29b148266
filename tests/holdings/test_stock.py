"""One stock's figures, each worked out again from simulated prices."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import slcore
from slcore import SlcoreError, SlcoreWarning
from slcore.analysis import selection
from slcore.analysis.results import run
from slcore.cli import main
from slcore.holdings.stock import best_performer, story_of
from slcore.holdings.stock_events import stock_events
from slcore.holdings.survey import Survey, survey_of, surveyed_recipes
from slcore.panel.period import period_of
from slcore.panel.sources import from_frame, from_sample
from slcore.present.documents.stock_report import stock_report
from slcore.present.figures import stock_figure
from slcore.present.words import stock_words
from slcore.settings.links import from_query, to_query
from tests.panels import industry_returns, to_prices

YEAR = 261  # weekdays


def panel():
    """Six stocks fall together on one day and are riskier after it. S01 jumps alone on an earlier day."""
    returns = industry_returns()
    returns[400:, :6] *= 2
    returns[400, :6] -= 14
    returns[330, 1] += 20
    return to_prices(returns)


PRICES = panel()
RETURNS = PRICES.pct_change()
MARKET = RETURNS.mean(axis=1)
DATES = PRICES.index


def slope(y, x):
    return np.polyfit(x, y, 1)[0]


def told(prices, ticker="S01", start=None, end=None):
    return story_of(from_frame(prices), ticker, start, end)


@pytest.fixture(scope="module")
def story():
    return slcore.stock(PRICES, "s01", start=DATES[100], end=DATES[550])


@pytest.fixture(scope="module")
def survey(story):
    return survey_of(from_frame(PRICES))


def test_the_summary_has_the_return_the_market_and_the_worst_fall(story):
    closes = PRICES["S01"].iloc[100:551]
    assert story.total_return == pytest.approx(closes.iloc[-1] / closes.iloc[0] - 1)
    market = (1 + MARKET.iloc[101:551]).prod() - 1
    ratios = np.triu(closes.to_numpy() / closes.to_numpy()[:, None]) + np.tri(len(closes), k=-1)
    peak, trough = closes.index[list(np.unravel_index(ratios.argmin(), ratios.shape))]
    assert story.summary.startswith(f"S01 {'rose' if story.total_return > 0 else 'fell'} {abs(story.total_return):.1%}")
    assert f"an equal-weighted index of these 30, {'rose' if market > 0 else 'fell'} {abs(market):.1%}" in story.summary
    assert f"{1 - ratios.min():.0%}, from {peak.day} {peak:%B %Y} to {trough.day} {trough:%B %Y}" in story.summary
    assert ("ended below" in story.summary) == (closes[trough:].max() < closes[peak])


def test_a_fall_is_made_good_at_the_first_close_back_at_its_peak():
    closes = pd.DataFrame({"A": [10.0, 20, 20, 15, 19, 20, 30]}, pd.bdate_range("2024-01-01", periods=7))
    summary = stock_words.summary(told(closes, "A"))
    assert summary.endswith("25%, from 3 January 2024 to 4 January 2024, made good by 8 January 2024.")


@pytest.mark.parametrize(
    ("total", "words"),
    [
        (6.9, "nearly eightfold"),
        (6.5, "more than sevenfold"),
        (7.0, "eightfold"),
        (0.95, "nearly twofold"),
        (0.8, ""),
        (-0.01, ""),
        (1690.7, "nearly 1,700-fold"),
        (249.2, "more than 250-fold"),
    ],
)
def test_a_multiple_is_one_plus_the_return(total, words):
    assert stock_words.multiple(total) == words


def test_the_largest_days_and_their_parts(story):
    days = story.days
    assert list(days["date"]) == list(RETURNS["S01"].iloc[101:551].abs().nlargest(10).index)
    np.testing.assert_allclose(days["with_market"] + days["with_peers"] + days["own"], RETURNS["S01"][days["date"]])
    for day in days.itertuples():
        row = DATES.get_loc(day.date)
        year = slice(max(row - YEAR, 1), row)
        betas = RETURNS.iloc[year].apply(slope, x=MARKET.iloc[year])
        residuals = RETURNS - np.outer(MARKET, betas)
        assert set(day.peers) == {"S00", "S02", "S03", "S04", "S05"}
        peers = residuals[day.peers].median(axis=1)
        loading = slope(residuals["S01"].iloc[year], peers.iloc[year])
        assert (day.beta, day.market_return) == pytest.approx((betas["S01"], MARKET.iloc[row]))
        assert day.with_market == pytest.approx(betas["S01"] * MARKET.iloc[row])
        assert day.with_peers == pytest.approx(loading * peers.iloc[row])
    largest_part = days.set_index("date")[["with_market", "with_peers", "own"]].abs().idxmax(axis=1)
    assert list(largest_part[DATES[[331, 401]]]) == ["own", "with_peers"]


def test_beta_volatility_and_peers_are_those_of_the_last_year():
    story = told(PRICES, start=DATES[500])
    year = RETURNS.iloc[-YEAR:]
    market = MARKET.iloc[-YEAR:]
    beta = slope(year["S01"], market)
    volatilities = np.array([year["S01"].std(), market.std()]) * np.sqrt(YEAR)
    np.testing.assert_allclose(story.risk.iloc[-1], [beta, *volatilities], rtol=2e-3)
    assert story.risk.index[0] == DATES[500]
    assert f"against the average stock ended at {beta:.2f}" in stock_words.risk_finding(story)
    residuals = year - np.outer(market, year.apply(slope, x=market))
    closest = residuals.corr()["S01"].drop("S01").nlargest(5)
    assert list(story.peers["ticker"]) == list(closest.index)
    np.testing.assert_allclose(story.peers["correlation"], closest)
    np.testing.assert_allclose(story.peers["return"], (PRICES.iloc[-1] / PRICES.iloc[500] - 1)[closest.index])


def test_an_unrelated_stock_has_no_peers():
    alone = to_prices(np.random.default_rng(1).standard_normal((600, 30)))
    assert told(alone).peers.empty
    assert (told(alone).days["with_peers"] == 0).all()


def test_each_event_has_the_stocks_own_figures(story):
    events = story.events
    assert DATES[401] in set(events.loc[events["recipe"] == "group-shocks", "measured_from"])
    assert DATES[331] in set(events.loc[events["recipe"] == "company-news", "measured_from"])
    for event in events.dropna(subset="move").to_dict("records"):
        days = slice(event["measured_from"], event["measured_to"])
        plain = (1 + RETURNS["S01"][days]).prod() - 1
        assert event["return"] == pytest.approx(plain)
        market = (1 + MARKET[days]).prod() - 1 if event["figure"].endswith("against the average stock") else 0
        assert event["move"] == pytest.approx(plain - market)
    risk = events[events["recipe"] == "volatility"].iloc[0]
    later = np.log1p(RETURNS["S01"][risk["measured_from"] : risk["measured_to"]])
    assert risk["after"] == pytest.approx(later.std() * np.sqrt(YEAR), rel=0.01)
    assert f"{risk['before']:.0%} to {risk['after']:.0%}" in risk["figure"]


def test_events_outside_the_period_or_of_other_stocks_are_not_listed(survey):
    def days(ticker, start):
        return {own.finding.event.day for own in stock_events(told(PRICES, ticker, start), survey).found}

    assert DATES[331] in days("S01", DATES[330])
    assert DATES[331] not in days("S01", DATES[331]) | days("S20", None)


def test_every_link_selects_its_event(survey):
    assert list(survey.results()) == surveyed_recipes()
    findings = survey.findings(["S01"], DATES[0], DATES[-1])
    assert len({finding.result.recipe for finding in findings}) >= 4
    for finding in findings:
        link, problems = from_query(to_query(finding.link))
        chosen = selection.selected(run(survey.panel, link.fit, link.threshold).shown(link.view))
        assert (problems, chosen.days, chosen.stocks) == ([], finding.event.days, finding.event.stocks)


def test_a_survey_is_lazy_and_shared_only_by_the_same_prices(story, survey):
    assert slcore.stock(PRICES, "S02")._survey is survey
    other = slcore.stock(PRICES * 2, "S01")
    assert other.summary
    assert len(other.days) == 10
    assert not other._survey.is_done


def test_the_chart_and_the_report(story, survey, tmp_path):
    figure = story.plot()
    np.testing.assert_allclose(figure.data[0].y, 100 * PRICES["S01"].iloc[100:551] / PRICES["S01"].iloc[100], rtol=1e-6)
    np.testing.assert_allclose(figure.data[1].y[1:], 100 * (1 + MARKET.iloc[101:551]).cumprod(), rtol=1e-6)
    assert f"{DATES[331]:%Y-%m-%d} {RETURNS['S01'].iloc[331]:+.0%} This stock alone" in str(figure.layout.annotations)
    assert story.summary in story.report(tmp_path / "stock.html").read_text("utf-8")
    simulated = story_of(replace(survey.panel, truth=pd.DataFrame()), "S01")
    document = stock_report(simulated, stock_events(simulated, survey))
    assert document.title.startswith("Simulated stock S01")
    assert all(section.heading and section.finding for section in document.sections)


def test_a_start_on_a_weekend_is_fridays_close():
    story = slcore.stock(PRICES, "S01", "2020-06-07", "2020-06-14")
    assert story.total_return == pytest.approx(PRICES.loc["2020-06-12", "S01"] / PRICES.loc["2020-06-05", "S01"] - 1)


def test_a_late_listing_and_a_delisting_cut_the_period_and_the_market():
    prices = PRICES.assign(S01=PRICES["S01"].iloc[200:300])
    story = told(prices)
    assert story.total_return == pytest.approx(PRICES["S01"].iloc[299] / PRICES["S01"].iloc[200] - 1)
    market = prices.pct_change().mean(axis=1).iloc[201:300]
    assert story.market_growth.iloc[-1] == pytest.approx((1 + market).prod())
    assert (story.days["beta"] == 1).all()
    with pytest.warns(SlcoreWarning) as caught:
        slcore.stock(prices, "S01")
    begins, stops = (str(warning.message) for warning in caught)
    assert f"begin on {DATES[200]:%Y-%m-%d}" in begins
    assert f"stop on {DATES[299]:%Y-%m-%d}" in stops
    for period in ({"end": DATES[150]}, {"start": DATES[350]}):
        with pytest.raises(SlcoreError, match=f"its prices run from {DATES[200]:%Y-%m-%d}"):
            slcore.stock(prices, "S01", **period)


def test_the_market_spans_a_gap_as_the_stock_does():
    prices = PRICES.copy()
    prices.iloc[320:331, 1] = np.nan
    story = told(prices)
    day = story.days.set_index("date").loc[DATES[331]]
    assert day["since"] == DATES[319]
    assert day["return"] == pytest.approx(PRICES["S01"].iloc[331] / PRICES["S01"].iloc[319] - 1)
    assert day["market_return"] == pytest.approx(
        (1 + prices.pct_change(fill_method=None).mean(axis=1).iloc[320:332]).prod() - 1
    )
    assert "no price for up to 11 days" in stock_words.cautions(story)[0]


def test_a_halt_is_told():
    prices = PRICES.copy()
    prices.iloc[100:140, 1] = prices.iloc[99, 1]
    assert "stands still for up to 40 days" in stock_words.cautions(told(prices))[0]


def test_a_flagged_price_is_marked_and_stays_out_of_the_risk():
    prices = PRICES.copy()
    prices.iloc[500:, 1] /= 3
    story = told(prices)
    assert set(story.days.loc[story.days["suspect"] != "", "date"]) == {DATES[500]}
    assert f"may be a fault in the data, such as a split: S01 −67% on {DATES[500]:%Y-%m-%d}" in stock_words.summary(
        story
    )
    assert "data fault?" in stock_figure.marks_of(story, [])[0].text
    sound = RETURNS["S01"].iloc[-YEAR:].drop(DATES[500])
    assert story.risk["volatility"].iloc[-1] == pytest.approx(sound.std() * np.sqrt(YEAR), rel=2e-3)


def test_a_second_share_class_is_no_peer_and_says_which_questions_left_it_out():
    story = told(PRICES.iloc[:200, :12].assign(TWIN=2 * PRICES["S01"]), "TWIN")
    assert "S01" not in set(story.peers["ticker"])
    assert len(story.peers)
    notes = stock_words.unasked_notes(story, stock_events(story, Survey(story.panel, None)))
    assert any("Group shocks" in note and "S01" in note for note in notes)


@pytest.mark.parametrize(("rule", "unit"), [("W-FRI", "week"), ("BME", "month")])
def test_weekly_and_monthly_rows_against_a_daily_index(rule, unit):
    sample = from_sample()
    prices = sample.prices.loc["2010":"2021"].resample(rule).last()
    story = story_of(replace(sample, prices=prices), "KO")
    index = sample.index.levels.asof(prices.index)
    assert story.market_growth.iloc[-1] == pytest.approx(index.iloc[-1] / index.iloc[0])
    assert stock_words.days_heading(story) == f"Its largest {unit}s"
    rows, a_year = {"week": (52, 52.18), "month": (24, 12)}[unit]
    volatility = prices["KO"].pct_change().iloc[-rows:].std() * np.sqrt(a_year)
    assert story.risk["volatility"].iloc[-1] == pytest.approx(volatility, rel=2e-3)


def test_the_market_is_the_index_if_there_is_one_or_else_the_one_given():
    prices = slcore.sample_prices(index=True).loc["2020-12-31":"2021"]
    growth = prices.iloc[-1] / prices.iloc[0] - 1
    assert f"the S&P 500 rose {growth['^GSPC']:.0%} without its dividends" in slcore.stock(prices, "Microsoft").summary
    assert f"while KO rose {growth['KO']:.0%}" in slcore.stock(prices, "MSFT", market="KO").summary
    assert best_performer(period_of(from_frame(prices))) == growth.idxmax()
    with pytest.raises(SlcoreError, match="choose dates that it covers"):
        slcore.stock(prices, "MSFT", market=prices["^GSPC"].iloc[100:].rename("Short"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"ticker": "NOPE"}, "lack NOPE"),
        ({"ticker": ["S01", "S02"]}, "Give one ticker"),
        ({"ticker": "S01", "market": "S01"}, "is the market"),
        ({"ticker": "S01", "start": "2021", "end": "2020"}, "Swap them"),
        ({"ticker": "S01", "start": "2030"}, "the prices run from"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(SlcoreError, match=message):
        slcore.stock(PRICES, **arguments)


def test_the_command_on_one_stock_with_no_market(tmp_path, capsys):
    file = tmp_path / "one.csv"
    PRICES[["S01"]].to_csv(file)
    assert main(["stock", "S01", str(file), "--format", "json", "-o", str(tmp_path / "r.html")]) == 0
    out, err = capsys.readouterr()
    printed = json.loads(out)
    assert printed["total_return"] == pytest.approx(PRICES["S01"].iloc[-1] / PRICES["S01"].iloc[0] - 1)
    assert (printed["market"], printed["days"][0]["own"]) == (None, None)
    assert "no market to compare with" in err
    assert "was not searched under" in err
    assert printed["summary"] in (tmp_path / "r.html").read_text("utf-8")
    assert main(["stock", "S01", str(file), "-o", str(file)]) == 1


def test_with_an_index_its_events_are_against_that_index_and_named_by_its_own_side():
    prices = slcore.sample_prices(index=True)["2020":]
    events = slcore.stock(prices, "AMD")._events.found
    news = [own for own in events if own.finding.result.recipe == "company-news"]
    assert news
    for own in news:
        day = prices.pct_change().loc[own.finding.event.day]
        assert own.after == pytest.approx(day["AMD"] - day["^GSPC"])
    others = [own for own in events if "AMD" not in own.finding.event.figures.sides[0].tickers]
    assert others
    for own in others:
        leading = own.finding.event.figures.sides[0].tickers
        assert not set(stock_words.event_name(own).split(", ")) & set(leading)
