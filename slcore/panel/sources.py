"""Panels from each source: a caller's table, files, the download, the sample and the simulated market."""

import json
from dataclasses import replace
from io import StringIO
from typing import TYPE_CHECKING, Any

import pandas as pd

from slcore.arguments import choice
from slcore.data import cache, companies, members, sample, universe
from slcore.data.simulated import simulated_market
from slcore.data.symbols import MARKET
from slcore.errors import SlcoreError
from slcore.panel.arguments import as_prices
from slcore.panel.indices import index_columns, index_of, is_of_stocks
from slcore.panel.last_zeros import MEANINGS, PADDING
from slcore.panel.market_choice import against
from slcore.panel.panel import AVERAGE, Panel
from slcore.phrases import counted, some

if TYPE_CHECKING:  # the reader loads slowly, and the first page does not need it
    from slcore.readers import Reading


# What is known of some prices travels with them in `DataFrame.attrs`, under these keys.
_DIRECTORY = "slcore.directory"
_SPLIT_ADJUSTED = "slcore.split_adjusted"
_LAST_ZEROS = "slcore.last_zeros"
_INDEX_DIVIDENDS = "slcore.index_dividends"
_DELISTINGS = "slcore.delistings"
_FROM_YAHOO = "slcore.from_yahoo"
_CURRENCIES = "slcore.currencies"
_RATES = "slcore.rates"
_CAPTION = "slcore.caption"


def from_frame(prices: Any, market: Any = None, last_zeros: Any = None) -> Panel:
    """Make a panel of a caller's own table of prices, against their `market`."""
    caption = getattr(prices, "attrs", {}).get(_CAPTION, "")
    return with_last_zeros(against(_of_table("Your prices", prices, caption), market), last_zeros)


def as_frame(panel: Panel, with_index: bool = False) -> pd.DataFrame:
    """Hand a caller the prices, with all that `from_frame` needs to make the same panel of them again."""
    prices = panel.prices.copy(deep=False)
    prices.attrs = {_SPLIT_ADJUSTED: panel.split_adjusted, _FROM_YAHOO: panel.from_yahoo, _LAST_ZEROS: panel.last_zeros}
    prices.attrs[_CAPTION] = panel.caption
    prices.attrs[_CURRENCIES] = json.dumps(panel.currencies)  # as text, since pandas copies and compares the attrs
    if panel.rates is not None:
        prices.attrs[_RATES] = panel.rates.to_csv()
    if not with_index:
        return prices
    if panel.index is None or not panel.index.levels.index.isin(prices.index).any():
        raise SlcoreError(
            f"The download has no prices of the index, {MARKET}. Run `slcore download` again with the same choice of "
            "stocks to fetch it, or leave out index=True."
        )
    prices[panel.index.ticker] = panel.index.levels
    prices.attrs[_INDEX_DIVIDENDS] = not panel.index.lacks_dividends
    return prices


def with_last_zeros(panel: Panel, meaning: Any) -> Panel:
    """Apply the user's answer, if any, on what prices that end in zeros mean."""
    return panel if meaning is None else replace(panel, last_zeros=choice("last_zeros", meaning, MEANINGS))


def _of_table(name: str, table: Any, caption: str, **about: Any) -> Panel:
    """Check a table of prices, find any index among its columns, and take over what its `attrs` say."""
    prices = as_prices(table)
    attrs = table.attrs
    not_stocks = index_columns(prices.columns)
    column = next(filter(is_of_stocks, not_stocks), None)
    # A caller may have put another index in the column's place, so only a claim of dividends is taken on trust.
    has_dividends = (column == MARKET and attrs.get(_INDEX_DIVIDENDS)) or None
    return Panel(
        name,
        prices,
        caption,
        index=None if column is None else index_of(prices[column], has_dividends),
        not_stocks=tuple(not_stocks),
        own_directory=pd.DataFrame(json.loads(attrs[_DIRECTORY])) if attrs.get(_DIRECTORY) else None,
        from_yahoo=attrs.get(_FROM_YAHOO) is True,
        split_adjusted=attrs.get(_SPLIT_ADJUSTED) is True,
        last_zeros=attrs.get(_LAST_ZEROS),
        delistings=json.loads(attrs.get(_DELISTINGS, "{}")),
        currencies=json.loads(attrs.get(_CURRENCIES, "{}")),
        rates=pd.read_csv(StringIO(attrs[_RATES]), index_col=0, parse_dates=True) if attrs.get(_RATES) else None,
        **about,
    )


