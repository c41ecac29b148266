"""Each window has its own sample, and each test is given only where it holds."""

import io
import itertools

import numpy as np
import pandas as pd
import pytest
import scipy.stats

from slcore import SlcoreError
from slcore.cli import main
from tests.event_studies.made_up import DAYS, levels, returns, study

TICKERS = list("ABCDEFGH")
ROWS = [200, 200, 203, 210, 220, 230, 240, 380]
EVENTS = pd.DataFrame({"ticker": TICKERS, "date": DAYS[ROWS], "group": ["x", "y"] * 4, "size": np.arange(8.0) ** 2})


def with_gaps():
    """A is delisted on day +20, B is halted on days +30 and +31, C lacks day −3, and H's data end on day +19."""
    prices = levels(returns(TICKERS))
    prices.loc[DAYS[220] :, "A"] = np.nan
    prices.loc[DAYS[230:232], "B"] = np.nan
    prices.loc[DAYS[200], "C"] = np.nan
    return prices


def plain_abnormal(prices):
    changes = prices.pct_change()
    excess = changes.sub(changes["M"], axis=0).reset_index(drop=True)
    own = {ticker: excess[ticker].set_axis(excess.index - row) for ticker, row in zip(TICKERS, ROWS, strict=True)}
    return pd.DataFrame(own).loc[-5:60]


def test_each_window_and_day_averages_the_events_that_have_it():
    found = study(with_gaps(), EVENTS, "market-adjusted", after=60, windows=[(-5, -1), (0, 1), (2, 25), (40, 60)])
    plain = plain_abnormal(with_gaps())
    pooled = found.windows[found.windows["group"] == "All events"]
    assert pooled["N"].tolist() == [7, 8, 6, 6]
    for row in pooled.itertuples():
        cars = plain.loc[row.first : row.last].sum(skipna=False)
        assert cars.mean() == pytest.approx(row.CAAR)
        np.testing.assert_allclose(found.by_event[f"CAR {row.window}"], cars)
    running = plain.cumsum(skipna=False)
    np.testing.assert_allclose(found.by_day["AAR"], plain.mean(axis=1))
    np.testing.assert_allclose(found.by_day["CAAR"], running.mean(axis=1))
    assert found.by_day["N"].tolist() == plain.count(axis=1).tolist()
    assert found.by_day["CAAR_N"].tolist() == running.count(axis=1).tolist()
    assert found.by_day.notna().all(axis=None)
    assert found.left_out.empty
    reasons = found.by_event["incomplete"].str[:12].tolist()
    assert reasons == ["its prices e", "missing pric", "missing pric", "", "", "", "", "too near the"]
    assert "missing for 4 of 8 events" in found.warnings[0]
    assert "averaged over 4 events" in found.verdicts["All events"]


@pytest.mark.parametrize("model", ["market", "constant-mean"])
def test_a_long_window_changes_nothing_in_a_short_one(model):
    short, long = (study(with_gaps(), EVENTS, model, after=after, windows=[(0, 1)]) for after in (2, 150))
    pd.testing.assert_frame_equal(short.windows, long.windows)
    pd.testing.assert_frame_equal(short.by_day, long.by_day.loc[:2])
    pd.testing.assert_frame_equal(short.signed_rank, long.signed_rank)
    tests = [each.window_tests.query("test != 'Corrado rank'") for each in (short, long)]  # it ranks all the days
    pd.testing.assert_frame_equal(*tests)
    pd.testing.assert_frame_equal(short.regress("size").table, long.regress("size").table)
    with pytest.warns(UserWarning) as caught:
        assert long.regress("size", window=(0, 25)).statistics["N"].tolist() == [6]
    assert "missing returns in this window (2: A on" in str(caught[0].message)


def test_a_window_that_no_event_has_is_empty_and_says_so():
    found = study(with_gaps(), EVENTS[:2], after=60)
    assert found.windows.query("window == '(0, +1)'")["N"].tolist() == [2, 1, 1, 2]
    assert found.overall["N"].tolist() == [0, 0, 0, 0]
    assert np.isnan(found.p_value)
    assert all(verdict.startswith("too few events have every return") for verdict in found.verdicts.values())
    assert "nan" not in repr(found) and found.plot().data and found.to_xlsx()
    with pytest.raises(SlcoreError, match="No event has every return"):
        found.regress("size", window=(0, 60))


