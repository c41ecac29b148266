"""Which series of the prices each holding is. A ticker alone does not say, since each exchange gives out its own."""

from typing import Any, NamedTuple

import pandas as pd

from slcore.data import companies
from slcore.data.company_names import are_alike, has_legal_form, nicknamed, spells_out
from slcore.data.markets import ELSEWHERE, MARKETS, home_market, in_major_units, symbol_on
from slcore.data.saved_list import STOCK
from slcore.data.spellings import AMERICA, listing
from slcore.holdings.table import labels
from slcore.panel.lookup import StockFinder
from slcore.panel.panel import Panel
from slcore.phrases import some
from slcore.readers.holdings.model import Position

NO_PRICES = "No prices"
_NOT_STOCKS = {"cash": "Cash", "option": "An option", "bond": "A bond"}
_MOST_SUGGESTED = 5


class Identity(NamedTuple):
    """The series that was `found` for a holding, or the `reason` that none was.

    `symbol` is a text that stands for this holding alone, in any prices: Yahoo's symbol if it is listed abroad.
    """

    found: str | None
    symbol: str
    reason: str = ""


def identified(holdings: pd.DataFrame, panel: Panel) -> tuple[pd.DataFrame, list[str]]:
    """Add the fields of each holding's `Identity` to the table, and say what was taken for each inexact text."""
    finder = StockFinder.of(panel)
    rows = holdings.assign(label=labels(holdings))
    rows["name"] = rows["name"].where(_names_are_of_companies(rows) | rows["ticker"].isna(), "")
    identities = [_identity(row, finder, panel) for row in rows.itertuples()]
    found = holdings.join(pd.DataFrame(identities, holdings.index, list(Identity._fields), dtype=object))
    _part_namesakes(found)
    is_bare = (rows[["exchange", "country"]] == "").all(axis=1) & ((rows["name"] == "") | rows["ticker"].isna())
    for row in found[(found["reason"] == NO_PRICES) & is_bare].head(_MOST_SUGGESTED).itertuples():
        if near := finder.nearest(row.symbol):
            found.loc[row.Index, "reason"] = f"{NO_PRICES}: did you mean {near}?"
    return found, finder.find(found.loc[found["found"].notna(), "symbol"]).notes


def _identity(row: Any, finder: StockFinder, panel: Panel) -> Identity:
    """Look a holding up on its own market, and then by its bare label. Take no series that it contradicts."""
    if row.kind != STOCK:
        return Identity(None, row.label, _NOT_STOCKS.get(row.kind, "Not a stock"))
    symbol = _symbol(row)
    if symbol != row.label and listing(symbol).market and symbol in panel.listings.index:
        return Identity(symbol, symbol)
    match = finder.match(row.label)
    on_market = [each for each in match.candidates if not _contradicts(row, each, finder, panel)]
    if len(on_market) == 1 and not match.doubtful:
        return Identity(on_market[0], symbol if symbol == row.label else on_market[0])
    if on_market:
        return Identity(None, symbol, f"Could mean {some(on_market, 4)}: give the ticker")
    if match.ticker:
        other = finder.name_of(match.ticker) or "another company"
        if finder.match(symbol).ticker:
            symbol = symbol_on(match.ticker, row.exchange or ELSEWHERE)
        return Identity(None, symbol, f"{NO_PRICES}: {match.ticker} in these prices is {other}")
    return Identity(None, symbol, NO_PRICES)


def _symbol(row: Any) -> str:
    """Find the text that stands for a holding alone, which is its label unless that is an American namesake's."""
    if not isinstance(row.ticker, str) or listing(row.ticker).market:
        return str(row.label)
    if not _differs(row, AMERICA, companies.current_names().get(listing(row.ticker).symbol, ""), row.ticker):
        return row.ticker
    if not (row.exchange or row.country or row.quote_currency):
        return str(row.name)
    market = row.exchange or home_market(row.country, row.quote_currency)
    return symbol_on(row.ticker, ELSEWHERE if market == AMERICA else market)


def _contradicts(row: Any, series: str, finder: StockFinder, panel: Panel) -> bool:
    """Say whether what is known of a holding rules out a series. A ticker that names its exchange leaves no doubt."""
    if isinstance(row.ticker, str) and listing(row.ticker).market:
        return False
    if not (row.exchange or row.country or row.quote_currency or (row.name and isinstance(row.ticker, str))):
        return False
    return _differs(row, panel.listings.at[series, "market"], finder.name_of(series), series)


def _differs(row: Any, market: str, known_name: str, ticker: str) -> bool:
    """Say whether a holding is not the company that has this `ticker` on a `market`. Either may be unknown, as ""."""
    is_same_name = bool(row.name) and (spells_out(row.name, known_name) or ticker in nicknamed(row.name))
    is_at_home = _is_at_home(row, market)
    if is_at_home is None:
        return bool(row.name and known_name) and not (is_same_name or are_alike(row.name, known_name))
    # Accenture is Irish and Apple trades in Frankfurt, but Merck is the name of two companies.
    return not is_at_home and not (is_same_name and not companies.has_namesake(ticker))


def _is_at_home(row: Any, market: str) -> bool | None:
    """Say whether a holding's exchange, country or currency is that of a market, or None if nothing tells."""
    if market not in MARKETS:
        return None
    known = MARKETS[market]
    if row.exchange == market or row.country == known.country:
        return True
    if row.exchange:
        return row.exchange in MARKETS and MARKETS[row.exchange].country == known.country
    has_its_currency = in_major_units(row.quote_currency)[0] == in_major_units(known.currency)[0]
    if has_its_currency:
        return None
    return False if row.quote_currency or row.country else None


def _names_are_of_companies(rows: pd.DataFrame) -> bool:
    """Say whether the names are those of companies. Beside tickers they may be notes, such as "Soft drinks"."""
    known = companies.current_names()
    pairs = zip(rows["label"], rows["name"], strict=True)
    return any(
        has_legal_form(name) or (label in known and are_alike(name, known[label])) for label, name in pairs if name
    )


def _part_namesakes(rows: pd.DataFrame) -> None:
    """Leave out holdings of several companies that found one series, since the prices do not say whose it is."""
    shared = rows[rows["found"].notna() & rows["found"].duplicated(keep=False) & rows["ticker"].notna()]
    for series, own in shared.groupby("found"):
        first, *others = (
            Position(name=row.name, exchange=row.exchange, country=row.country) for row in own.itertuples()
        )
        if any(other.contradicts(first) and not (first.country and first.country == other.country) for other in others):
            rows.loc[own.index, "found"] = None
            rows.loc[own.index, "symbol"] = [symbol_on(str(series), market or ELSEWHERE) for market in own["exchange"]]
            rows.loc[own.index, "reason"] = f"Several companies are {series}: add the exchange to the prices' ticker"
