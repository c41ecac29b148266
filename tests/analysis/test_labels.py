"""A label stays with its own event."""

import pytest

import slcore
from slcore.analysis import selection
from slcore.analysis.labels import adopted_keys
from slcore.panel.sources import from_frame
from slcore.settings import Settings
from slcore.settings.files import dumps, loads
from slcore.settings.links import from_query, to_query
from tests.panels import industry_returns, to_prices
from tests.results import shown_result

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")


@pytest.fixture(scope="module")
def same_day():
    """Two questions that each find one event, on the same day."""
    returns = industry_returns()
    returns[300, :6] -= 15
    dataset = from_frame(to_prices(returns))
    results = [shown_result(dataset, recipe=name, events=1, skew_filter=False) for name in ("returns", "group-shocks")]
    assert results[0].events[0].key == results[1].events[0].key
    return results


def labelled(result, labels):
    return result.with_view(labels=labels)


def typed(result, text):
    """The labels after typing this text for the result's first event."""
    return result.view.labelled(selection.label_key(result, result.events[0]), text)


def shown(result, labels):
    return [selection.label(labelled(result, labels), event) for event in result.events]


def test_two_questions_keep_their_own_labels_for_one_date(same_day):
    first, second = same_day
    labels = typed(first, "crash")
    assert (shown(first, labels), shown(second, labels)) == (["crash"], [""])
    labels = typed(labelled(second, labels), "industry: news")
    settings = Settings.of(labels=labels)
    for kept in (labels, from_query(to_query(settings))[0].view.labels, loads(dumps(settings)).view.labels):
        assert (shown(first, kept), shown(second, kept)) == (["crash"], ["industry: news"])


def test_an_old_link_keeps_its_label_and_the_question_on_show_adopts_it(same_day):
    first, second = same_day
    day = first.events[0].key
    settings, problems = from_query({"labels": [f"{day} old: name", "2020-01-06 elsewhere"]})
    assert problems == []
    assert shown(first, settings.view.labels) == shown(second, settings.view.labels) == ["old: name"]
    adopted = adopted_keys(list(dict(settings.view.labels)), "returns", first.question, first.events)
    assert adopted == {day: f"returns:{day}~{','.join(first.events[0].stocks[:5])}"}


def test_a_label_follows_its_event_to_another_threshold_and_no_further():
    inner = slcore.analyze(slcore.sample_prices()["2005":], "volatility", events=6)._result.shown()
    event = next(event for event in inner.events if event.start == event.end)
    position = inner.question.dates.get_loc(event.date)
    for rows, expected in ((-3, "mine"), (3, "mine"), (16, "")):
        labels = ((f"volatility:{inner.question.dates[position + rows]:%Y-%m-%d}", "mine"),)
        assert shown(inner, labels) == [expected if each is event else "" for each in inner.events]
        edited = labelled(inner, labels)
        assert len(edited.view.labelled(selection.label_key(edited, event), "new")) == (1 if expected else 2)
