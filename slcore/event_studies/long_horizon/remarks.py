"""What a reader of a long-horizon study must know about its methods, its sample and its data."""

import numpy as np
import pandas as pd

from slcore.event_studies.long_horizon import calendar_time
from slcore.event_studies.long_horizon.controls import LOOKBACK, MIN_RETURNS
from slcore.event_studies.long_horizon.methods import BUY_AND_HOLD, CALENDAR_TIME, HeldEvents
from slcore.event_studies.long_horizon.significance import DRAWS
from slcore.event_studies.panel import ReturnPanel
from slcore.phrases import counted, some

MAX_WEIGHT = 0.25
"""The share of the reference portfolio from which its events, or one stock that outgrew the rest, are remarked on."""
_LARGE_GAP = 0.10
_MANY_STOCKS = 30


def on_method(table: pd.DataFrame, index_name: str | None, period: str) -> str:
    """Describe the three methods. `index_name` is the reference's, or None if that is the stocks."""
    benchmarks = table["against"][table["method"] == CALENDAR_TIME].unique()
    reference = (
        f"{index_name}, and is not tested, since stocks that survived beat an index with no event"
        if index_name
        else "equal amounts of all the stocks that trade at the start, never rebalanced, with a skewness-adjusted t "
        f"whose p is from {DRAWS} portfolios of random stocks"
    )
    return (
        "Calendar time holds each stock during its horizon, in equal weights, and compounds the portfolio's alpha "
        f"against {', or where those are too few, against '.join(sorted(benchmarks, key=_is_model_alone))}; "
        f"{period}s are weighted by the number of stocks, and errors are robust. "
        f"Buy and hold is against {reference}. The control firm has no event "
        f"within a horizon's length, and was nearest in beta, volatility and return over the {LOOKBACK[period]} "
        f"{period}s before; its t is paired. Each t allows for related stocks whose horizons overlap."
    )


def _is_model_alone(against: str) -> bool:
    return not against.startswith(calendar_time.OTHER_STOCKS)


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
        "the calendar-time portfolio. A loss on delisting counts only if the prices have it."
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


def on_calendar_time(estimates: pd.DataFrame, benchmark: calendar_time.Benchmark, period: str) -> list[str]:
    """Warn of the groups that have too few other stocks to be tested, and of rows that calendar time omits."""
    warnings = []
    if untested := list(estimates["group"][estimates["against_others"].eq(False)]):
        whose = f" of {some(untested)}" if len(estimates) > 1 else ""
        warnings.append(
            f"The long horizon{whose} is not tested: for most of it, fewer than {calendar_time.MIN_OTHERS} stocks are "
            "outside the events' own, and stocks that survived beat an index with no event. Add the prices of other "
            "stocks, chosen in the same way."
        )
    if omitted := int(estimates["omitted"].max()):
        warnings.append(
            f"Calendar time omits {'up to ' * (len(estimates) > 1)}{omitted:,} of its {period}s, for want of another "
            f"stock or of a return of {benchmark.name}."
        )
    return warnings


def _event_share(held_stocks: np.ndarray, bought_row: np.ndarray) -> float:
    """Compute the mean share of the stocks that trade (T × N) which have an event on the same row as an event."""
    rows, events = np.unique(bought_row, return_counts=True)
    return float(np.average(events / held_stocks[rows].sum(axis=1), weights=events))


def on_stock_reference(held: HeldEvents, panel: ReturnPanel) -> list[str]:
    """Warn if the reference portfolio is largely the events' own stocks, or comes to be largely one stock."""
    history = held.history
    if (share := _event_share(history.traded, held.bought_row)) > MAX_WEIGHT:
        return [
            f"The events' own stocks are {share:.0%} of the reference portfolio, which pulls buy and hold towards "
            "zero. Add other stocks' prices."
        ]
    rows = held.reference.bought_rows
    values = np.nan_to_num(
        history.prices[rows + held.length] / np.where(history.traded[rows], history.prices[rows], np.nan)
    )
    weights = values / values.sum(axis=1, keepdims=True).clip(1e-12)
    outgrown = (weights > MAX_WEIGHT) & (history.traded[rows].sum(axis=1, keepdims=True) >= _MANY_STOCKS)
    if names := list(panel.tickers[outgrown.any(axis=0)]):
        return [
            f"One stock grows to over {MAX_WEIGHT:.0%} of the reference portfolio: {some(names)}. If its prices are "
            "faulty, exclude it."
        ]
    return []
