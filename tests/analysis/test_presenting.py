import csv
import io
import json
from datetime import date

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import slcore
from slcore import SlcoreError
from slcore.analysis import selection
from slcore.analysis.rival import rival
from slcore.panel import sources
from slcore.panel.panel import Panel
from slcore.present.documents import sheets
from slcore.present.tables import listings
from slcore.present.words import result_words
from slcore.settings import Settings, choices, files, links
from tests.panels import noise, shifted_prices, to_prices
from tests.results import report_page, shown_result, shown_under

days = st.dates(date(1990, 1, 1), date(2030, 1, 1))
keys = st.builds("{}{}".format, days, st.sampled_from(["", ".2"]))
any_settings = st.builds(
    Settings.of,
    data=st.none() | st.sampled_from(list(choices.SOURCES)),
    start=st.none() | days,
    skew_filter=st.booleans(),
    c=st.none() | st.floats(0, 1e6),
    tickers=st.lists(st.text(min_size=1), unique=True, max_size=3).map(tuple),
    ragged=st.booleans(),
    title=st.text(),
    event=st.none() | keys,
    gap=st.integers(0, 250),
    labels=st.dictionaries(keys, st.text(min_size=1), max_size=3).map(lambda labels: tuple(labels.items())),
)
# Released files of each version must keep opening. Add to this; never edit it.
VERSION_1 = """{"format": "slcore-settings", "version": 1, "settings": {"data": "cache", "recipe": "volatility",
"start": "2010-01-04", "end": null, "skew_filter": false, "max_skew": 0.7, "order": 2, "exclude": ["AIG"],
"method": "sl", "seed": 3, "c": 120.5, "count": null, "alpha": null, "refine": true, "rival": "dc",
"tickers": ["KO"], "zoom_start": "2016-01-04", "zoom_end": "2017-01-03", "event": "2016-11-09",
"study_date": "2016-06-24", "model": "constant-mean", "estimation": 120, "gap": 0, "before": 1, "after": 2,
"group": "sector", "sector": "Energy", "stocks": ["XOM"], "labels": ["2016-11-09 US vote"]}}"""


@given(any_settings)
def test_settings_survive_the_url_and_the_file(settings):
    assert links.from_query(links.to_query(settings)) == (settings, [])
    assert files.loads(files.dumps(settings).encode()) == settings


def test_a_version_1_file_opens_whole():
    settings = files.loads(VERSION_1)
    assert (settings.threshold.c, settings.view.label(date(2016, 11, 9))) == (120.5, "US vote")
    assert not settings.fit.ragged
    assert json.loads(VERSION_1)["settings"].items() <= json.loads(files.dumps(settings))["settings"].items()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\xff\x00", "not a slcore settings file"),
        ("[1]", "not a slcore settings file"),
        (VERSION_1.replace('"version": 1', '"version": 3'), "Upgrade slcore"),
        (VERSION_1.replace("120.5", "-1"), "c is '-1': expected a number"),
        (VERSION_1.replace('"gap"', '"gaps"'), "no setting 'gaps'"),
    ],
)
def test_bad_settings_files_are_refused(content, message):
    with pytest.raises(SlcoreError, match=message):
        files.loads(content)


HOSTILE = ["=1+1", "+A", "-B", "@C", "{=1+1}", "http://example.invalid", "<b>x</b>"]


def test_text_stays_text_in_spreadsheets():
    table = pd.DataFrame({"ticker": HOSTILE, "z": -1.5, "affected": [[text, "B"] for text in HOSTILE]})
    rows = list(csv.reader(io.StringIO(sheets.to_csv(table))))[1:]
    assert [row[0] for row in rows] == ["'=1+1", "'+A", "'-B", "'@C", *HOSTILE[4:]]
    assert rows[0][1:] == ["-1.5", "'=1+1; B"]
    sheet = openpyxl.load_workbook(io.BytesIO(sheets.to_xlsx({"Table": table}, simulated=True)))["Table"]
    assert [(cell.value, cell.data_type, cell.hyperlink) for cell in sheet["A"][1:]] == [
        (t, "s", None) for t in HOSTILE
    ]
    assert (sheet["B2"].value, sheet["D2"].value) == (-1.5, "simulated")


def test_the_report_escapes_text_and_pins_its_threshold():
    prices = shifted_prices().rename(columns={"S00": "<b>x</b>", "S01": "</script><i>"})
    dataset, settings = (
        Panel("<u>f</u>.csv", prices, "From <u>f</u>"),
        Settings.of(count=1, tickers=("</script><i>",)),
    )
    result = shown_under(dataset, settings)
    page = report_page(result.with_view(labels=((result.events[0].key, "<img src=x>"),)), settings)
    body = page[: page.rindex("<script>", 0, page.rindex("<script>"))]
    assert not any(raw in body for raw in ("<b>x", "<i>", "<u>", "<img"))
    assert "&lt;b&gt;x&lt;/b&gt;" in body
    assert "&lt;img src=x&gt;" in body
    assert f"c = {result.threshold:g}" in body


def test_simulated_data_is_labelled_in_every_section():
    page = report_page(shown_result(sources.from_simulation(), count=2), Settings())
    headings = [line for line in page.splitlines() if line.startswith(("<h1", "<h2")) and "repeat" not in line]
    assert len(headings) >= 6
    assert all("simulated" in heading for heading in headings)


def test_an_old_link_to_any_change_point_finds_its_event_and_label():
    returns = noise(300, 12)
    returns[200, :2] += 15
    prices = to_prices(returns)
    end = f"{prices.index[202]:%Y-%m-%d}"
    settings = links.from_query({"c": ["30"], "skew_filter": ["false"], "event": [end], "labels": [f"{end} News"]})[0]
    result = shown_under(Panel("test", prices, ""), settings)
    assert result_words.title(result, selection.selected(result)) == f"{prices.index[201]:%Y-%m-%d} News"
    assert listings.change_points(result)["label"].tolist() == ["News", "News"]


@pytest.mark.parametrize("recipe", ["returns", "stock-risk"])
def test_a_rival_that_needs_a_full_panel_is_given_the_complete_stocks(recipe):
    prices = shifted_prices()
    prices.iloc[:60, -1] = np.nan
    result = shown_result(Panel("f", prices, ""), recipe=recipe, count=1, ragged=True, rival="eh")
    days, words = rival(result)
    alone = slcore.analyze(prices.iloc[:, :-1], recipe, count=1, method="eh")
    assert days == list(alone.table["date"].dt.date)
    assert "only the stocks with a complete history" in words
