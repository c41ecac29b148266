"""The rows of the map of events, its marks, and the filters of the table."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import slcore
from slcore.analysis import filters
from slcore.analysis.sectors import sectors_or_clusters
from slcore.data import members
from slcore.present.figures import event_map
from slcore.present.tables import listings
from slcore.present.words import result_words
from slcore.present.words.short_names import short_event
from tests.app.test_pages import settings, sound, start
from tests.panels import industry_returns, noise, to_prices

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")


def log_returns(industries=12):
    return np.log(to_prices(industry_returns(industries=industries))).diff().iloc[1:]


def test_with_no_sectors_the_rows_are_the_industries_named_by_their_members():
    returns = log_returns()
    returns.iloc[:400, 5] = np.nan
    rows = sectors_or_clusters(returns, pd.Series("Unknown", returns.columns))
    assert sorted(map(list, rows.groupby(rows).groups.values())) == returns.columns.to_numpy().reshape(12, 6).tolist()
    for name, stocks in rows.groupby(rows).groups.items():
        assert name.endswith(" +3")
        assert set(name.removesuffix(" +3").split(", ")) <= set(stocks)


def test_a_stock_is_unknown_only_if_no_peer_can_place_it():
    returns = log_returns(4)
    returns.iloc[5:, 23] = np.nan
    truth = pd.Series(np.repeat(list("ABCD"), 6), returns.columns)
    placed = sectors_or_clusters(returns, truth.mask(np.arange(24) % 6 == 5, "Unknown"))
    assert placed.tolist() == [*truth[:23], "Unknown"]


def marks(result):
    """Each event's marks, as (a stock of the row, whether it rose, the last day that it held)."""
    inner = result._result
    first_of = inner.fit.sectors.index.to_series().groupby(inner.fit.sectors).min()
    rows = [*first_of[event_map.row_names(inner)], "all"]
    return [{(rows[spot.row], spot.rising, spot.until) for spot in own} for own in event_map.spots(inner, inner.events)]


@pytest.fixture(scope="module")
def shocks():
    returns = industry_returns(industries=12)
    returns[200, :6] -= 20
    returns[400, 12:18] += 7
    returns[500, :6] += 10
    return slcore.analyze(to_prices(returns), "group-shocks", events=3)


def test_a_shock_is_a_dot_in_its_row_with_its_direction_and_an_area_that_follows_its_strength(shocks):
    assert marks(shocks) == [{("S00", False, None)}, {("S12", True, None)}, {("S00", True, None)}]
    dots = next(trace for trace in shocks.plot().data if trace.name == "Events")
    by_rank = shocks.events.sort_values("rank")
    assert list(pd.to_datetime(dots.x)) == by_rank["date"].tolist()
    areas = np.square(dots.marker.size)
    assert areas / areas[0] == pytest.approx((by_rank["strength"] / by_rank["strength"].max()).to_numpy(), rel=0.05)
    assert all(
        row.summary in text.replace("<br>", " ") for row, text in zip(by_rank.itertuples(), dots.hovertext, strict=True)
    )
    assert "heatmap" not in {trace.type for trace in shocks.plot().data}


def test_a_lasting_shift_is_drawn_for_as_long_as_it_held():
    returns = industry_returns(1200, 12)
    returns[400:800, 6:12] += 2 * noise(400, 6, seed=1)
    prices = to_prices(returns)
    ((_, rose, until),), ((_, fell, last),) = marks(slcore.analyze(prices, "stock-risk", events=2))
    assert (rose, fell) == (True, False)
    assert prices.index.get_indexer([until, last]) == pytest.approx([800, 1200], abs=10)


def test_shifts_that_overlap_in_a_row_are_drawn_at_different_heights():
    figure = slcore.analyze(slcore.sample_prices(), "beta", events=25).plot()
    lines = [shape for shape in figure.layout.shapes if shape.yref == "y2"]
    together = [
        (one, other)
        for one, other in combinations(lines, 2)
        if round(one.y0) == round(other.y0) and one.x0 < other.x1 and other.x0 < one.x1
    ]
    assert together
    assert all(one.y0 != other.y0 for one, other in together)


def test_a_market_wide_event_spans_the_rows():
    returns = noise(300, 30)
    returns[200] -= 12
    assert marks(slcore.analyze(to_prices(returns), events=1, max_skew=None)) == [{("all", False, None)}]


@pytest.mark.parametrize(
    ("chosen", "numbers", "note"),
    [
        ({}, [1, 2, 3], ""),
        ({"search": "s01"}, [1, 3], "2 of 3 events, with S01's own figures."),
        ({"search": "S01", "direction": "up"}, [3], "1 of 3 events, with S01's own figures."),
        ({"search": "S01, S13"}, [1, 2, 3], ""),
        ({"search": "S40"}, [], "S40 was part of none of the 3 events. Lower the threshold, or ask another question."),
        ({"search": "Acme ("}, [], "No ticker or company here matches “Acme (”."),
        ({"direction": "down"}, [1], "1 of 3 events."),
        ({"in_sector": "of other prices"}, [1, 2, 3], ""),
    ],
)
def test_filters(shocks, chosen, numbers, note):
    result = shocks._result.shown().with_view(**chosen)
    events = filters.filtered(result)
    assert listings.searched(result, events)["event"].tolist() == numbers
    assert result_words.filter_note(result, events) == note


def test_a_search_on_the_page_answers_what_happened_to_my_stock_and_is_in_the_link():
    prices, app = slcore.sample_prices(index=True), start(query="recipe=company-news&events=40&in_sector=Energy")
    assert set(app.dataframe[0].value["stocks"]) <= {"CVX", "RRC", "XOM"}
    app.selectbox(key="in_sector").set_value(None)
    table = sound(app.text_input(key="search").set_value("unitedhealth").run()).dataframe[0].value
    assert settings(app).search in str(app.query_params["search"])
    assert (set(table["stocks"]), {"rank", "strength"} <= set(table)) == ({"UNH"}, True)
    returns = prices.pct_change().loc["2008-03-11"]
    assert table.set_index("days").loc["2008-03-11", "move"] == pytest.approx(100 * (returns["UNH"] - returns["^GSPC"]))


def test_every_industrys_label_is_short_and_whole():
    for industry in set(members.directory()["industry"]):
        assert len(short_event(industry)) <= 22
        assert "…" not in short_event(industry)
    assert short_event("Paper & Plastic Packaging Products & Materials") == "Packaging"
