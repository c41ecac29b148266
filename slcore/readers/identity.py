"""Which rows of long tables are one series, and what it is called."""

import unicodedata

import numpy as np
import pandas as pd

from slcore.errors import SlcoreError
from slcore.readers import limits, vendors, words
from slcore.readers.model import Log, Table, listing
from slcore.readers.ticker_column import encode, is_segment
from slcore.readers.words import Role

_FIELDS = {
    Role.TICKER: "ticker",
    Role.PERMANENT: "code",
    Role.ISSUE: "issue",
    Role.CLASS: "share",
    Role.NAME: "name",
    Role.SECTOR: "sector",
    Role.INDUSTRY: "industry",
}


def read_securities(
    table: Table, keys: dict[Role, int], names: dict[int, str], default: str, log: Log
) -> tuple[np.ndarray, pd.DataFrame]:
    """List the distinct securities of a long table, and tell which of them each row belongs to.

    Returns (codes, securities): row i of the table is of row `codes[i]` of `securities`.
    That has a row for each distinct entry of the `keys` columns: its ticker, permanent code, share class, name and
    sector. A table with no such column has one security, whose ticker is `default`.
    """
    columns = {role: _cells(table, index, role, names[index], log) for role, index in keys.items()}
    codes = np.zeros(len(table.rows), np.int32)
    for own, cells in columns.values():
        combined = codes.astype(np.int64) * len(cells) + own if codes.any() else own
        codes = pd.factorize(combined)[0].astype(np.int32)
    # Each security's first row. It is written backwards, since the last write to a place is the one that stays.
    first = np.zeros(codes.max() + 1, int)
    first[codes[::-1]] = np.arange(len(codes))[::-1]
    found = {_FIELDS[role]: cells[own[first]] for role, (own, cells) in columns.items()} or {"ticker": [default]}
    securities = pd.DataFrame(dict.fromkeys(_FIELDS.values(), "") | found)
    securities["segment"] = Role.CLASS in keys and is_segment(names[keys[Role.CLASS]])
    if (nameless := (securities["ticker"] == "") & (securities["code"] == "")).any():
        raise SlcoreError(
            f"Row {table.rows[first[nameless.argmax()]] + 1} has no ticker. Fill it in or delete the row."
        )
    return codes, securities


def name_series(
    securities: pd.DataFrame, codes: np.ndarray, days: np.ndarray, values: np.ndarray, log: Log
) -> tuple[np.ndarray, pd.DataFrame]:
    """Merge the `securities` that are one series. Entry i is `values[i]`, on day `days[i]`, of security `codes[i]`.

    Returns (codes, series): entry i belongs to row `codes[i]` of `series`, or with −1 to none. `series` has each one's
    name, sector and industry, and its index has their labels.
    """
    codes = securities.groupby(list(securities), sort=False).ngroup().to_numpy(np.int32)[codes]
    securities = securities.drop_duplicates(ignore_index=True)
    last = np.full(len(securities), np.iinfo(np.int32).min, np.int32)
    np.maximum.at(last, codes, days)
    securities = _shares_only(securities.assign(last=last), log)
    # A permanent code identifies a series, or else the ticker. It is split by ticker and share class only where it
    # would have two prices on one day.
    security = (securities["code"] + "\0" + securities["issue"]).where(securities["code"] != "", securities["ticker"])
    listing_key = security + "\0" + securities["ticker"] + "\0" + securities["share"]
    securities["split"] = security.isin(_with_conflicting_prices(security, listing_key, codes, days, values))
    securities["key"] = listing_key.where(securities["split"], security)
    series = securities.sort_values("last", kind="stable").replace("", None).groupby("key").last()
    series = series.reindex(securities["key"].unique())
    labels = _labels(series, log)
    old = securities["ticker"][securities["ticker"] != securities["key"].map(series["ticker"])]
    if len(old := old[old != ""]):
        log.notes.append(f"Shown under their last ticker: those once called {listing(list(old.unique()))}.")
    named = series.groupby(labels, sort=False)[["name", "sector", "industry"]].last()
    places = np.full(len(last), -1, np.int32)
    places[securities.index] = named.index.get_indexer(securities["key"].map(labels))
    return places[codes], named


