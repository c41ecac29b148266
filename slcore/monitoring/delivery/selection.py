"""What a run has to tell: all that the monitor found, or only what its record lacks."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

from slcore.errors import SlcoreError
from slcore.monitoring import freshness, gaps
from slcore.monitoring.delivery import entries
from slcore.monitoring.delivery.record import Record
from slcore.monitoring.watch import DEFAULT_DAYS, Watch

LOOK_BACK = timedelta(days=28)  # how long a close may take to arrive and still be news
HOLIDAY_WEEKDAYS = 1  # where the exchange is unknown
USUAL_SHARE_WITHOUT_PRICE = 0.2
USUAL_COUNT_WITHOUT_PRICE = 2

REFRESH_FAILED = "The refresh failed"
OLD_PRICES = "Prices are old or incomplete"
DAMAGED_RECORD = "The record of what was told is damaged"


@dataclass(frozen=True)
class Refresh:
    """What went wrong in a refresh, if anything did, and the tickers that Yahoo has `dropped`."""

    failure: str = ""
    dropped: Sequence[str] = ()


@dataclass(frozen=True)
class News:
    """The alerts, moves and stops of `watch`, with the `warnings` that go with them.

    `troubles` are short titles for what keeps the monitor from being relied on today.
    """

    watch: Watch
    warnings: list[str]
    troubles: list[str]
    only_new: bool = False


def everything(found: Watch, refresh: Refresh) -> News:
    """Gather all that a run found."""
    failure = [refresh.failure] if refresh.failure else []
    warnings = [*failure, *_dropped_warning(refresh.dropped), *found.cautions, *found.scan.panel.warnings]
    holds = {REFRESH_FAILED: bool(refresh.failure), OLD_PRICES: _has_old_prices(found)}
    return News(found, warnings, [trouble for trouble in holds if holds[trouble]])


def untold(found: Watch, refresh: Refresh, record: Record, damage: str = "") -> tuple[News | None, Record]:
    """Return what `record` lacks, or None on a quiet day, and the record to keep once that has been told.

    `damage` is the warning that the record was damaged, if it was.
    """
    today = found.scan.as_of or date.today()
    current = [*map(entries.of_alert, found.alerts), *map(entries.of_move, found.moves)]
    new, vanished = entries.compare(current, record.entries)
    stops = [f"{stop.ticker} last traded on {stop.last_traded:%Y-%m-%d}" for stop in found.stopped]
    unremarkable = _unremarkable_cautions(found)
    narrowed = replace(
        found,
        alerts=[alert for alert in found.alerts if entries.of_alert(alert) in new],
        moves=[move for move in found.moves if entries.of_move(move) in new],
        stopped=[stop for stop, name in zip(found.stopped, stops, strict=True) if name not in record.standing],
        cautions=[caution for caution in found.cautions if caution not in unremarkable],
    )
    dropped = [ticker for ticker in refresh.dropped if ticker not in record.dropped]
    news = replace(everything(narrowed, replace(refresh, dropped=dropped)), only_new=True)
    standing = [*stops, *_standing_warnings(found)]
    told_today = record.daily if record.daily_on == today else []
    troubles = [trouble for trouble in news.troubles if trouble not in told_today]

    since = max(record.since or found.days[0].date(), found.days[-1].date() - LOOK_BACK)
    updated = Record(
        since=since,
        entries=[entry for entry in (*vanished, *current) if entry.day >= since - entries.LONGEST_SHIFT],
        standing=standing,
        dropped=[*record.dropped, *dropped],
        daily=[*told_today, *troubles],
        daily_on=today,
    )
    if damage:
        return replace(news, warnings=[damage, *news.warnings], troubles=[*news.troubles, DAMAGED_RECORD]), updated
    is_news = new or dropped or troubles or set(standing) - set(record.standing)
    return (news if is_news else None), updated


def first_day(record: Record, asked: date | None, last_close: date) -> date | None:
    """Choose the first day to look at: the record's, unless a later one was `asked` for."""
    if record.since is None:
        return asked
    if last_close < record.since:
        raise SlcoreError(
            f"These prices end on {last_close}, and the record of what was told has moved on to {record.since}. "
            "Bring the prices up to date, or name another record with --state."
        )
    return max(record.since, asked or record.since)


def _dropped_warning(tickers: Sequence[str]) -> list[str]:
    """Name every ticker that Yahoo has dropped, if there are any."""
    if not tickers:
        return []
    return [f"Yahoo no longer has prices for {', '.join(tickers)}, as happens after a delisting or a change of ticker."]


def _has_old_prices(found: Watch) -> bool:
    """Tell whether more closes are lacking than weekends, holidays or a few delistings explain."""
    is_behind = freshness.closes_behind(found.scan) > (0 if found.scan.panel.exchange else HOLIDAY_WEEKDAYS)
    prices = found.scan.prepared.coverage.prices.iloc[-DEFAULT_DAYS:].dropna(axis="columns", how="all")
    without_new_price = prices.iloc[-1].isna() | (prices.iloc[-1] == prices.iloc[-2])
    usual = max(USUAL_SHARE_WITHOUT_PRICE * prices.shape[1], USUAL_COUNT_WITHOUT_PRICE)
    return bool(found.freshness) and bool(is_behind or without_new_price.sum() > usual)


def _unremarkable_cautions(found: Watch) -> list[str]:
    """List the cautions about a holiday or a few stocks' missing prices, which would trail every message for weeks."""
    spans = found.scan.spans
    first_row = len(spans.days) - len(found.days)
    dates_have_gap = (spans.days[first_row:] > 1).any()
    about_halts = [] if dates_have_gap else gaps.cautions(spans, first_row)
    return about_halts if _has_old_prices(found) else [*about_halts, *found.freshness]


def _standing_warnings(found: Watch) -> list[str]:
    """Name the warnings about the watchlist and the panel, without their dates, which change from day to day."""
    about_prices = [re.sub(r"\d{4}-\d\d-\d\d", "DATE", warning) for warning in found.scan.panel.warnings]
    return [*(f"{name} is not watched" for name in found.unwatched), *found.notes, *about_prices]
