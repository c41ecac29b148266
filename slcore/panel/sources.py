"""Panels from each source: a caller's table, files, the download, the sample and the simulated market."""

import json
from typing import TYPE_CHECKING

import pandas as pd

from slcore.data import cache, companies, members, sample, universe
from slcore.data.bad_prices import mark_split_adjusted
from slcore.data.simulated import simulated_market
from slcore.errors import SlcoreError
from slcore.panel.panel import Panel
from slcore.phrases import counted, some

if TYPE_CHECKING:  # the reader loads slowly, and the first page does not need it
    from slcore.readers import Reading


def from_frame(prices: pd.DataFrame) -> Panel:
    """Make a panel of a caller's own table of prices."""
    return Panel("Your prices", prices, "", own_directory=_attached(prices))


def from_sample() -> Panel:
    """Load skfolio's 20 stocks, with the S&P 500 index."""
    return Panel("Sample", sample.stocks(), sample.CAUTION, sample.index(), [members.SURVIVORSHIP])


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
    prices = mark_split_adjusted(prices)
    return Panel(
        cached.label,
        prices,
        caption,
        cached.market,
        notes,
        warnings,
        from_yahoo=True,
        members_only=members_only,
        fetched=cached.fetched,
    )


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
    own = _attached(reading.prices)
    return Panel(
        name, reading.prices, f"Prices from {name}.", notes=reading.notes, warnings=reading.warnings, own_directory=own
    )


def _attached(prices: pd.DataFrame) -> pd.DataFrame | None:
    """Return the names and sectors that the reader found in a file. They travel with the prices as JSON."""
    text = getattr(prices, "attrs", {}).get("slcore.directory")
    return pd.DataFrame(json.loads(text)) if text else None


BUILT_IN = {"sample": from_sample, "simulated": from_simulation}


def default_source(stamp: str) -> str:
    """Name the data to open with: "cache" once the cache has a `stamp`, and "sample" until then."""
    return "cache" if stamp else "sample"
