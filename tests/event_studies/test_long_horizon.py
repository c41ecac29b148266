"""Each long-horizon method, worked out again with pandas and statsmodels on a simulated market with delistings."""

import io
import json
import pickle
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import scipy
import statsmodels.api as sm

import slcore
from slcore.cli import main
from slcore.event_studies.long_horizon.calendar_time import Benchmark
from slcore.event_studies.long_horizon.controls import Characteristics
from slcore.event_studies.long_horizon.history import History
from slcore.event_studies.long_horizon.methods import HeldEvents
from slcore.event_studies.long_horizon.run import run_long_horizon
from slcore.event_studies.panel import return_panel
from slcore.event_studies.windows import EventWindow
from slcore.panel.sources import from_frame
from slcore.simulations import long_horizons
from slcore.simulations.runner import Runner
from tests.event_studies import made_up

DAYS = pd.bdate_range("2019-01-01", periods=700)
STOCKS = [f"S{number:02}" for number in range(40)]
LENGTH = 120
HORIZON = (1, LENGTH)
ROWS = {"S00": 300, "S01": 300, "S02": 320, "S03": 350, "S04": 385, "S05": 400, "S06": 450, "S07": 560}
EVENTS = pd.DataFrame({"ticker": [*ROWS, "S02"], "date": DAYS[[*ROWS.values(), 380]], "group": [*"aaaabbbbb"]})


@pytest.fixture(scope="module")
def prices():
    prices = made_up.levels(made_up.returns(STOCKS, DAYS))
    prices.loc[DAYS[304] :, "S00"] = np.nan  # delisted within the study's short window
    prices.loc[DAYS[420] :, "S03"] = np.nan
    prices.loc[DAYS[340] : DAYS[345], "S02"] = np.nan  # halted
    prices.loc[: DAYS[330], "S30"] = np.nan  # listed after some horizons start
    prices.loc[DAYS[410] :, "S09":"S25"] = np.nan  # members of the reference, and controls
    return prices


