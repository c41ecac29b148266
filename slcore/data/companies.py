"""The company behind each series: its name, sector and industry."""

import re
import warnings
from datetime import date
from functools import lru_cache

import numpy as np
import pandas as pd
import scipy

from slcore.data import members
from slcore.data.company_names import CompanyNames, nicknamed
from slcore.data.former_members import CLASSIFICATIONS
from slcore.data.members import UNKNOWN_SECTOR, Membership, Spell
from slcore.errors import SlcoreWarning

_MAX_WEEKS_FROM_REMOVAL = 6
"""How long before or after its removal from the index a company that was taken over may last trade."""
_SMALLER_INDICES = ("sp600", "sp400")
_BARE_TICKER = re.compile(r"[A-Z]{1,5}(-[A-Z]|\.)?")  # with no exchange. London writes BP as "BP."
_AMERICAN_BENCHMARKS = {"SPY", "SPX", "GSPC", "IVV", "VOO", "VTI", "QQQ", "DIA", "IWM", "VIX"}
_BENCHMARKS = _AMERICAN_BENCHMARKS | {"INDEX", "MKT", "RF"}
_ONLY_AMERICAN = {"AAPL", "AMZN", "BRK-B", "GOOG", "GOOGL", "JNJ", "JPM", "META", "MSFT", "NVDA", "TSLA", "XOM"}
# Large companies' tickers that another company has or had in America.
_NAMESAKES = {
    "London": {"AAL", "ADM", "BA", "MRO", "NXT", "PRU", "PSN", "STJ", "TSCO", "TW"},
    "Frankfurt": {"ALV", "DTE", "MRK"},
    "Paris": {"AIR", "DG", "EL", "MC"},
    "Sydney": {"ALL", "AMP", "APA", "CAR", "CSL", "SUN"},
    "Toronto": {"H", "K", "L", "T"},
}
_CHANCE_SHARE = 1 / 3  # at most about this many of another country's tickers are also American ones


def describe(prices: pd.DataFrame, from_yahoo: bool = False) -> pd.DataFrame:
    """Look up the `name`, `sector` and `industry` of each column of `prices`. An unknown company's name is its label.

    Names are those of American companies. They are given only if the labels are Yahoo's (`from_yahoo`), or are
    American when taken together. Tickers are used again, so the dates of a series' prices help to tell whose it is.
    """
    labels = [str(label) for label in prices.columns]
    try:
        found = _companies(labels, prices, from_yahoo)
    except members.UnreadableError as error:
        warnings.warn(f"Companies' names and sectors are left out. {error}", SlcoreWarning, stacklevel=2)
        found = {}
    rows = []
    for label in labels:
        name, *classification = found.get(label, (None,))
        former = CLASSIFICATIONS.get(label, ()) if name else ()
        sector, industry = classification or former or (UNKNOWN_SECTOR, UNKNOWN_SECTOR)
        rows.append((_as_people_write(name) if name else label, sector, industry))
    return pd.DataFrame(rows, pd.Index(list(prices.columns), name="ticker"), ["name", "sector", "industry"])


def _as_people_write(name: str) -> str:
    """Undo what a list did to a name for its alphabet, as in "Coca-Cola Company (The)" and "Lilly (Eli)"."""
    name = re.sub(r"( Company| Companies)? \(The\)$", "", name)
    return re.sub(r"^(\w+) \((\w+)\)$", r"\2 \1", name)


def _companies(labels: list[str], prices: pd.DataFrame, from_yahoo: bool) -> dict[str, tuple[str | None, ...]]:
    """Map each label to its company's name, sector and industry as far as known, or none if they are not American."""
    if not (from_yahoo or are_american(labels)):
        return {}
    known = members.membership()
    ranges = zip(labels, _price_ranges(prices), strict=True)
    return {label: _company(known, known.latest_ticker(label), *dates) for label, dates in ranges}


def are_american(labels: list[str]) -> bool:
    """Say whether too many of the bare tickers have been in the S&P 1500 to be another country's.

    That takes three in four of them, or half if one is in `_ONLY_AMERICAN`, or more than a third by a binomial test
    at 0.1%. Labels that name an exchange or an index, and those that are no tickers, say nothing either way. Nor do
    two or more `_NAMESAKES` of one exchange. If no ticker is left, only an American benchmark decides for America.
    """
    known = members.membership()
    tickers = {known.latest_ticker(label) for label in labels}
    bare = set(filter(_BARE_TICKER.fullmatch, tickers - _BENCHMARKS))
    bare -= {ticker for namesakes in _NAMESAKES.values() if len(bare & namesakes) > 1 for ticker in namesakes}
    if not bare:
        return any(ticker.lstrip("^") in _AMERICAN_BENCHMARKS for ticker in tickers)
    count = sum(bool(_all_spells(known, ticker)) for ticker in bare)
    share = 0.5 if bare & _ONLY_AMERICAN else 0.75
    return count >= share * len(bare) or scipy.special.bdtrc(count - 1, len(bare), _CHANCE_SHARE) < 0.001


