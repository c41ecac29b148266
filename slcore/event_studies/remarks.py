"""The notes and warnings of an event study. `events` is always the table of those that were studied."""

import numpy as np
import pandas as pd

from slcore.event_studies.design import Design
from slcore.event_studies.event_list import NO_GROUP
from slcore.event_studies.fitting import AbnormalReturns
from slcore.event_studies.market import Market
from slcore.event_studies.panel import ReturnPanel
from slcore.event_studies.significance import DRIFTING, NO_P_VALUE
from slcore.event_studies.tickers import on_names_taken
from slcore.panel.bars import Bars
from slcore.phrases import counted, some

MAX_OWN_WEIGHT, MAX_JOINT_WEIGHT = 0.1, 0.25
"""The share of an equal-weighted market that one stock, or one group's stocks on one date, may be without a warning."""
FEWEST_LOST, MANY_LOST = 10, 0.1


def flagged_moves(
    panel: ReturnPanel, market: Market, abnormal: AbnormalReturns, flagged: np.ndarray, design: Design
) -> list[str]:
    """For each event, the first return in its window that is `flagged` (events × days), in words, or ""."""
    moves = [""] * len(abnormal)
    for event in np.flatnonzero(flagged.any(axis=1)):
        stock, row = abnormal.stock[event], abnormal.day0_row[event] + flagged[event].argmax() - design.before
        name, move = panel.tickers[stock], panel.stocks.values[stock, row]
        if not panel.stocks.flagged[stock, row]:
            name, move = market.name, market.returns[row]
        moves[event] = f"{name} moves {move:+.0%} on {panel.days[row]:%Y-%m-%d}"
    return moves


def on_events(events: pd.DataFrame, bars: Bars, design: Design) -> list[str]:
    """Notes on tickers found under other names, on dates that moved and on windows that overlap."""
    notes = on_names_taken(events)
    moved = events[(events["date"] != events["day_0"]) & ~events["after_close"] & (not bars.multi_day)]
    if len(moved) and events["date"].nunique() == 1:
        wanted, day = moved.iloc[0][["date", "day_0"]]
        notes.append(f"No trading on {wanted:%Y-%m-%d}, so day 0 is the next trading day, {day:%Y-%m-%d}.")
    elif len(moved):
        notes.append(
            f"Day 0 is the next trading day for {counted(len(moved), 'event')} dated on a day with no trading."
        )
    later = (events["day0_row"] > bars.rows_of(events["date"])) & ~events["after_close"]
    if later.any():
        notes.append(
            f"Day 0 is the next {bars.period} for {counted(int(later.sum()), 'event')} on a weekend or a holiday "
            f"after a {bars.period}'s last close."
        )
    near = np.diff(np.sort(events["stock"] * 2**32 + events["day0_row"])) < len(design.event_days)
    if overlapping := int((np.r_[near, False] | np.r_[False, near]).sum()):
        notes.append(
            f"{overlapping:,} events overlap another of the same firm. All are kept: the lead test allows for it."
        )
    return notes


def on_estimation(
    events: pd.DataFrame, abnormal: AbnormalReturns, set_aside: np.ndarray, other_events: np.ndarray, design: Design
) -> list[str]:
    """Notes on the estimation windows. `set_aside` and `other_events` are stocks × rows that were not fitted on."""

    def count(mask: np.ndarray) -> np.ndarray:
        if not mask.any():
            return np.zeros(len(abnormal), int)
        running = mask.cumsum(axis=1, dtype=np.int32)
        start, stop = ((abnormal.day0_row + day).clip(0) for day in design.estimation_days[[0, -1]] - [1, 0])
        return running[abnormal.stock, stop] - running[abnormal.stock, start]

    notes = []
    available = abnormal.nobs + abnormal.skipped
    if len(short := available[available < design.estimation]):
        notes.append(
            f"The estimation window has fewer than {design.estimation} returns for {counted(len(short), 'event')}, "
            f"and {short.min()} at the least."
        )
    if len(hit := events["ticker"][count(set_aside) > 0]):
        notes.append(
            f"Returns flagged as a spike or a split-sized jump were set aside in fitting "
            f"the model to {counted(len(hit), 'event')} ({some(list(hit.unique()), 4)})."
        )
    if len(cleaned := abnormal.nobs[count(other_events) > 0]):
        notes.append(
            f"The firm's other events were left out of the estimation window of {counted(len(cleaned), 'event')}, "
            f"which leaves {cleaned.min()} returns at the least."
        )
    return notes


