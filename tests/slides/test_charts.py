"""Native charts hold the figures that the prices give, and lose nothing in silence."""

from itertools import combinations

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

import slcore
from slcore.panel.sources import from_frame
from slcore.present.documents.model import Chart
from slcore.present.figures import close_up, horizon_chart, main_chart, risk_chart, stock_figure, study_charts, style
from slcore.present.figures.event_map import Spot
from slcore.present.figures.marks import Mark
from slcore.questions.close_ups import PricePaths
from tests.results import shown_result
from tests.slides.chart_reading import drawn, label_boxes

DAYS = pd.bdate_range("2020-01-01", periods=300)
FORMULA = '=HYPERLINK("http://example.com") <b>&'


def walks(stocks, days=DAYS):
    steps = np.random.default_rng(1).normal(0, 0.02, (len(days), stocks))
    return pd.DataFrame(50 * np.exp(steps.cumsum(axis=0)), days, [f"S{k}" for k in range(stocks)])


def overview(prices, marks=(), layers=(), lines=False):
    sectors = pd.Series(np.resize(["Energy", "Utilities"], prices.shape[1]), prices.columns)
    content = main_chart.Content(
        prices, sectors, prices.count(axis=1), [], lines, None, ("Rose", "Fell"), layers, False
    )
    return Chart(main_chart.main_chart(content, False, True), "Title", "Source", marks)


def mark(day, text, labelled=False, rising=True):
    spots = [Spot(int(rising), rising, 5, None)]
    colour = style.UP if rising else style.DOWN
    return Mark("", day, day, day, text, "", colour, False, False, labelled, (labelled, False, 0), spots)


def alone(figure, **options):
    return Chart(figure, "Title", "Source", **options)


def assert_labels_apart(panel, width, height):
    boxes = label_boxes(panel, width, height)
    assert len(boxes) > 3
    assert all(left >= 0 and top >= 0 and right <= width and bottom <= height for left, top, right, bottom in boxes)
    for one, other in combinations(boxes, 2):
        assert min(one[2], other[2]) <= max(one[0], other[0]) or min(one[3], other[3]) <= max(one[1], other[1])


@pytest.fixture(scope="module")
def study():
    prices = slcore.sample_prices().loc["2015":"2019"]
    events = {"ticker": prices.columns, "date": prices.index[400:1000:30], "group": [FORMULA, "买入"] * 10}
    return slcore.event_study(prices, pd.DataFrame(events | {"size": np.arange(20.0)}))


def test_the_overview_stacks_up_to_the_quantiles_of_the_prices_on_a_log_axis():
    prices = walks(41)
    [panel] = drawn(overview(prices))
    levels = 100 * prices / prices.iloc[0]
    edges = np.cumsum([values for _, values in panel.series[:4]], axis=0)
    np.testing.assert_allclose(edges, levels.quantile([0.05, 0.95, 0.25, 0.75], axis=1), rtol=1e-5)
    np.testing.assert_allclose(panel.named("Median stock"), levels.median(axis=1), rtol=1e-6)
    assert list(panel.named("Median stock").index) == list(DAYS)
    assert panel.chart.element.xpath(".//c:areaChart/c:grouping/@val") == ["stacked"]
    assert panel.chart.element.xpath(".//c:dateAx") and panel.chart.element.xpath(".//c:logBase")
    assert not panel.note


def test_events_stand_at_their_days_in_the_colours_of_their_directions():
    marks = [mark(DAYS[50], "Up"), mark(DAYS[200], "Down", rising=False)]
    prices, rows = drawn(overview(walks(3), marks, ["map"]))
    for name, day, colour in (("Rises", DAYS[50], "0072B2"), ("Falls", DAYS[200], "D55E00")):
        name += ": height of the label"
        assert list(prices.named(name).dropna().index) == [day]
        assert prices.chart.element.xpath(f".//c:ser[c:tx//c:v='{name}']/c:errBars//a:srgbClr/@val") == [colour]
    spots = {day: round(row) for name, values in rows.series if name == "Events" for day, row in values.items()}
    assert spots == {DAYS[50]: 1, DAYS[200]: 0}
    assert rows.labels == ["Energy", "Utilities"]


