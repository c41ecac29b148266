"""The flags that name holdings, and the reading of them."""

import os
from argparse import ArgumentParser, Namespace

import pandas as pd

from slcore.data import saved_list
from slcore.errors import SlcoreError
from slcore.holdings.table import from_entries
from slcore.holdings.typed_list import read_typed
from slcore.panel.panel import Panel
from slcore.readers.holdings import read_holdings

_FILE_SUFFIXES = (".csv", ".tsv", ".txt", ".xls", ".xlsx", ".parquet")


def holdings_flags(parser: ArgumentParser, required: bool) -> None:
    """Add the flags for given holdings and for the saved list."""
    given = parser.add_mutually_exclusive_group(required=required)
    hint = 'a file of positions, or stocks with or without amounts, as in "AAPL 40%%" "KO 60%%"'
    given.add_argument("--holdings", nargs="+", metavar="FILE_OR_STOCK", help=hint)
    given.add_argument("--saved", action="store_true", help="the list that was saved in the dashboard")


def holdings_of(args: Namespace, panel: Panel) -> pd.DataFrame:
    """Read the holdings that the flags name."""
    return _saved() if args.saved else _given(args.holdings, panel)


def _saved() -> pd.DataFrame:
    """Read the saved list, and refuse to go on without one."""
    if not (entries := saved_list.load()):
        raise SlcoreError(
            f"No list is saved in {saved_list.config_dir()}. Save one on the Portfolio page, or use --holdings."
        )
    return from_entries(entries)


def _given(items: list[str], panel: Panel) -> pd.DataFrame:
    """Read one file of positions, or typed stocks."""
    files = [item for item in items if os.path.isfile(item) or item.lower().endswith(_FILE_SUFFIXES)]
    files = [file for file in files if file not in panel.prices]
    if not files:
        return read_typed("\n".join(items), panel)
    if len(items) > 1:
        raise SlcoreError("--holdings takes one file, or typed stocks. Put the files of prices before it.")
    return read_holdings(files[0])
