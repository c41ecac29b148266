"""Uploaded files stay in use, and in view, after a visit to another page."""

import pandas as pd
from playwright.sync_api import expect

import slcore
from tests.browser import harness
from tests.event_studies.made_up import returns


def test_a_second_factor_file_joins_the_first_and_each_can_be_removed(open_page, app, tmp_path):
    days = slcore.sample_prices().loc["2019":].index
    factors = 100 * returns(["Mkt-RF", "SMB", "HML", "Mom"], days).assign(RF=1e-4)  # simulated
    factors[["Mkt-RF", "SMB", "HML", "RF"]].to_csv(tmp_path / "three.csv")
    factors[["Mom"]].to_csv(tmp_path / "momentum.csv")
    pd.DataFrame({"ticker": ["PFE", "MRK"], "date": ["2020-11-09", "2021-10-01"]}).to_csv(
        tmp_path / "news.csv", index=False
    )
    page = open_page(f"{app}/event-study?data=sample&study=own&model=carhart")
    main = page.get_by_test_id("stMain")
    uploaders = main.locator("input[type=file]")
    uploaders.first.set_input_files(tmp_path / "news.csv")
    expect(main.get_by_text("Using news.csv")).to_be_visible()
    uploaders.last.set_input_files(tmp_path / "three.csv")
    expect(main.get_by_text("needs Mom")).to_be_visible()

    page.get_by_role("link", name="Data").first.click()
    expect(main.get_by_text("From your files")).to_be_visible()
    page.get_by_role("link", name="Event study").first.click()
    expect(main.get_by_text("Using three.csv")).to_be_visible()
    harness.settle(page)
    uploaders.last.set_input_files(tmp_path / "momentum.csv")
    expect(main.get_by_text("averaged over 2 events")).to_be_visible()
    harness.settle(page)

    main.locator(".st-key-remove-factors-files-1 button:visible").click()
    expect(main.get_by_text("needs Mom")).to_be_visible()
    expect(main.get_by_text("momentum.csv")).to_have_count(0)
    main.locator(".st-key-remove-events-files-0 button:visible").click()
    expect(main.get_by_text("Upload or paste a list of events")).to_be_visible()
    expect(main.get_by_text("Using three.csv")).to_be_visible()
