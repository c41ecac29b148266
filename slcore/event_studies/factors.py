"""The factor files of Kenneth French and of Hou, Xue and Zhang, and their place on the prices' calendar."""

import os
import re
import warnings
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from slcore.arrays import Floats
from slcore.errors import SlcoreError, SlcoreWarning
from slcore.event_studies.design import FACTORS, Q_MODELS
from slcore.panel.bars import Bars
from slcore.readers.date_formats import is_date
from slcore.readers.dates import frequency, read_dates
from slcore.readers.inputs import Source
from slcore.readers.lists import Sheet, read_sheets
from slcore.readers.model import Log, Table, listing
from slcore.readers.numbers import read_numbers

_NAMES = {name.lower(): name for name in ("SMB", "SMB3", "HML", "RMW", "CMA", "Mom", "RF")}
_NAMES |= {"mktrf": "Mkt-RF", "umd": "Mom", "wml": "Mom"}
_NAMES |= {name.replace("_", "").lower(): name for name in FACTORS["q5"]}
_FILES = {"Mom": "F-F_Momentum_Factor", "RMW": "F-F_Research_Data_5_Factors_2x3"}
_FILES |= dict.fromkeys(FACTORS["q5"], "the q5 factors from global-q.org")
_RATES = ["RF", "R_F"]
_MONTHS_IN = {"month": 1, "quarter": 3}
_MISSING = re.compile(r"-99[.,]990*(e0)?|-999([.,]0*)?")  # the library's marks, which need no warning
MAX_FRACTION = 0.1
"""The largest mean absolute return of a factor given as a fraction. It is 0.03 a month, but 0.5 a day in percent."""
_MAX_RF = {"daily": 0.002, "weekly": 0.01}


def read_factors(source: Source | list[Source], *more: Source) -> pd.DataFrame:
    """Read Fama-French factors, as Kenneth French's data library publishes them, or global-q.org's q-factors.

    Parameters
    ----------
    source, *more : path, folder, open file, or a list of these
        Daily, weekly or monthly files, zipped or not. Several are joined by date, so that the three
        factors and momentum make Carhart's four.

    Returns
    -------
    pandas.DataFrame
        Returns as fractions, by date, in those of the columns ``Mkt-RF``, ``SMB``, ``HML``, ``RMW``,
        ``CMA``, ``Mom`` and ``RF`` that the files have. The three-factor and five-factor files define SMB
        differently. Given both, the former's is ``SMB3``, and ``ff3`` and ``carhart`` use it. The q-factors
        keep their own names: ``R_MKT``, ``R_ME``, ``R_IA``, ``R_ROE``, ``R_EG`` and ``R_F``.

    Warns
    -----
    SlcoreWarning
        If a file holds fractions already. It is then not divided by 100.

    Examples
    --------
    >>> import io, slcore
    >>> text = b",Mkt-RF,SMB,HML,RF\\n20240102,-0.71,-0.16,0.77,0.02\\n20240103,-1.09,-1.96,-0.10,0.02\\n"
    >>> slcore.read_factors(io.BytesIO(text))["Mkt-RF"].round(4).tolist()
    [-0.0071, -0.0109]

    References
    ----------
    Fama and French (1993), Journal of Financial Economics 33, 3-56, and (2015), 116, 1-22.
    Hou, Xue and Zhang (2015), Review of Financial Studies 28, 650-705.
    """
    log = Log()
    factors = load_factors([*(source if isinstance(source, list | tuple) else [source]), *more], log)
    for message in log.warnings:
        warnings.warn(message, SlcoreWarning, stacklevel=2)
    return factors


def load_factors(sources: list[Source], log: Log) -> pd.DataFrame:
    """As `read_factors`, with its warnings in `log`."""
    sheets = list(read_sheets(sources, log))
    if not sheets:
        raise SlcoreError("The factor file has no rows. Download it again.")
    tables = [(sheet.file, table) for sheet in sheets if (table := _table(sheet, log)) is not None]
    for file in dict.fromkeys(sheet.file for sheet in sheets):
        if file not in dict(tables):
            raise SlcoreError(_no_factors(file, [sheet.title for sheet in sheets if sheet.file == file]))
    if len({frequency(table.index) for _, table in tables}) > 1:
        found = ", ".join(f"{name} is {frequency(table.index)}" for name, table in tables)
        raise SlcoreError(f"The factor files must have one frequency, but {found}. Use those that suit the prices.")
    five, joined = any("RMW" in table for _, table in tables), None
    for name, table in sorted(tables, key=lambda part: "RMW" not in part[1]):
        table = table.rename(columns={"SMB": "SMB3"}) if five and "RMW" not in table else table
        if joined is not None and len(clash := (gaps := (joined - table).abs().mean()).index[gaps > 1e-3]):
            raise SlcoreError(f"{name} disagrees with another file on {clash[0]}. Use the files of one region.")
        joined = table if joined is None else joined.combine_first(table)
    assert joined is not None
    return joined[
        [name for name in (*FACTORS["ff5"], "Mom", "SMB3", "RF", *FACTORS["q5"], "R_F") if name in joined]
    ].sort_index()