def from_sample() -> Panel:
    """Load skfolio's 20 stocks, with the S&P 500."""
    index = index_of(sample.index(), has_dividends=False)
    return Panel("Sample", sample.stocks(), sample.CAUTION, index, notes=[members.SURVIVORSHIP], split_adjusted=True)


def from_simulation() -> Panel:
    """Make a panel of the simulated market, with its planted changes."""
    market = simulated_market()
    caption = "Simulated data: 500 invented stocks with planted changes, which the price chart marks with triangles."
    own = pd.DataFrame({"name": "Simulated stock", "sector": market.sectors, "industry": market.sectors})
    return Panel("Simulated market", market.prices, caption, truth=market.truth, own_directory=own)


def from_cache(adjusted: bool = True, members_only: bool = False) -> Panel:
    """Load the downloaded prices. The paper's recipe wants the closes that are not adjusted for dividends."""
    cached = cache.load(adjusted=adjusted)
    prices = cached.prices
    leavers = universe.has_leavers(cached.label)
    caption = (
        f"{'Adjusted' if adjusted else 'Plain'} closes from Yahoo, fetched {cached.fetched:%Y-%m-%d}. "
        f"{universe.survivorship(leavers)}"
    )
    notes = [f"Names and sectors are as of {members.as_of()}."]
    warnings = _cache_warnings(cached)
    asked = prices.shape[1] + len(cached.missing)
    if leavers and (reused := companies.successors(prices)):
        prices = prices.drop(columns=reused)
        notes.append(f"Left out, as the prices begin after the company left the index: {some(reused)}.")
    left_out = cached.prices.shape[1] - prices.shape[1]
    gone = left_out + len(cached.absent)
    if leavers and gone:
        caption += f" It no longer has {gone:,} of these {asked:,} members."
    elif cached.absent:
        warnings.append(f"Yahoo has no prices for {len(cached.absent):,} of {asked:,} tickers: {some(cached.absent)}.")
    if members_only:
        everyone = prices
        prices = members.while_members(prices)
        if prices.empty:
            raise SlcoreError("None of these stocks was in the S&P 500 on these dates. Count them on all their days.")
        caption += " Each stock counts only while it was in the index."
        if never := list(everyone.columns.difference(prices.columns)):
            warnings.append(f"Left out, as never in the S&P 500 on these dates: {some(never)}.")
        if prices.index[0].date() < members.known_from():
            warnings.append(f"Membership is known from {members.known_from()}. That day's members stand for before.")
        if prices.index[-1].date() > members.history_end():
            notes.append(f"Not every change of members after {members.history_end()} has a known date.")
    panel = _of_table(cached.label, prices, caption, notes=notes, warnings=warnings, members_only=members_only)
    panel = replace(panel, from_yahoo=True, fetched=cached.fetched, split_adjusted=True, last_zeros=PADDING)
    panel = replace(panel, volume=cached.volume)
    panel = replace(
        panel, currencies=cached.currencies, rates=None if cached.rates is None else cached.rates.assign(USD=1.0)
    )
    if cached.market is None or (panel.index is not None and panel.index.ticker != MARKET):
        return panel
    are_american = (panel.listings["exchange"] == "XNYS").mean() >= 0.5
    index = index_of(cached.market.rename(MARKET), cached.market_has_dividends)
    return replace(panel, index=index, market_choice=None if are_american else AVERAGE)


def _cache_warnings(cached: cache.Cached) -> list[str]:
    """Write a warning for each way in which the cache is incomplete."""
    found = []
    if waiting := [ticker for ticker in cached.missing if ticker not in cached.absent]:
        found.append(
            f"The download lacks {counted(len(waiting), 'ticker')} ({some(waiting)}). Download again to resume."
        )
    if cached.behind:
        found.append(
            f"Fetched before the rest, and so without the latest days: {some(cached.behind)}. "
            f"The panel ends on {cached.prices.index[-1]:%Y-%m-%d}. Download again to bring all up to date."
        )
    if cached.damaged:
        found.append(f"Damaged cache files: {', '.join(cached.damaged)}. Download again to replace them.")
    return found


def from_reading(reading: "Reading", names: list[str]) -> Panel:
    """Make a panel of what `read_files` found in the files of these `names`."""
    name = names[0] if len(names) == 1 else f"{len(names)} files"
    panel = _of_table(name, reading.prices, f"Prices from {name}.", notes=reading.notes, warnings=reading.warnings)
    return replace(panel, volume=reading.volume)


BUILT_IN = {"sample": from_sample, "simulated": from_simulation}


def default_source(stamp: str) -> str:
    """Name the data to open with: "cache" once the cache has a `stamp`, and "sample" until then."""
    return "cache" if stamp else "sample"
