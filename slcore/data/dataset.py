"""A data set: prices with their sectors, their market index and what a reader must be told about them."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import pandas as pd

from slcore.data import cache, members, sample
from slcore.data.simulated import simulated_market
from slcore.phrases import some

if TYPE_CHECKING:  # the reader loads slowly, and the first page does not need it
    from slcore.readers import Reading


@dataclass(frozen=True, eq=False)
class Dataset:
    """`caption` goes wherever the data shows. `truth` lists planted changes, and marks the data as simulated."""

    name: str
    prices: pd.DataFrame
    caption: str
    market: pd.Series | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    truth: pd.DataFrame | None = None
    own_sectors: pd.Series | None = None

    @property
    def simulated(self) -> bool:
        return self.truth is not None

    @property
    def market_name(self) -> str:
        return "the equal-weighted panel" if self.market is None else "the S&P 500 index"

    @cached_property
    def directory(self) -> pd.DataFrame:
        """`name`, `sector` and `industry` by ticker."""
        if self.own_sectors is None:
            return members.describe(self.prices.columns)
        return pd.DataFrame({"name": "Simulated stock", "sector": self.own_sectors, "industry": self.own_sectors})

    @cached_property
    def fingerprint(self) -> str:
        """Tells whether a repeat uses the very same prices."""
        digest = hashlib.sha256(self.prices.to_numpy().tobytes())
        digest.update(repr(list(self.prices.columns)).encode())
        digest.update(self.prices.index.to_numpy("datetime64[s]").tobytes())
        return digest.hexdigest()[:16]


def from_frame(prices: pd.DataFrame) -> Dataset:
    """A caller's own table."""
    return Dataset("Your prices", prices, "")


def from_sample() -> Dataset:
    return Dataset("Sample", sample.stocks(), sample.CAUTION, sample.index(), [members.SURVIVORSHIP])


def from_simulation() -> Dataset:
    market = simulated_market()
    caption = "Simulated data: 500 invented stocks with planted changes, which the price chart marks with triangles."
    return Dataset("Simulated market", market.prices, caption, truth=market.truth, own_sectors=market.sectors)


def from_cache(adjusted: bool = True) -> Dataset:
    """The downloaded prices. The paper's recipe wants the closes that are not adjusted for dividends."""
    cached = cache.load(adjusted=adjusted)
    warnings = []
    if cached.missing:
        shown = some(cached.missing)
        warnings.append(f"The download lacks {len(cached.missing)} tickers ({shown}). Download again to resume.")
    if cached.damaged:
        warnings.append(f"Damaged cache files: {', '.join(cached.damaged)}. Download again to replace them.")
    age = (pd.Timestamp.now("UTC") - cached.fetched).days
    caption = (
        f"{'Adjusted' if adjusted else 'Plain'} closes from Yahoo, fetched {cached.fetched:%Y-%m-%d} "
        f"({f'{age} days' if age > 1 else 'under two days'} old). {members.SURVIVORSHIP}"
    )
    notes = [f"Members, names and sectors are as of {members.as_of()}."]
    return Dataset(cached.label, cached.prices, caption, cached.market, notes, warnings)


def from_reading(reading: "Reading", names: list[str]) -> Dataset:
    name = names[0] if len(names) == 1 else f"{len(names)} files"
    return Dataset(name, reading.prices, f"Prices from {name}.", notes=reading.notes, warnings=reading.warnings)


BUILT_IN = {"sample": from_sample, "simulated": from_simulation}


def default_source() -> str:
    """The download once there is one, and the sample until then."""
    return "cache" if cache.stamp() else "sample"
