"""What a download did, in a user's words."""

from dataclasses import dataclass

from slcore.data.symbols import MARKET
from slcore.phrases import counted, some


@dataclass(frozen=True)
class DownloadReport:
    """What became of each requested ticker. The index is listed only if it failed.

    `skipped` were already in the cache, and `remaining` were not reached before the download stopped.
    `absent` are those of the `failed` for which Yahoo has no prices.
    """

    fetched: list[str]
    skipped: list[str]
    failed: dict[str, str]
    stopped: str | None
    remaining: list[str]
    absent: list[str]
    has_prices: bool

    @property
    def complete(self) -> bool:
        return not self.failed and self.stopped is None

    def summary(self) -> str:
        """A line for what was fetched, for each kind of failure, and for what to do next."""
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
        others = {ticker: why for ticker, why in self.failed.items() if ticker not in self.absent}
        for reason in dict.fromkeys(others.values()):
            lines.append(f"{some([t for t, why in others.items() if why == reason])}: {reason}")
        if self.stopped:
            lines.append(f"Stopped early. {self.stopped}")
        if self.remaining:
            lines.append(f"The next try resumes with {some(self.remaining)}.")
        return "\n".join(lines)
