"""What companies filed, in words. A filing is what came before a move, and is never called its cause."""

from collections.abc import Sequence

import pandas as pd

from slcore.data.filings.topics import TOPICS
from slcore.panel.filings import Filed, any_filed
from slcore.phrases import some

NONE = "No filing"
_MOST_NAMED = 4


def label(filed: Filed) -> str:
    """Name a filing in a table. The cell is empty where it is not known whether there was one."""
    return TOPICS[filed.topic].label if filed.topic else NONE if filed.covers else ""


def after(filed: Filed) -> str:
    """Write what follows a move, as in "after its earnings release", or an empty string."""
    return f"after {TOPICS[filed.topic].phrase}" if filed.topic else ""


def sentence(filed: Filed) -> str:
    """Say what one company filed just before its move, or that it filed nothing, as far as that is known."""
    if filed.accepted is None:
        return "The company filed no Form 8-K just before." if filed.covers else ""
    is_timed = filed.accepted != filed.accepted.normalize()
    when = f"{filed.accepted:%Y-%m-%d}" + f" at {filed.accepted:%H:%M} in New York" * is_timed
    return f"That came {after(filed)}, filed on {when}."


def of_group(tickers: Sequence[str], found: Sequence[Filed]) -> str:
    """Say which of several companies filed just before their move or during it."""
    if len(found) == 1:
        return sentence(found[0])
    if filers := [
        f"{ticker} ({label(each).lower()})" for ticker, each in zip(tickers, found, strict=False) if each.topic
    ]:
        return f"Filed a Form 8-K for these sessions: {some(filers, _MOST_NAMED)}."
    return "None of these companies filed a Form 8-K just before." if any_filed(found) is False else ""


def group_label(tickers: Sequence[str], found: Sequence[Filed]) -> str:
    """Name the filings of one company or several in a table."""
    if len(found) == 1:
        return label(found[0])
    filers = [f"{ticker}: {label(each)}" for ticker, each in zip(tickers, found, strict=False) if each.topic]
    return "; ".join(filers) or (NONE if any_filed(found) is False else "")


def columns(found: Sequence[Filed]) -> dict[str, pd.api.extensions.ExtensionArray]:
    """Make a table's columns `filing` and `filing_url`."""
    return {
        "filing": pd.array(list(map(label, found)), "str"),
        "filing_url": pd.array([each.url for each in found], "str"),
    }
