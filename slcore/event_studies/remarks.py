"""What the reader of an event study must be told about its events."""

import numpy as np
import pandas as pd

from slcore.event_studies.fitting import Abnormal
from slcore.event_studies.observed import Observed
from slcore.event_studies.returns import Design
from slcore.phrases import counted, some


def suspects(observed: Observed, abnormal: Abnormal, odd: np.ndarray, design: Design) -> list[str]:
    """For each event, the first flagged return in its window, if any."""
    found = [""] * len(abnormal)
    for event in np.flatnonzero(odd.any(axis=1)):
        stock, row = abnormal.stock[event], abnormal.zero[event] + odd[event].argmax() - design.before
        name, move = observed.tickers[stock], observed.stocks.values[stock, row]
        if observed.index is not None and not observed.stocks.flagged[stock, row]:
            name, move = observed.market_name, observed.index.values[0, row]
        found[event] = f"{name} moves {move:+.0%} on {observed.days[row]:%Y-%m-%d}"
    return found


def notes(
    observed: Observed,
    events: pd.DataFrame,
    abnormal: Abnormal,
    design: Design,
    factors: pd.DataFrame | None,
) -> list[str]:
    said = []
    moved = events[events["date"] != events["day_0"]]
    if len(moved) and events["date"].nunique() == 1:
        wanted, day = moved.iloc[0][["date", "day_0"]]
        said.append(f"No trading on {wanted:%Y-%m-%d}, so day 0 is the next trading day, {day:%Y-%m-%d}.")
    elif len(moved):
        said.append(f"Day 0 is the next trading day for {counted(len(moved), 'event')} dated on a day with no trading.")
    close = np.diff(np.sort(abnormal.stock * 2**32 + abnormal.zero)) < len(design.event_days)
    if overlapping := int((np.r_[close, False] | np.r_[False, close]).sum()):
        said.append(
            f"{overlapping:,} events overlap another of the same firm. All are kept: the lead test allows for it."
        )
    lengths = abnormal.length + abnormal.set_aside
    if len(short := lengths[lengths < design.estimation]):
        said.append(
            f"The estimation window has fewer than {design.estimation} returns for {counted(len(short), 'event')}, "
            f"and {short.min()} at the least."
        )
    if len(hit := events["ticker"][abnormal.set_aside > 0]):
        said.append(
            f"Returns flagged as a spike or a split-sized jump were set aside in fitting "
            f"the model to {counted(len(hit), 'event')} ({some(list(hit.unique()), 4)})."
        )
    if design.uses_market and observed.index is None:
        span = slice(max(abnormal.zero.min() + design.fitted_days[0], 0), abnormal.zero.max() + design.after + 1)
        if len(names := observed.tickers[observed.stocks.flagged[:, span].any(axis=1)]):
            said.append(f"The market leaves out flagged returns that stand far from the rest ({some(list(names), 4)}).")
    if design.model in ("ff3", "carhart") and factors is not None and "RMW" in factors and "SMB3" not in factors:
        said.append("SMB is that of the five-factor file, which differs a little from the three-factor file's.")
    return said


def warnings(by_event: pd.DataFrame, left_out: pd.DataFrame, pooled: bool) -> list[str]:
    said = []
    if len(left_out):
        said.append(f"Left out {len(left_out):,} of {len(left_out) + len(by_event):,} events: {_causes(left_out)}.")
    if (odd := by_event["suspect"] != "").any():
        worst = by_event[odd].sort_values("CAR", key=abs, ascending=False)["suspect"]
        said.append(
            f"Possible data fault in the window of {counted(int(odd.sum()), 'event')}: "
            f"{some(list(worst.unique()), 2)}. Real crashes are flagged too, so nothing was removed."
        )
        if pooled and not odd.all():
            rest = by_event["CAR"][~odd].mean()
            said[-1] += f" The other events' CAAR is {rest:+.2%}, against {by_event['CAR'].mean():+.2%} for all."
    return said


def _causes(left_out: pd.DataFrame) -> str:
    """A reason is its kind, then a colon and the particulars."""
    kinds = left_out.groupby(left_out["reason"].map(lambda reason: reason.partition(":")[0]), sort=False)["ticker"]
    parts = sorted(kinds, key=lambda part: -len(part[1]))
    return "; ".join(
        f"{kind} ({len(tickers):,}: {some([ticker or 'blank' for ticker in tickers.unique()], 3)})"
        for kind, tickers in parts
    )


def nothing_left(left_out: pd.DataFrame) -> str:
    first = left_out.iloc[0]
    example = f"{first['ticker']}{'' if pd.isna(first['date']) else format(first['date'], ' on %Y-%m-%d')}"
    others = f" In all: {_causes(left_out)}." if left_out["reason"].nunique() > 1 else ""
    return (
        f"No event can be studied. {example} is left out ({first['reason']}).{others} "
        "Check the tickers and dates, or shorten the windows."
    )
