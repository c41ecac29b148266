"""What to call a group of stocks."""

from collections import Counter
from weakref import WeakKeyDictionary

import pandas as pd

from slcore.data.members import UNKNOWN_SECTOR
from slcore.panel.panel import Panel
from slcore.phrases import listed, spelled

_MAJORITIES = {"industry": 0.5, "family": 0.6, "sector": 0.6}  # the share of a group that a name must exceed
_FAMILIES = r"(Banks|Insurance|REITs|Retail|Software|Semiconductor)"  # words that several industries' names share
_LEADERS = 6
_MANY = 30  # stocks, above which their leaders' sector says more than two tickers
MOST_LISTED = 3


_OF_DATASETS: "WeakKeyDictionary[Panel, GroupNames]" = WeakKeyDictionary()


def names_in(panel: Panel) -> "GroupNames":
    """Return the names for a panel's stocks, which are kept for as long as it is."""
    if panel not in _OF_DATASETS:
        _OF_DATASETS[panel] = GroupNames(panel.directory, panel.simulated)
    return _OF_DATASETS[panel]


class GroupNames:
    """Names stocks and groups of them. `directory` has the `name`, `industry` and `sector` of each ticker."""

    def __init__(self, directory: pd.DataFrame, simulated: bool) -> None:
        family = directory["industry"].str.extract(_FAMILIES, expand=False).replace("Semiconductor", "Semiconductors")
        directory = directory.assign(family=family.fillna(UNKNOWN_SECTOR))
        self._known = {level: directory[level].to_dict() for level in _MAJORITIES}
        self._companies = {} if simulated else directory["name"].to_dict()
        self.noun = "simulated stock" if simulated else "stock"

    def company(self, ticker: str) -> str:
        """Give a company's name if that is known, and otherwise its ticker."""
        return self._companies.get(ticker, ticker)

    def _shared(self, tickers: list[str]) -> tuple[str, bool]:
        """Find the industry or sector of most of these stocks, and whether it is that of all."""
        for level, share in _MAJORITIES.items():
            name, count = Counter(map(self._known[level].get, tickers)).most_common(1)[0]
            if name != UNKNOWN_SECTOR and count > max(share * len(tickers), min(len(tickers) - 1, 2), 1):
                return str(name), count == len(tickers)
        return "", False

    def of_many(self, tickers: list[str]) -> str:
        """Name the industry or sector of most of these stocks, if they have one."""
        return self._shared(tickers)[0]

    def of_few(self, tickers: list[str]) -> str:
        """Name the industry or sector of most of these stocks or of their leaders, or else the first tickers."""
        shared = self.of_many(tickers) or self.of_many(tickers[:_LEADERS])
        if not shared and len(tickers) > 2 * _LEADERS:
            leaders = [ticker for ticker in tickers[: 2 * _LEADERS] if self._known["sector"][ticker] != UNKNOWN_SECTOR]
            shared = self.of_many(leaders) if len(leaders) >= _LEADERS else ""
        if shared:
            return shared
        return ", ".join(tickers) if len(tickers) <= MOST_LISTED else f"{tickers[0]}, {tickers[1]} +{len(tickers) - 2}"

    def subject(self, tickers: list[str], capital: bool = False) -> str:
        """Write the subject of a sentence, such as "BAC and JPM" or "six stocks, mostly in Banks,"."""
        if len(tickers) <= MOST_LISTED:
            return listed(tickers)
        stocks = spelled(len(tickers), self.noun)
        stocks = stocks.capitalize() if capital else stocks
        shared, all_share = self._shared(tickers)
        if shared:
            return f"{stocks} in {shared}" if all_share else f"{stocks}, mostly in {shared},"
        leading_sector = self.of_many(tickers[: 2 * _LEADERS]) if len(tickers) > _MANY else ""
        return f"{stocks}, led by {leading_sector or listed(tickers[:2])},"
