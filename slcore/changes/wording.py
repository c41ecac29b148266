"""Events in plain words. Every figure is a mean over the stocks that it is said of."""

from collections import Counter

import pandas as pd

from slcore.changes.findings import SHIFT, Event, Side
from slcore.changes.timeline import period
from slcore.data.members import UNKNOWN_SECTOR
from slcore.phrases import counted
from slcore.prepare.panel import Prepared

_NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
_EACH = {"day": "daily ", "week": "weekly ", "month": "monthly "}
_MOSTLY = {"industry": 0.5, "family": 0.6, "sector": 0.6}  # the share of a group that a name must exceed
_FAMILIES = r"(Banks|Insurance|REITs|Retail|Software|Semiconductor)"  # words that several industries' names share
_LEADERS = 6
_WORTH_SAYING = 0.2  # the smaller side's total change, over that of the larger


def spelled(count: int, noun: str) -> str:
    return f"{_NUMBERS[count]} {noun}{'' if count == 1 else 's'}" if count < len(_NUMBERS) else counted(count, noun)


def percent(fraction: float, signed: bool = False) -> str:
    """To two significant digits, or in whole percent."""
    size = abs(100 * fraction)
    digits = f"{size:,.0f}" if size >= 9.95 else f"{size:.1f}" if size >= 0.95 else f"{size:.2f}"
    return f"{('−' if fraction < 0 else '+') if signed else ''}{digits}%"


def rarity(years: float | None) -> str:
    if years is None:
        return ""
    if years >= 1.5:
        return f"about once in {years:.0f} years"
    times = round(1 / years)
    return f"about {'once' if times <= 1 else 'twice' if times == 2 else f'{times} times'} a year"


def verb(rising: bool) -> str:
    return "rose" if rising else "fell"


class Wording:
    def __init__(self, prepared: Prepared, directory: pd.DataFrame, simulated: bool) -> None:
        self._recipe, self.period = prepared.recipe, period(prepared.dates)
        family = directory["industry"].str.extract(_FAMILIES, expand=False).replace("Semiconductor", "Semiconductors")
        directory = directory.assign(family=family.fillna(UNKNOWN_SECTOR))
        self._known = {level: directory[level].to_dict() for level in _MOSTLY}
        self.noun = "simulated stock" if simulated else "stock"
        self.against = " against the market" if prepared.recipe.relative else ""

    @property
    def quantity(self) -> str:
        """What a lasting shift changes."""
        if self._recipe.risk:
            return "own volatility" if self._recipe.relative else "volatility"
        return f"mean {_EACH.get(self.period, '')}return{self.against}"

    def _shared(self, tickers: list[str]) -> tuple[str, bool]:
        """The industry or sector of most of these stocks, and whether it is that of all."""
        for level, share in _MOSTLY.items():
            name, count = Counter(map(self._known[level].get, tickers)).most_common(1)[0]
            if name != UNKNOWN_SECTOR and count > max(share * len(tickers), min(len(tickers) - 1, 2), 1):
                return str(name), count == len(tickers)
        return "", False

    def name(self, event: Event) -> str:
        """The industry of most of its stocks or of their leaders, else the first tickers. Empty if many moved."""
        if not event.stocks or (event.breadth == "market-wide" and event.years is None):
            return ""
        tickers = event.sides[0].tickers
        listed = ", ".join(tickers) if len(tickers) <= 3 else f"{tickers[0]}, {tickers[1]} +{len(tickers) - 2}"
        few = event.breadth == "sparse" or event.years is not None
        return self._shared(tickers)[0] or ((self._shared(tickers[:_LEADERS])[0] or listed) if few else "")

    def _subject(self, side: Side, opening: bool = False) -> str:
        tickers, (shared, whole) = side.tickers, self._shared(side.tickers)
        stocks = spelled(len(tickers), self.noun)
        if len(tickers) <= 3:
            return " and ".join(filter(None, [", ".join(tickers[:-1]), tickers[-1]]))
        stocks = stocks.capitalize() if opening else stocks
        if shared:
            return f"{stocks} in {shared}" if whole else f"{stocks}, mostly in {shared},"
        leaders = f"{tickers[0]} and {tickers[1]}" if len(tickers) <= 30 else self._shared(tickers[: 2 * _LEADERS])[0]
        return f"{stocks}, led by {leaders}," if leaders else stocks

    def sentence(self, event: Event) -> str:
        if not event.stocks:
            return "No single stock stands out: the evidence is spread thinly over many."
        first, *second = event.sides
        second = [side for side in second if side.total >= _WORTH_SAYING * first.total]
        rows, subject = event.during.stop - event.during.start, self._subject(first, opening=event.before is None)
        length = f"{'in' if rows == 1 else 'over'} {spelled(rows, self.period)}"
        if event.before is None:
            text = f"{subject} {verb(first.rising)} {percent(first.now)}{self.against} {length}"
            return text + "".join(f", while {self._subject(s)} {verb(s.rising)} {percent(s.now)}" for s in second) + "."
        text = f"The {self.quantity} of {subject} {self._change(first)}{' a year' if self._recipe.risk else ''}"
        text += "" if event.kind == SHIFT else f" for {spelled(rows, self.period)}"
        return text + "".join(f", while that of {self._subject(s)} {self._change(s)}" for s in second) + "."

    def _change(self, side: Side) -> str:
        was, now = (percent(level, signed=not self._recipe.risk) for level in (side.was, side.now))
        return f"{verb(side.rising)} from {was} to {now}"
