"""Any panel: the table and pictures of `detect`, and files of values in the command and on the page. All simulated."""

import io
import json
import pickle
import re

import numpy as np
import pandas as pd
import pytest
from pptx import Presentation

import slcore
from slcore.cli import main
from slcore.readers import Options
from slcore.readers.values import read_values
from slcore.simulations.validation import NOISES, described_change
from tests.app.test_kept_choices import downloaded
from tests.app.test_pages import press, sound, start, visit, words

TIMES = pd.date_range("2024-03-01 08:00", periods=400, freq="min")


def sensors():
    data = np.random.default_rng(0).standard_normal((400, 30))
    data[150:, [4, 17, 22, 28]] += 2
    data[300:, 9] -= 3
    return pd.DataFrame((data * np.geomspace(0.1, 50, 30) - 20).round(4)).add_prefix("probe ")


def test_the_table_has_the_planted_series_and_their_plain_means():
    data = sensors()
    found = slcore.detect(data)
    table = found.table
    assert (table["low"] <= [150, 300]).all() and (table["high"] >= [150, 300]).all()
    assert set(table["affected"][0][:4]) == {f"probe {k}" for k in (4, 17, 22, 28)}
    assert table["affected"][1][0] == "probe 9"
    edges = [0, *found.positions, 400]
    for row, start_row, stop in zip(table.itertuples(), edges, edges[2:], strict=False):
        sizes = data[row.position : stop].mean() - data[start_row : row.position].mean()
        assert row.sizes == pytest.approx(list(sizes[row.affected]))
    first = found.series.iloc[0]
    assert first["before"] == pytest.approx(data[first["series"]][: edges[1]].mean())
    title = found.plot(2).layout.title.subtitle.text
    told = [float(each.replace("−", "-")) for each in re.search(r"from (\S+) to (\S+) in probe 9", title).groups()]
    assert told == pytest.approx(
        [data["probe 9"][edges[1] : edges[2]].mean(), data["probe 9"][edges[2] :].mean()], abs=0.05
    )


def test_an_array_gives_numbers_and_later_edits_change_nothing():
    data = sensors().to_numpy().copy()
    found = slcore.detect(data, count=2)
    expected = slcore.detect(data.copy(), count=2).table
    data[:] = 0
    pd.testing.assert_frame_equal(found.table, expected)
    assert found.table["affected"][1][0] == 9
    pd.testing.assert_frame_equal(
        pickle.loads(pickle.dumps(found)).table.drop(columns="sizes"), expected.drop(columns="sizes")
    )


def test_the_heat_map_has_the_affected_series_together_and_their_sizes():
    (heat,) = slcore.detect(sensors().set_axis(TIMES)).plot().data
    assert set(heat.y[:4]) == {f"probe {k}" for k in (4, 17, 22, 28)}
    assert np.mean(heat.z[list(heat.y).index("probe 9")][-30:]) == pytest.approx(-3, abs=0.4)


@pytest.mark.parametrize("threshold", [{}, {"c": 1e9}, {"c": 0.5}])
def test_every_result_has_a_report_and_a_deck(threshold, tmp_path):
    data = sensors().set_axis(TIMES).rename(columns={"probe 9": "<b>9</b>"})
    data.iloc[:40, 3] = np.nan
    found = slcore.detect(data, ragged=True, **threshold)
    assert len(found.table) == len(found.positions)
    assert "<b>9</b>" not in found.report(tmp_path / "r.html").read_text("utf-8")
    assert len(Presentation(found.report(tmp_path / "r.pptx")).slides) >= 2 + min(len(found.positions), 2)


@pytest.mark.parametrize("noise", list(NOISES)[:5])
def test_the_interval_holds_the_truth(noise):
    outcomes = np.array([described_change(noise, 1.2, np.random.default_rng(seed)) for seed in range(20)])
    assert outcomes[:, 1].mean() >= 0.85
    assert outcomes[:, 3].mean() >= 0.85


