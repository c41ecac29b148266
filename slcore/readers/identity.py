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


def read_owners(
    table: Table, keys: dict[Role, int], names: dict[int, str], default: str, log: Log
) -> tuple[np.ndarray, pd.DataFrame]:
    """(codes, owners): row i belongs to row `codes[i]` of `owners`, which has each distinct entry of the `keys`."""
    columns = {role: _cells(table, index, role, names[index], log) for role, index in keys.items()}
    codes = np.zeros(len(table.rows), np.int32)
    for own, cells in columns.values():
        codes = pd.factorize(codes.astype(np.int64) * len(cells) + own if codes.any() else own)[0].astype(np.int32)
    first = np.zeros(codes.max() + 1, int)
    first[codes[::-1]] = np.arange(len(codes))[::-1]
    found = {_FIELDS[role]: cells[own[first]] for role, (own, cells) in columns.items()} or {"ticker": [default]}
    owners = pd.DataFrame(dict.fromkeys(_FIELDS.values(), "") | found)
    owners["segment"] = Role.CLASS in keys and is_segment(names[keys[Role.CLASS]])
    if (nameless := (owners["ticker"] == "") & (owners["code"] == "")).any():
        raise SlcoreError(
            f"Row {table.rows[first[nameless.argmax()]] + 1} has no ticker. Fill it in or delete the row."
        )
    return codes, owners


def name_series(
    owners: pd.DataFrame, codes: np.ndarray, days: np.ndarray, values: np.ndarray, log: Log
) -> tuple[np.ndarray, pd.DataFrame]:
    """(codes, series): row i belongs to row `codes[i]` of `series`, or with -1 to none. Its index has the names."""
    codes = owners.groupby(list(owners), sort=False).ngroup().to_numpy(np.int32)[codes]
    owners = owners.drop_duplicates(ignore_index=True)
    last = np.full(len(owners), np.iinfo(np.int32).min, np.int32)
    np.maximum.at(last, codes, days)
    owners = _shares_only(owners.assign(last=last), log)
    # A permanent code outranks the ticker, and the ticker the class, unless that would put two prices on one day.
    family = (owners["code"] + "\0" + owners["issue"]).where(owners["code"] != "", owners["ticker"])
    member = family + "\0" + owners["ticker"] + "\0" + owners["share"]
    owners["split"] = family.isin(_clashing(family, member, codes, days, values))
    owners["key"] = member.where(owners["split"], family)
    series = owners.sort_values("last", kind="stable").replace("", None).groupby("key").last()
    series = series.reindex(owners["key"].unique())
    labels = _labels(series, log)
    old = owners["ticker"][owners["ticker"] != owners["key"].map(series["ticker"])]
    if len(old := old[old != ""]):
        log.notes.append(f"Shown under their last ticker: those once called {listing(list(old.unique()))}.")
    named = series.groupby(labels, sort=False)[["name", "sector", "industry"]].last()
    places = np.full(len(last), -1, np.int32)
    places[owners.index] = named.index.get_indexer(owners["key"].map(labels))
    return places[codes], named


def _cells(table: Table, index: int, role: Role, name: str, log: Log) -> tuple[np.ndarray, np.ndarray]:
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
    return unicodedata.normalize("NFKC", cell).casefold().rstrip(".")


def _shares_only(owners: pd.DataFrame, log: Log) -> pd.DataFrame:
    """The NSE lists a company's bonds and block deals under the symbol of its shares."""
    other = owners["segment"] & ~owners["share"].isin(["", *vendors.EQUITY_SERIES])
    if not other.any() or not (owners["share"] == "EQ").any():
        return owners
    skipped = (owners["ticker"] + " " + owners["share"])[other].unique()
    log.warnings.append(f"Read the EQ series and other shares, and not {listing(list(skipped))}.")
    return owners[~other].copy()


def _clashing(
    family: pd.Series, member: pd.Series, codes: np.ndarray, days: np.ndarray, values: np.ndarray
) -> pd.Index:
    """The families in which two members have different values on one day."""
    several = family.index[member.groupby(family).transform("nunique") > 1]
    if several.empty:
        return several
    at = np.flatnonzero(np.isin(codes, several) & ~np.isnan(values))
    (families, names), members = family.factorize(), member.factorize()[0]
    places = family.index.get_indexer(pd.Index(codes[at]))
    rows = pd.DataFrame({"family": families[places], "day": days[at], "value": values[at], "member": members[places]})
    rows = rows.drop_duplicates(["family", "day", "value"]).drop_duplicates(["member", "day"])
    return names[rows["family"][rows.duplicated(["family", "day"])].unique()]


def _labels(series: pd.DataFrame, log: Log) -> pd.Series:
    """The last ticker, else the code. Where series share one, the class is added, and failing that the code."""
    plain = series["ticker"].fillna(series["code"])
    # A ticker from a file without codes continues the series that ends under that ticker.
    own = series[series["code"].notna() | series["split"]]
    labels, mark = plain[own.index], own["share"].fillna(own["issue"])
    classed = mark.notna() & (mark.fillna("").groupby(labels).transform("nunique") > 1)
    labels = labels.mask(classed, labels + "." + mark.fillna(""))
    latest = own["last"] == own["last"].groupby(labels).transform("max")
    keeps = latest & (latest.groupby(labels).transform("sum") == 1)
    labels = labels.where(keeps, labels + " (" + own["code"].fillna("") + ")")
    if len(changed := labels[labels != plain[own.index]]):
        log.warnings.append(f"Series that share a ticker were told apart as {listing(list(changed))}.")
    return labels.reindex(series.index).fillna(plain)
