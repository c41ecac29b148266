"""Filings as a list of events, in which each announcement counts once."""

import pandas as pd

from slcore.data.filings.topics import EARNINGS, TOPICS, has_topic
from slcore.errors import SlcoreError
from slcore.event_studies.event_list import EventList, listed
from slcore.panel.panel import Panel
from slcore.phrases import counted
from slcore.readers.model import Log

SAME_NEWS = pd.Timedelta(days=5)
"""A company's filings on one topic are one announcement while they come at most this far apart."""
WITH_EARNINGS = pd.Timedelta(days=2)
SOURCE = "SEC filings"


def of_filings(filings: pd.DataFrame, tickers: pd.Index, log: Log) -> EventList:
    """List `dated` filings without amendments and repeats. Of share classes, the first in `tickers` counts."""
    originals = filings[~filings["form"].str.endswith("/A")]
    ordered = originals.assign(is_absent=~originals["ticker"].isin(tickers)).sort_values(
        ["accepted", "is_absent"], kind="stable"
    )
    kept = ordered[~(ordered.groupby(["cik", "topic"])["accepted"].diff() <= SAME_NEWS)].reset_index(drop=True)
    if kept.empty:
        raise SlcoreError("These filings hold no announcement. Choose another topic, or more companies.")
    if dropped := len(filings) - len(kept):
        log.notes.append(f"Each announcement counts once, which sets aside {counted(dropped, 'filing')}.")
    is_timed = kept["accepted"] != kept["date"]
    table = listed(kept["ticker"], kept["date"]).assign(after_close=kept["after_close"], timed=is_timed, by_close=True)
    return EventList(table, kept[["topic"]].astype("category"), SOURCE)


def on_topic(
    panel: Panel, topic: str, without_earnings: bool, days: tuple[pd.Timestamp, pd.Timestamp], log: Log
) -> EventList:
    """List a panel's filings with an item of this topic, between two days."""
    if panel.filings is None:
        raise SlcoreError(
            "No filings have been downloaded for these stocks. Fetch them with `slcore download --filings`."
        )
    filings = panel.filings.reset_index().sort_values("accepted", kind="stable")
    chosen = filings[has_topic(filings, topic) & filings["date"].between(*days)].assign(topic=topic)
    if without_earnings and topic != EARNINGS:
        earnings = filings.loc[has_topic(filings, EARNINGS), ["accepted", "cik"]].assign(is_near=True)
        near = pd.merge_asof(chosen, earnings, on="accepted", by="cik", direction="nearest", tolerance=WITH_EARNINGS)
        log.notes.append(f"Left out {counted(int(near['is_near'].count()), 'filing')} within two days of earnings.")
        chosen = chosen[near["is_near"].isna().to_numpy()]
    events = of_filings(chosen, panel.stocks, log)
    return EventList(events.table.assign(group=TOPICS[topic].label), source=SOURCE)
