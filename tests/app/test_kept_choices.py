"""The pages keep what the user set, and say so where they cannot. The prices are simulated."""

import io
import re
from urllib.parse import parse_qs

import pandas as pd
import pytest

import slcore
from slcore.panel.panel import Panel
from slcore.settings import files as settings_files
from slcore.settings.links import from_query
from slcore_app.shared import files
from tests.app.test_one_study import FACTORS, LEVELS, TICKERS, printed
from tests.app.test_pages import press, settings, sound, start, visit, words
from tests.event_studies.made_up import DAYS
from tests.results import report_page, shown_under

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")

EVENTS = pd.DataFrame({"ticker": TICKERS[:9], "date": DAYS[280:370:10], "group": list("abc") * 3, "x": range(9)})
OWN = "study=own&market=M"


def csv(name, frame, **options):
    return name, frame.to_csv(**options).encode(), "text/csv"


def pasted(query, rows, prices=LEVELS):
    app = start("event-study", query, prices)
    return sound(app.text_area("paste box").set_value(rows).run())


def downloaded(app, name):
    sound(app.button(name).click().run())
    return files.built(app.session_state["built files"][-1]).content


def test_a_second_upload_keeps_the_settings_until_they_are_cleared():
    app = start("data", "data=upload&event=2020-06-01&market=M&exclude=S1&start=2020-02-03&c=5")
    loaded = settings(app)
    sound(app.file_uploader(key="price files").set_value([csv("stocks.csv", LEVELS[TICKERS])]).run())
    assert "name columns that these prices lack: M" in words(app)
    visit(visit(app, "event-study"), "data")
    sound(app.file_uploader(key="price files").set_value([csv("index.csv", LEVELS[["M", "S0"]].add_prefix("I"))]).run())
    assert app.session_state["upload"].prices.shape[1] == len(TICKERS) + 2
    assert "Using stocks.csv" in words(app) and "Using index.csv" in words(app)
    sound(app.button("remove price files 1").click().run())
    assert list(app.session_state["upload"].prices) == TICKERS
    assert settings(app) == loaded
    assert settings(press(app, "Clear them")).exclude == ()
    assert "No file has been read" in words(sound(app.button("remove price files 0").click().run()))


def test_the_data_page_names_its_own_controls_and_no_flag():
    app = start("data")
    sound(app.file_uploader(key="price files").set_value([csv("returns.csv", LEVELS.pct_change().dropna())]).run())
    assert "“The values are”" in words(app)
    assert not re.search(r"--[a-z]", words(app))


def test_an_event_that_is_no_longer_detected_is_named_and_no_other_is_studied():
    query = "recipe=company-news&events=1&event=2019-03-04&report_events=2019-05-06"
    said = "The chosen event of 2019-03-04 is not detected"
    prices = LEVELS.assign(S0=LEVELS["S0"] * (1 + 0.3 * (DAYS[300] <= DAYS)))
    app = start("explore", query, prices)
    assert said in words(app)
    assert said in words(visit(app, "event-study")) and not printed(app)
    saved = from_query(parse_qs(query))[0]
    result = shown_under(Panel("test", prices, ""), saved)
    assert "events of 2019-03-04, 2019-05-06 are not detected" in report_page(result, saved)
    sound(app.selectbox("event").set_value(result.events[0].key).run())
    assert printed(app) and said not in words(visit(app, "explore"))


def test_one_stock_and_an_index_are_studied_and_reported_without_the_detector():
    prices = LEVELS[["S0", "M"]].mul(1 + 0.3 * (DAYS.to_series() >= DAYS[10]), axis=0)  # a jump skews both
    app = start("event-study", "market=M&recipe=paper", prices)
    assert "Every series was left out" in words(app) and "--max-skew" not in words(app)
    expected = slcore.event_study(prices, [("S0", DAYS[300])], market="M")
    sound(app.date_input("study_date").set_value(DAYS[300].date()).run())
    assert printed(app) == [expected.to_html()]
    app = pasted(OWN, f"S0,{DAYS[300].date()}", prices)
    assert printed(app) == [expected.to_html()] and "Every series" not in words(app)
    assert expected.to_html() in downloaded(app, "slcore-report.html")


@pytest.mark.parametrize(
    ("dates", "said"),
    [(f"start={DAYS[300].date()}&end={DAYS[350].date()}", "includes 3 events outside"), ("end=2030-01-01", "within")],
)
def test_from_and_to_are_said_not_to_limit_a_list(dates, said):
    app = pasted(f"{OWN}&{dates}", EVENTS.to_csv(index=False))
    assert re.search(f"From and To do not apply[^.]*{said}", words(app))


def test_the_compared_groups_are_in_the_link_and_the_saved_file():
    app = pasted(OWN, EVENTS.to_csv(index=False))
    sound(app.multiselect("compare").set_value(["c", "a"]).run())
    assert app.query_params["compare"] == ["c", "a"]
    assert settings_files.loads(settings_files.dumps(app.session_state["settings"])).study.compare == ("c", "a")
    reopened = pasted(f"{OWN}&compare=c&compare=a", EVENTS.to_csv(index=False))
    assert printed(reopened) == [slcore.event_study(LEVELS, EVENTS, market="M", compare=("c", "a")).to_html()]


