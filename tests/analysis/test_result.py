import gc
import json
import pickle
import re
import subprocess
import weakref
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

import slcore
from slcore.analysis.fitting import Fit
from slcore.analysis.results import result_of
from slcore.panel.sources import from_frame
from slcore.present.figures import threshold_map
from slcore.present.tables import listings
from slcore.present.tables.event_table import event_table
from slcore.questions import QUESTIONS
from slcore.settings import FitSettings, ThresholdSettings
from tests.panels import industry_returns, noise, shifted_prices, to_prices

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")


@pytest.fixture(scope="module")
def prices():
    returns = industry_returns()
    returns[300, :6] -= 12
    returns[450, 6:12] += 14
    returns[[150, 380], [13, 20]] += [9, 8]
    returns[200:, 24:] *= 1.8
    returns[150:, 19] += returns[150:, :4].mean(axis=1)
    returns[480:, 14] += returns[480:, 7:11].mean(axis=1)
    returns[520:] *= 2
    return to_prices(returns)


def ask(prices, recipe, **options):
    return slcore.analyze(prices, recipe, max_skew=None, **options)


@pytest.mark.parametrize("recipe", QUESTIONS)
def test_events_sets_the_number_of_events_and_at_needs_no_refit(prices, recipe, monkeypatch):
    result, fresh = ask(prices, recipe, events=1), ask(prices, recipe, events=2)
    monkeypatch.setattr("slcore.analysis.fitting._shared_stocks", None)
    other = result.at(events=2)
    assert (len(result.events), len(other.events)) == (1, 2)
    pd.testing.assert_frame_equal(other.events, fresh.events)
    assert result.at(c=other.threshold).positions == other.positions
    events = other.events
    assert events["event"].tolist() == sorted(set(other.table["event"])) == [1, 2]
    assert ((events["start"] <= events["date"]) & (events["date"] <= events["end"])).all()
    assert events["date"].is_monotonic_increasing


@pytest.mark.parametrize(("recipe", "method"), [("returns", "sl"), ("group-shocks", "sl"), ("returns", "sbs")])
def test_the_path_gives_what_a_fresh_search_finds(prices, recipe, method):
    path = ask(prices, recipe, count=1, method=method).path
    thresholds = path["c_high"].unique()[:12:3]
    assert len(thresholds) >= 2
    for c in thresholds:
        listed = path[(path["c_low"] < c) & (c <= path["c_high"])]
        assert sorted(listed["position"]) == ask(prices, recipe, c=c, method=method).positions


@pytest.mark.parametrize("recipe", ["returns", "group-shocks"])
def test_a_pickle_is_whole_and_small(prices, recipe):
    result = ask(prices, recipe, events=2)
    result.plot()
    saved = pickle.dumps(result)
    back = pickle.loads(saved)
    pd.testing.assert_frame_equal(back.events, result.events)
    assert back.at(events=1).positions == result.at(events=1).positions
    assert len(saved) < 2 * prices.to_numpy().nbytes


def test_changing_the_prices_afterwards_changes_nothing(prices):
    mine = prices.copy()
    result = ask(mine, "returns", events=2)
    mine.iloc[:, :] = 1.0
    assert pickle.loads(pickle.dumps(result)).events.equals(ask(prices, "returns", events=2).events)


@pytest.mark.parametrize("recipe", QUESTIONS)
def test_plots_are_ordinary_figures_that_show_the_events(prices, recipe):
    result = ask(prices, recipe, events=2)
    figure, event = result.plot(), result.events.iloc[-1]
    assert type(figure) is go.Figure
    assert {f"{day:%Y-%m-%d}" for day in result.events["measured_from"]} <= {shape.x0 for shape in figure.layout.shapes}
    close_up = go.Figure(json.loads(result.plot(event=2).to_json()))
    named = {note.text for note in close_up.layout.annotations}
    peers = [result.tickers[column] for column in result._result.events[-1].peers]
    assert named & set(result.tickers) <= {*event["stocks"], *peers}
    if event["stocks"]:
        assert named & set(event["stocks"])
        story = result.plot(ticker=event["stocks"][0])
        assert f"{event['measured_from']:%Y-%m-%d}" in {shape.x0 for shape in story.layout.shapes}


def test_a_close_up_is_rebased_just_before_the_event(prices):
    result = ask(prices, "group-shocks", events=2)
    line = next(trace for trace in result.plot(event=1).data if trace.name == "S00")
    expected = 100 * prices["S00"] / prices["S00"].iloc[300]
    assert line.y == pytest.approx(expected[line.x].to_numpy())
    assert line.x[0] < prices.index[290] < prices.index[310] < line.x[-1]


def test_a_notebook_shows_the_events_with_text_as_text(prices):
    shown = ask(prices.rename(columns="<b>{}".format), "group-shocks", events=2)._repr_html_()
    assert "2 events in 30 stocks" in shown
    assert shown.count("<tr>") == 3
    assert "&lt;b&gt;S0" in shown
    assert "<b>S0" not in shown