def _all_spells(known: Membership, ticker: str) -> list[Spell]:
    """List a ticker's periods in any index of the S&P 1500."""
    indices = [known.spells, *map(members.logged_spells, _SMALLER_INDICES)]
    return [spell for spells in indices for spell in spells.get(ticker, ())]


def has_namesake(ticker: str) -> bool:
    """Say whether a large company abroad is known to have an American one's ticker."""
    return any(ticker in namesakes for namesakes in _NAMESAKES.values())


def current_names() -> dict[str, str]:
    """Map each ticker of today's S&P 1500 to its company's name. It is empty if the lists cannot be read."""
    try:
        return _current_names(members.membership())[0]
    except members.UnreadableError:
        return {}


def is_company(text: str) -> bool:
    """Say whether a text is what people call a member of today's S&P 1500."""
    if not current_names():
        return False
    names = _current_names(members.membership())[1]
    return bool(nicknamed(text) or names.called(text) or names.is_short_name(text))


@lru_cache(maxsize=1)
def _current_names(known: Membership) -> tuple[dict[str, str], CompanyNames]:
    names = {ticker: company[0] for ticker, (company, _) in _current_companies(known).items()}
    return names, CompanyNames(names)


def same_company(first: str, second: str) -> bool | None:
    """Say whether two tickers of today's S&P 500 have one issuer, or None if either is unknown."""
    try:
        issuers = members.membership().issuers
    except members.UnreadableError:
        return None
    return issuers[first] == issuers[second] if first in issuers and second in issuers else None


def other_tickers(ticker: str) -> list[str]:
    """List the earlier and later tickers of an S&P 500 member. One that another company has taken since has none."""
    try:
        latest = _latest_tickers(members.membership())
    except members.UnreadableError:
        return []
    company = latest.get(ticker, ticker)
    tickers = [company, *(former for former in latest if latest[former] == company)]
    return [other for other in tickers if other != ticker]


@lru_cache(maxsize=1)
def _latest_tickers(known: Membership) -> dict[str, str]:
    """Map each former ticker to its company's latest, unless it has since joined the S&P 1500 as another's."""
    return {
        former: known.latest_ticker(former)
        for former, (_, day) in known.renames.items()
        if not any(spell.start > day for spell in _all_spells(known, former))
    }


def successors(prices: pd.DataFrame) -> list[str]:
    """List the series that begin after their ticker last left the index, and so are another company's."""
    spells = members.membership().spells
    return [
        label
        for label, (first, _, _) in zip(prices.columns, _price_ranges(prices), strict=True)
        if label in spells and first > max(spells[label][-1].end, prices.index[0].date())
    ]


def _company(known: Membership, ticker: str, first: date, last: date, stopped: bool) -> tuple[str | None, ...]:
    """Identify the company whose prices under `ticker` run from `first` to `last`, and `stopped` early or not.

    Returns its name, followed by its sector and industry if those are known.
    """
    spells = known.spells.get(ticker, [])
    current, since = _current_companies(known).get(ticker, ((), date.max))
    if spells and spells[-1].end == date.max:
        removed = [spell for spell in spells if stopped and abs((spell.end - last).days) < 7 * _MAX_WEEKS_FROM_REMOVAL]
        if removed:
            return (removed[0].name,)
        return current or (spells[-1].name,)
    name = spells[-1].name if spells and first <= spells[-1].end else None
    # Most who leave go to the mid-cap or the small-cap index, which gives their sector.
    if not current:
        return (name,)
    is_current_company = _first_word(name) == _first_word(current[0]) if name else since <= last
    return current if is_current_company else (name,)


@lru_cache(maxsize=1)
def _current_companies(known: Membership) -> dict[str, tuple[tuple[str, ...], date]]:
    """Map each ticker of today's S&P 1500 to its company, and a day from which that company has surely had it."""
    found = {}
    indices = {index: (members.logged_spells(index), members.logged_directory(index)) for index in _SMALLER_INDICES}
    for index, (spells, directory) in (indices | {"sp500": (known.spells, known.companies)}).items():
        known_from = members.known_from(index)
        for ticker, *company in directory.itertuples():
            found[ticker] = tuple(company), max(spells[ticker][-1].start, known_from) if ticker in spells else date.max
    return found


def _first_word(name: str) -> str:
    """Return the first word of a company's name, without case, punctuation or a leading "The"."""
    return re.sub(r"^the |[.'’]", "", name.casefold()).replace(",", " ").split()[0]


def _price_ranges(prices: pd.DataFrame) -> list[tuple[date, date, bool]]:
    """Find the first and last day of each series, and whether it stops before the panel does."""
    if not isinstance(prices.index, pd.DatetimeIndex) or prices.empty or prices.index.hasnans:
        return [(date.min, date.min, False)] * prices.shape[1]
    order = np.argsort(prices.index)
    days = prices.index.date[order]
    known = prices.notna().to_numpy()[order]
    firsts = days[known.argmax(axis=0)]
    lasts = days[::-1][known[::-1].argmax(axis=0)]
    return [(first, last, (days[-1] - last).days > 14) for first, last in zip(firsts, lasts, strict=True)]
