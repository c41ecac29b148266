"""Abnormal returns around one date that all stocks share (MacKinlay's set-up, on simple returns)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import scipy

from slcore.detection.checks import whole_number
from slcore.detection.compiled import Floats
from slcore.errors import SlcoreError
from slcore.phrases import some
from slcore.prepare.coverage import as_day

MODELS = {
    "market": "Market model",
    "market-adjusted": "Market-adjusted",
    "constant-mean": "Constant mean",
    "ff3": "Fama-French three factors",
    "carhart": "Carhart four factors",
    "ff5": "Fama-French five factors",
}
FACTORS = {
    "ff3": ["Mkt-RF", "SMB", "HML"],
    "carhart": ["Mkt-RF", "SMB", "HML", "Mom"],
    "ff5": ["Mkt-RF", "SMB", "HML", "RMW", "CMA"],
}
MIN_ESTIMATION = 30
SELECTION_CAVEAT = (
    "P-values are optimistic where the date or the stocks were picked from these same returns, "
    "as they are for a detected event and its affected stocks."
)


@dataclass(frozen=True)
class Design:
    """Rows used to fit the model, rows skipped, and rows before and after day 0. They cannot overlap."""

    model: str = "market"
    estimation: int = 250
    gap: int = 10
    before: int = 5
    after: int = 10

    def __post_init__(self) -> None:
        if self.model not in MODELS:
            raise SlcoreError(f"There is no model {self.model!r}. Choose one of {', '.join(MODELS)}.")
        for name, least in (("estimation", MIN_ESTIMATION), ("gap", 0), ("before", 0), ("after", 0)):
            whole_number(name, getattr(self, name), least)

    @property
    def fitted_days(self) -> np.ndarray:
        return np.arange(-self.estimation, 0) - self.gap - self.before

    @property
    def event_days(self) -> np.ndarray:
        return np.arange(-self.before, self.after + 1)

    @property
    def uses_market(self) -> bool:
        return self.model in ("market", "market-adjusted")


@dataclass(frozen=True)
class Abnormal:
    """Abnormal returns of a group of stocks. `event` is indexed by days from day 0."""

    day: pd.Timestamp
    dates: pd.DatetimeIndex
    estimation: pd.DataFrame
    event: pd.DataFrame
    parameters: int
    market_estimation: Floats
    market_event: Floats
    notes: list[str]

    @property
    def freedom(self) -> Floats:
        return self.estimation.count().to_numpy() - self.parameters

    def forecast_variance(self, rows: slice) -> Floats:
        """Per stock, the variance of the sum of these event rows, in units of its residual variance."""
        market = self.market_event[rows]
        known = self.estimation.notna().to_numpy()
        days, length = len(market), known.sum(axis=0)
        variance = np.full(len(length), float(days))
        if self.parameters >= 1:
            variance += days**2 / length
        if self.parameters == 2:
            mean = self.market_estimation @ known / length
            variance += (market.sum() - days * mean) ** 2 / (self.market_estimation**2 @ known - length * mean**2)
        return variance

    def averages(self) -> pd.DataFrame:
        """Mean abnormal return and its running sum, each with the half-width of a 95% band.

        The bands come from the group's portfolio in the estimation window, so they allow for
        correlation between the stocks.
        """
        portfolio = self.estimation.mean(axis=1).dropna()
        freedom = len(portfolio) - self.parameters
        unit = scipy.special.stdtrit(freedom, 0.975) * np.sqrt((portfolio**2).sum() / freedom)
        days = range(len(self.event))
        mean = self.event.mean(axis=1)
        return pd.DataFrame(
            {
                "date": self.dates,
                "AAR": mean,
                "AAR_band": [unit * np.sqrt(self.forecast_variance(slice(k, k + 1)).mean()) for k in days],
                "CAAR": mean.cumsum(),
                "CAAR_band": [unit * np.sqrt(self.forecast_variance(slice(k + 1)).mean()) for k in days],
            }
        )

    @property
    def deviation(self) -> Floats:
        return np.sqrt((self.estimation**2).sum().to_numpy() / self.freedom)

    def by_stock(self) -> pd.DataFrame:
        """Each stock's abnormal return on day 0, and its CAR with the half-width of a 95% band."""
        error = self.deviation * np.sqrt(self.forecast_variance(slice(None)))
        band = scipy.special.stdtrit(self.freedom, 0.975) * error
        table = pd.DataFrame({"AR_day_0": self.event.loc[0], "CAR": self.event.sum(), "CAR_band": band})
        return table.sort_values("CAR", ascending=False).rename_axis("ticker").reset_index()