def held(prices, events=EVENTS, window=HORIZON, reference=None, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        warnings.simplefilter("ignore", slcore.SlcoreWarning)
        return made_up.study(prices, events, **options).long_horizon(window, reference=reference)


@pytest.fixture(scope="module")
def found(prices):
    return held(prices)


def row_of(found, method, group="All events"):
    return found.table.set_index(["method", "group"]).loc[method, group]


def daily(prices):
    return prices.ffill(limit_area="inside").pct_change()


def horizon_returns(prices, date):
    return daily(prices).loc[date:].iloc[1 : LENGTH + 1]


def reference_returns(prices, date):
    """Hold each stock that trades on the date, day by day."""
    values = prices.loc[date, STOCKS].dropna() * 0 + 1
    returns = {}
    for day, changes in horizon_returns(prices, date).iterrows():
        changes = changes[values.index].dropna()
        returns[day] = np.average(changes, weights=values[changes.index])
        values = values[changes.index] * (1 + changes)
    return pd.Series(returns)


def bhar(own, benchmark):
    return (1 + own.fillna(benchmark)).prod() - (1 + benchmark).prod()


def dependence(abnormal):
    """The factor on a t whose events have these daily abnormal returns, as in Kolari and Pynnönen."""
    table = pd.concat(abnormal, axis=1, sort=True)
    inflation = (table.sum(axis=1) ** 2).sum() / (table**2).sum().sum()
    return np.sqrt((1 - (inflation - 1) / (len(abnormal) - 1)) / inflation)


def skewness_adjusted_t(values, factor=1):
    ratio = factor * values.mean() / values.std()
    skew = ((values - values.mean()) ** 3).mean() / values.std() ** 3
    return np.sqrt(len(values)) * (((1 + skew * ratio / 3) ** 3 - 1) / skew + skew / (6 * len(values)))


def test_both_buy_and_hold_methods_agree_with_plain_pandas(prices, found):
    logs = np.log1p(daily(prices)[STOCKS])
    against_reference = []
    against_control = []
    controls = []
    members = []
    daily_abnormal = []
    daily_paired = []
    for ticker, date in zip(EVENTS["ticker"], EVENTS["date"], strict=True):
        past = logs[logs.index < date].tail(252)
        market = past.mean(axis=1)
        traits = pd.DataFrame(
            {
                "beta": past.apply(lambda own, market=market: own.cov(market) / market[own.notna()].var()),
                "volatility": np.log(past.std(ddof=0)),
                "return": past.mean(),
            }
        )[past.count() >= 60]
        near = EVENTS["ticker"][abs(DAYS.get_indexer(EVENTS["date"]) - DAYS.get_loc(date)) <= LENGTH]
        distance = (((traits - traits.loc[ticker]) / traits.std()) ** 2).sum(axis=1)
        controls.append(distance[prices.loc[date].notna()].drop(near, errors="ignore").idxmin())
        returns = horizon_returns(prices, date)
        reference = reference_returns(prices, date)
        against_reference.append(bhar(returns[ticker], reference))
        members.append([bhar(returns[stock], reference) for stock in prices.loc[date, STOCKS].dropna().index])
        against_control.append(bhar(returns[ticker], returns[controls[-1]].fillna(reference)))
        mean = returns[STOCKS].mean(axis=1)
        daily_abnormal.append(returns[ticker] - mean)
        daily_paired.append(returns[ticker] - returns[controls[-1]].fillna(mean))
    assert found.by_event["control"].tolist() == controls
    assert prices[controls].iloc[-1].isna().any()
    assert found.by_event["BHAR"].tolist() == pytest.approx(against_reference)
    assert found.by_event["control_BHAR"].tolist() == pytest.approx(against_control)

    paired = scipy.stats.ttest_1samp(against_control[4:], 0).statistic * dependence(daily_paired[4:])
    expected = [5, np.mean(against_control[4:]), paired, 2 * scipy.stats.t.sf(abs(paired), 4)]
    assert row_of(found, "Control firm", "b").iloc[:4].tolist() == pytest.approx(expected)
    values = pd.Series(against_reference)
    t = skewness_adjusted_t(values, dependence(daily_abnormal))
    assert row_of(found, "Buy and hold").iloc[:3].tolist() == pytest.approx([9, values.mean(), t])
    rng = np.random.default_rng(1)
    pseudo = skewness_adjusted_t(pd.DataFrame([rng.choice(own, 20_000) for own in members]))
    p_value = 2 * min((pseudo < t).mean(), (pseudo > t).mean())
    assert row_of(found, "Buy and hold")["p_value"] == pytest.approx(p_value, abs=3 * np.sqrt(2 * p_value / 999))


def test_against_an_index_buy_and_hold_is_not_tested(prices):
    found = held(prices, reference="index")
    returns = [horizon_returns(prices, date) for date in EVENTS["date"]]
    values = pd.Series([bhar(own[ticker], own["M"]) for ticker, own in zip(EVENTS["ticker"], returns, strict=True)])
    assert row_of(found, "Buy and hold").iloc[:4].tolist() == pytest.approx(
        [9, values.mean(), np.nan, np.nan], nan_ok=True
    )


@pytest.mark.parametrize("model", ["market", "market-adjusted", "constant-mean", "ff3"])
def test_calendar_time_agrees_with_statsmodels(prices, model):
    returns = daily(prices)
    factors = pd.DataFrame(np.random.default_rng(1).normal(0, 0.005, (len(DAYS), 2)), DAYS, ["SMB", "HML"])
    factors = factors.assign(**{"Mkt-RF": returns["M"] - 1e-4, "RF": 1e-4}).dropna()
    holdings = pd.DataFrame(False, DAYS, returns.columns)
    for ticker, date in zip(EVENTS["ticker"], EVENTS["date"], strict=True):
        holdings.loc[horizon_returns(prices, date).index, ticker] = True
    members = returns[holdings].dropna(how="all")
    others = returns[~holdings].loc[members.index, STOCKS]
    weights = 1 / (1 / members.count(axis=1) + 1 / others.count(axis=1))
    regressors = {"ff3": factors.drop(columns="RF"), "market-adjusted": returns[[]]}.get(model, returns[["M"]])
    design = regressors.loc[members.index].assign(alpha=1.0)
    fit = sm.WLS(members.mean(axis=1) - others.mean(axis=1), design, weights).fit(cov_type="HC1", use_t=True)
    alpha = fit.params["alpha"]
    expected = [9, (1 + alpha) ** LENGTH - 1, fit.tvalues["alpha"], fit.pvalues["alpha"], alpha]
    assert row_of(held(prices, model=model, factors=factors), "Calendar time").iloc[:5].tolist() == pytest.approx(
        expected
    )


def test_delisted_stocks_stay_whatever_the_short_windows(prices, found):
    assert found.by_event.set_index("ticker")["delisted"].dropna().to_dict() == {"S00": DAYS[303], "S03": DAYS[419]}
    assert found.delisting.startswith("In 2 of 9 events the stock is delisted")
    assert found.delisting in found.to_html().replace("&#x27;", "'").replace("&#39;", "'")
    assert held(prices, before=60, after=200, gap=220).table.equals(found.table)


def test_a_new_listing_is_held_and_each_event_left_out_has_its_reason(prices):
    rows = [("S30", 331), ("S30", 300), ("S01", 300), ("S01", 300), ("S02", 580), ("NOPE", 300), ("S04", 579)]
    found = held(prices, [(ticker, DAYS[row]) for ticker, row in rows])
    assert found.by_event["ticker"].tolist() == ["S30", "S01", "S04"]
    assert found.table["N"].tolist() == [3, 3, 2]
    causes = ["no price to buy at", "repeated", "the horizon outlasts the data", "not among the stocks"]
    assert found.left_out["reason"].str.partition(":")[0].tolist() == causes
    assert "leaves out 4 of 7 events" in found.warnings[0]
    assert "no control firm for 1 of 3 events" in found.warnings[1]


@pytest.mark.parametrize(("step", "window"), [(1, (0, 99)), (5, (2, 26))])
def test_one_stock_is_held_against_the_index(prices, step, window):
    both = prices[["S01", "M"]].iloc[3::step]
    start = 70 + window[0] - 1
    growth = both.iloc[70 + window[1]] / both.iloc[start]
    found = held(both, [("S01", both.index[70])], window)
    assert found.reference == "index"
    assert row_of(found, "Buy and hold")["abnormal_return"] == pytest.approx(growth["S01"] - growth["M"])
    assert found.table["p_value"].isna().all()
    assert "against M, allowing for beta, which is not tested" in found.verdicts["All events"]


@pytest.mark.parametrize("model", ["market", "market-adjusted"])
def test_an_index_without_dividends_has_no_part_in_a_test(prices, model):
    lagging = prices.assign(M=prices["M"] * 0.999 ** np.arange(len(DAYS))).rename(columns={"M": "^GSPC"})
    found = held(lagging, market="^GSPC", model=model)
    pd.testing.assert_frame_equal(found.table, held(prices[STOCKS], market=None, model=model).table)
    alone = held(lagging[["S01", "^GSPC"]], EVENTS[1:2], market="^GSPC", model=model)
    assert alone.verdicts["a"].count("against the S&P 500 without its dividends") == 2


def test_a_total_loss_is_borne_by_every_method(prices, found):
    control = found.by_event["control"][1]
    failed = prices.copy()
    for ticker, row in (("S01", 350), (control, 330)):
        failed.loc[DAYS[row] :, ticker] = 0
    panel = return_panel(from_frame(failed, "M", last_zeros="loss"))
    with np.errstate(divide="raise", invalid="raise"):
        lost = run_long_horizon(replace(found.study, inputs=replace(found.study.inputs, panel=panel)), HORIZON)
    event = lost.by_event.iloc[1]
    assert [event["BHAR"] + event["reference_return"], event["control_BHAR"]] == pytest.approx([-1, 0])
    assert event["delisted"] == DAYS[350]
    assert lost.table[["abnormal_return", "p_value"]].notna().all(axis=None)
    assert row_of(lost, "Calendar time")["alpha"] < row_of(found, "Calendar time")["alpha"]


def test_placebos_of_related_survivors_hold_their_size():
    rejections = []
    for seed in range(80):
        rng = np.random.default_rng(seed)
        changes = rng.normal(0.002, 0.01, (200, 40))  # all drift above the market
        changes[:, :12] += rng.normal(0, 0.01, (200, 1))
        history = History(return_panel(from_frame(made_up.levels(pd.DataFrame(changes, DAYS[:200], STOCKS)))).stocks)
        events = np.arange(12), rng.integers(90, 100, 12)
        found = HeldEvents(history, Characteristics(history, "day"), *events, EventWindow(1, 100), events)
        benchmark = Benchmark("M", np.zeros(200), rng.normal(0, 0.01, (200, 1)))
        rejections.append([each["p_value"] for each in found.estimates(np.ones(12, bool), benchmark).values()])
    assert not np.isnan(rejections).any()
    assert (np.array(rejections) < 0.05).mean(axis=0).max() <= 0.1
    assert (np.array(rejections) < 0.5).mean(axis=0).min() >= 0.35


def test_the_days_that_picked_the_stocks_are_kept_out():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", slcore.SlcoreWarning)
        prices = slcore.sample_prices(index=True)
        result = slcore.analyze(prices, count=4)
        study = slcore.event_study(prices, result, after=60)
        found = study.long_horizon()
        cut_short = slcore.event_study(prices, result, after=0).long_horizon()
    assert cut_short.window.first == found.window.first == study.picked.last + 1 > 1
    assert set(found.table["group"]) == set(study.by_event["group"])
    with pytest.raises(slcore.SlcoreError, match="would measure the picking"):
        study.long_horizon((0, 250))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"window": (1, 1400)}, "longer than 5 years"),
        ({"window": (-5, 100)}, "starts before the event"),
        ({"window": "soon"}, "is not a window"),
        ({"window": (1, 600)}, "No event can be held.*outlasts the data"),
        ({"reference": "index", "market": None}, "no index"),
    ],
)
def test_a_horizon_that_cannot_be_studied_says_why(prices, options, message):
    with pytest.raises(slcore.SlcoreError, match=message):
        held(prices, **options)


