"""Limits on the size of the input. Each is checked before that memory is allocated."""

from slcore.errors import SlcoreError

MAX_FILE_BYTES = 1_000_000_000
"""All the files of one call together, unpacked."""
MAX_TEXT_BYTES = 300_000_000
"""One text file, or one workbook unpacked."""
MAX_TEXT_CELLS = 40_000_000
MAX_SHEET_CELLS = 10_000_000
MAX_TEXT_ROWS = 10_000_000
MAX_PARQUET_ROWS = 60_000_000
MAX_PARQUET_CELLS = 200_000_000
MAX_COLUMNS = 70_000
MAX_SERIES = 10_000
MAX_DATES = 100_000
MAX_PRICES = 100_000_000
"""Series × dates in the panel."""
MAX_TABLES = 200


def check(count: int, limit: int, what: str) -> None:
    """Refuse a `count` above the `limit`. `what` is the plural that the message uses."""
    if count > limit:
        hint = ", or save the data as Parquet" if "text" in what or "workbook" in what else ""
        raise SlcoreError(f"There are more than {limit:,} {what}, the limit. Use fewer series or dates{hint}.")


def check_panel(dates: int, series: int) -> None:
    """Refuse a panel of this size if it is too large."""
    check(series, MAX_SERIES, "series")
    check(dates, MAX_DATES, "dates")
    check(dates * series, MAX_PRICES, "prices (series × dates)")
