"""What a download did, in a user's words."""

from dataclasses import dataclass

from slcore.data import total_return
from slcore.data.symbols import MARKET
from slcore.phrases import counted, some


@dataclass(frozen=True)
class DownloadReport:
    """What became of each requested ticker. The index is listed only if it failed.

    `skipped` were already in the cache, and `remaining` were not reached before the download stopped.
    `absent` are those of the `failed` for which Yahoo has no prices, and nor has the cache.
    `dropped` are those for which it has none any more, as after a delisting. The cache keeps their old prices.
    """

    fetched: list[str]
    skipped: list[str]
    failed: dict[str, str]
    stopped: str | None
    remaining: list[str]
    absent: list[str]
    dropped: list[str]
    has_prices: bool
    index_lacks_dividends: bool
    lacking_rates: list[str]

    @property
    def complete(self) -> bool:
        """Say whether every ticker was fetched or was already in the cache, and the index has its dividends."""
        return not self.failed and self.stopped is None and not self.index_lacks_dividends

    @property
    def errors(self) -> dict[str, str]:
        """Return the failures that another try may mend: all but the `absent` and the `dropped` tickers."""
        without_prices = {*self.absent, *self.dropped}
        return {ticker: reason for ticker, reason in self.failed.items() if ticker not in without_prices}

    def summary(self) -> str:
        """Write a line for what was fetched, for each kind of failure, and for what to do next."""
        count = len(self.fetched)
        lines = [f"Fetched {count} ticker{'' if count == 1 else 's'}."]
        if self.skipped:
            lines[0] += f" Already in the cache: {len(self.skipped)}."
        if self.absent:
            asked = len({*self.fetched, *self.skipped, *self.failed, *self.remaining} - {MARKET})
            lines.append(
                f"Yahoo has no prices for {len(self.absent):,} of {counted(asked, 'ticker')}: {some(self.absent)}. "
                "It drops most companies that failed or were taken over. Check the spelling of any that you typed."
            )
        if self.dropped:
            lines.append(
                f"Yahoo no longer has prices for {some(self.dropped)}, as happens after a delisting or a change of "
                "ticker. The old copy is kept."
            )
        tickers_by_reason: dict[str, list[str]] = {}
        for ticker, reason in self.errors.items():
            tickers_by_reason.setdefault(reason, []).append(ticker)
        lines += [f"{some(tickers)}: {reason}" for reason, tickers in tickers_by_reason.items()]
        if self.index_lacks_dividends:
            lines.append(
                f"The S&P 500 is without its dividends, as their history ({total_return.SYMBOL}) could not be had "
                "in full. The next download asks for it again."
            )
        if self.lacking_rates:
            lines.append(
                f"No new exchange rates could be had for {some(self.lacking_rates)}. The next download asks again."
            )
        if self.stopped:
            lines.append(f"Stopped early. {self.stopped}")
        if self.remaining:
            lines.append(f"The next try resumes with {some(self.remaining)}.")
        return "\n".join(lines)
