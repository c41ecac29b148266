"""A question is one class and one line in the registry, and then works everywhere in its own unit."""

import json

import numpy as np
import pandas as pd
import pytest

import slcore
from slcore.cli import main
from slcore.panel import transforms
from slcore.questions import QUESTIONS
from slcore.questions.quantity import Quantity
from slcore.questions.question import FEW_STOCKS
from slcore.questions.shifts.mean_shift import MeanShift
from tests.app.test_pages import start, words
from tests.panels import noise, to_prices


class Streaks(MeanShift):
    title = "When did some stocks start to rise more often?"
    short_name = "Streaks"
    family = FEW_STOCKS
    explanation = "Lasting shifts in the number of rising days."
    quantity = Quantity("number of rising days", "Figures are days in five.", in_percent=False, suffix=" a week")

    def measure(self, returns):
        return 5.0 * (returns > 0)

    def standardise(self, measured):
        return transforms.unit_variance(measured)


@pytest.fixture
def prices(monkeypatch):
    monkeypatch.setitem(QUESTIONS, "streaks", Streaks)
    returns = noise(400, 12)
    returns[250:, :3] = np.abs(returns[250:, :3])
    returns[249, :3] = -1
    return to_prices(returns)


@pytest.fixture
def before(prices):
    return 5 * (prices.diff().iloc[1:251, :3] > 0).mean().mean()


@pytest.fixture
def ending(prices):
    """The last of the three clauses, which is that of the stock that changed least."""
    before = 5 * (prices.diff().iloc[1:251, :3] > 0).mean()
    return f" and that of {before.idxmax()} from {before.max():.2f} to 5.00."


def test_its_sentence_tables_and_close_up(prices, before, ending):
    result = slcore.analyze(prices, "streaks", count=1)
    (event,) = result.events.to_dict("records")
    assert (event["date"], sorted(event["stocks"])) == (prices.index[251], ["S00", "S01", "S02"])
    assert event["summary"].startswith(f"The number of rising days of {event['stocks'][0]} rose from")
    assert event["summary"].endswith(ending)
    assert [event["before"], event["after"]] == pytest.approx([before, 5])
    assert result.stocks["mean_after"].tolist() == [5, 5, 5]
    figure = result.plot(event=1)
    assert figure.layout.yaxis.title.text == "Number of rising days a week"
    assert next(trace.y[0] for trace in figure.data if trace.name == "Before") == pytest.approx(before)
    assert slcore.event_study(prices, result, estimation=100).by_event["ticker"].nunique() == 3


def test_its_commands_and_report(prices, ending, tmp_path, capsys):
    prices.to_csv(tmp_path / "p.csv")
    flags = [str(tmp_path / "p.csv"), "--recipe", "streaks", "--count", "1"]
    assert main(["detect", *flags, "--format", "json"]) == 0
    assert json.loads(capsys.readouterr().out)["events"][0]["summary"].endswith(ending)
    assert main(["report", *flags, "-o", str(tmp_path / "r.html")]) == 0
    section = (tmp_path / "r.html").read_text("utf-8").split('<section class="event">')[1].split("</section>")[0]
    assert ending in section
    assert ">5.00</td>" in section
    assert "return" not in section.split("<script")[0]


def test_its_page(prices, ending):
    app = start(query="recipe=streaks&count=1&search=S00", prices=prices)
    assert ending in words(app)
    assert Streaks.explanation in " ".join(caption.value for caption in app.sidebar.caption)
    events = pd.DataFrame(app.dataframe[-1].value)
    assert events["after"].tolist() == [5]
