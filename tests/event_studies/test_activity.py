"""Abnormal volume and volatility, and sorted studies, against plain pandas. The data are simulated or real."""

import io
import pickle

import numpy as np
import pandas as pd
import pytest
from pptx import Presentation

import slcore
from slcore.cli import main
from slcore.event_studies.market import average_market
from slcore.simulations import activity_placebos
from tests.app.test_pages import sound, start, visit, words

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")

RNG = np.random.default_rng(0)
DAYS = pd.bdate_range("2019-01-02", periods=700)
TICKERS = [f"S{k:02}" for k in range(60)]
ROWS = RNG.integers(300, 600, 60)
SURPRISE = RNG.normal(size=60)
MARKET = pd.Series(0.01 * RNG.normal(size=700), DAYS)
RETURNS = pd.DataFrame(0.01 * RNG.normal(size=(700, 60)), DAYS, TICKERS).add(MARKET, axis=0)
VOLUME = pd.DataFrame(
    np.exp(13 + 0.3 * RNG.normal(size=(700, 60)) + 0.4 * RNG.normal(size=(700, 1))).round(), DAYS, TICKERS
)
for column, row in enumerate(ROWS):
    RETURNS.iloc[row, column] += 0.03 * (SURPRISE[column] + RNG.normal())
    VOLUME.iloc[row : row + 2, column] *= 2
PRICES = 100 * (1 + RETURNS.assign(M=MARKET)).cumprod()
EVENTS = pd.DataFrame({"ticker": TICKERS, "date": DAYS[ROWS], "surprise": SURPRISE})


def study_of(events=EVENTS, volume=VOLUME, prices=PRICES, **options):
    return slcore.event_study(prices, events, market="M", volume=volume, **options)


def residuals(y, x, row):
    """Of a regression on days −265 to −16: there, and on days 0 and +1."""
    fitted = slice(row - 265, row - 15)
    errors = y - np.polyval(np.polyfit(x.iloc[fitted], y.iloc[fitted], 1), x)
    return errors.iloc[fitted], errors.iloc[row : row + 2]


def at_the_news(result):
    return result.table.set_index("window").loc["(0, +1)"]


def test_volume_is_that_of_a_plain_regression():
    logs = np.log(VOLUME)
    market = (logs - logs.mean()).median(axis=1)
    abnormal = [residuals(logs[ticker], market, row)[1].mean() for ticker, row in zip(TICKERS, ROWS, strict=True)]
    result = study_of().volume()
    found = at_the_news(result)
    assert (found["N"], found["ratio"]) == pytest.approx((60, np.exp(np.mean(abnormal))), rel=1e-4)
    assert found["ratio"] == pytest.approx(2, rel=0.08) and found["p_value"] < 0.001
    assert f"volume was {found['ratio']:.2f} times normal in 60 events: significant" in result.summary
    assert result.by_day.query("day in (0, 1)")["ratio"].prod() == pytest.approx(found["ratio"] ** 2, rel=1e-4)


def test_volatility_is_the_plain_ratio_of_absolute_abnormal_returns():
    returns = PRICES.pct_change()
    distances = returns[TICKERS].sub(returns[TICKERS].median(axis=1), axis=0).abs()
    market = (distances / distances.mean()).median(axis=1)
    ratios = []
    for ticker, row in zip(TICKERS, ROWS, strict=True):
        before, during = ((part.abs() / market).mean() for part in residuals(returns[ticker], returns["M"], row))
        ratios.append(during / before)
    assert at_the_news(study_of().volatility())["ratio"] == pytest.approx(np.mean(ratios), rel=1e-4)


def test_moves_that_cancel_are_the_first_sentence_and_quiet_days_are_not():
    study = study_of()
    assert study.verdicts["All events"].startswith(
        f"The news moved prices both ways: by {study.by_event['CAR (0, +1)'].abs().mean():.1%}"
    )
    assert "both ways" not in study_of(EVENTS.assign(date=DAYS[ROWS - 30])).verdicts["All events"]