def as_workbook(frame):
    frame.to_excel(out := io.BytesIO(), engine="xlsxwriter")
    return out.getvalue()


SAVED = {
    "bare": lambda frame: frame.to_csv(index=False),
    "row numbers": lambda frame: frame.to_csv(),
    "seconds": lambda frame: frame.set_axis(pd.Index(np.arange(400) / 4, name="secs")).to_csv(),
    "times of day": lambda frame: frame.set_axis(TIMES.strftime("%H:%M")).to_csv(),
    "latest first": lambda frame: frame.set_axis(TIMES)[::-1].to_csv(),
    "date and time": lambda frame: frame.set_axis(pd.MultiIndex.from_arrays([TIMES.date, TIMES.time])).to_csv(),
    "decimal comma": lambda frame: frame.to_csv(sep=";", decimal=","),
    "no header": lambda frame: frame.to_csv(index=False, header=False),
    "numbered columns": lambda frame: frame.set_axis(range(30), axis=1).to_csv(index=False),
    "from R": lambda frame: frame.set_axis(range(1, 401)).to_csv(index_label=False),
    "a preamble": lambda frame: "Logger 7\nSite: north\n\n" + frame.assign(state="ok", spare=0).to_csv(index=False),
    "a total": lambda frame: pd.concat([frame, frame.sum().to_frame("Total").T]).to_csv(),
    "a workbook": lambda frame: as_workbook(frame.set_axis(TIMES)),
    "parquet": lambda frame: frame.set_axis(TIMES).to_parquet(),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_file_is_read_as_it_is(way):
    saved = SAVED[way](sensors())
    frame = read_values(io.BytesIO(saved if isinstance(saved, bytes) else saved.encode()), Options()).frame
    assert frame.to_numpy() == pytest.approx(sensors().to_numpy())


def test_a_row_per_series_and_time_is_refused():
    rows = sensors().set_axis(TIMES).stack().reset_index().to_csv(index=False)
    with pytest.raises(slcore.SlcoreError, match="a column of its own"):
        read_values(io.BytesIO(rows.encode()), Options())


def test_the_command_offers_the_reading_and_agrees_with_the_library(tmp_path, capsys):
    sensors().to_csv(file := tmp_path / "sensors.csv", index=False)
    assert main(["detect", str(file)]) != 0
    assert "--kind values" in capsys.readouterr().err
    assert main(["detect", str(file), "--kind", "values", "--format", "json"]) == 0
    printed = pd.DataFrame(json.loads(capsys.readouterr().out)["change_points"])
    columns = ["position", "low", "high", "affected"]
    assert printed[columns].to_dict() == slcore.detect(sensors()).table[columns].to_dict()
    assert main(["report", str(file), "--kind", "values", "-o", str(tmp_path / "r.pptx")]) == 0
    assert main(["stock", "KO", str(file), "--kind", "values"]) != 0


def test_the_page_offers_the_reading_and_speaks_of_series_and_rows():
    app = start("data")
    upload = [("sensors.csv", sensors().to_csv(index=False).encode(), "text/csv")]
    sound(app.file_uploader(key="price files").set_value(upload).run())
    press(app, "Search these values as they are")
    assert visit(app, "explore").title[0].value == "2 significant changes in 30 series over 400 rows"
    assert not re.search(r"\b(stocks?|days?|prices?)\b", words(app).split("<script")[0])
    assert (
        pd.read_csv(io.BytesIO(downloaded(app, "changes.csv")))["position"].tolist()
        == slcore.detect(sensors()).positions
    )
    assert sound(app.number_input(key="events").set_value(1).run()).title[0].value.startswith("1 change in")
    assert not re.search(r"\b(stocks?|days?|prices?)\b", words(visit(app, "diagnostics")).split("<script")[0])
    for page in ("review", "stock", "portfolio", "monitor", "event-study"):
        assert "This page needs prices" in words(visit(app, page))