def on_omitted_returns(panel: ReturnPanel, members: np.ndarray, abnormal: AbnormalReturns, design: Design) -> str:
    """A note on the returns that the equal-weighted market omits in any event's windows, or "" if there are none."""
    stocks, rows = np.nonzero(panel.stocks.flagged & ~members)
    offsets = rows[:, None] - np.unique(abnormal.day0_row)
    in_event = np.isin(offsets, design.event_days).any(axis=1)
    in_estimation = np.isin(offsets, design.estimation_days).any(axis=1)
    moves = [
        f"{panel.tickers[stock]} {panel.stocks.values[stock, row]:+.0%} on {panel.days[row]:%Y-%m-%d}"
        for chosen in (in_event, in_estimation & ~in_event)
        for stock, row in zip(stocks[chosen], rows[chosen], strict=True)
    ]
    return f"The market leaves out flagged returns that stand far from the rest ({some(moves, 3)})." if moves else ""


def on_own_market(events: pd.DataFrame, members: np.ndarray) -> list[str]:
    """A warning if the stocks studied are much of their equal-weighted market, whose `members` are stocks × rows.

    With a weight w in the market and a beta β on it, a share βw of the stocks' own move counts as normal.
    """
    size = members.sum(axis=0)[events["day0_row"]].clip(1)
    weight = events.groupby(["day0_row", "group"])["stock"].transform("size").to_numpy() / size
    large = (1 / size > MAX_OWN_WEIGHT) | (weight >= MAX_JOINT_WEIGHT)
    if not large.any():
        return []
    tickers, shares = list(events["ticker"][large].unique()), weight[large].clip(max=1)
    verb = "is" if len(tickers) == 1 else "are"
    share = f"{'up to ' if shares.min() < shares.max() else ''}{shares.max():.0%}"
    return [
        f"{some(tickers, 3)} {verb} {share} of the average stock on day 0. That much of the move, or more at a "
        "high beta, counts as normal, so the abnormal returns are understated. Set market to an index, add more "
        "stocks, or use the constant-mean model."
    ]


def on_results(by_event: pd.DataFrame, left_out: pd.DataFrame, pooled: bool) -> list[str]:
    """Warnings of events that were left out, and of flagged prices. `pooled` says that one CAAR covers all events."""
    warnings = []
    if len(left_out):
        warnings.append(f"Left out {len(left_out):,} of {len(left_out) + len(by_event):,} events: {_causes(left_out)}.")
    if "incomplete" in by_event:
        partial = by_event[by_event["incomplete"] != ""]
        causes = _causes(partial.rename(columns={"incomplete": "reason"}))
        warnings.append(
            f"Part of the event window is missing for {len(partial):,} of {counted(len(by_event), 'event')}: {causes}. "
            "Each counts only in the windows that it has in full, so N differs by window."
        )
    if (flagged := by_event["suspect"] != "").any():
        worst = by_event[flagged].sort_values("CAR", key=abs, ascending=False)["suspect"]
        warnings.append(
            f"Possible data fault in the window of {counted(int(flagged.sum()), 'event')}: "
            f"{some(list(worst.unique()), 2)}. A real crash can look the same, so nothing was removed."
        )
        if pooled and by_event["CAR"][~flagged].count() and by_event["CAR"][flagged].count():
            rest = by_event["CAR"][~flagged].mean()
            warnings[-1] += f" The other events' CAAR is {rest:+.2%}, against {by_event['CAR'].mean():+.2%} for all."
    return warnings


