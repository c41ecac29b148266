"""What a reader of a long-horizon study must know about its methods, its sample and its data."""

import numpy as np
import pandas as pd

from slcore.event_studies.long_horizon import calendar_time
from slcore.event_studies.long_horizon.controls import LOOKBACK, MIN_RETURNS
from slcore.event_studies.long_horizon.methods import BUY_AND_HOLD, CALENDAR_TIME, MIN_REFERENCE_STOCKS, HeldEvents
from slcore.event_studies.long_horizon.sample import ROWS_A_YEAR
from slcore.event_studies.long_horizon.significance import DRAWS
from slcore.event_studies.panel import ReturnPanel
from slcore.phrases import counted, some

MAX_WEIGHT = 0.25
"""The share of the reference portfolio from which its events, or one stock that outgrew the rest, are remarked on."""
_LARGE_GAP = 0.10


def on_method(benchmark: str, index_name: str | None, drawn: bool, period: str) -> str:
    """Describe the three methods.

    `index_name` is the reference's, or None if that is the stocks. `drawn` says that pseudo-portfolios were.
    """
    reference = index_name or "equal amounts of all the stocks that trade at the start, never rebalanced"
    p_value = f", whose p is from {DRAWS} portfolios of random stocks" if drawn else ""
    return (
        f"Calendar time holds each stock during its horizon, in equal weights, and compounds the portfolio's alpha "
        f"against {benchmark} over the horizon; {period}s are weighted by the number of stocks, and errors are robust. "
        f"Buy and hold is against {reference}, with a skewness-adjusted t{p_value}. The control firm has no event "
        f"within a horizon's length, and was nearest in beta, volatility and return over the {LOOKBACK[period]} "
        f"{period}s before; its t is paired. Only calendar time allows for related stocks whose horizons overlap."
    )


def on_delisting(delisted: pd.Series) -> str:
    """Say how many events' stocks stop trading within the horizon, and how they are treated."""
    if not delisted.any():
        return (
            "No stock's prices end within its horizon. One that was delisted would be kept, and earn the benchmark's "
            "return afterwards. If the prices hold only survivors, the firms that failed are missing from the result."
        )
    return (
        f"In {delisted.sum():,} of {counted(len(delisted), 'event')} the stock is delisted: its prices end within the "
        "horizon. It is kept, with its return up to its last price. It then earns the benchmark's return, and leaves "
        "the calendar-time portfolio. No delisting return is added, so a loss after the last price is missed."
    )


def causes(left_out: pd.DataFrame) -> str:
    """List why events were left out, with the number for each cause."""
    counts = left_out["reason"].str.partition(":")[0].value_counts()
    return "; ".join(f"{cause} ({count:,})" for cause, count in counts.items())


def on_sample(by_event: pd.DataFrame, left_out: pd.DataFrame, table: pd.DataFrame, period: str) -> list[str]:
    """Warn of events that the horizon or one method could not use, and of flagged moves in those that it did."""
    warnings = []
    events = len(by_event)
    if len(left_out):
        warnings.append(
            f"The horizon leaves out {len(left_out):,} of {events + len(left_out):,} events: {causes(left_out)}."
        )
    if unmatched := by_event["control"].isna().sum():
        warnings.append(
            f"There is no control firm for {unmatched:,} of {counted(events, 'event')}. That needs "
            f"{MIN_RETURNS[period]} returns before the event, and another stock with no event within a horizon's "
            "length."
        )
    uses = by_event["control"].value_counts()
    if uses.sum() > 1 and uses.sum() >= 3 * len(uses):
        warnings.append(
            f"Only {counted(len(uses), 'stock')} can be the controls of {uses.sum():,} events, so the control firm's "
            "t may overstate the evidence."
        )
    if (flagged := by_event["flagged"]).any():
        warnings.append(
            f"The horizons of {counted(int(flagged.sum()), 'event')} hold a flagged move, real or a possible data "
            f"fault, which is kept: {some(list(by_event['ticker'][flagged].unique()))}."
        )
    if table["abnormal_return"][table["method"] == CALENDAR_TIME].isna().any():
        warnings.append(
            f"Calendar time is blank where its portfolio has fewer than {calendar_time.MIN_ROWS} {period}s."
        )
    return warnings


