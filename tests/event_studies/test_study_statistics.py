from functools import partial

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

import slcore
from slcore.event_studies.design import Design
from slcore.event_studies.fitting import _centred_ranks
from slcore.event_studies.panel import return_panel
from slcore.panel.sources import from_frame
from slcore.simulations import event_tests
from slcore.simulations.runner import Runner
from tests.event_studies.made_up import DAYS, levels, returns, study

# Mean abnormal return, Patell, BMP, generalised sign and rank for 16 to 20 March 2020.
ESTUDY2 = [
    (0.02329740, 2.5507399, 1.20471169, 1.1516761, 0.7962064),
    (-0.03157867, -2.9495613, -1.17531339, 0.3957301, -0.1857202),
    (-0.01617850, 0.3283654, 0.07606284, 1.1516761, 1.0205417),
    (0.07672027, 8.4216222, 2.16657728, 1.9076220, 2.1127972),
    (0.05840545, 6.3196352, 8.65212561, 2.6635680, 2.9255529),
]


@pytest.mark.parametrize(("model", "events"), [("market", 38), ("ff3", 37)])
def test_equals_the_eventstudy_package(reference, model, events):
    folder = reference / "event-study"
    prices = levels(pd.read_csv(folder / "returns_GAFAM.csv", index_col=0, parse_dates=True))
    factors = slcore.read_factors(folder / "ff3_daily_201909.csv") if model == "ff3" else None
    found = study(prices, folder / "10K.csv", model, "SPY", factors=factors, estimation=200, gap=30)
    expected = pd.read_csv(folder / f"expected_{model}.csv", index_col="day")
    assert (len(found.by_event), len(found.left_out)) == (events, 41 - events)
    assert (found.by_day - expected)[["AAR", "CAAR"]].abs().to_numpy().max() < 1e-9


@pytest.mark.parametrize("day", range(5))
def test_equals_the_estudy2_vignette(reference, day):
    rates = pd.read_csv(reference / "oracles/estudy2_rates.csv", index_col=0, parse_dates=True)
    rates = rates.reindex(rates.index.insert(0, pd.Timestamp("2019-04-01")))
    prices = levels(rates.fillna(0)).where(rates.notna() | rates.shift(-1).notna())
    events = [(ticker, "2020-03-16") for ticker in rates.columns[:-1]]
    found = study(prices, events, market="GSPC", gap=0, before=0, after=4, windows=[(day, day)], robust=False)
    ours = found.window_tests.set_index("test")["statistic"]
    mean, patell, bmp, sign, rank = ESTUDY2[day]
    assert found.by_day["AAR"][day] == pytest.approx(mean, abs=1e-8)
    assert ours["Generalised sign"] == pytest.approx(sign, abs=1e-6)
    # estudy2 divides the residual variance by L − 1 where we take the textbook L − 2, and it corrects
    # the forecast error with market days on which a young stock had no price.
    assert ours[["Patell", "BMP"]].tolist() == pytest.approx([patell, bmp], abs=0.02, rel=0.005)
    # For the rank test's deviation, estudy2 scales up the days on which stocks are missing and divides by
    # the stocks' mean number of days. We weigh all days alike, so the two differ by this one factor.
    rates = rates.loc["2019-04-02":"2020-03-20"]
    market = sm.add_constant(rates.pop("GSPC"))
    both = rates.apply(lambda own: own - sm.OLS(own[:-5], market[:-5], missing="drop").fit().predict(market))
    squares = (both.rank() - both.rank().mean()).mean(axis=1) ** 2
    theirs = (squares * (both.shape[1] / both.count(axis=1)) ** 2).sum() / both.count().mean()
    assert ours["Corrado rank"] * np.sqrt(squares.mean() / theirs) == pytest.approx(rank, abs=1e-6)


@pytest.mark.parametrize(
    ("model", "names"),
    [("market", []), ("carhart", ["Mkt-RF", "SMB", "HML", "Mom"]), ("ff5", ["Mkt-RF", "SMB", "HML", "RMW", "CMA"])],
)
def test_one_events_car_and_band_equal_a_regression_with_event_dummies(model, names):
    changes = returns()
    factors = returns(["Mkt-RF", "SMB", "HML", "RMW", "CMA", "Mom"], seed=1).assign(RF=np.linspace(0, 2e-4, 400))
    prices = levels(changes)
    prices.iloc[100, 3] = np.nan
    found = study(prices, [("D", DAYS[300])], model, factors=factors if names else None)
    rows = np.r_[35:100, 102:285, 295:311]
    y, x = (changes["D"] - factors["RF"], factors[names]) if names else (changes["D"], changes["M"])
    fit = sm.OLS(y.to_numpy()[rows], np.c_[np.eye(264)[:, 248:], np.ones(264), x.iloc[rows]]).fit()
    total = fit.t_test(np.arange(len(fit.params)) < 16)
    low, high = total.conf_int()[0]
    assert found.by_day["AAR"].to_numpy() == pytest.approx(fit.params[:16], abs=1e-12)
    assert found.by_event.loc[0, ["CAR", "CAR_band"]].tolist() == pytest.approx([total.effect[0], (high - low) / 2])
    assert found.by_day["CAAR_band"][10] == pytest.approx((high - low) / 2)
    assert found.p_value == pytest.approx(total.pvalue, abs=0.01)
    assert "Patell" in found.verdicts["All events"]


