"""The monitor's news as a reader gets it: alerts, large moves and stops together, with what matters most first."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np
import pandas as pd

from slcore.monitoring import large_moves
from slcore.monitoring.alerts import Alert
from slcore.monitoring.large_moves import Move, Stop
from slcore.monitoring.watch import Watch
from slcore.panel.filings import Filed
from slcore.phrases import capitalised, counted, percent, spelled
from slcore.present.words import alert_words, event_words, move_words, weight_words
from slcore.present.words.names import names_in
from slcore.present.words.sentences import rarity
from slcore.present.words.watched_words import own_figures
from slcore.questions.filed import filed_by

MOST_TOLD_APART = 2
"""Up to this many watched stocks' moves on one day get an item each. More are told together."""
_MOST_LINKS = 3
_SUSPECT_ALERT, _OTHER_ALERT, _MARKET, _ALERT_ON_WATCHED, _WATCHED = range(5)  # from what matters least


@dataclass(frozen=True, eq=False)
class Item:
    """One piece of news. It tells of some `moves`, of an `alert`, of both where they are the same news, or of a stop.

    `kind` is a few words for what it is. `weight` orders items, and the highest matters most.
    """

    date: pd.Timestamp
    kind: str
    title: str
    sentence: str
    details: list[str]
    weight: tuple[int, float]
    caution: str = ""
    moves: Sequence[Move] = ()
    alert: Alert | None = None

    @property
    def filed(self) -> dict[str, Filed]:
        """What each stock that it tells of had filed, as far as it tells of moves."""
        if self.moves or self.alert is None:
            return {move.ticker: move.filed for move in self.moves if move.ticker}
        return dict(zip(self.alert.event.stocks, filed_by(self.alert.question, self.alert.event), strict=False))

    @property
    def links(self) -> list[str]:
        """A line for each of its first few filings, with that filing's address."""
        return [f"The filing of {ticker}: {filed.url}" for ticker, filed in self.filed.items() if filed.url][
            :_MOST_LINKS
        ]


def items(watch: Watch) -> list[Item]:
    """List the news, newest day first, and within a day from what matters most."""
    found = [_stop_item(watch, stop) for stop in watch.stopped if stop.first_missed >= watch.days[0]]
    for _, moves in groupby(watch.moves, lambda move: move.date):
        found += _move_items(watch, list(moves))
    told = {item.alert.number for item in found if item.alert}
    found += [_alert_item(watch, alert) for alert in watch.alerts if alert.number not in told]
    found = [_with_cost(watch, item) for item in found]
    return sorted(found, key=lambda item: (item.date, item.weight), reverse=True)


def _with_cost(watch: Watch, item: Item) -> Item:
    """Add what the item's stocks cost the portfolio or earned it. On the market's day those are all its stocks."""
    cost = None
    if item.moves:
        tickers = None if item.moves[0].ticker is None else [str(move.ticker) for move in item.moves]
        cost = watch.cost(item.date, item.date, tickers)
    elif item.alert and item.alert.event.figures.is_move:
        cost = watch.cost(*item.alert.event.days, item.alert.watched)
    if cost is None or watch.weighed is None:
        return item
    who = "That day" if item.moves and item.moves[0].ticker is None else "That"
    whose = weight_words.covered(watch.weighed, "your portfolio")
    amount = percent(cost) + weight_words.currency(watch.weighed, watch.scan.panel)
    return replace(item, sentence=f"{item.sentence} {who} {'earned' if cost > 0 else 'cost'} {whose} {amount}.")


def latest(watch: Watch, news: Sequence[Item]) -> list[Item]:
    """Keep the items of the last close."""
    return [item for item in news if item.date == watch.days[-1]]


def most_important(news: Sequence[Item]) -> Item:
    """Pick the item that matters most, whatever its day. Of equals, it is the first."""
    return max(news, key=lambda item: item.weight)


def _stop_item(watch: Watch, stop: Stop) -> Item:
    """Tell of a stock that has stopped. That is news at every close until it trades again."""
    weight = _WATCHED, 0.0
    return Item(watch.days[-1], "Stopped", move_words.stop_title(stop), move_words.stop_sentence(stop), [], weight)


def _move_items(watch: Watch, moves: list[Move]) -> list[Item]:
    """Tell one day's large moves: together if the market is among them or they are many, and otherwise one by one."""
    market = moves[0] if moves[0].ticker is None else None
    stocks = [move for move in moves if move.ticker]
    if market is None and len(stocks) <= MOST_TOLD_APART:
        return [_stock_item(watch, move) for move in stocks]
    if market and not stocks:
        weight = _MARKET, abs(market.simple_return)
        return [
            Item(
                market.date, "Large move", move_words.title(market), move_words.sentence(market), [], weight, "", moves
            )
        ]
    largest = stocks[0]
    if market:
        title = f"{move_words.title(largest)} as the market {move_words.did(market.simple_return)}"
        sentence = f"{move_words.sentence(market)} {move_words.several(stocks)}"
    else:
        title = f"{move_words.title(largest)}, with large moves in {len(stocks) - 1} more of your stocks"
        sentence = move_words.several(stocks)
    weight = _WATCHED, abs(largest.simple_return)
    return [Item(largest.date, "Large moves", title, sentence, [], weight, move_words.caution(stocks), moves)]


