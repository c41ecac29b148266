"""The panel: the one value that analyses, studies, holdings and the monitor read."""

import hashlib
from dataclasses import dataclass, field
from datetime import datetime

import pandas as pd

from slcore.caching import cached_property
from slcore.data import companies


@dataclass(frozen=True, eq=False)
class Panel:
    """`prices` are dates × tickers, and `market` an index's prices. `caption` goes wherever the data shows.

    `truth` lists planted changes, and marks the data as simulated. `own_directory` holds the names and sectors that
    came with the data. `from_yahoo` says that the tickers are Yahoo's, so that one without a suffix is American.
    `fetched` is when a download was made, and `market_label` names a `market` that is not the S&P 500.
    """

    name: str
    prices: pd.DataFrame
    caption: str
    market: pd.Series | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    truth: pd.DataFrame | None = None
    own_directory: pd.DataFrame | None = None
    from_yahoo: bool = False
    fetched: datetime | None = None
    market_label: str = ""
    members_only: bool = False

    @property
    def simulated(self) -> bool:
        """Say whether the prices are invented."""
        return self.truth is not None

    @property
    def market_name(self) -> str:
        """Name what stands for the market, in words that fit into a sentence."""
        if self.market_label:
            return self.market_label
        return "the equal-weighted panel" if self.market is None else "the S&P 500 index"

    @property
    def age(self) -> str:
        """Say how old the download is now, or nothing for other data. It would go stale in a file."""
        if self.fetched is None:
            return ""
        days = (pd.Timestamp.now("UTC") - self.fetched).days
        return f"The download is {days:,} days old." if days > 1 else "The download is under two days old."

    @cached_property
    def directory(self) -> pd.DataFrame:
        """Return the `name`, `sector` and `industry` of each ticker. What the data itself says comes first."""
        known = companies.describe(self.prices, self.from_yahoo)
        if self.own_directory is None:
            return known
        own = self.own_directory.reindex(index=known.index, columns=known.columns)
        return known.mask(own.notna(), own)

    @cached_property
    def fingerprint(self) -> str:
        """Compute a hash of the prices, their tickers and their dates."""
        digest = hashlib.sha256(self.prices.to_numpy().tobytes())
        digest.update(repr(list(self.prices.columns)).encode())
        digest.update(self.prices.index.to_numpy("datetime64[s]").tobytes())
        return digest.hexdigest()[:16]