def on_those_left(by_event: pd.DataFrame, left_out: pd.DataFrame) -> list[str]:
    """A warning of how the events that remain differ from the whole list, if many were left out."""
    lost = left_out[left_out["date"].notna() & ~left_out["reason"].str.startswith("repeated")]
    everyone = pd.concat([by_event[["ticker", "date", "group"]], lost[["ticker", "date", "group"]]])
    if len(lost) < max(FEWEST_LOST, MANY_LOST * len(everyone)):
        return []
    stocks = f"{by_event['ticker'].nunique():,} of its {counted(everyone['ticker'].nunique(), 'stock')}"
    told = [f"The {counted(len(by_event), 'event')} left of the list cover {stocks}."]
    first, last = by_event["date"].min().year, by_event["date"].max().year
    if (within := everyone["date"].dt.year.between(first, last).mean()) < 1 - MANY_LOST:
        told.append(f"All are from {first}{f' to {last}' * (last > first)}, against {within:.0%} of the list.")
    kinds = {"from": lambda events: events["date"].dt.year}
    if NO_GROUP not in set(lost["group"]):
        kinds["in the group"] = lambda events: events["group"]
    for words, kind in kinds.items():
        own, whole = (kind(events).value_counts(normalize=True) for events in (by_event, everyone))
        if (excess := own - whole[own.index]).max() >= MANY_LOST and own.max() < 1:
            name = excess.idxmax()
            told.append(f"{own[name]:.0%} are {words} {name}, against {whole[name]:.0%} of the list.")
    return [" ".join(told)]


def too_long(windows: pd.DataFrame) -> pd.Series:
    """Mark the rows of a table of windows that are not tested because they span months."""
    return (windows["test"] == "") & ~windows["picked"] & (windows["N"] > 0)


def on_tests(windows: pd.DataFrame, window_tests: pd.DataFrame) -> list[str]:
    """Say which tests do not hold for these events, and why."""
    notes = []
    if long := list(windows["window"][too_long(windows)].unique()):
        notes.append(
            f"The CAAR is not tested over {some(long, 3)}: over months, stocks drift from the model with no event. "
            "A long-horizon study tests such windows."
        )
    unmet = window_tests[window_tests["note"].str.startswith(NO_P_VALUE)]
    for note, rows in unmet.groupby("note", sort=False):
        tests = ", ".join(rows["test"].unique())
        notes.append(f"Where {str(note).removeprefix(NO_P_VALUE)}, these tests have no p-value: {tests}.")
    if (unmet["note"] == NO_P_VALUE + DRIFTING).any():
        notes.append(
            "Adjusted BMP then counts only the part of the CAAR that the average stock's drift cannot explain."
        )
    has_cross_section = (windows["N"] > 1) & windows["positive"].notna() & windows["p_value"].notna()
    if untested := list(windows["window"][has_cross_section & windows["BHAR_p"].isna()].unique()):
        notes.append(
            f"BHAR has no test over {some(untested, 3)}, where the events are correlated or the model's error adds up. "
            "Over months, use a long-horizon study."
        )
    return notes


def nothing_left(left_out: pd.DataFrame) -> str:
    """The message for a list of which no event can be studied."""
    first = left_out.iloc[0]
    example = f"{first['ticker']}{'' if pd.isna(first['date']) else format(first['date'], ' on %Y-%m-%d')}"
    others = f" In all: {_causes(left_out)}." if left_out["reason"].nunique() > 1 else ""
    return (
        f"No event can be studied. {example} is left out ({first['reason']}).{others} "
        "Check the tickers and dates, or shorten the windows."
    )


def _causes(left_out: pd.DataFrame) -> str:
    """The reasons by kind, with their counts. A reason is its kind, then a colon and the particulars."""
    kinds = left_out.groupby(left_out["reason"].map(lambda reason: reason.partition(":")[0]), sort=False)["ticker"]
    parts = sorted(kinds, key=lambda part: -len(part[1]))
    return "; ".join(
        f"{kind} ({len(tickers):,}: {some([ticker or 'blank' for ticker in tickers.unique()], 3)})"
        for kind, tickers in parts
    )
