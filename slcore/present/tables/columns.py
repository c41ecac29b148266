"""Each table column's heading and digits, shared by the dashboard and the report."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd

from slcore.phrases import p_text, some


class Column(NamedTuple):
    """`digits` is a printf format. One that ends in a percent sign shows a fraction as a percentage."""

    heading: str
    digits: str | None = None
    help: str | None = None


LINK = "filing_url"
"""The column of links to the SEC's documents."""
COLUMNS = {
    "score": Column("Score", "%.1f", "Found while the threshold c is at or below this."),
    "window": Column("Window", None, "Rows on each side of the window that fired."),
    "position": Column("Position", None, "Rows of the analysed panel before the change."),
    "event": Column("Event", None, "Events are numbered by date."),
    "affected": Column("Affected stocks", None, "Strongest first, at a false discovery rate of 5%."),
    "kind": Column("Kind", None, "A shock is over within days. A lasting shift holds for 20 rows or more."),
    "p_value": Column("p-value"),
    "suspect": Column("Possible data fault", None, "Flagged prices bear on this. The Data page lists them."),
    "nearby": Column("Nearby (model-labelled)", None, "A well-known date within a week: context, not cause."),
    "filing": Column("Filed before", None, "The Form 8-K just before. Empty where the list does not cover that day."),
    LINK: Column("Link"),
    "summary": Column("What happened"),
    "stocks": Column("Stocks", None, "Strongest first."),
    "rarity": Column("Rarity", None, "How often these prices scored as high."),
    "move": Column("Move", "%+.1f%%", "Simple return over the event, less the market's if the question is about that."),
    "rank": Column("Rank", None, "1 is the strongest. Events that may be data faults come last."),
    "strength": Column("Strength", "%.1f", "The score over all the days compared, which ranks the events."),
    "day_return": Column("Return", "%+.1f%%"),
    "against_market": Column("Against the market", "%+.1f%%", "The return less that of the market."),
    "length": Column("Rows"),
    "return": Column("Return", "%+.1f%%", "The market's total return."),
    "volatility": Column("Volatility", "%.1f%%", "Annualised."),
    "statistic": Column("Statistic", "%.2f"),
    "AAR": Column("Mean AR", "%+.2f%%"),
    "AAR_band": Column("AR band, ±", "%.2f%%", "Half-width of the 95% band."),
    "CAAR": Column("CAAR", "%+.2f%%"),
    "CAAR_band": Column("CAAR band, ±", "%.2f%%", "Half-width of the 95% band."),
    "AR_day_0": Column("AR, day 0", "%+.2f%%"),
    "CAR": Column("CAR", "%+.2f%%"),
    "CAR_band": Column("CAR band, ±", "%.2f%%", "Half-width of the 95% band."),
    "BHAR": Column("BHAR", "%+.2f%%", "The compounded return less the compounded normal return."),
    "day_0": Column("Day 0"),
    "span": Column("Window"),
    "flagged": Column("Possible data fault", None, "A spike or split-sized jump in the event window."),
    "phi_ols": Column("φ, OLS", "%.3f"),
    "phi_mle": Column("φ, MLE", "%.3f"),
    "ljung_box_p": Column("Ljung-Box p"),
    "adf_p": Column("ADF p"),
}


Formats = Mapping[str, Column] | None
"""Columns of one table that are not as in `COLUMNS`, such as those in a question's own unit."""


def column(name: str, formats: Formats = None) -> Column:
    """Look up how a column is shown, or make a heading from its name."""
    if formats and name in formats:
        return formats[name]
    if name.startswith("CAR ("):
        return Column(name, COLUMNS["CAR"].digits)
    return COLUMNS.get(name) or Column(name[0].upper() + name[1:].replace("_", " "))


def readable(table: pd.DataFrame, formats: Formats = None) -> pd.DataFrame:
    """Drop empty columns, shorten lists, write dates as text and scale percentages. Numbers still sort."""
    shown: dict[str, Any] = {}
    for name, values in table.items():
        digits = column(name, formats).digits or ""
        if len(values) and (values.isna().all() or (values.dtype.kind == "O" and (values == "").all())):
            continue
        if values.dtype.kind == "M":
            values = values.dt.strftime("%Y-%m-%d").fillna("")
        elif name in ("affected", "tickers", "stocks") and values.dtype == object:
            values = values.map(lambda tickers: some(tickers, 3) or "none stands out")
        elif name.endswith(("p_value", "_p")):
            values = values.map(lambda p: "" if pd.isna(p) else p_text(p).removeprefix("= "))
        elif digits.endswith("%%"):
            values = 100 * values
        shown[name] = values
    return pd.DataFrame(shown)


def as_text(table: pd.DataFrame, formats: Formats = None) -> pd.DataFrame:
    """Format every cell of a `readable` table as text, and put every heading in words."""

    def text(cell: Any, digits: str | None) -> str:
        return "" if pd.isna(cell) else digits % cell if digits and not isinstance(cell, str) else str(cell)

    texts = {}
    for name, cells in readable(table, formats).items():
        heading, digits, _ = column(name, formats)
        texts[heading] = [text(cell, digits) for cell in cells]
    return pd.DataFrame(texts)