def test_one_number_is_a_horizon_from_the_day_after(found):
    assert found.study.long_horizon(100).window == found.study.long_horizon("100").window == (1, 100)


def test_a_pickled_study_holds_its_prices_once_and_gives_the_same_horizon(prices, found):
    saved = pickle.dumps(found.study)
    assert len(saved) < len(pickle.dumps(replace(found.study, inputs=None))) + 1.2 * 8 * prices.size
    assert pickle.loads(saved).long_horizon(HORIZON).table.equals(found.table)
    with pytest.raises(slcore.SlcoreError, match="saved without its prices"):
        replace(found.study, inputs=None).long_horizon(HORIZON)


def test_the_chart_the_exports_and_the_command_have_the_tables_figures(prices, found, tmp_path, capsys):
    returns = found.table["abnormal_return"]
    assert [trace.y[-1] / 100 for trace in found.plot().data] == pytest.approx(returns[3:].tolist())
    for text in (found.to_html(), found.to_latex(), repr(found)):
        assert all(f"{abs(100 * value):.2f}" in text for value in returns)
    assert "gained against the other stocks, allowing for beta on M, which is not sig" in found.verdicts["All events"]
    sheets = pd.read_excel(io.BytesIO(found.to_xlsx()), sheet_name=None, engine="openpyxl")
    assert sheets["Long horizon estimates"]["t"].tolist() == pytest.approx(found.table["t"].tolist())
    assert "(+1, +120)" in sheets["Provenance"]["value"].tolist()
    prices.rename_axis("date").to_csv(tmp_path / "prices.csv")
    EVENTS.to_csv(tmp_path / "events.csv", index=False)
    files = [str(tmp_path / "prices.csv"), "--events", str(tmp_path / "events.csv")]
    assert main(["event-study", *files, "--market", "M", "--long-horizon", "1:120", "--format", "json"]) == 0
    printed = pd.DataFrame(json.loads(capsys.readouterr().out)["long_horizon"])
    assert printed["abnormal_return"].tolist() == pytest.approx(returns.tolist())


def test_a_placebo_is_judged_as_the_same_list_is_by_a_user(prices):
    stocks = prices[STOCKS]
    placebo = long_horizons.Placebo(stocks)
    horizon = long_horizons.YEAR
    rejections = []
    for seed in range(12):
        rng = Runner().generator("test", seed)
        stock, row = placebo.draw("related", 10, horizon, rng)
        found = held(stocks, list(zip(stocks.columns[stock], DAYS[row], strict=True)), horizon, market=None)
        rejections.append(placebo.run("related", 10, horizon, Runner().generator("test", seed)))
        assert rejections[-1] == (found.table["p_value"] < 0.05).tolist()
    assert np.any(rejections)