def test_the_answers_on_a_lists_dates_can_be_changed():
    rows = "ticker,Announced,Quarter end date\nS0,02/03/2021,2021-01-29\nS1,03/04/2021,2021-02-26"
    app = pasted(OWN, rows)
    assert "several columns of dates" in words(app) and not printed(app)
    sound(app.radio("date column").set_value("Announced").run())
    for dayfirst, days in ((True, ["2021-03-02", "2021-04-03"]), (False, ["2021-02-03", "2021-03-04"])):
        sound(app.radio("date order").set_value(dayfirst).run())
        assert printed(app) == [
            slcore.event_study(LEVELS, list(zip(TICKERS, days, strict=False)), market="M").to_html()
        ]
    app = pasted(OWN, rows.replace("Announced", "date").replace("02/03", "13/03"))
    assert "set “Date column”" in words(app) and app.radio("date column").value == "date"
    sound(app.radio("date column").set_value("Quarter end date").run())
    quarter_ends = [("S0", "2021-01-29"), ("S1", "2021-02-26")]
    assert printed(app) == [slcore.event_study(LEVELS, quarter_ends, market="M").to_html()]


def test_the_page_asks_for_a_close_that_it_does_not_know():
    app = pasted(OWN, "S0,2021-02-11 16:15\nS1,2021-03-11 17:00")
    assert "may be before or after the close" in words(app) and not printed(app)
    sound(app.radio("usual close").set_value("16:30 Europe/London").run())
    events = [("S0", "2021-02-11 16:15"), ("S1", "2021-03-11 17:00")]
    assert printed(app) == [slcore.event_study(LEVELS, events, market="M", close="16:30 Europe/London").to_html()]


def test_the_page_asks_whether_returns_are_simple_or_log():
    changes = LEVELS.pct_change().dropna()
    app = start("data")
    sound(app.file_uploader(key="price files").set_value([csv("changes.csv", changes)]).run())
    sound(app.selectbox(key="question kind").set_value("returns").run())
    ends = app.session_state["upload"].prices.iloc[-1]
    assert ends.tolist() == pytest.approx((100 * LEVELS.iloc[-1] / LEVELS.iloc[0]).tolist())


def test_the_table_of_models_is_on_the_page_in_the_workbook_and_in_both_reports():
    query = f"{OWN}&robustness=ff3&regress=x"
    app = pasted(query, EVENTS.to_csv(index=False))
    assert "needs factors" in words(app)
    sound(app.file_uploader(key="factors files").set_value([csv("factors.csv", FACTORS)]).run())
    study = slcore.event_study(LEVELS, EVENTS, market="M")
    table = study.robustness(["market", "ff3"], factors=FACTORS / 100).to_html()
    assert table in printed(app) and "does not use the factors" not in words(app)
    (wilcoxon,) = (shown.value for shown in app.dataframe if "median_CAR" in shown.value)
    assert wilcoxon["statistic"].tolist() == study.signed_rank["statistic"].tolist()
    workbook = pd.read_excel(io.BytesIO(downloaded(app, "event-study.xlsx")), None, engine="openpyxl")
    assert {"Regression", "Robustness", "Provenance"} <= set(workbook)
    assert table in downloaded(app, "slcore-report.html")
    saved = from_query(parse_qs(f"c=1e9&{query}"))[0]
    assert table in report_page(shown_under(Panel("test", LEVELS, ""), saved), saved, app.session_state["supplied"])


def test_the_data_page_opens_after_a_file_was_downloaded():
    app = pasted(OWN, EVENTS.to_csv(index=False))
    downloaded(app, "event-study-windows.csv")
    assert "Prices in use" in [heading.value for heading in visit(app, "data").subheader]


def test_a_sheet_is_chosen_for_its_workbook_alone():
    workbook = io.BytesIO()
    with pd.ExcelWriter(workbook, engine="xlsxwriter") as sheets:
        LEVELS[["S0", "S1"]].to_excel(sheets, sheet_name="USD")
        (0.9 * LEVELS[["S0", "S1"]]).to_excel(sheets, sheet_name="EUR")
    uploads = [("two.xlsx", workbook.getvalue(), "application/zip"), csv("index.csv", LEVELS[["M"]])]
    app = start("data")
    sound(app.file_uploader(key="price files").set_value(uploads).run())
    assert "two.xlsx" in app.warning[0].value.replace("\\", "")
    sound(app.text_input(key="override table").set_value("EUR").run())
    read = app.session_state["upload"].prices.iloc[-1]
    assert (read["S0"], read["M"]) == pytest.approx((0.9 * LEVELS["S0"].iloc[-1], LEVELS["M"].iloc[-1]))


def test_a_second_list_leaves_the_first_ones_answer():
    first = EVENTS[:4].rename(columns={"date": "Announced"}).assign(**{"Quarter end date": DAYS[270]})
    app = start("event-study", OWN, LEVELS)
    uploader = app.file_uploader[0].key
    sound(app.file_uploader(key=uploader).set_value([csv("first.csv", first, index=False)]).run())
    sound(app.radio("date column").set_value("Announced").run())
    visit(visit(app, "lab"), "event-study")
    sound(app.file_uploader(key=uploader).set_value([csv("second.csv", EVENTS[4:], index=False)]).run())
    assert app.radio("date column").value == "Announced"
    (journal,) = printed(app)
    assert journal == slcore.event_study(LEVELS, EVENTS, market="M").to_html()
