"""An event study from start to finish. One date for all stocks is a list like any other."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from slcore.errors import SlcoreError
from slcore.event_studies import remarks
from slcore.event_studies.factors import aligned
from slcore.event_studies.fitting import Abnormal, fit
from slcore.event_studies.observed import Observed
from slcore.event_studies.outcome import Outcome
from slcore.event_studies.placing import place
from slcore.event_studies.returns import FACTORS, Design
from slcore.event_studies.spans import Span, around, chosen_spans, within
from slcore.event_studies.summary import EVERY, Summary
from slcore.phrases import some
from slcore.readers.dates import frequency

RISING, FALLING = ("Gainers", "Outperformers"), ("Losers", "Underperformers")
MOST_GROUPS = 50
_PERIODS = {"daily": "day", "weekly": "week", "monthly": "month", "quarterly": "quarter", "irregular": "row"}


def conduct(
    observed: Observed,
    events: pd.DataFrame,
    design: Design,
    *,
    factors: pd.DataFrame | None = None,
    windows: Any = None,
    compare: Sequence[str] | None = None,
    robust: bool = True,
    simulated: bool = False,
) -> Outcome:
    """`events` is a table from `read_events`.

    If a detector picked the events, the columns `picked_from` and `picked_to` are the dates of the first and
    last return that it used. The events are then grouped by the sign of their abnormal return on those days.
    """
    spans = [] if windows is None else chosen_spans(windows, design)
    explaining = np.empty((len(observed.days), 0))
    if design.model in FACTORS:
        explaining = aligned(factors, design.model, observed.days)
    elif design.uses_market:
        explaining = observed.market()[:, None]
    events, design, notes = place(events.reset_index(drop=True), observed, explaining, design)
    flagged = observed.stocks.flagged
    if design.uses_market and observed.index is not None:
        flagged = flagged | observed.index.flagged
    abnormal, kept, left_out = _fitted(observed, explaining, events, design, flagged & robust)
    picked = _split_picked(kept, abnormal, observed, design) if "picked_from" in kept else None
    odd = flagged[abnormal.stock[:, None], abnormal.zero[:, None] + design.event_days]
    summary = Summary(abnormal, kept, odd, design, picked)

    whole, names = Span(-design.before, design.after), _groups(kept)
    usual = around(picked, design) if picked else [*around(Span(0, 1), design), whole]
    spans = within([*spans, picked] if spans and picked else spans, design) or within(usual, design)
    # Gainers and losers would cancel, so picked events are not pooled.
    groups: list[str | None] = [*names] if picked or len(names) == 1 else [None, *names]
    pair = _pair(compare, names) if compare is not None else names if len(names) == 2 and not picked else None

    def rows(chosen: list[Span]) -> tuple[pd.DataFrame, pd.DataFrame]:
        table, tests = summary.windows(groups, chosen)
        return pd.concat([table, summary.difference(pair, chosen)], ignore_index=True) if pair else table, tests

    table, tests = rows(list(dict.fromkeys([*spans, picked or whole])))
    shown = [str(span) for span in spans]
    days = {EVERY if group is None else group: summary.by_day(group) for group in groups}
    by_day = summary.by_day(None) if picked else next(iter(days.values()))
    by_group = pd.concat(days, names=["group"]).reset_index()
    if len(zeros := np.unique(abnormal.zero)) == 1:
        by_group.insert(2, "date", observed.days[zeros[0] + by_group["day"]])
    by_event = summary.by_event(spans).assign(suspect=remarks.suspects(observed, abnormal, odd, design))
    return Outcome(
        design,
        observed.market_name,
        table[table["window"].isin(shown)].reset_index(drop=True),
        tests[tests["window"].isin(shown)].reset_index(drop=True),
        table[table["window"] == str(picked or whole)].reset_index(drop=True),
        summary.windows([None], [whole])[1].set_index("test")[["statistic", "p_value", "note"]],
        by_day,
        by_group,
        by_event,
        pd.DataFrame(abnormal.event, columns=by_day.index),
        left_out,
        [*observed.notes, *notes, *remarks.notes(observed, kept, abnormal, design, factors)],
        remarks.warnings(by_event, left_out, picked is None),
        picked,
        _PERIODS[frequency(observed.days)],
        simulated,
    )


def _fitted(
    observed: Observed, explaining: np.ndarray, events: pd.DataFrame, design: Design, aside: np.ndarray
) -> tuple[Abnormal, pd.DataFrame, pd.DataFrame]:
    """The abnormal returns, the events that have them, and the rest."""
    kept = events[events["reason"] == ""]
    if len(kept):
        stock, zero = kept["stock"].to_numpy(), kept["zero"].to_numpy()
        if design.uses_market and observed.index is None:
            dates, studied = np.unique(zero, return_counts=True)
            if (studied >= (~np.isnan(observed.stocks.values[:, dates])).sum(axis=0)).all():
                raise SlcoreError(
                    "These stocks are the whole equal-weighted market, so their abnormal returns average zero by "
                    "construction. Choose fewer stocks, name a market column, or use the constant-mean model."
                )
        abnormal = fit(observed, explaining, stock, zero, design, aside)
        failed = np.isnan(abnormal.deviation)
        events.loc[kept.index[failed], "reason"] = (
            "the model cannot be fitted: the stock moves exactly with the model, or the market does not move"
        )
        abnormal, kept = abnormal.take(~failed), kept[~failed]
    left_out = events.loc[events["reason"] != "", ["row", "ticker", "date", "group", "reason"]].reset_index(drop=True)
    if not len(kept):
        raise SlcoreError(remarks.nothing_left(left_out))
    named = kept.assign(ticker=observed.tickers[abnormal.stock], day_0=observed.days[abnormal.zero])
    return abnormal, named.reset_index(drop=True), left_out.astype({"reason": "str"})


def _split_picked(events: pd.DataFrame, abnormal: Abnormal, observed: Observed, design: Design) -> Span:
    """Give the events their picked days and their groups. Returns the days that picked the median event."""
    for side, column in (("first", "picked_from"), ("last", "picked_to")):
        events[f"picked_{side}"] = (
            observed.days.searchsorted(events[column].astype(observed.days.dtype)) - abnormal.zero
        )
    once = events.drop_duplicates("zero")
    first, last = int(np.floor(once["picked_first"].median())), int(np.ceil(once["picked_last"].median()))
    (picked,) = within([Span(min(first, 0), max(last, 0))], design)
    days = picked.columns(design)
    above, gained = abnormal.event[:, days].sum(axis=1) > 0, (1 + abnormal.actual[:, days]).prod(axis=1) - 1
    # In a crash, the stocks that beat their normal return still lost.
    relative = gained[above].sum() < 0 or gained[~above].sum() > 0
    events["group"] = np.where(above, RISING[int(relative)], FALLING[int(relative)])
    return picked


def _groups(events: pd.DataFrame) -> list[str]:
    names = sorted(events["group"].unique()) if "picked_from" in events else list(events["group"].unique())
    if len(names) > MOST_GROUPS:
        raise SlcoreError(f"There are {len(names):,} groups, and the limit is {MOST_GROUPS}. Merge some of them.")
    if EVERY in names and len(names) > 1:
        raise SlcoreError(f"{EVERY!r} names the groups taken together. Give that group another name.")
    return names


def _pair(compare: Any, names: list[str]) -> list[str]:
    pair = [str(name) for name in compare] if isinstance(compare, list | tuple) else []
    if len(pair) != 2 or pair[0] == pair[1] or not set(pair) <= set(names):
        raise SlcoreError(f"To compare, name two of the groups that have usable events: {some(names)}.")
    return pair
