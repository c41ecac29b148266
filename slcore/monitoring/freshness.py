"""What a reader must know about the latest prices before trusting that there is no alert."""

from datetime import date, timedelta

import pandas as pd

from slcore.data import exchanges
from slcore.monitoring.scan import Scan
from slcore.panel.spells import has_log
from slcore.phrases import counted, some

_LATELY = 20  # rows in which a series must have had a price to be missed
_USUAL_UNCHANGED = 0.2  # the share of prices that may repeat on a day by chance


def cautions(scan: Scan) -> list[str]:
    """Warn of each way in which the latest prices that were scanned are old or incomplete."""
    searched = scan.prepared.coverage.prices
    traded_lately = searched.iloc[-_LATELY:].notna().any()
    stocks = int(traded_lately.sum())
    warnings = [
        _no_close(scan) or _old_close(scan),
        _later_day_skipped(scan.skipped, searched, stocks),
        _missing_prices(searched, traded_lately),
        _repeated_prices(searched, stocks),
    ]
    return [warning for warning in warnings if warning]


def _no_close(scan: Scan) -> str:
    """Say that the replayed day has no close, if the prices go on after it and so are not old."""
    last = scan.spans.closes[-1].date()
    if scan.as_of is None or not last < scan.as_of < scan.panel.prices.index[-1].date():
        return ""
    return f"These prices have no close on {scan.as_of}. The last one before it is that of {last}."


def _expected(scan: Scan) -> date:
    """Find the day up to which there should be closes. In Asia, yesterday's in New York may not have come yet."""
    yesterday = date.today() - timedelta(days=1)
    settled = exchanges.last_settled(scan.panel.exchange, pd.Timestamp.now("UTC"))
    return scan.as_of or (yesterday if settled is None else min(yesterday, settled.date()))


def closes_behind(scan: Scan) -> int:
    """Count the sessions since the last close, or the weekdays if the exchange is unknown."""
    weekdays = pd.bdate_range(scan.spans.closes[-1].date() + timedelta(days=1), _expected(scan))
    return int((~exchanges.is_closed(scan.panel.exchange, weekdays)).sum())


def _old_close(scan: Scan) -> str:
    """Warn if trading days have passed since the last close."""
    if not (behind := closes_behind(scan)):
        return ""
    exchange = scan.panel.exchange
    missed = counted(behind, "trading day" if exchange else "weekday")
    remedy = "Bring" if exchange else "Unless the market was closed, bring"
    return (
        f"The last close searched is that of {scan.spans.closes[-1]:%Y-%m-%d}, {missed} before {_expected(scan)}. "
        f"Nothing since then is covered. {remedy} the prices up to date."
    )


def _later_day_skipped(skipped: pd.DataFrame, searched: pd.DataFrame, stocks: int) -> str:
    """Warn if the last date with any price had too few new ones to count as a trading day."""
    later = skipped[skipped.index > searched.index[-1]]
    later = later.where(has_log(later.to_numpy())).dropna(how="all")
    if later.empty:
        return ""
    new = int((later.iloc[-1].notna() & (later.iloc[-1] != searched.iloc[-1])).sum())
    return (
        f"{later.index[-1]:%Y-%m-%d} was not searched: only {new:,} of {counted(stocks, 'stock')} have a new price "
        "on it."
    )


def _missing_prices(searched: pd.DataFrame, traded_lately: pd.Series) -> str:
    """Name the stocks that traded lately but have no price at the last close."""
    missing = list(searched.columns[traded_lately & searched.iloc[-1].isna()])
    if not missing:
        return ""
    stocks = counted(int(traded_lately.sum()), "stock")
    return (
        f"No price on {searched.index[-1]:%Y-%m-%d} for {len(missing):,} of {stocks}, so no alert can name them on "
        f"it: {some(missing, 5)}."
    )


def _repeated_prices(searched: pd.DataFrame, stocks: int) -> str:
    """Warn if more of the last prices repeat the day before than chance explains."""
    repeated = int((searched.iloc[-1] == searched.iloc[-2]).sum())
    if repeated <= max(_USUAL_UNCHANGED * stocks, 2):
        return ""
    return (
        f"On {searched.index[-1]:%Y-%m-%d}, {repeated:,} of {stocks:,} prices only repeat the day before. That day may "
        "have been filled in before its closes were known."
    )
