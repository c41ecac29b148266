"""From an uploaded list and factors to a downloaded table."""

import io
import re

import pandas as pd
import pytest
from playwright.sync_api import expect

import slcore
from tests.browser import harness

EVENTS = "Symbol;Date;Group\nPFE;09.11.2020;Réussi\nMRK;01.10.2021;Réussi\nLLY;23.11.2016;=raté\nMRK;30.09.2004;=raté\n"


def test_an_uploaded_list_becomes_a_downloaded_table(app, open_page, reference, tmp_path):
    events, factors = tmp_path / "news.csv", reference / "event-study/F-F_Research_Data_5_Factors_2x3_daily.csv"
    events.write_text(EVENTS + "NOPE;02.03.2020;Réussi\n", "utf-8")
    with pytest.warns(slcore.SlcoreWarning, match="Left out 1 of 5"):
        expected = slcore.event_study(slcore.sample_prices(index=True), events, "ff5", factors=factors)
    page = open_page(f"{app}/event-study?data=sample&model=ff5")
    page.get_by_text("Your own list").click()
    uploads = page.get_by_test_id("stMain").locator("input[type=file]")
    expect(uploads).to_have_count(2)
    uploads.first.set_input_files(events)
    expect(page.get_by_text("Using news.csv")).to_be_visible()
    uploads.last.set_input_files(factors)
    expect(page.get_by_text("Left out 1 of 5 events: no such ticker")).to_be_visible()
    harness.settle(page)

    def download(label):
        with page.expect_download() as started:
            page.get_by_role("button", name=re.compile(f"{label}$")).first.click()
        return started.value.path().read_bytes()

    csv, latex, workbook, report = map(download, ("CSV", "LaTeX", "XLSX", "Report"))
    assert csv.startswith(b"\xef\xbb\xbf")
    assert pd.read_csv(io.BytesIO(csv))["CAAR"].tolist() == pytest.approx(expected.windows["CAAR"].tolist())
    assert latex.decode() == expected.to_latex()
    assert (
        pd.read_excel(io.BytesIO(workbook), engine="openpyxl")["Group"].unique().tolist()
        == expected.windows["group"].unique().tolist()
    )
    assert expected.to_html() in report.decode()
