"""Exchange rates, and a panel's prices in one currency."""

import re
from dataclasses import replace
from typing import Any

import pandas as pd
from cachetools import LRUCache, cached

from slcore.data.markets import in_major_units
from slcore.errors import SlcoreError
from slcore.panel.arguments import as_prices
from slcore.panel.last_zeros import LOSS
from slcore.panel.panel import Panel
from slcore.phrases import some

LONGEST_GAP = pd.Timedelta(days=35)
"""How long a rate stands for the days after it. Monthly rates just do."""
_PAIR = re.compile(r"([A-Z]{3})?/?([A-Z]{3})(=X)?")
_DEAR = ("USD", "EUR", "GBP", "CHF")
_CHEAP = ("JPY", "KRW", "INR", "SEK", "NOK", "DKK", "HKD", "CNY", "MXN", "ZAR", "BRL", "PLN", "CZK", "TWD")
_REMEDY = "Give `rates` with a column per currency, of what one unit is worth, or download the prices again."


def currency_code(currency: Any) -> str:
    """Check a caller's `currency`."""
    if not isinstance(currency, str) or not re.fullmatch("[A-Za-z]{3}", currency):
        raise SlcoreError(f'currency is {currency!r}. Give its code of three letters, such as "EUR".')
    return in_major_units(currency)[0].upper()


def with_rates(panel: Panel, rates: Any) -> Panel:
    """Give a panel a caller's `rates`, with a column per currency or per pair with the US dollar."""
    if rates is None:
        return panel
    table = as_prices(rates.to_frame() if isinstance(rates, pd.Series) else rates)
    columns = {name: _as_rate(name, own) for name, own in table.items()}
    if unknown := [name for name, own in columns.items() if own is None]:
        raise SlcoreError(
            f"The rates have the column {some(unknown)}. Name each by its currency, as in EUR or EURUSD=X."
        )
    given = pd.concat(columns.values(), axis=1)
    return replace(panel, rates=given.assign(USD=1.0) if list(given.columns) != list(table.columns) else given)


def _as_rate(name: str, levels: pd.Series) -> pd.Series | None:
    """Name a column of rates by its currency, and turn over one that counts that currency per US dollar."""
    if not (pair := _PAIR.fullmatch(name.upper())):
        return None
    base, quote, is_yahoos = pair.groups()
    if base is None and not is_yahoos:
        return levels.rename(quote)
    if base in (None, "USD"):
        return (1 / levels).rename(quote)
    return levels.rename(base) if quote == "USD" else None


def rates_of(panel: Panel) -> pd.DataFrame:
    """Return a panel's own rates, or else the pairs among its prices, such as EURUSD=X."""
    if panel.rates is not None:
        return panel.rates
    pairs = (_as_rate(name, panel.prices[name]) for name in panel.prices.columns if name.endswith("=X"))
    return pd.DataFrame({own.name: own for own in pairs if own is not None}, panel.prices.index).assign(USD=1.0)


def exchange_rate(panel: Panel, source: str, target: str) -> pd.Series | None:
    """Give what a unit of `source` is worth in `target` on each date of the prices, or None if there are no rates."""
    source, unit = in_major_units(source)
    dates = panel.prices.index
    if source == target:
        return pd.Series(unit, dates)
    rates = rates_of(panel)
    # The currency in which the rates are counted needs no column. It is the target, or else the US dollar.
    base = "USD" if target in rates.columns else target
    if base not in rates.columns and not (rates == 1).all().any():
        rates = rates.assign(**{base: 1.0})
    if source not in rates.columns or target not in rates.columns:
        return None
    rate = rates[source] / rates[target]
    rate = rate[(rate > 0) & (rate < float("inf"))]
    is_inverted = source in _CHEAP and target in _DEAR and rate.median() > 1
    if is_inverted or (source in _DEAR and target in _CHEAP and rate.median() < 1):
        raise SlcoreError(f"The rates make one {source} worth {rate.median():.4g} {target}. Give their reciprocals.")
    return unit * rate.reindex(dates, method="ffill", tolerance=LONGEST_GAP)


def no_rates(currencies: list[str], target: str) -> SlcoreError:
    """Make the error that asks for exchange rates."""
    return SlcoreError(f"There are no exchange rates from {some(currencies)} to {target}. {_REMEDY}")


@cached(LRUCache(2))
def in_currency(panel: Panel, target: str) -> Panel:
    """Convert the stocks and the index that are in another currency, as far as there are rates for them."""
    quoted = panel.listings["currency"]
    index = panel.index
    foreign = {*quoted, index.currency if index else ""} - {""}
    foreign = {currency for currency in foreign if in_major_units(currency)[0] != target}
    rates = {each: rate for each in foreign if (rate := exchange_rate(panel, each, target)) is not None}
    if not rates:
        return panel
    prices = panel.mended.closes.copy()
    for currency, rate in rates.items():
        tickers = quoted.index[quoted == currency]
        prices[tickers] = prices[tickers].mul(rate[prices.index], axis=0)
    if index is not None and (rate := rates.get(index.currency or quoted.get(index.ticker))) is not None:
        levels = replace(panel, market_choice=None).index_levels * rate
        index = replace(index, levels=levels.dropna(), currency=target)
    currencies = panel.currencies | dict.fromkeys(quoted.index[quoted.isin(list(rates))], target)
    endings = {ticker: f"{day:%Y-%m-%d}" for ticker, day in panel.endings.items()}
    return replace(panel, prices=prices, index=index, currencies=currencies, delistings=endings, last_zeros=LOSS)