def test_zeros_half_days_and_splits_fake_nothing():
    quiet = EVENTS.assign(date=DAYS[280])
    half_day = VOLUME.mul(np.where(DAYS.isin(DAYS[[280]]), 0.4, 1), axis=0)
    half_day.iloc[280, :5] = 0
    found = at_the_news(study_of(quiet[:40], half_day).volume())
    assert found["N"] == 35 and found["ratio"] == pytest.approx(1, abs=0.1) and found["p_value"] > 0.05
    split = pd.Series(np.where(DAYS[270] <= DAYS, 4.0, 1.0), DAYS)
    study = study_of(quiet[:40], VOLUME.assign(S00=VOLUME["S00"] * split), PRICES.assign(S00=PRICES["S00"] / split))
    assert at_the_news(study.volume())["N"] == 39


def test_there_is_no_verdict_where_no_test_holds():
    assert study_of(EVENTS[:3]).volume().table["p_value"].isna().all()
    assert study_of(volume=VOLUME.iloc[:, :6]).volume().table["p_value"].isna().all()
    assert "not tested" in study_of().sort().volatility().summary
    with pytest.raises(slcore.SlcoreError, match="no volume"):
        study_of(volume=None).volume()


def test_the_window_that_was_sorted_on_is_not_tested_and_the_verdict_is_about_the_drift():
    plain = study_of(after=60, windows=[(0, 1), (-1, 5)])
    study = plain.sort()
    reaction, drift = (plain.abnormal_returns.loc[:, first:last].sum(axis=1) for first, last in ((0, 1), (2, 60)))
    assert list(study.by_event["group"] == "Good news") == list(reaction > 0)
    assert study.windows.query("first <= 1")["p_value"].isna().all()
    group, verdict = next(iter(study.verdicts.items()))
    size = f"{drift[reaction > 0].mean() - drift[reaction < 0].mean():+.2%}".replace("-", "−")
    assert (group, verdict.startswith(f"after the news, a difference of {size} over days +2 to +60")) == (
        "Good news − Bad news",
        True,
    )
    assert study.robustness(["market", "constant-mean"]).table.query("window == '(0, +1)'")["p_value"].isna().all()
    assert pickle.loads(pickle.dumps(study)).verdicts == study.verdicts
    assert set(study.long_horizon((2, 60)).table["group"]) >= {"Good news", "Bad news"}


def test_quantiles_of_a_column_are_tested_top_against_bottom():
    events = EVENTS.assign(surprise=EVENTS["surprise"].mask(EVENTS.index == 7))
    study = study_of(events).sort("surprise", 3)
    expected = pd.qcut(events["surprise"].dropna(), 3, ["Quantile 1", "Quantile 2", "Quantile 3"])
    assert list(study.by_event["group"]) == list(expected)
    assert list(study.left_out["ticker"]) == ["S07"]
    assert study.windows.set_index(["group", "window"])["p_value"]["Quantile 3 − Quantile 1", "(0, +1)"] < 0.001


@pytest.mark.parametrize(("by", "groups"), [("size", None), ((0, 99), None), ("surprise", 1), ("surprise", 500)])
def test_a_sort_that_cannot_be_made_is_refused(by, groups):
    with pytest.raises(slcore.SlcoreError):
        study_of().sort(by, groups)


def test_groups_that_repeat_a_sign_are_recognised_and_real_news_is_not():
    signs = np.where(study_of().by_event["CAR (0, +1)"] > 0, "up", "down")
    repeated = study_of(EVENTS.assign(group=signs))
    assert repeated.picked == (0, 1) and "repeat the sign" in " ".join(repeated.warnings)
    real = study_of(EVENTS.assign(group=np.where(SURPRISE > 0, "beat", "missed")))
    assert real.picked is None and "After the news, a difference" in list(real.verdicts.values())[-1]


def test_clean_estimation_keeps_quarterly_events_under_a_long_window():
    quarterly = pd.DataFrame([(ticker, day) for ticker in TICKERS[:5] for day in DAYS[280:630:63]])
    study = study_of(quarterly, after=60, clean_estimation=True)
    assert study.left_out.empty and study.by_event["estimation_rows"].min() == 250 - 4 * 3