@pytest.mark.parametrize("size", [(880, 380), (620, 300)])
def test_of_200_events_the_users_labels_are_whole_and_the_rest_are_counted(size):
    own = {20: FORMULA, 22: "A long label that goes on " * 5 + "and ends", 150: "雷曼兄弟破产，全球金融危机爆发"}
    marks = [mark(DAYS[day], text, labelled=True) for day, text in own.items()]
    marks += [mark(day, f"Event {rank}") for rank, day in enumerate(DAYS[:102:-1])]
    [panel] = drawn(overview(walks(3), marks), *size)
    assert set(own.values()) <= set(panel.labels)
    assert "Event 0" in panel.labels
    shown = len(own) + sum(label.startswith("Event") for label in panel.labels)
    assert panel.omissions == [f"No room for {200 - shown} of 200 labels"]
    assert sum(values.count() for name, values in panel.series if name.startswith("Rises")) == 200
    assert list(panel.book["Events"].values)[1:] == sorted((each.day, each.text) for each in marks)
    assert_labels_apart(panel, *size)


def test_labels_of_the_user_that_do_not_fit_are_counted():
    [panel] = drawn(overview(walks(3), [mark(day, f"Mine, {day:%Y-%m-%d}", labelled=True) for day in DAYS[:200]]))
    missing = 200 - sum(label.startswith("Mine") for label in panel.labels)
    assert panel.omissions == [f"No room for {missing} of 200 labels, {missing} of them yours"]
    assert_labels_apart(panel, 880, 380)


def test_a_crowd_of_lines_is_thinned_to_what_a_chart_holds_and_says_so():
    [panel] = drawn(overview(walks(300, DAYS[:10]), lines=True))
    assert sum(name.startswith("S") for name, _ in panel.series) == 150
    assert panel.note == "150 of 300 lines are drawn."


def test_a_close_up_names_its_lines_shades_its_days_and_keeps_its_gaps():
    prices = walks(8, DAYS[:40]).rename(columns={"S0": "=1+1"})
    prices.iloc[25:28, 1] = np.nan
    prices.iloc[33:, 2] = np.nan
    companies = {ticker: ticker for ticker in prices} | {"S3": "贵州茅台酒股份有限公司" * 3}
    paths = PricePaths(prices, prices["S4"].rename("Market"), [(DAYS[19], DAYS[21])])
    [panel] = drawn(alone(close_up.draw(paths, companies, 222), stamp_simulated=True), 520, 280)
    for ticker in prices:
        np.testing.assert_allclose(panel.named(ticker), 100 * prices[ticker] / prices[ticker].iloc[19], rtol=1e-7)
    assert [label.split()[0] for label in panel.labels] == [*prices, "Market"]
    shading = panel.series[0][1]
    assert list(shading.index[shading > panel.chart.value_axis.minimum_scale]) == list(DAYS[19:22])
    assert panel.chart.element.xpath(".//c:dispBlanksAs/@val") == ["gap"]
    assert panel.note == "Simulated data."
    assert_labels_apart(panel, 520, 280)


def test_the_caar_and_its_band_are_the_studys(study):
    [panel] = drawn(alone(study_charts.abnormal_returns(study)))
    edges = np.cumsum([values for _, values in panel.series[:4]], axis=0)
    groups = [group for group in study.by_group["group"].unique() if group in (FORMULA, "买入")]
    for group, band in zip(groups, edges.reshape(2, 2, -1), strict=True):
        table = 100 * study.by_group[study.by_group["group"] == group].set_index("day")[["CAAR", "CAAR_band"]]
        assert panel.named(f"{group} (10)").to_dict() == pytest.approx(table["CAAR"].to_dict())
        expected = [table["CAAR"] - table["CAAR_band"], table["CAAR"] + table["CAAR_band"]]
        np.testing.assert_allclose(band, expected, atol=1e-5)


def test_the_regressions_points_line_and_means(study):
    regression = study.regress([["size", "group"]], window=(0, 1))
    car = 100 * regression.sample.events["CAR"]
    size = regression.sample.variables["size"]
    [panel] = drawn(alone(study_charts.car_against(regression, "size")))
    assert panel.named("20 events").to_dict() == pytest.approx(dict(zip(size, car, strict=True)))
    np.testing.assert_allclose(panel.named("Least-squares line"), np.polyval(np.polyfit(size, car, 1), [0, 19]), 1e-6)
    [panel] = drawn(alone(study_charts.car_against(regression, "group")))
    means = car.groupby(regression.sample.variables["group"]).mean()
    assert dict(zip(panel.labels, panel.named("Mean"), strict=True)) == pytest.approx(means.to_dict())