def _cells(table: Table, index: int, role: Role, name: str, log: Log) -> tuple[np.ndarray, np.ndarray]:
    """Encode a column that identifies securities as (codes, cells), with each distinct cell in a standard spelling."""
    codes, cells = encode(table.columns[index])
    if role in (Role.TICKER, Role.PERMANENT):
        limits.check(len(cells), 2 * limits.MAX_SERIES, "series")
    cells = [words.tidy(cell) for cell in cells]
    if any(words.same(name, padded) for padded in vendors.SIX_DIGITS):
        cells = [cell.zfill(6) if cell.isdigit() else cell for cell in cells]
    if role is Role.CLASS and is_segment(name):
        cells = [_folded(cell).upper() for cell in cells]
    if role is Role.ISSUE:
        cells = [cell.zfill(2) if cell.isdigit() else cell for cell in cells]
    if role is Role.SECTOR and "g" in name.casefold():
        cells = [vendors.GICS_SECTORS.get(cell, cell) for cell in cells]
    if role is not Role.TICKER:  # NA is a ticker
        cells = ["" if cell.upper() in ("NA", "N/A", "NAN", "NULL", "NONE", "#N/A", ".") else cell for cell in cells]
        return codes, np.array(cells, object)
    counts = np.bincount(codes, minlength=len(cells))
    usual: dict[str, str] = {}
    for code in np.argsort(-counts, kind="stable"):
        cell = cells[code]
        cells[code] = usual.setdefault(_folded(cell), cell)
        if cells[code] != cell and counts[code]:
            log.warnings.append(f"Took the ticker {cell!r} for {cells[code]!r}.")
    return codes, np.array(cells, object)


def _folded(cell: str) -> str:
    """Reduce a cell to a form in which case, character width and a final dot do not count."""
    return unicodedata.normalize("NFKC", cell).casefold().rstrip(".")


def _shares_only(securities: pd.DataFrame, log: Log) -> pd.DataFrame:
    """Drop the bonds and block deals that the NSE lists under the symbol of a company's shares."""
    other = securities["segment"] & ~securities["share"].isin(["", *vendors.EQUITY_SERIES])
    if not other.any() or not (securities["share"] == "EQ").any():
        return securities
    skipped = (securities["ticker"] + " " + securities["share"])[other].unique()
    log.warnings.append(f"Read the EQ series and other shares, and not {listing(list(skipped))}.")
    return securities[~other].copy()


def _with_conflicting_prices(
    security: pd.Series, listing_key: pd.Series, codes: np.ndarray, days: np.ndarray, values: np.ndarray
) -> pd.Index:
    """Find the securities of which two listings have different values on one day."""
    several = security.index[listing_key.groupby(security).transform("nunique") > 1]
    if several.empty:
        return several
    at = np.flatnonzero(np.isin(codes, several) & ~np.isnan(values))
    (groups, names) = security.factorize()
    listings = listing_key.factorize()[0]
    places = security.index.get_indexer(pd.Index(codes[at]))
    rows = pd.DataFrame({"security": groups[places], "day": days[at], "value": values[at], "listing": listings[places]})
    rows = rows.drop_duplicates(["security", "day", "value"]).drop_duplicates(["listing", "day"])
    return names[rows["security"][rows.duplicated(["security", "day"])].unique()]


def _labels(series: pd.DataFrame, log: Log) -> pd.Series:
    """Label each series by its last ticker, else its code. A shared label gains the class, or failing that the code."""
    plain = series["ticker"].fillna(series["code"])
    # A ticker from a file without codes continues the series that ends under that ticker.
    own = series[series["code"].notna() | series["split"]]
    labels = plain[own.index]
    mark = own["share"].fillna(own["issue"])
    classed = mark.notna() & (mark.fillna("").groupby(labels).transform("nunique") > 1)
    labels = labels.mask(classed, labels + "." + mark.fillna(""))
    latest = own["last"] == own["last"].groupby(labels).transform("max")
    keeps = latest & (latest.groupby(labels).transform("sum") == 1)
    labels = labels.where(keeps, labels + " (" + own["code"].fillna("") + ")")
    if len(changed := labels[labels != plain[own.index]]):
        log.warnings.append(f"Series that share a ticker were told apart as {listing(list(changed))}.")
    return labels.reindex(series.index).fillna(plain)