def on_clustering(day0_row: np.ndarray, period: str) -> list[str]:
    """Warn if over half of several events fall within one quarter, so that their horizons are much the same days."""
    rows = np.sort(day0_row)
    most = int((rows.searchsorted(rows + ROWS_A_YEAR[period] // 4) - np.arange(len(rows))).max())
    if most < 2 or 2 * most <= len(rows):
        return []
    return [
        f"{most:,} of the {len(rows):,} events fall within one quarter. If their stocks are alike, the tests of buy "
        "and hold and of the control firm overstate the evidence. Rely on calendar time."
    ]


def on_disagreement(table: pd.DataFrame, period: str) -> list[str]:
    """Explain why calendar time and buy and hold can be far apart and of opposite signs, if in some group they are."""
    returns = table.set_index(["group", "method"])["abnormal_return"].unstack()
    opposite = returns[CALENDAR_TIME] * returns[BUY_AND_HOLD] < 0
    if not (opposite & ((returns[CALENDAR_TIME] - returns[BUY_AND_HOLD]).abs() > _LARGE_GAP)).any():
        return []
    return [
        f"Calendar time and buy and hold disagree in sign. Calendar time allows for the model's betas and rebalances "
        f"every {period}, which gains from prices that swing widely. Buy and hold is what a holder earned."
    ]


def on_benchmark(held: HeldEvents, benchmark: calendar_time.Benchmark, period: str) -> list[str]:
    """Warn if the model's series miss some of the portfolio's rows, or the whole panel has an alpha on those rows."""
    warnings = []
    history = held.history
    size = held.portfolio(np.ones(len(held.stock), bool))[1]
    if missing := int(((size > 0) & ~benchmark.known).sum()):
        warnings.append(f"Calendar time omits {missing:,} of its {period}s, for gaps in {benchmark.name}.")
    panel_returns, panel_size = calendar_time.portfolio(history, history.listed)
    if panel_size.max() >= MIN_REFERENCE_STOCKS:
        fit = calendar_time.fit_alpha(panel_returns, size, benchmark)
        whole = (1 + fit.alpha) ** held.length - 1
        if fit.p_value < 0.05 and abs(whole) > 0.005:
            warnings.append(
                f"On the same {period}s, all the stocks together have an abnormal return of "
                f"{f'{whole:+.1%}'.replace('-', '−')} against {benchmark.name}. That part of the calendar-time figure "
                "is not due to the events. It may come from a panel of survivors, an index without dividends, or "
                "gaps and faults in the prices."
            )
    return warnings


def event_share(held_stocks: np.ndarray, bought_row: np.ndarray) -> float:
    """Compute the mean share of the stocks that trade (T × N) which have an event on the same row as an event."""
    rows, events = np.unique(bought_row, return_counts=True)
    return float(np.average(events / held_stocks[rows].sum(axis=1), weights=events))


def on_stock_reference(held: HeldEvents, panel: ReturnPanel) -> list[str]:
    """Warn if the reference portfolio is largely the events' own stocks, or comes to be largely one stock."""
    history = held.history
    if (share := event_share(history.traded, held.bought_row)) > MAX_WEIGHT:
        return [
            f"The events' own stocks are {share:.0%} of the reference portfolio, which pulls buy and hold towards "
            "zero. Add other stocks' prices, or name an index as the market."
        ]
    rows = held.reference.bought_rows
    values = np.where(history.traded[rows], history.prices[rows + held.length] / history.prices[rows], 0)
    weights = values / values.sum(axis=1, keepdims=True)
    outgrown = (weights > MAX_WEIGHT) & (history.traded[rows].sum(axis=1, keepdims=True) >= MIN_REFERENCE_STOCKS)
    if names := list(panel.tickers[outgrown.any(axis=0)]):
        return [
            f"One stock grows to over {MAX_WEIGHT:.0%} of the reference portfolio: {some(names)}. If its prices are "
            "faulty, exclude it."
        ]
    return []
