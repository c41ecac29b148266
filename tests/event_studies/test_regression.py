"""Regressions of CARs on the list's columns."""

import io
import pickle
import shutil
import subprocess

import numpy as np
import openpyxl
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import stats

import slcore
from benchmarks.event_study import placebo_rejections
from slcore import SlcoreError, SlcoreWarning
from slcore.api.studies import EventStudy
from slcore.event_studies.design import Design
from slcore.event_studies.event_list import EventList, listed
from slcore.event_studies.panel import return_panel
from slcore.event_studies.run import run_study
from slcore.panel.sources import from_frame
from tests.conftest import unavailable
from tests.event_studies.made_up import DAYS, levels, returns, study

TICKERS = [f"S{n}" for n in range(40)]
_rng = np.random.default_rng(5)
STOCK, ROW = np.tile(np.arange(40), 3), np.repeat([280, 320, 360], 40) + _rng.integers(0, 20, 120)
EVENTS = pd.DataFrame({"ticker": np.array(TICKERS)[STOCK], "date": DAYS[ROW], "surprise": _rng.normal(size=120)})
EVENTS = EVENTS.assign(size=_rng.lognormal(25, 1, 120), sector=_rng.choice(["Oil", "Banks", "Tech"], 120))
_planted = np.zeros((len(DAYS), 41))
_planted[ROW, STOCK] = 0.02 * EVENTS["surprise"]
CHANGES = returns(TICKERS) + _planted
PRICES = levels(CHANGES)
_abnormal = CHANGES.sub(CHANGES["M"], axis=0).to_numpy()
DATA = EVENTS.assign(CAR=_abnormal[ROW, STOCK] + _abnormal[ROW + 1, STOCK])
pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")


def studied(events=EVENTS):
    return study(PRICES, events, "market-adjusted")


@pytest.fixture(scope="module")
def found():
    return studied()


@pytest.mark.parametrize("cluster", [None, "ticker", "date", "both", ("date", "ticker")], ids=str)
def test_the_table_equals_the_sandwich_formula(found, cluster):
    x = np.c_[np.ones(120), DATA["surprise"], DATA["size"] / 1e11, DATA["sector"] == "Oil", DATA["sector"] == "Tech"]
    bread = np.linalg.inv(x.T @ x)
    coefficients = bread @ x.T @ DATA["CAR"]
    scores = pd.DataFrame(x * (DATA["CAR"] - x @ coefficients).to_numpy()[:, None])

    def variance(groups):
        sums = scores.groupby(groups).sum().to_numpy()
        return bread @ sums.T @ sums @ bread * len(sums) / (len(sums) - 1) * 119 / 115

    each, dates = np.arange(120), len(set(ROW))
    both = variance(STOCK) + variance(ROW) - variance(each), min(40, dates) - 1
    ways = {None: (variance(each), 115), "ticker": (variance(STOCK), 39), "date": (variance(ROW), dates - 1)}
    covariance, df = ways.get(cluster, both)
    errors, units = np.sqrt(np.diag(covariance)), np.array([1, 1, 1e11, 1, 1])
    t = coefficients / errors
    table = found.regress(["surprise", "size", "sector"], window=(0, 1), cluster=cluster).table
    assert table.index.tolist() == ["Intercept", "surprise", "size", "sector: Oil", "sector: Tech"]
    assert table.columns.tolist() == ["coefficient", "std_error", "t", "p_value"]
    expected = np.c_[coefficients / units, errors / units, t, 2 * stats.t.sf(abs(t), df)]
    np.testing.assert_allclose(table, expected, rtol=1e-7)


