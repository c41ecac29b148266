"""What the items of a Form 8-K are about."""

from typing import NamedTuple

import pandas as pd

RENUMBERED = pd.Timestamp("2004-08-23")
EARNINGS, OTHER = "earnings", "other"


class Topic(NamedTuple):
    """A topic's `items`, its `old_items` from before they were `RENUMBERED`, and how it is named.

    `label` stands alone, and `phrase` follows "after".
    """

    items: tuple[str, ...]
    old_items: tuple[str, ...]
    label: str
    phrase: str


TOPICS = {
    EARNINGS: Topic(("2.02",), ("12",), "Earnings release", "its earnings release"),
    "bankruptcy": Topic(("1.03",), ("3",), "Bankruptcy", "a bankruptcy filing"),
    "restatement": Topic(("4.02",), (), "Restatement", "a notice of restatement"),
    "cyber": Topic(("1.05",), (), "Cyber incident", "a filing on a cyber incident"),
    "acquisition": Topic(("2.01",), ("2",), "Acquisition or sale", "a filing on an acquisition or a sale"),
    "impairment": Topic(("2.05", "2.06"), (), "Impairment or exit", "a filing on an impairment or an exit"),
    "listing": Topic(("3.01",), (), "Listing", "a filing on its listing"),
    "auditor": Topic(("4.01",), ("4",), "Change of auditor", "a filing on its auditor"),
    "officers": Topic(("5.02",), ("6",), "Officers or directors", "a filing on its officers or directors"),
    "agreement": Topic(("1.01", "1.02"), (), "Agreement", "a filing on an agreement"),
    OTHER: Topic((), (), "Other announcement", "an announcement"),
}
"""A filing with several topics is known by the first of these."""
STUDIED = (EARNINGS, "officers", "acquisition", "restatement", "impairment", "cyber")


def has_topic(filings: pd.DataFrame, topic: str) -> pd.Series:
    """Mark the filings that have an item of this topic. They need `items` and the time `accepted`."""
    is_old = filings["accepted"].dt.tz_localize(None) < RENUMBERED
    distinct = filings["items"].unique()

    def has_any(items: tuple[str, ...]) -> pd.Series:
        return filings["items"].isin([text for text in distinct if set(items) & set(text.replace(" ", "").split(","))])

    return has_any(TOPICS[topic].old_items).where(is_old, has_any(TOPICS[topic].items))


def lead_topics(filings: pd.DataFrame) -> pd.Series:
    """Give each filing the first of the `TOPICS` that it has."""
    topics = pd.Series(OTHER, filings.index, dtype="str")
    for topic in reversed(TOPICS):
        topics[has_topic(filings, topic)] = topic
    return topics
