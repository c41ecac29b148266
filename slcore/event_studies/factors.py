"""Kenneth French's factor files, and their place on the prices' calendar."""

import re
import warnings
from itertools import takewhile
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from slcore.detection.compiled import Floats
from slcore.errors import SlcoreError, SlcoreWarning
from slcore.event_studies.cells import Sheet, read_sheets
from slcore.event_studies.returns import FACTORS
from slcore.readers.date_formats import is_date
from slcore.readers.dates import frequency, read_dates
from slcore.readers.inputs import Source
from slcore.readers.model import Log

_NAMES = {name.lower(): name for name in ("SMB", "SMB3", "HML", "RMW", "CMA", "Mom", "RF")}
_NAMES |= {"mktrf": "Mkt-RF", "umd": "Mom", "wml": "Mom"}
_FILES = {"Mom": "F-F_Momentum_Factor", "RMW": "F-F_Research_Data_5_Factors_2x3"}
_MISSING = (-99.99, -999)
PERCENT = 0.1
"""A factor's mean size is about 0.5 a day in percent, and about 0.03 even a month as a fraction."""
_HIGHEST_RF = {"daily": 0.002, "weekly": 0.01}


def read_factors(source: Source | list[Source], *more: Source) -> pd.DataFrame:
    """Read Fama-French factors, as Kenneth French's data library publishes them.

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
        differently. Given both, the former's is ``SMB3``, and ``ff3`` and ``carhart`` use it.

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
    """
    log = Log()
    factors = load_factors([*(source if isinstance(source, list | tuple) else [source]), *more], log)
    for message in log.warnings:
        warnings.warn(message, SlcoreWarning, stacklevel=2)
    return factors


def load_factors(sources: list[Source], log: Log) -> pd.DataFrame:
    """As `read_factors`, with its warnings in `log`."""
    tables = [(sheet.name, _table(sheet, log)) for sheet in read_sheets(sources, log) if sheet.cells.size]
    if not tables:
        raise SlcoreError("The factor file has no rows. Download it again.")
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
    return joined[[name for name in (*FACTORS["ff5"], "Mom", "SMB3", "RF") if name in joined]].sort_index()


def _name(label: object) -> str | None:
    return _NAMES.get(re.sub(r"[\W_]", "", str(label)).lower())


def _table(sheet: Sheet, log: Log) -> pd.DataFrame:
    """The first table. A monthly file has the years below it."""
    rows = [sheet.header] * bool(sheet.header) + [_filled(row) for row in sheet.cells.to_numpy().tolist()]
    top = next((at for at, row in enumerate(rows[:100]) if _is_header(row)), None)
    body = [] if top is None else list(takewhile(any, rows[top + 1 :]))
    if top is None or not body:
        raise SlcoreError(
            f"{sheet.name} has no table of factors, with columns such as Mkt-RF, SMB, HML or Mom. "
            "Download a factor file from Kenneth French's data library."
        )
    header = [""] * (len(body[0]) - len(rows[top])) + rows[top]
    dated = next(
        (at for at, label in enumerate(header[: len(body[0])]) if not _name(label) and is_date(body[0][at])), 0
    )
    while len(body) > 1 and not re.search(r"^\d", body[-1][0] if len(body[-1]) <= dated else body[-1][dated]):
        body.pop()  # a line of credit
    places = range(top + 1, top + 1 + len(body))
    try:
        if wrong := [at for at, row in zip(places, body, strict=True) if len(row) != len(header)]:
            raise SlcoreError(f"Row {wrong[0] + 1} does not have the header's {len(header)} cells.")
        codes, moments = read_dates(pa.array([row[dated] for row in body]), places, None, Log())
        columns = {
            name: [float(row[at].replace(",", ".") or "nan") for row in body]
            for at, label in enumerate(header)
            if (name := _name(label))
        }
    except ValueError as error:
        raise SlcoreError(f"{sheet.name} cannot be read as factors ({error}). Download it again.") from error
    table = pd.DataFrame(columns, pd.DatetimeIndex(moments[codes], name="date").normalize()).sort_index()
    if table.index.has_duplicates:
        raise SlcoreError(f"{sheet.name} has {table.index[table.index.duplicated()][0]:%Y-%m-%d} twice. Keep one.")
    table = table.mask(table.isin(_MISSING))
    published = any("This file was created" in " ".join(row) for row in rows[:top])
    if published or table.drop(columns="RF", errors="ignore").abs().mean().max() > PERCENT:
        return table / 100
    log.warnings.append(f"The factors in {sheet.name} are too small for percent, so they were read as fractions.")
    return table


def _filled(row: list[str]) -> list[str]:
    """Without the blanks at its end. A line of a TXT file may still have to be cut at its spaces."""
    while row and not row[-1]:
        row.pop()
    return row[0].split() if len(row) == 1 else row


def _is_header(row: list[str]) -> bool:
    names = [name for cell in row if (name := _name(cell))]
    return bool(set(names) - {"RF"}) and 2 * len(names) >= len(row)


def aligned(factors: Any, model: str, days: pd.DatetimeIndex) -> Floats:
    """Days × the model's factors and RF, each over the span since the day before. NaN where one is unknown."""
    if factors is None:
        raise SlcoreError(f"The model {model} needs factors. Give it the files from Kenneth French's data library.")
    if not isinstance(factors, pd.DataFrame) or not isinstance(factors.index, pd.DatetimeIndex):
        raise SlcoreError("The factors must be a DataFrame indexed by date. slcore.read_factors makes one.")
    factors = factors.rename(columns=lambda label: _name(label) or label).tz_localize(None).sort_index()
    wanted = ["SMB3" if name == "SMB" and model != "ff5" and "SMB3" in factors else name for name in FACTORS[model]]
    if lacking := [name for name in (*wanted, "RF") if name not in factors]:
        file = _FILES.get(lacking[0], "F-F_Research_Data_Factors")
        raise SlcoreError(f"The model {model} needs {', '.join(lacking)}, which the factors lack. Add {file}.")
    factors, step = factors[[*wanted, "RF"]].set_axis(factors.index.normalize()), frequency(days)
    if (
        factors.index.has_duplicates
        or factors.columns.has_duplicates
        or any(t.kind not in "fi" for t in factors.dtypes)
    ):
        raise SlcoreError("The factors must be numbers, with each date and column once. Use slcore.read_factors.")
    if (own := frequency(factors.index)) != step:
        raise SlcoreError(f"The factors are {own} and the prices {step}. Use factors and prices of one frequency.")
    size = factors.abs().mean()
    if len(large := size.index[size > [*[PERCENT] * len(wanted), _HIGHEST_RF.get(step, 0.03)]]):
        raise SlcoreError(f"{large[0]} is in percent, to judge by its size. Divide by 100, or use slcore.read_factors.")
    if 0 < size.iloc[0] < 3e-4:
        raise SlcoreError("The factors are too small for returns. Do not divide what read_factors gives by 100.")
    unit = {"weekly": "W", "monthly": "M"}.get(step, "D")
    rows = factors.index.to_period(unit).get_indexer(days.to_period(unit))
    values, result = factors.to_numpy(float, na_value=np.nan), np.full((len(days), factors.shape[1]), np.nan)
    known = np.flatnonzero((rows[1:] >= 0) & (rows[:-1] >= 0)) + 1
    result[known] = values[rows[known]]
    for at in known[rows[known] - rows[known - 1] > 1]:  # the prices skip a day that the factors have
        result[at] = (1 + values[rows[at - 1] + 1 : rows[at] + 1]).prod(axis=0) - 1
    result[~np.isfinite(result)] = np.nan
    return result