def test_specifications_print_side_by_side(found):
    regression = found.regress([["surprise"], ["Surprise", "sector"]])
    one, two = (smf.ols(f"CAR ~ {terms}", DATA).fit(cov_type="HC1") for terms in ("surprise", "surprise + sector"))
    latex = regression.to_latex()
    starred = [rf"{100 * fit.params['surprise']:.3f}\rlap{{$^{{***}}$}}" for fit in (one, two)]
    assert f"surprise & {starred[0]} & {starred[1]} " in latex
    assert f" & ({one.tvalues['surprise']:.2f}) & ({two.tvalues['surprise']:.2f})" in latex
    assert f"Adjusted R$^2$ & {one.rsquared_adj:.3f} & {two.rsquared_adj:.3f}" in latex
    assert "sector: Oil &  & " in latex and "Events & 120 & 120" in latex and "The base of sector is Banks." in latex
    assert regression.table.loc[(2, "sector: Tech"), "coefficient"] == pytest.approx(two.params["sector[T.Tech]"])
    sheets = pd.read_excel(io.BytesIO(regression.to_xlsx()), None, engine="openpyxl")
    assert sheets["Regression data"]["CAR"].tolist() == pytest.approx(DATA["CAR"].tolist())
    assert repr(pickle.loads(pickle.dumps(regression))) == repr(regression)


def test_the_picture_has_each_car_and_the_fitted_line(found):
    regression = found.regress(["surprise", "sector"])
    points, line = regression.plot().data
    np.testing.assert_allclose([points.x, points.y], [DATA["surprise"], 100 * DATA["CAR"]])
    np.testing.assert_allclose(line.y, np.polyval(np.polyfit(points.x, points.y, 1), line.x))
    np.testing.assert_allclose(regression.plot("sector").data[1].y, 100 * DATA.groupby("sector")["CAR"].mean())


@pytest.mark.parametrize("marks", [{}, {"sep": ";", "decimal": ","}], ids=["point", "comma"])
def test_a_file_gives_the_regression_of_its_table(found, marks):
    from_file = studied(io.StringIO(EVENTS.to_csv(index=False, **marks)))
    names = ["surprise", "size", "sector"]
    pd.testing.assert_frame_equal(from_file.regress(names).table, found.regress(names).table)


def test_variables_stay_with_their_events_and_missing_ones_are_named():
    events = EVENTS.astype({"surprise": object}).set_axis(np.arange(120)[::-1])
    events.iloc[0, 0], events.iloc[[3, 7], 2] = "NOPE", [None, "n/a"]
    with pytest.warns(
        SlcoreWarning, match=rf"leaves out 2 of 119 events: no surprise \(2: S3 on {DAYS[ROW[3]]:%Y-%m-%d}"
    ):
        regression = studied(events).regress("surprise")
    assert regression.left_out["ticker"].tolist() == ["S3", "S7"]
    expected = smf.ols("CAR ~ surprise", DATA.drop([0, 3, 7])).fit().params
    assert regression.table["coefficient"].tolist() == pytest.approx(expected.tolist())


def test_a_categorical_column_keeps_its_order():
    events = EVENTS.assign(rating=pd.Categorical(STOCK % 3, [2, 1, 0, 9]), large=STOCK > 19)
    assert studied(events).regress(["rating", "large"]).table.index[1:].tolist() == ["rating: 1", "rating: 0", "large"]


@pytest.mark.parametrize(
    ("columns", "options", "message"),
    [
        ({"x": 3}, {}, "'x' is '3.0' for every event"),
        ({"x": "big"}, {}, "'x' is 'big' for every event"),
        ({"x": 2 * EVENTS["surprise"] + 1}, {}, "'x' is collinear with 'surprise', so"),
        ({"x": EVENTS["sector"] == "Banks"}, {}, "'x' is collinear with 'sector: Oil', 'sector: Tech'"),
        ({"x": [f"headline {n}" for n in range(120)]}, {}, "120 different texts"),
        ({"x": [1.0, 2.0, *[np.nan] * 118]}, {"variables": "x"}, "2 events are too few"),
        ({}, {}, "no column 'x'"),
        ({"date": DAYS[300]}, {"variables": "size", "cluster": "date"}, "1 date: too few clusters"),
        ({}, {"variables": "size", "window": (0, 30)}, "reaches outside the event window"),
    ],
)
def test_an_impossible_regression_is_explained(columns, options, message):
    with pytest.raises(SlcoreError, match=message):
        studied(EVENTS.assign(**columns)).regress(**{"variables": ["surprise", "sector", "x"]} | options)