def test_the_simpler_models_and_buy_and_hold():
    changes = returns()
    prices, actual = levels(changes), changes["A"].iloc[300]

    def event(model, market):
        return study(prices, [("A", DAYS[300])], model, market).by_event.iloc[0]

    assert event("market-adjusted", "M")["AR_day_0"] == pytest.approx(actual - changes["M"].iloc[300])
    assert event("market-adjusted", prices["B"])["AR_day_0"] == pytest.approx(actual - changes["B"].iloc[300])
    assert event("market-adjusted", None)["AR_day_0"] == pytest.approx(actual - changes.iloc[300].mean())
    assert event("constant-mean", None)["AR_day_0"] == pytest.approx(actual - changes["A"].iloc[35:285].mean())
    held = prices.iloc[310] / prices.iloc[294]
    assert event("market-adjusted", "M")["BHAR"] == pytest.approx(held["A"] - held["M"])


def test_on_one_date_the_lead_test_is_kolari_and_pynnonens():
    changes = returns()
    found = study(levels(changes), [(ticker, DAYS[300]) for ticker in "ABCDE"], "market-adjusted")
    abnormal = changes[list("ABCDE")].sub(changes["M"], axis=0)
    past, car = abnormal.iloc[35:285], abnormal.iloc[295:311].sum()
    r = past.corr().to_numpy()[np.triu_indices(5, 1)].mean()
    bmp = stats.ttest_1samp(car / np.sqrt((past**2).mean()), 0).statistic
    assert found.tests.loc["Adjusted BMP", "statistic"] == pytest.approx(bmp * np.sqrt((1 - r) / (1 + 4 * r)))
    assert found.tests.loc["Cross-sectional t"].tolist()[:2] == pytest.approx(list(stats.ttest_1samp(car, 0)))


def test_ranks_equal_scipys_with_ties_and_holes():
    rng = np.random.default_rng(0)
    values = np.r_[rng.normal(size=(5, 40)), rng.integers(-3, 4, (5, 40)) / 7]
    unused = rng.random((10, 33)) < 0.2
    found = _centred_ranks(values[:, :33], values[:, 33:], unused, (~unused).sum(axis=1))
    values[:, :33][unused] = np.nan
    expected = stats.rankdata(values, axis=1, nan_policy="omit")
    assert found == pytest.approx(np.nan_to_num(expected - np.nanmean(expected, axis=1, keepdims=True)))


def test_the_difference_between_groups_is_welchs_where_events_are_independent():
    days = pd.bdate_range("2000-01-03", periods=1200)
    changes = returns([f"S{n}" for n in range(40)], days)
    events = [(f"S{n}", days[300 + 20 * n], "beat" if n < 15 else "miss") for n in range(40)]
    found = study(levels(changes), events, windows=[(-5, 10)])
    beat, miss = found.by_event["CAR"][:15], found.by_event["CAR"][15:]
    assert found.windows["group"].tolist() == ["All events", "beat", "miss", "beat − miss"]
    expected = [beat.mean() - miss.mean(), *stats.ttest_ind(beat, miss, equal_var=False)]
    assert found.windows.iloc[-1][["CAAR", "statistic", "p_value"]].tolist() == pytest.approx(expected)
    turned = study(levels(changes), events, compare=("miss", "beat")).overall.iloc[-1]
    assert turned["CAAR"] == pytest.approx(-expected[0])


def dependent(kind, rng):
    """Whether plain BMP would reject, and whether each test does, on events with no mean effect."""
    changes = rng.normal(0, 0.01, (len(DAYS), 30))
    stock, zero = np.arange(30), rng.integers(300, 304, 30)
    if kind == "overlapping dates":
        changes += rng.normal(0, 0.007, (len(DAYS), 1))
    elif kind == "one firm's overlapping events":
        stock, zero = np.repeat(stock[:10], 3), np.repeat(rng.integers(280, 380, 10), 3) + np.tile([0, 1, 2], 10)
    else:
        stock, zero = np.repeat(stock[:10], 6), np.tile(np.arange(280, 390, 20), 10)
        changes[zero, stock] += rng.normal(0, 0.04, 10)[stock]
    panel = return_panel(from_frame(levels(pd.DataFrame(changes, DAYS))))
    sample = event_tests._sample(panel, np.empty((len(DAYS), 0)), stock, zero, Design("constant-mean", after=5))
    tests = sample.tests(slice(0, 11))
    plain = sample.assumed_tests(slice(0, 11))["BMP"]
    return [p < 0.05 for _, p in (plain, *tests.values(), sample.bhar_test(slice(0, 11)))]


@pytest.mark.parametrize("kind", ["overlapping dates", "one firm's overlapping events", "an effect of each firm's own"])
def test_every_test_holds_its_size_where_plain_bmp_does_not(kind):
    plain, lead, *others = np.mean(Runner(1).repeat(kind, 200, partial(dependent, kind)), axis=0)
    assert 0.015 <= lead <= 0.09
    assert plain > 0.17
    assert max(others) <= 0.09


def test_every_test_holds_its_size_when_the_variance_doubles():
    size = pd.DataFrame(Runner(1).repeat("test", 200, partial(event_tests.rejections, 0.2))).mean()
    assert 0.015 <= size["Adjusted BMP"] <= 0.09
    assert size.max() <= 0.09


@pytest.mark.parametrize("layout", ["scattered", "three"])
def test_placebos_on_real_prices_hold_their_size_and_find_one_percent(reference, layout):
    placebo = event_tests.Placebo(pd.read_parquet(reference / "prices/sp500_adjclose.parquet").loc["2007":])
    found = Runner().repeat(event_tests.LAYOUTS[layout], 400, partial(placebo.run, layout))
    rates = pd.DataFrame(found).mean()
    assert rates[["Adjusted BMP", event_tests.SHORT]].between(0.02, 0.08).all()
    assert rates.drop(event_tests.PLANTED).max() <= 0.08
    assert rates[event_tests.PLANTED] >= 0.9