def test_the_long_horizon_has_each_methods_path(study):
    horizon = study.long_horizon((1, 20))
    [panel] = drawn(alone(horizon_chart.horizon_paths(horizon)))
    paths = horizon.by_day[horizon.by_day["group"] == "买入"].groupby("method")
    assert len(paths) == 3
    for method, path in paths:
        np.testing.assert_allclose(panel.named(f"买入: {method.lower()}"), 100 * path["abnormal_return"], atol=1e-5)


def test_beta_stands_above_volatility_on_the_same_dates():
    risk = walks(3).set_axis(["volatility", "market_volatility", "beta"], axis=1) / 100
    risk.iloc[:20, 2] = np.nan
    beta, volatility = drawn(alone(risk_chart.risk_chart(risk, "https://example.com")))
    assert beta.named("Beta").to_dict() == pytest.approx(risk["beta"].dropna().to_dict())
    np.testing.assert_allclose(volatility.named("https://example.com"), 100 * risk["volatility"], rtol=1e-6)
    assert beta.chart.category_axis.minimum_scale == volatility.chart.category_axis.minimum_scale


def test_bars_keep_their_values_and_their_ranges():
    bars = go.Bar(x=[1, 2, 3], y=[0.5, -0.25, 0.1], name="ACF", error_y={"array": [0.1, 0.2, 0.3]})
    [panel] = drawn(alone(style.figure([bars])))
    assert list(panel.named("ACF")) == [0.5, -0.25, 0.1]
    assert list(panel.named("ACF: lower end")) == [0.4, -0.45, -0.2]


@pytest.mark.parametrize("others", [[], [go.Scatter(x=[1, 2], y=[3, 4], name="Line")]])
def test_a_trace_that_cannot_be_drawn_is_named(others):
    traces = [go.Heatmap(z=[[1, 2]], name="Sectors"), go.Bar(x=[1], y=["a"], orientation="h"), *others]
    [panel] = drawn(alone(style.figure(traces)))
    assert panel.note == "Not drawn here: Sectors, bar 2."


def test_a_long_window_has_its_days_named_at_their_rows():
    days = np.arange(-30, 61)
    [panel] = drawn(alone(style.figure(style.band(days, days - 1, days + 1, style.BLUE, "Band"))), 520, 280)
    ticks = {name: values.dropna().index[0] for name, values in panel.series if name.startswith("Tick")}
    assert ticks == {f"Tick: {day}": day for day in (-20, 0, 20, 40, 60)}


def test_more_groups_than_a_chart_holds_or_names_are_counted():
    traces = [go.Scatter(x=[1, 2, 3], y=[0, group, 1], name=f"Group {group}") for group in range(260)]
    [panel] = drawn(alone(style.figure(traces)))
    hidden = len(panel.chart.element.xpath(".//c:legendEntry"))
    assert panel.note == "150 of 260 lines are drawn."
    assert panel.omissions == [f"No room to name {hidden} of 150 series"]


def test_a_level_close_up_has_the_trailing_volatility_and_a_step_at_the_event():
    prices = slcore.sample_prices().loc["2019":"2020"]
    result = shown_result(from_frame(prices), recipe="volatility", count=1)
    event = result.events[0]
    levels = result.question.close_up(event)
    [panel] = drawn(alone(close_up.figure(result, event)), 520, 280)
    ticker = levels.sides[0].tickers[0]
    np.testing.assert_allclose(panel.named(ticker), levels.quantity.scale * levels.trailing[ticker], rtol=1e-6)
    before = panel.named("Before").dropna()
    after = panel.named("After").dropna()
    assert before.index[-1] == after.index[0] == levels.days[1]
    np.testing.assert_allclose(before, levels.quantity.scale * levels.sides[0].before, rtol=1e-6)
    np.testing.assert_allclose(after, levels.quantity.scale * levels.sides[0].after, rtol=1e-6)


def test_a_stocks_chart_has_its_prices_and_its_largest_days():
    prices = slcore.sample_prices().loc["2020":"2020"]
    story = slcore.stock(prices, "AAPL")._story
    [panel] = drawn(alone(stock_figure.figure(story)))
    levels = 100 * prices["AAPL"] / prices["AAPL"].iloc[0]
    np.testing.assert_allclose(panel.series[-4][1], levels, rtol=1e-6)
    worst = levels.pct_change().idxmin()
    assert panel.named("Largest falls")[worst] == pytest.approx(levels[worst])