def _factor_name(label: object) -> str | None:
    return _NAMES.get(re.sub(r"[\W_]", "", str(label)).lower())


def _column_names(labels: list[Any]) -> dict[int, str]:
    """Name the factors among a table's labels, by position. Beside the q-factors, R_F is their own risk-free rate."""
    names = {at: name for at, label in enumerate(labels) if (name := _factor_name(label))}
    if set(names.values()) & set(FACTORS["q5"]):
        names |= {at: "R_F" for at in names if str(labels[at]).upper() == "R_F"}
    return names


def _no_factors(file: str, sheets: list[str]) -> str:
    named = [title for title in sheets if title and (title.upper() == "MKT" or _factor_name(title.split()[0]))]
    if len(named) > 1:
        return (
            f"{file} has a sheet per factor ({listing(named)}), and not one table of them. Take one country's column "
            "from each sheet, and pass factors as a DataFrame indexed by date, with the columns Mkt-RF, SMB, HML, Mom "
            "and RF as fractions. Or save that table as a file."
        )
    return (
        f"{file} has no table of factors, with columns such as Mkt-RF, SMB, HML or Mom. "
        "Download a factor file from Kenneth French's data library, or the q-factors from global-q.org."
    )


def _table(sheet: Sheet, log: Log) -> pd.DataFrame | None:
    """The sheet's first table of factors, as fractions, if it has one. A monthly file has the years below it."""
    rows = [sheet.header] * bool(sheet.header) + [_trimmed(row) for row in sheet.cells.to_numpy().tolist()]
    top = next((at for at, row in enumerate(rows[:100]) if _is_header(row)), None)
    filled = [] if top is None else [at for at in range(top + 1, len(rows)) if rows[at]]
    if top is None or not filled:
        return None
    rows[top:] = _with_one_date(rows[top:])
    first = rows[filled[0]]
    header = [""] * (len(first) - len(rows[top])) + rows[top]
    dated = next(
        (at for at, label in enumerate(header[: len(first)]) if not _factor_name(label) and is_date(first[at])), 0
    )
    places, own_log = _table_rows(rows, filled, dated), Log()
    try:
        table = _parse(header, [rows[at] for at in places], places, dated, own_log)
    except SlcoreError as error:
        raise SlcoreError(f"{sheet.file} cannot be read as factors. {error} Or download it again.") from error
    log.warnings += [f"{sheet.file}: {warning}" for warning in own_log.warnings]
    if table.index.has_duplicates:
        raise SlcoreError(f"{sheet.file} has {table.index[table.index.duplicated()][0]:%Y-%m-%d} twice. Keep one.")
    published = any("This file was created" in " ".join(row) for row in rows[:top])
    if published or table.drop(columns=_RATES, errors="ignore").abs().mean().max() > MAX_FRACTION:
        return table / 100
    log.warnings.append(f"The factors in {sheet.file} are too small for percent, so they were read as fractions.")
    return table


def _with_one_date(rows: list[list[str]]) -> list[list[str]]:
    """Join a leading column of years and one of months or quarters into dates such as 202001. Row 0 is the header."""
    year, period, *_ = (label.lower() for label in [*rows[0], ""])
    if year != "year" or period not in _MONTHS_IN:
        return rows

    def joined(row: list[str]) -> list[str]:
        if len(row) < 2 or not row[1].isdecimal():
            return row
        return [f"{row[0]}{int(row[1]) * _MONTHS_IN[period]:02d}", *row[2:]]

    return [["date", *rows[0][2:]], *map(joined, rows[1:])]


def _table_rows(rows: list[list[str]], filled: list[int], date_column: int) -> list[int]:
    """Those of the `filled` rows that are in the first table. An empty row ends it, unless a date follows."""

    def date_cell(at: int) -> str:
        return rows[at][date_column if date_column < len(rows[at]) else 0]

    end = next((n for n, at in enumerate(filled) if n and not rows[at - 1] and not is_date(date_cell(at))), len(filled))
    while end > 1 and not (is_date(last := date_cell(filled[end - 1])) or last[:1].isdigit()):
        end -= 1  # a copyright line
    return filled[:end]


def _parse(header: list[str], body: list[list[str]], places: list[int], date_column: int, log: Log) -> pd.DataFrame:
    """Dates × factors, in the file's own unit. `places` has each row's position in the file, from 0."""
    if wrong := [at for at, row in zip(places, body, strict=True) if len(row) != len(header)]:
        raise SlcoreError(f"Row {wrong[0] + 1} does not have the header's {len(header)} cells. Correct it.")
    columns = [pa.array(["" if _MISSING.fullmatch(cell) else cell for cell in own]) for own in zip(*body, strict=True)]
    codes, moments = read_dates(columns[date_column], places, None, Log())
    names = _column_names(header)
    decimal = "," if any("," in row[at] for row in body for at in names) else "."  # no factor is in the thousands
    values = read_numbers(Table([header], columns, date_column, places), names, decimal, log).values
    dates = pd.DatetimeIndex(moments[codes], name="date").normalize()
    return pd.DataFrame(dict(zip(names.values(), values, strict=True)), dates).sort_index()