def test_few_clusters_get_a_warning():
    with pytest.warns(SlcoreWarning, match="only 8 tickers to cluster by"):
        studied(EVENTS[STOCK < 8]).regress("surprise", cluster="ticker")


def test_the_days_that_picked_the_stocks_are_not_regressed():
    last = np.where(np.arange(120) < 4, ROW + 3, ROW)
    events = listed(EVENTS["ticker"], DAYS[ROW], picked_from=DAYS[ROW], picked_to=DAYS[last])
    picked = EventStudy.of(
        run_study(return_panel(from_frame(PRICES, "M")), EventList(events), Design("market-adjusted"))
    )
    with pytest.raises(SlcoreError, match="picked for how they moved on day 0"):
        picked.regress("group", window=(0, 1))
    later = pd.Series([_abnormal[row + 1 : row + 11, stock].sum() for stock, row in zip(STOCK, ROW, strict=True)])
    means = later[4:].groupby(_abnormal[ROW, STOCK][4:] > 0).mean()
    regression = picked.regress("group")
    assert regression.table["coefficient"].tolist() == pytest.approx([means[True], means[False] - means[True]])
    assert "picked on these days (4:" in regression.warnings[0]


def test_a_users_names_stay_text(tmp_path):
    name = r"=R&D_% <b>\input{x}"
    events = EVENTS.assign(**{name: EVENTS["sector"] + "<b>$"})
    regression = studied(events).regress([[name], [name, "size"], *[["surprise"]] * 4], cluster="both")
    assert "<b>" not in regression._repr_html_() + str(regression.plot().layout)
    book = openpyxl.load_workbook(io.BytesIO(regression.to_xlsx()))
    assert "f" not in {cell.data_type for sheet in book for row in sheet for cell in row}
    if not shutil.which("pdflatex"):
        unavailable("pdflatex is not on PATH")
    studied(events).regress([[name], [name, "size"]]).to_latex(tmp_path / "table.tex", document=True)
    command = ["pdflatex", "-halt-on-error", "-no-shell-escape", "-interaction=nonstopmode", "table.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0 and "Overfull" not in run.stdout, run.stdout


def test_a_placebo_is_significant_one_time_in_twenty_on_real_earnings_dates(reference):
    prices = pd.read_parquet(reference / "prices/sp500_adjclose.parquet").loc["2021":]
    events = pd.read_csv(reference / "event-study/earnings_dates.csv").query("Earnings_Date >= '2023'")
    earnings = slcore.event_study(prices, events)
    for drawn_by, cluster in ((None, None), ("ticker", "ticker"), ("day_0", "both")):
        assert 0.02 <= placebo_rejections(earnings, drawn_by, cluster, 240) <= 0.09


@pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")
@pytest.mark.parametrize(
    ("regions", "without_error"),
    [
        (["EU", "NA", *["UK"] * 6], ["Intercept", "region: NA", "region: UK"]),
        ([*["EU"] * 7, "NA"], ["region: NA"]),
        ([*[0.0] * 7, 1.0], ["region"]),
        ([*["EU"] * 6, "NA", "NA"], []),
    ],
)
def test_a_category_that_is_one_cluster_has_no_standard_error(regions, without_error):
    events = pd.DataFrame(
        [
            (ticker, DAYS[row], region)
            for ticker, region in zip("ABCDEFGH", regions, strict=True)
            for row in range(100, 380, 40)
        ],
        columns=["ticker", "date", "region"],
    )
    events["size"] = np.random.default_rng(0).normal(size=len(events))
    found = study(levels(returns("ABCDEFGH")), events)
    fit = found.regress(["region", "size"], cluster="ticker")
    assert fit.table["coefficient"].notna().all()
    assert fit.table.index[fit.table["t"].isna()].tolist() == without_error
    assert any("a single ticker decides" in warning for warning in fit.warnings) == bool(without_error)
    assert any("region has fewer than 5 tickers" in warning for warning in fit.warnings)
    assert found.regress(["region", "size"]).table.notna().all(axis=None)
