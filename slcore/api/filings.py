"""The SEC's lists of Forms 8-K: fetching them, and reading them from the cache or from the SEC's own files."""

import warnings
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from slcore.arguments import flag, progress_callback
from slcore.data import cache
from slcore.data.filings import stored
from slcore.data.filings.files import read_filers
from slcore.data.filings.table import as_table
from slcore.data.symbols import yahoo_symbol
from slcore.errors import SlcoreError, SlcoreWarning
from slcore.panel.arguments import as_tickers
from slcore.phrases import some
from slcore.progress import Progress

if TYPE_CHECKING:
    from slcore.data.filings.download import FilingsReport


def download_filings(
    tickers: Iterable[str] | None = None,
    contact: str | None = None,
    *,
    refresh: bool = False,
    progress: Progress | None = None,
) -> "FilingsReport":
    """Fetch companies' lists of Forms 8-K from the SEC into the cache, or only what is new in them.

    Parameters
    ----------
    tickers : list of str, optional
        By default, the stocks that are downloaded.
    contact : str, optional
        Your name and e-mail address, which the SEC asks for. They are kept on this computer for the next time, and
        sent to the SEC alone. SLCORE_CONTACT gives them too.
    refresh : bool
        Also ask again for lists that are under an hour old.
    progress : callable, optional
        Called with ``(done, total)``.

    Returns
    -------
    FilingsReport
        With `complete`, `summary()`, and the tickers that were `fetched`, `skipped`, `unknown` or `failed`.

    Examples
    --------
    >>> import slcore
    >>> slcore.download_filings(["INTC"], contact="Ada Lovelace ada@example.com")  # doctest: +SKIP

    References
    ----------
    The rules are in docs/reference/filings.md.
    """
    from slcore.data.filings.download import download  # loads the HTTP client

    wanted = cache.selected()[1] if tickers is None else _symbols(tickers)
    if not wanted:
        raise SlcoreError("There are no stocks to fetch filings for. Download their prices first, or name them.")
    return download(wanted, contact, flag("refresh", refresh), progress_callback(progress))


def load_filings() -> pd.DataFrame:
    """Load the downloaded filings. No network is used.

    Returns
    -------
    pandas.DataFrame
        A row per ticker and Form 8-K: ``ticker``, ``cik``, ``accepted``, ``form``, ``items``, ``topic`` and ``url``.

    Examples
    --------
    >>> import slcore
    >>> days = slcore.stock(slcore.load_prices(), "Intel", filings=slcore.load_filings()).days  # doctest: +SKIP

    References
    ----------
    The rules are in docs/reference/filings.md.
    """
    filers = {cik: stored.read(cik) for cik in stored.ciks()}
    if not any(filers.values()):
        raise SlcoreError("No filings have been downloaded. Fetch them with `slcore download --filings`.")
    if damaged := [f"{cik}.json" for cik, filer in filers.items() if filer is None]:
        warnings.warn(f"Damaged lists of filings: {some(damaged)}. Fetch them again.", SlcoreWarning, stacklevel=2)
    return as_table(filter(None, filers.values()))


def read_filings(source: str | PathLike[str], tickers: Iterable[str] | None = None) -> pd.DataFrame:
    """Read the SEC's own lists of filings. No network is used.

    Parameters
    ----------
    source : path
        A file such as CIK0000320193.json, a folder of such files, or the SEC's submissions.zip.
    tickers : list of str, optional
        By default all. Among over 2,000 filers, only members of the S&P 500 are found.

    Returns
    -------
    pandas.DataFrame
        As from `load_filings`.

    Examples
    --------
    >>> import slcore
    >>> filings = slcore.read_filings("submissions.zip", ["INTC", "AAPL"])  # doctest: +SKIP

    References
    ----------
    The rules are in docs/reference/filings.md.
    """
    if not isinstance(source, str | PathLike):
        raise SlcoreError("source must be the path of a file, a folder or a zip of the SEC's lists.")
    filers, messages = read_filers(Path(source).expanduser(), None if tickers is None else _symbols(tickers))
    for message in messages:
        warnings.warn(message, SlcoreWarning, stacklevel=2)
    return as_table(filers)


def _symbols(tickers: Iterable[str]) -> list[str]:
    return [yahoo_symbol(str(ticker)) for ticker in as_tickers(tickers)]