def _stock_item(watch: Watch, move: Move) -> Item:
    """Tell one stock's move, and with it any alert that is about that stock alone on that day."""
    alert = next((each for each in watch.alerts if (each.raised, each.stocks) == (move.date, [move.ticker])), None)
    details = [move_words.size(move), alert_words.details(alert, briefly=True) if alert else ""]
    return Item(
        date=move.date,
        kind="Trading again" if move.halted else "Large move",
        title=move_words.title(move),
        sentence=move_words.sentence(move),
        details=list(filter(None, details)),
        weight=(_WATCHED, abs(move.simple_return)),
        caution=move_words.caution([move]),
        moves=[move],
        alert=alert,
    )


def _alert_item(watch: Watch, alert: Alert) -> Item:
    """Tell one alert. Of those that weigh the same, the first in the table comes first."""
    rank = _SUSPECT_ALERT if alert.event.suspect else _ALERT_ON_WATCHED if alert.watched else _OTHER_ALERT
    details = [alert_words.touch(alert), own_figures(alert), alert_words.details(alert), alert_words.stocks(alert)]
    return Item(
        date=alert.raised,
        kind=f"{alert.kind.capitalize()} · {rarity(alert.event.years)}",
        title=f"{alert.kind.capitalize()}: {alert_words.name(watch, alert)}",
        sentence=alert_words.sentence(watch, alert),
        details=list(filter(None, details)),
        weight=(rank, -alert.number),
        caution=event_words.caution(alert.event),
        alert=alert,
    )


def headline(watch: Watch, news: Sequence[Item] | None = None) -> tuple[str, str]:
    """Write a title with what matters most at the last close, and a lead with the market and the whole period.

    A caller that has the watch's `items` may pass them as `news`.
    """
    today = latest(watch, items(watch) if news is None else news)
    close = f"at the close of {watch.days[-1]:%Y-%m-%d}"
    if not today:
        return f"{_nothing(watch)} {close}", f"{market_day(watch)} {_period(watch)}"
    more = f"There {'are' if today[2:] else 'is'} {spelled(len(today) - 1, 'more item')} below. " if today[1:] else ""
    return f"{today[0].title}, {close}", f"{more}{market_day(watch)} {_period(watch)}"


def _nothing(watch: Watch) -> str:
    """Say that there is no news, and claim it only for the stocks that could have had any."""
    if not watch.watchlist:
        return "No alert"
    has_price = watch.scan.prepared.coverage.prices.iloc[-1][watch.watchlist].notna()
    covered = int(has_price.drop([stop.ticker for stop in watch.stopped]).sum())
    wanted = len(watch.watchlist) + len(watch.unwatched)
    if covered == wanted:
        return "Nothing for your stocks"
    return f"Nothing for {covered} of your {wanted} stocks" if covered else "No price for your stocks"


def _period(watch: Watch) -> str:
    """Count the alerts and large moves of all the days shown."""
    days = watch.days
    stocks = counted(int(watch.scan.prepared.listed.iloc[-1]), names_in(watch.scan.panel).noun)
    alerts = counted(len(watch.alerts), "alert") if watch.alerts else "no alert"
    moves = counted(len(watch.moves), "large move") if watch.moves else "no large move"
    period = f"the {counted(len(days), 'trading day')} from {days[0]:%Y-%m-%d}"
    if not watch.watchlist:
        return f"In {period}, a search of {stocks} raised {alerts}, and the market made {moves}."
    text = f"In {period}, your stocks and their close peers had {alerts}, and your stocks and the market made {moves}."
    if watch.others:
        text += f" {counted(len(watch.others), 'other alert')} touched neither your stocks nor their close peers."
    return text


def market_day(watch: Watch) -> str:
    """Say what the market did at the last close, how many stocks rose, and what the portfolio did."""
    moves = watch.scan.moves
    spans = watch.scan.spans
    returns = moves.simple[-1][np.isfinite(moves.simple[-1])]
    when = "on" if spans.days[-1] == 1 else f"from {spans.closes[-2]:%Y-%m-%d} to"
    name = capitalised(watch.scan.market.name_on(watch.days[-1]))
    market = f"{name} {move_words.did(moves.market[-1])} {when} {watch.days[-1]:%Y-%m-%d}"
    text = f"{market}, and {(returns > 0).sum():,} of {len(returns):,} stocks rose."
    own = watch.cost(watch.days[-1], watch.days[-1])
    if own is None or watch.weighed is None:
        return text
    whose = weight_words.covered(watch.weighed, "your portfolio")
    moved = move_words.did(own) + weight_words.currency(watch.weighed, watch.scan.panel)
    return f"{text} {whose[0].upper()}{whose[1:]} {moved}. {weight_words.left_out(watch.weighed)}".strip()


def other_items(watch: Watch) -> list[Item]:
    """List the alerts that touch no watched stock, from the newest."""
    return [_alert_item(watch, alert) for alert in reversed(watch.others)]


def exclusions(watch: Watch) -> list[str]:
    """Say which stocks, or which of their days, the user left out of the search."""
    told = [f"Excluded from the search: {', '.join(watch.scan.excluded)}."] if watch.scan.excluded else []
    return [*told, "Each stock counts only while it was in the S&P 500."] if watch.scan.panel.members_only else told


def method(watch: Watch) -> str:
    """Explain in a footnote how the news was chosen."""
    rules = f"The market's move is large at {large_moves.LARGE_MARKET_MOVE:.0%}"
    if watch.watchlist:
        rules += f", and a stock's at {100 * watch.large_move:g}%, plain or against the market"
    return (
        f"{rules}. A smaller move counts if it is extreme beside the year before. Each kind of alert is set to come "
        f"about {watch.scan.per_year:g} times a year, by the scores of the five years before. Neither uses a later "
        f"price. The market is {watch.scan.market.name}. Rarity is not a test, and none of this is investment advice."
    )
