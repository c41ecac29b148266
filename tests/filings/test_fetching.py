"""The download of filings from a stand-in, and the reading of the SEC's own files."""

import errno
import json
import zipfile

import pandas as pd
import pytest

import slcore
from slcore.cli import main
from slcore.data import store
from slcore.data.filings import files
from tests.sec_stand_in import CONTACT, real_pages, sec

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")

APPLE, INTEL = "CIK0000320193.json", "CIK0000050863.json"


@pytest.fixture(scope="module")
def pages(reference):
    return real_pages(reference)


@pytest.fixture(scope="module")
def filings(reference):
    return slcore.read_filings(reference / "edgar/submissions.zip")


def of(filings, *tickers):
    return filings[filings["ticker"].isin(tickers)].reset_index(drop=True)


def test_every_page_is_fetched_within_the_rate_and_gives_what_the_files_give(pages, filings):
    tickers = ["PG", "JNJ", "AAPL", "MSFT", "GOOG", "GOOGL", "INTC"]
    with sec(pages) as served:
        report = slcore.download_filings([*tickers, "SAP.DE"], CONTACT)
    assert (report.complete, report.unknown, served.refused, served.agents) == (True, ["SAP.DE"], 0, {CONTACT})
    assert len(served.requests) == len(set(served.requests)) == 16
    assert slcore.load_filings().astype(str).equals(of(filings, *tickers).astype(str))


def test_each_form_8_k_is_listed(pages, filings):
    lists = [json.loads(content) for name, content in pages.items() if name.startswith(APPLE[:13])]
    forms = [form for page in lists for form in page.get("filings", {"recent": page})["recent"]["form"]]
    assert len(of(filings, "AAPL")) == sum(form.startswith("8-K") for form in forms)


def test_both_clocks_are_read_as_new_yorks(filings):
    evening = filings[(filings["accepted"].dt.strftime("%F") == "2024-08-01") & (filings["topic"] == "earnings")]
    times = evening.set_index("ticker")["accepted"].dt.strftime("%H:%M")
    assert (times["INTC"], times["AAPL"]) == ("16:08", "16:30")
    assert evening.set_index("ticker")["url"]["INTC"].startswith(
        "https://www.sec.gov/Archives/edgar/data/50863/000005086324"
    )


def test_another_companys_filings_are_dropped_but_not_those_under_an_old_name(filings):
    assert of(filings, "MRK")["accepted"].min().strftime("%Y-%m") == "2009-11"
    assert of(filings, "META")["accepted"].min().year == 2012


def test_nothing_is_fetched_offline_or_without_a_contact_and_it_is_asked_for_once(pages, monkeypatch):
    with sec(pages) as served:
        for contact in (None, "nobody", "a@example.com", "A a@example.com\r\nX: y"):
            with pytest.raises(slcore.SlcoreError, match="name and e-mail"):
                slcore.download_filings(["INTC"], contact)
        with monkeypatch.context() as patch, pytest.raises(slcore.SlcoreError, match="SLCORE_OFFLINE"):
            patch.setenv("SLCORE_OFFLINE", "1")
            slcore.download_filings(["INTC"], CONTACT)
        assert served.requests == []
        assert main(["download", "--filings", "--tickers", "INTC", "--contact", CONTACT]) == 0
        assert slcore.download_filings(["KO"]).complete
    assert not any(b"example.com" in file.read_bytes() for file in store.cache_dir().rglob("*.json"))


def test_a_refusal_stops_and_the_next_try_resumes(pages):
    with sec(pages) as served:
        served.faults[APPLE] = 403
        assert "refused" in slcore.download_filings(["INTC", "AAPL", "KO"], CONTACT).stopped
        assert set(slcore.load_filings()["ticker"]) == {"INTC"}
        served.faults.clear()
        report = slcore.download_filings(["INTC", "AAPL", "KO"])
    assert (report.skipped, report.fetched, served.requests.count(INTEL)) == (["INTC"], ["AAPL", "KO"], 1)


def test_a_refresh_fetches_only_the_latest_page_and_adds_what_is_new(pages, filings):
    earlier = json.loads(pages[APPLE])
    earlier["filings"]["recent"] = {field: values[200:] for field, values in earlier["filings"]["recent"].items()}
    with sec(pages) as served:
        served.faults[APPLE] = json.dumps(earlier).encode()
        slcore.download_filings(["AAPL"], CONTACT)
        assert len(slcore.load_filings()) < len(of(filings, "AAPL"))
        served.faults.clear()
        served.requests.clear()
        slcore.download_filings(["AAPL"], refresh=True)
    assert served.requests == ["company_tickers.json", APPLE]
    assert slcore.load_filings().astype(str).equals(of(filings, "AAPL").astype(str))


@pytest.mark.parametrize(
    "fault", [500, 302, b"<html>Busy</html>", b'{"cik": "50863", "filings": {}}', b"[]", "full disk"]
)
def test_a_bad_page_or_a_full_disk_loses_nothing(pages, fault, monkeypatch):
    def fill_up(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    with sec(pages) as served:
        slcore.download_filings(["INTC"], CONTACT)
        before = slcore.load_filings()
        if fault == "full disk":
            monkeypatch.setattr(store, "write_atomically", fill_up)
        else:
            served.faults[INTEL] = fault
        assert not slcore.download_filings(["INTC", "KO"], refresh=True).complete
    assert "elsewhere" not in served.requests
    assert of(slcore.load_filings(), "INTC").equals(before)


def test_a_file_of_a_later_version_is_refused(pages):
    with sec(pages):
        slcore.download_filings(["INTC"], CONTACT)
    file = store.cache_dir() / "filings/50863.json"
    file.write_text(json.dumps(json.loads(file.read_text()) | {"version": 99}))
    with pytest.raises(slcore.SlcoreError, match="Upgrade"):
        slcore.load_filings()


def test_one_file_and_a_folder_read_alike_and_a_missing_page_is_named(pages, filings, tmp_path):
    (tmp_path / APPLE).write_bytes(pages[APPLE])
    with pytest.warns(slcore.SlcoreWarning, match="001.json is missing"):
        assert slcore.read_filings(tmp_path / APPLE)["accepted"].min().year == 2015
    (tmp_path / (older := APPLE.replace(".json", "-submissions-001.json"))).write_bytes(pages[older])
    for source in (tmp_path, tmp_path / APPLE):
        pd.testing.assert_frame_equal(slcore.read_filings(source), of(filings, "AAPL"))
    for source in (tmp_path / older, tmp_path / "nothing.zip"):
        with pytest.raises(slcore.SlcoreError, match="SEC's"):
            slcore.read_filings(source)


def test_of_the_bulk_zip_only_the_wanted_filers_are_opened(pages, tmp_path, recwarn):
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        archive.writestr(INTEL, pages[INTEL])
        for cik in range(files.MOST_FILERS):
            archive.writestr(f"CIK{9_000_000 + cik:010d}.json", "damaged")
    assert set(slcore.read_filings(tmp_path / "all.zip", ["INTC"])["ticker"]) == {"INTC"}
    assert not [each for each in recwarn if "damaged" in str(each.message)]