def test_banks_that_failed_later_count_in_march_2008(reference):
    prices = pd.read_parquet(reference / "prices/sp500_2008_members.parquet").loc["2007":"2009"]
    banks = ["LEHMQ", "WB", "C", "BAC", "JPM", "GS", "MS", "WFC", "NCC", "FNMA"]
    changes = prices[[*banks, "SPY"]].pct_change()
    row = changes.index.get_loc("2008-03-14")
    fitted, window = changes[row - 265 : row - 15], changes[row : row + 2]
    normal = [np.polyval(np.polyfit(fitted["SPY"], fitted[bank], 1), window["SPY"]).sum() for bank in banks]
    events = [(bank, "2008-03-14") for bank in banks]
    found = study(prices, events, market="SPY", after=250, windows=[(0, 1), (0, 250)]).windows
    assert found["CAAR"][0] == pytest.approx((window[banks].sum() - normal).mean())
    assert found["N"][0] == 10 > found["N"][1]


def test_bhar_has_no_test_over_a_long_window():
    found = study(levels(returns(TICKERS)), EVENTS[:7].drop(columns="group"), after=150, windows=[(0, 1), (1, 150)])
    assert found.windows["BHAR"].notna().all()
    assert found.windows["BHAR_p"].notna().tolist() == [True, False]
    assert "BHAR has no test over (+1, +150)" in found.notes[-1] and "long-horizon study" in found.notes[-1]
    assert "BHAR has no test over (+1, +150)" in found.to_html()


def test_bhar_has_no_test_where_a_short_fit_biases_it():
    tickers = [f"S{number}" for number in range(200)]
    prices = levels(3 * returns(tickers))
    events = [(ticker, DAYS[100 + number]) for number, ticker in enumerate(tickers)]
    found = study(prices, events, estimation=30, after=60, windows=[(0, 1), (1, 60)])
    assert found.windows["BHAR_p"].notna().tolist() == [True, False]


def test_the_signed_rank_test_is_scipys_and_the_share_of_all_signs():
    found = study(with_gaps(), EVENTS, "market-adjusted", after=60, windows=[(0, 1), (2, 25)])
    plain = plain_abnormal(with_gaps())
    assert found.signed_rank["group"].tolist() == ["All events"] * 2 + ["x"] * 2 + ["y"] * 2
    for row, window in zip(found.signed_rank.itertuples(), found.windows.itertuples(), strict=False):
        own = TICKERS if row.group == "All events" else EVENTS["ticker"][EVENTS["group"] == row.group]
        cars = plain.loc[window.first : window.last, own].sum(skipna=False).dropna()
        assert len(cars) == row.N == window.N
        assert row.median_CAR == pytest.approx(cars.median())
        assert row.statistic == scipy.stats.wilcoxon(cars, alternative="greater").statistic
        assert row.p_value == pytest.approx(scipy.stats.wilcoxon(cars).pvalue)
        sums = np.array(list(itertools.product([0, 1], repeat=row.N))) @ np.arange(1, row.N + 1)
        assert row.p_value == pytest.approx(np.mean(abs(sums - sums.mean()) >= abs(row.statistic - sums.mean())))


def test_the_command_shows_the_signed_rank_test_of_the_chosen_dates(tmp_path, capsys):
    prices = levels(returns(TICKERS))
    prices.to_csv(tmp_path / "prices.csv", index_label="date")
    EVENTS.rename(columns={"date": "told"}).assign(end_date=DAYS[100]).to_csv(tmp_path / "events.csv", index=False)
    flags = ["event-study", str(tmp_path / "prices.csv"), "--events", str(tmp_path / "events.csv"), "--market", "M"]
    assert main(flags) != 0
    assert "--events-date-column" in capsys.readouterr().err
    assert main([*flags, "--events-date-column", "told", "--show", "signed-rank"]) == 0
    shown = pd.read_csv(io.StringIO(capsys.readouterr().out))
    np.testing.assert_allclose(shown["p_value"], study(prices, EVENTS).signed_rank["p_value"], rtol=1e-4)