def _trimmed(row: list[str]) -> list[str]:
    """Without the blanks at its end. A line of a TXT file may still have to be cut at its spaces."""
    while row and not row[-1]:
        row.pop()
    return row[0].split() if len(row) == 1 else row


def _is_header(row: list[str]) -> bool:
    names = [name for cell in row if (name := _factor_name(cell))]
    return bool(set(names) - {"RF"}) and 2 * len(names) >= len(row)


def model_factors(factors: Any, model: str, days: pd.DatetimeIndex, log: Log) -> pd.DataFrame | None:
    """The argument `factors`, checked against the prices' `days`: dates × the model's factors and RF, as fractions.

    It may be a DataFrame or files. None for a model that uses no factors.
    """
    if model not in FACTORS:
        if factors is not None:
            log.warnings.append(f"The model {model} does not use the factors. Choose one of {', '.join(FACTORS)}.")
        return None
    if factors is None:
        source = "global-q.org" if model in Q_MODELS else "Kenneth French's data library"
        raise SlcoreError(f"The model {model} needs factors. Give it the files from {source}.")
    files = list(factors) if isinstance(factors, list | tuple) else [factors]
    if files and all(isinstance(file, str | os.PathLike) or hasattr(file, "read") for file in files):
        factors = load_factors(files, log)
    if not isinstance(factors, pd.DataFrame) or not isinstance(factors.index, pd.DatetimeIndex):
        raise SlcoreError("The factors must be files, or a DataFrame indexed by date. slcore.read_factors makes one.")
    names = _column_names(list(factors.columns))
    labels = [names.get(at, label) for at, label in enumerate(factors.columns)]
    factors = factors.set_axis(labels, axis=1).tz_localize(None).sort_index()
    if "R_F" in factors and (model in Q_MODELS or "RF" not in factors):
        factors = factors.drop(columns="RF", errors="ignore").rename(columns={"R_F": "RF"})
    wanted = ["SMB3" if name == "SMB" and model != "ff5" and "SMB3" in factors else name for name in FACTORS[model]]
    if lacking := [name for name in (*wanted, "RF") if name not in factors]:
        file = _FILES.get(lacking[0], "F-F_Research_Data_Factors")
        raise SlcoreError(f"The model {model} needs {', '.join(lacking)}, which the factors lack. Add {file}.")
    if model in ("ff3", "carhart") and "RMW" in factors and "SMB3" not in factors:
        log.notes.append("SMB is that of the five-factor file, which differs a little from the three-factor file's.")
    factors = factors[[*wanted, "RF"]].set_axis(factors.index.normalize())
    _check_factors(factors, frequency(days))
    return factors


def _check_factors(factors: pd.DataFrame, price_frequency: str) -> None:
    numeric = all(dtype.kind in "fi" for dtype in factors.dtypes)
    if factors.empty or factors.index.has_duplicates or factors.columns.has_duplicates or not numeric:
        raise SlcoreError("The factors must be numbers, with each date and column once. Use slcore.read_factors.")
    if (own := frequency(factors.index)) != price_frequency:
        raise SlcoreError(
            f"The factors are {own} and the prices {price_frequency}. Use factors and prices of one frequency."
        )
    size = factors.abs().mean()
    limits = [_MAX_RF.get(own, 0.03) if name == "RF" else MAX_FRACTION for name in factors]
    if len(large := size.index[size > limits]):
        raise SlcoreError(f"{large[0]} is in percent, to judge by its size. Divide by 100, or use slcore.read_factors.")
    if 0 < size.iloc[0] < 3e-4:
        raise SlcoreError("The factors are too small for returns. Do not divide what read_factors gives by 100.")


def factor_returns(factors: pd.DataFrame, bars: Bars) -> Floats:
    """T rows × the columns of `model_factors`, each over the time since the row before. NaN where one is unknown."""
    rows = bars.rows_in(factors.index)
    values, result = factors.to_numpy(float, na_value=np.nan), np.full((len(rows), factors.shape[1]), np.nan)
    known = np.flatnonzero((rows[:-1] >= 0) & (rows[1:] > rows[:-1])) + 1
    result[known] = values[rows[known]]
    for at in known[rows[known] - rows[known - 1] > 1]:  # the prices skip a day that the factors have
        days = values[rows[at - 1] + 1 : rows[at] + 1]
        result[at] = (1 + days).prod(axis=0) - 1
        # It is the market that compounds, and not its excess over RF.
        result[at, 0] = (1 + days[:, 0] + days[:, -1]).prod() - 1 - result[at, -1]
    result[~np.isfinite(result)] = np.nan
    return result