def simple_returns(prices: pd.DataFrame | pd.Series) -> Any:
    """Row-to-row returns; missing wherever either price is missing or not positive."""
    return prices.where((prices > 0) & np.isfinite(prices)).pct_change().iloc[1:]


def abnormal_returns(
    returns: pd.DataFrame, market: pd.Series | None, date: Any, tickers: Sequence[str], design: Design
) -> Abnormal:
    """Fit the model to `tickers`. With no `market`, the mean of all of `returns` stands in for it."""
    if not len(tickers):
        raise SlcoreError("The group has no stocks. Choose another group, or pick tickers.")
    day, fit, window, notes = _windows(returns.index, as_day("The event date", date), design)
    rows = returns.iloc[fit.start : window.stop]
    fit, window = slice(0, fit.stop - fit.start), slice(window.start - fit.start, None)
    benchmark = None if market is None else market.reindex(rows.index)
    if benchmark is None or benchmark.isna().any():
        if design.model != "constant-mean":
            if benchmark is not None:
                notes.append("The index has gaps in these windows, so the equal-weighted panel is the market.")
            if len(tickers) == returns.shape[1]:
                raise SlcoreError(
                    "This group is the whole equal-weighted market, so its abnormal returns average zero by "
                    "construction. Choose a smaller group or the constant-mean model, or download the index."
                )
        benchmark = rows.mean(axis=1).fillna(0.0)
    group = rows[list(tickers)]
    past = group.iloc[fit]
    usable = (past.count() >= MIN_ESTIMATION) & (past.std() > 0) & group.iloc[window].notna().all()
    if not usable.any():
        raise SlcoreError("No stock in the group has prices through both windows. Shorten them or move the date.")
    if not usable.all():
        lacking = some(list(usable.index[~usable]), 8)
        notes.append(f"Left out {(~usable).sum()} stocks that lack prices in these windows: {lacking}.")
    index = benchmark.to_numpy()
    abnormal, parameters = _residuals(group.loc[:, usable], index, fit, design.model)
    event = abnormal.iloc[window]
    offsets = pd.Index(np.arange(len(event)) - event.index.get_loc(day), name="day")
    return Abnormal(
        day,
        event.index,
        abnormal.iloc[fit],
        event.set_axis(offsets),
        parameters,
        index[fit],
        index[window],
        notes,
    )


def _residuals(returns: pd.DataFrame, market: Floats, fit: slice, model: str) -> tuple[pd.DataFrame, int]:
    """Returns less the model's forecast, and the number of parameters fitted per stock."""
    if model == "market-adjusted":
        return returns - market[:, None], 0
    past = returns.iloc[fit]
    centred = returns - past.mean()
    if model == "constant-mean":
        return centred, 1
    known = past.notna().to_numpy()
    factor = market[:, None] - market[fit] @ known / known.sum(axis=0)
    beta = np.nansum(factor[fit] * centred.iloc[fit], axis=0) / (factor[fit] ** 2 * known).sum(axis=0)
    return centred - beta * factor, 2


def _windows(
    days: pd.DatetimeIndex, wanted: pd.Timestamp, design: Design
) -> tuple[pd.Timestamp, slice, slice, list[str]]:
    zero = int(days.searchsorted(wanted))
    if zero == len(days):
        raise SlcoreError(f"The data ends on {days[-1]:%Y-%m-%d}, before {wanted:%Y-%m-%d}. Pick an earlier date.")
    first = zero - design.before
    fit_stop = first - design.gap
    if fit_stop < MIN_ESTIMATION:
        raise SlcoreError(
            f"The windows run off the start of the data: {zero} returns precede {wanted:%Y-%m-%d}, and the "
            f"study needs {design.before} before the event, a gap of {design.gap} and at least "
            f"{MIN_ESTIMATION} for estimation. Pick a later date or shorten the windows."
        )
    notes = []
    if days[zero].normalize() != wanted:
        notes.append(f"No trading on {wanted:%Y-%m-%d}, so day 0 is the next trading day, {days[zero]:%Y-%m-%d}.")
    if fit_stop < design.estimation:
        notes.append(f"The estimation window runs off the start of the data, so it has {fit_stop} rows.")
    if zero + design.after >= len(days):
        notes.append(f"The event window runs off the end of the data, so it stops at day {len(days) - 1 - zero}.")
    fit = slice(max(fit_stop - design.estimation, 0), fit_stop)
    return days[zero], fit, slice(first, min(zero + design.after + 1, len(days))), notes