def test_diagnostics_have_verdicts_tables_and_plots():
    checks = slcore.analyze(to_prices(noise(400, 8) + noise(400, 1, seed=1)), count=1).diagnostics
    assert checks.table.set_index("check")["holds"].to_dict() == {
        "skewness": None,
        "normality": True,
        "correlation": False,
        "autocorrelation": True,
    }
    assert all(len(check.table) and check.plot().data for check in checks.values())
    assert "Independence fails" in checks._repr_html_()


def test_the_report_has_the_chosen_title_and_events(prices, tmp_path):
    result = ask(prices, "group-shocks", events=2)
    page = result.report(tmp_path / "r.html", title="Q <1>", events=[2]).read_text("utf-8")
    summary, rest = page.split("<h2", 1)
    first, second = result.events["summary"]
    assert "<h1>Q &lt;1&gt;</h1>" in summary
    assert (second in summary, first in summary, rest.count('class="event"')) == (True, False, 1)
    assert rest.index('class="event"') < rest.index("Appendix") < rest.index("To repeat this")
    assert f"slcore {slcore.__version__}" in rest


def test_the_version_names_the_commit():
    root = Path(slcore.__file__).parents[1]
    if not (root / ".git").exists():
        assert re.match(r"\d+\.\d+\.\d+", slcore.__version__)
        return
    commit = subprocess.check_output(["git", "rev-parse", "HEAD"], cwd=root, text=True)
    assert f"+g{commit[:7]}" in slcore.__version__


@pytest.mark.parametrize("exclude", [[3, 5], (3, "5"), pd.Index([3, 5])])
def test_integer_labels_can_be_excluded(exclude):
    prices = shifted_prices().set_axis(range(20), axis=1)
    assert ask(prices, "returns", count=1, exclude=exclude).left_out == dict.fromkeys("35", "excluded by you")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda p: ask(p, "group-shocks", alpha=0.05), "alpha does not apply.*rarity"),
        (lambda p: ask(p, "returns", events=2, count=2), "Give only one"),
        (lambda p: ask(p, "returns", events=1.5), "whole number"),
        (lambda p: ask(p, "returns", events=1).at(), "No threshold"),
        (lambda p: ask(p, "returns", events=1).plot(event=2), "no event 2: 1 show"),
        (lambda p: ask(p, "returns", events=1).plot(event=0), "1 or more"),
        (lambda p: ask(p, "returns", events=1, exclude="S00").plot(ticker="S00"), "excluded by you"),
        (lambda p: ask(p, "group-shocks", method="x"), "no method 'x'"),
    ],
)
def test_bad_requests_name_their_cause(prices, call, message):
    with pytest.raises(slcore.SlcoreError, match=message):
        call(prices)


def test_an_unreachable_number_of_events_is_warned_of(prices):
    with pytest.warns(slcore.SlcoreWarning, match="exactly 400 events. The nearest is"):
        ask(prices, "returns", events=400)


def test_a_fit_is_freed_without_the_garbage_collector(prices):
    """Each holds several copies of the panel, so a cycle would let a server grow between collections."""
    gc.disable()
    try:
        result = ask(prices, "market-adjusted", events=2)
        own = result._result.shown()
        result.plot(), threshold_map.trace(own), listings.workbook(own), list(result.diagnostics.values())
        held = [weakref.ref(part) for part in (own.fit, own.question.prepared, own.question.detector.panel)]
        del result, own
        assert [ref() for ref in held] == [None] * 3
    finally:
        gc.enable()


@pytest.mark.parametrize("recipe", QUESTIONS)
def test_questions_that_share_their_stocks_give_what_a_fresh_analysis_does(prices, recipe):
    dataset = from_frame(prices)
    settings = FitSettings(recipe=recipe, ragged=True, skew_filter=False)
    for other in QUESTIONS:
        if QUESTIONS[other].stock_rules == QUESTIONS[recipe].stock_rules:
            shared = Fit(dataset, replace(settings, recipe=other)).prepared
            fit = Fit(dataset, settings)
            assert fit.prepared is shared
            events = event_table(result_of(fit, ThresholdSettings(events=2)))
            pd.testing.assert_frame_equal(events, ask(prices, recipe, events=2, ragged=True).events)


def test_skewness_cut_offs_share_their_prices_and_each_dates_by_its_own_stocks(prices):
    dataset = from_frame(prices)
    skewness = np.log(prices).diff().skew().abs().sort_values()
    limits = {kept: (skewness.iloc[kept - 1] + skewness.iloc[kept]) / 2 for kept in (3, len(skewness) - 1)}
    fits = {kept: Fit(dataset, FitSettings(max_skew=limit)) for kept, limit in limits.items()}
    assert len({id(fit.prepared.coverage) for fit in fits.values()}) == 1
    for kept, fit in fits.items():
        assert set(fit.question.searched) == set(skewness.index[:kept])