def test_a_study_that_loses_many_events_says_how_the_rest_differ():
    early = EVENTS.assign(date=pd.Timestamp("2015-03-02"))[:40]
    study = study_of(pd.concat([early, EVENTS[40:]]))
    assert "20 events left of the list cover 20 of its 60 stocks. All are from 2020 to 2021, against 33%" in " ".join(
        study.warnings
    )


def provenance(study):
    return pd.read_excel(io.BytesIO(study.to_xlsx()), "Provenance", engine="openpyxl", index_col=0)["value"]


def test_the_provenance_names_and_fingerprints_the_list(tmp_path):
    EVENTS.to_csv(tmp_path / "earnings.csv", index=False)
    facts = provenance(study_of(tmp_path / "earnings.csv"))
    assert facts["events"] == "earnings.csv, 60 rows"
    assert facts["fingerprint of the events"] != provenance(study_of(EVENTS[1:]))["fingerprint of the events"]


def long_file():
    fields = {"Close": PRICES.stack(), "Volume": VOLUME.assign(M=1e6).stack()}
    return pd.DataFrame(fields).rename_axis(["Date", "Ticker"]).to_csv()


def test_the_command_takes_the_volume_beside_the_prices(tmp_path, capsys):
    (tmp_path / "prices.csv").write_text(long_file())
    EVENTS.to_csv(tmp_path / "events.csv", index=False)
    command = ["event-study", str(tmp_path / "prices.csv"), "--events", str(tmp_path / "events.csv"), "--market", "M"]
    assert main([*command, "--sort", "surprise", "--volume", "--volatility"]) == 0
    study = study_of().sort("surprise")
    printed = capsys.readouterr().out
    assert study.volume().summary in printed and study.volatility().summary in printed
    assert main([*command, "--volume", "-o", str(tmp_path / "deck.pptx")]) == 0
    assert any("times normal" in slide.shapes.title.text for slide in Presentation(tmp_path / "deck.pptx").slides)
    assert main([*command, "--column", "Volume"]) != 0


def test_the_page_sorts_and_shows_both_measures():
    app = start("data", "data=upload&study=own&market=M&measures=volume&measures=volatility")
    sound(app.file_uploader(key="price files").set_value([("prices.csv", long_file().encode(), "text/csv")]).run())
    sound(visit(app, "event-study").text_area("paste box").set_value(EVENTS.to_csv(index=False)).run())
    assert study_of().volume().summary in words(app) and study_of().volatility().summary in words(app)
    sound(app.selectbox("sort_by").set_value("0:1").run())
    assert next(iter(study_of().sort().verdicts.values())) in words(app)


@pytest.mark.parametrize("sample", activity_placebos.SAMPLES)
def test_placebos_in_real_data_seldom_reject(sample, reference):
    prices, volume = (pd.read_parquet(reference / f"prices/sp500_{name}.parquet") for name in ("adjclose", "volume"))
    panel = activity_placebos.placebo_panel(prices.iloc[:, ::3], volume)
    market = average_market(panel, robust=True).returns
    found = np.array([activity_placebos.p_values(panel, market, sample, np.random.default_rng(k)) for k in range(80)])
    assert 0.01 <= (found < 0.05).mean() <= 0.09


def test_real_earnings_raise_the_volume_as_is_known(reference):
    prices, volume = (pd.read_parquet(reference / f"prices/sp500_{name}.parquet") for name in ("adjclose", "volume"))
    events = pd.read_csv(reference / "event-study/earnings_dates.csv").query("Earnings_Date >= '2016' and Ticker < 'D'")
    ratios = slcore.event_study(prices["2015":], events, volume=volume).volume().by_day.set_index("day")["ratio"]
    assert list(ratios[[-2, -1, 0, 1, 2]]) == pytest.approx([1.00, 1.18, 1.72, 1.68, 1.28], abs=0.12)
