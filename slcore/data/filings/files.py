"""Reading the SEC's own files: a page, a folder of them, or what is wanted of its bulk zip."""

import json
import re
import zipfile
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from itertools import takewhile
from pathlib import Path, PurePosixPath
from typing import IO, Any

from slcore.data import members
from slcore.data.filings.filers import Filer, filer_of, page_names
from slcore.errors import SlcoreError
from slcore.phrases import some

MOST_FILERS = 2000
"""Of more filers than this, only those with a wanted ticker are opened."""
MOST_BYTES = 200_000_000
_MAIN_PAGE = re.compile(r"CIK(\d{10})\.json")

Openers = Mapping[str, Callable[[], IO[Any]]]


def read_filers(path: Path, tickers: list[str] | None) -> tuple[list[Filer], list[str]]:
    """Read the filers with these tickers, or all that have one. Return them with any warnings."""
    with ExitStack() as stack:
        try:
            openers = _openers(path, stack)
        except (OSError, zipfile.BadZipFile) as error:
            raise SlcoreError(f"{path} cannot be opened ({error}). Name the SEC's file, folder or zip.") from error
        is_one_page = path.is_file() and not zipfile.is_zipfile(path)
        names = [path.name] if is_one_page else _main_pages(openers, tickers)
        warnings: list[str] = []
        filers = list(filter(None, (_filer(name, openers, warnings) for name in names)))
    if not filers:
        cause = warnings[0] if warnings else f"{path.name} has no list of filings for these tickers."
        raise SlcoreError(f"{cause} Give the SEC's files, such as CIK0000320193.json.")
    if tickers is not None:
        filers = [replace(filer, tickers=tuple(each for each in filer.tickers if each in tickers)) for filer in filers]
        if lacking := [ticker for ticker in tickers if not any(ticker in filer.tickers for filer in filers)]:
            warnings.append(f"No list of filings was found for {some(lacking)}.")
    elif unnamed := [f"CIK {filer.cik}" for filer in filers if not filer.tickers]:
        warnings.append(f"Left out, as they have no ticker: {some(unnamed)}.")
    return filers, warnings


def _openers(path: Path, stack: ExitStack) -> Openers:
    """Map the name of each page to a function that opens it. One page's older ones are looked for beside it."""
    if path.is_file() and zipfile.is_zipfile(path):
        archive = stack.enter_context(zipfile.ZipFile(path))
        return {PurePosixPath(name).name: partial(archive.open, name) for name in archive.namelist()}
    files = (
        path.iterdir() if path.is_dir() else [path.resolve(strict=True), *path.parent.glob("CIK*-submissions-*.json")]
    )
    return {file.name: partial(open, file, "rb") for file in files}


def _main_pages(openers: Openers, tickers: list[str] | None) -> list[str]:
    """List the filers' main pages. Among very many, they are those of the wanted members of the S&P 500."""
    pages = {int(found[1]): name for name in openers if (found := _MAIN_PAGE.fullmatch(name))}
    if len(pages) <= MOST_FILERS:
        return list(pages.values())
    issuers = members.membership().issuers
    wanted = dict.fromkeys(cik for ticker, cik in issuers.items() if tickers is None or ticker in tickers)
    return [pages[cik] for cik in wanted if cik in pages]


def _load(name: str, openers: Openers) -> Any:
    with openers[name]() as file:
        content = file.read(MOST_BYTES + 1)
    if len(content) > MOST_BYTES:
        raise ValueError("it is too large")
    return json.loads(content)


def _filer(name: str, openers: Openers, warnings: list[str]) -> Filer | None:
    """Read one filer, back to the first of its pages that is missing."""
    try:
        main = _load(name, openers)
        older = page_names(main)
        at_hand = list(takewhile(openers.__contains__, older))
        filer = filer_of(main, [_load(page, openers) for page in at_hand])
    except (OSError, ValueError, KeyError, TypeError, AttributeError, zipfile.BadZipFile):
        warnings.append(f"{name} is damaged, or is no filer's main page.")
        return None
    if len(at_hand) < len(older):
        warnings.append(f"{older[len(at_hand)]} is missing, so that filer's earlier filings are too.")
    return filer
