"""A scan of all the prices, cut to a date, against a scan that was never given a later price."""

from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from slcore.errors import SlcoreError
from slcore.monitoring.scan import scan
from slcore.monitoring.watch import watch
from slcore.panel.sources import from_frame
from slcore.present.figures import alert_charts, news_charts
from slcore.present.tables.monitor_tables import alerts_table, movers, moves_table
from slcore.present.words import news
from tests.monitoring.panel import market
from tests.panels import to_prices

RATE = 60
MINE = ["S00", "S01", "S02", "S03", "S04", "S05", "S06", "S40"]
SPIKE, DECIMAL, SPLIT, HALT, STALE, FILLED, THIN, HOLE, LISTED = range(270, 360, 10)


def awkward():
    """Simulated prices with a fault or a halt from each of the rows named above."""
    returns = market(rows=380)
    returns[HALT + 3, :6] -= 12
    returns[300:, 20:44:6] *= 4
    prices = to_prices(returns)
    prices.iloc[SPIKE, 0] *= 1.6
    prices.iloc[DECIMAL, 1] *= 100
    prices.iloc[SPLIT:, 2] /= 1.5
    prices.iloc[HALT : HALT + 3, 3] = np.nan
    prices.iloc[STALE : STALE + 4, 4] = prices.iloc[STALE - 1, 4]
    prices.iloc[FILLED] = prices.iloc[FILLED - 1]
    prices.iloc[THIN, 10:] = np.nan
    prices.iloc[HOLE : HOLE + 4] = np.nan
    prices.iloc[:LISTED, 5] = np.nan
    prices.iloc[LISTED + 3 :, 5] *= 2
    prices.iloc[LISTED:, 6] = np.nan
    return prices


def told(scanned, wanted):
    """All that a reader gets: the words, the tables, the timeline and the newest picture."""
    found = watch(scanned, None, wanted)
    items = news.items(found)
    figures = [alert_charts.timeline(found), *(news_charts.figure(found, item, 260) for item in items[:1])]
    return {
        "headline": news.headline(found),
        "cautions": found.cautions,
        "items": [(item.date, item.kind, item.title, item.sentence, item.details, item.caution) for item in items],
        "tables": [table(found).to_csv() for table in (alerts_table, moves_table, movers)],
        "figures": [figure and figure.to_json() for figure in figures],
    }


def assert_same(whole, day, wanted):
    cut = whole.up_to(day)
    fresh = scan(whole.panel, whole.per_year, day)
    for kind, findings in fresh.found.by_kind.items():
        assert list(map(repr, cut.found.by_kind[kind])) == list(map(repr, findings))
    assert cut.prepared.flags.equals(fresh.prepared.flags)
    assert np.array_equal(cut.moves.market, fresh.moves.market)
    assert told(cut, wanted) == told(fresh, wanted)


@pytest.fixture(scope="module")
def whole():
    return scan(from_frame(awkward()), RATE)


@pytest.mark.parametrize(
    "row",
    [251, SPIKE, DECIMAL, SPLIT + 4, HALT + 1, HALT + 3, STALE + 3, FILLED, THIN, HOLE + 2, LISTED - 1, LISTED + 3],
)
def test_a_cut_tells_what_a_fresh_scan_does(whole, row):
    assert_same(whole, whole.panel.prices.index[row].date(), MINE)


def test_a_cut_to_a_weekend_or_to_after_the_end(whole):
    dates = whole.panel.prices.index
    friday = dates[dates.day_of_week == 4][-3].date()
    assert_same(whole, friday + timedelta(days=2), [])
    assert_same(whole, dates[-1].date() + timedelta(days=30), [])


def test_a_spike_is_not_known_to_revert_on_its_own_day(whole):
    dates = whole.panel.prices.index
    suspects = [
        moves_table(watch(whole.up_to(dates[row].date()), None, ["S00"])).set_index("date").loc[dates[SPIKE], "suspect"]
        for row in (SPIKE, SPIKE + 1)
    ]
    assert suspects == ["", f"S00: spike that reverts on {dates[SPIKE]:%Y-%m-%d}"]


@pytest.mark.parametrize("row", [-1, 0, 250, 260])
def test_a_cut_is_refused_as_a_fresh_scan_is(row):
    prices = awkward().iloc[:300]
    prices.iloc[:270, 7:] = np.nan  # too few stocks until then
    dataset = from_frame(prices)
    day = (prices.index[row] if row >= 0 else prices.index[0] - pd.Timedelta(days=9)).date()
    with pytest.raises(SlcoreError) as fresh:
        scan(dataset, RATE, day)
    with pytest.raises(SlcoreError) as cut:
        scan(dataset, RATE).up_to(day)
    assert str(cut.value) == str(fresh.value)


def test_a_cut_shares_the_arrays_and_cannot_grow(whole):
    day = whole.panel.prices.index[300].date()
    cut = whole.up_to(day)
    assert np.shares_memory(cut.prepared.returns.to_numpy(), whole.prepared.returns.to_numpy())
    assert np.shares_memory(cut.found.shared.residuals, whole.found.shared.residuals)
    for later in (None, day + timedelta(days=1)):
        with pytest.raises(ValueError, match="lacks the later prices"):
            cut.up_to(later)


def test_cuts_of_the_real_panel(reference):
    prices = pd.read_parquet(reference / "prices/sp500_adjclose.parquet").loc["2007":"2009-04"]
    whole = scan(from_frame(prices), 12)
    mine = ["AIG", "KO", "C"]
    for day in (date(2009, 1, 20), date(2009, 3, 10)):
        assert_same(whole, day, mine)

    # NumPy lays out a smaller table in another order, and so rounds the last digit of the market's mean otherwise.
    early = date(2008, 9, 15)
    cut = watch(whole.up_to(early), None, mine)
    fresh = watch(scan(whole.panel, 12, early), None, mine)
    assert news.headline(cut) == news.headline(fresh)
    for table in (alerts_table, moves_table, movers):
        pd.testing.assert_frame_equal(table(cut), table(fresh), rtol=0, atol=1e-12)
