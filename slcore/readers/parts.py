"""One table's numbers, and several tables' as panels."""

import dataclasses
import json
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from slcore.errors import SlcoreError
from slcore.readers import adjustment, assembly, delisting, identity, limits, returns, vendors, words
from slcore.readers.dates import read_dates
from slcore.readers.layout import find_layout
from slcore.readers.melted import keep_price_rows
from slcore.readers.model import Log, Options, Table
from slcore.readers.numbers import read_numbers
from slcore.readers.words import Role


@dataclasses.dataclass
class Part:
    """One table's values. A wide table has its `panel` at once. A long one is pivoted with the other files' tables.

    Its row i is `values[i]`, at `moments[times[i]]`, of row `codes[i]` of `securities`.
    """

    header: tuple[str, ...]
    field: str
    title: str
    percent: bool
    moments: np.ndarray
    times: np.ndarray
    values: np.ndarray
    panel: pd.DataFrame | None = None
    codes: np.ndarray = dataclasses.field(default_factory=lambda: np.empty(0, np.int32))
    securities: pd.DataFrame = dataclasses.field(default_factory=pd.DataFrame)
    adjusters: dict[Role, tuple[str, np.ndarray]] = dataclasses.field(default_factory=dict)
    source: str = ""
    subject: str = ""
    """The name of the part's only series, if that was taken from its file or sheet."""
    is_named_column: bool = False
    """Whether the user named the column of the values."""
    beside: dict[str, "Part"] = dataclasses.field(default_factory=dict)
    """The same table's "volume" and "plain" closes, if they were asked for."""

    @property
    def headings(self) -> returns.Headings:
        """What the file calls the values."""
        return returns.Headings(self.field, self.title, self.source, self.header)

    def rename(self, name: str) -> None:
        """Give the only series this name."""
        if self.panel is None:
            self.securities["ticker"] = name
        else:
            self.panel.columns = pd.Index([name])


class Values(NamedTuple):
    """A `panel` of dates × tickers, the first `part` that it came from, and its `kind`, one of `model.KINDS`.

    `zeros_are_losses` says that its zeros come from returns of −100%. `delisted` end with a delisting return.
    """

    part: Part
    panel: pd.DataFrame
    kind: str
    zeros_are_losses: bool = False
    delisted: tuple[str, ...] = ()


def read_part(table: Table, options: Options, log: Log) -> Part:
    """Read a table's dates, numbers and tickers, before they are joined with those of other tables."""
    table, options = keep_price_rows(table, options, log)
    times, moments = read_dates(table.columns[table.date_column], table.rows, options.dayfirst, log)
    layout = find_layout(table, times, moments, options, log)
    names = list(layout.series.values())
    limits.check(len(names), limits.MAX_SERIES, "series")
    numbers = read_numbers(
        table, dict.fromkeys(layout.series, layout.field) if layout.long else layout.series, options.decimal, log
    )
    values = numbers.values
    if numbers.percent and options.kind in ("returns", "log-returns"):
        values = [column / 100 for column in values]
    header = tuple(layout.names.values())
    make_part = partial(Part, header, layout.field, table.title, numbers.percent, moments, times)
    subject = table.subject if names == [table.subject] and not layout.keys else ""
    if not layout.long:
        panel = assembly.from_wide(moments[times], names, values, options.duplicates, log)
        return make_part(values=panel.to_numpy(), panel=panel, subject=subject)
    codes, securities = identity.read_securities(table, layout.keys, layout.names, names[0], log)
    part = make_part(values=values[0], codes=codes, securities=securities, subject=subject)
    for role, index in layout.adjusters.items():
        name = layout.names[index]
        try:
            part.adjusters[role] = name, read_numbers(table, {index: name}, options.decimal, log).values[0]
        except SlcoreError as error:
            log.warnings.append(f"{name!r} was not used to adjust the prices. {error}")
    return part


def panels(parts: list[Part], options: Options, log: Log) -> tuple[list[Values], str]:
    """Turn the parts into panels of dates × tickers, and the companies' names, sectors and industries into JSON."""
    found = [_finish([part], part.panel, {}, options, log) for part in parts if part.panel is not None]
    if not (long := [part for part in parts if part.panel is None]):
        return found, ""
    moments = _concatenate([part.moments for part in long])
    values = _concatenate([part.values for part in long])
    times = _concatenate([part.times for part in long], [len(part.moments) for part in long])
    codes = _concatenate([part.codes for part in long], [len(part.securities) for part in long])
    days = moments.astype("datetime64[D]").astype(np.int32)[times]
    codes, series = identity.name_series(pd.concat([part.securities for part in long]), codes, days, values, log)
    del days
    value_kinds = list(map(_value_kind, long))
    for value_kind in dict.fromkeys(value_kinds):
        group = [part for part, own in zip(long, value_kinds, strict=True) if own == value_kind]
        inside = np.repeat([own == value_kind for own in value_kinds], [len(part.values) for part in long])
        inside &= codes >= 0
        rows = slice(None) if inside.all() else inside
        pivot = partial(assembly.from_long, times[rows], moments, codes[rows], list(series.index))
        panel = pivot(values[rows], options.duplicates, log)
        adjuster_names = {role: name for part in group for role, (name, _) in part.adjusters.items()}
        adjusters = {}
        for role, name in adjuster_names.items():
            column = _concatenate([_adjuster_values(part, role) for part in long])
            adjusters[role] = name, pivot(column[rows], options.duplicates or "last", Log())
        found.append(_finish(group, panel, adjusters, options, log))
    found.sort(key=lambda entry: [part is entry.part for part in parts].index(True))
    directory = {name: column.dropna().to_dict() for name, column in series.items() if column.notna().any()}
    return found, json.dumps(directory) if directory else ""


def _finish(
    parts: list[Part], panel: pd.DataFrame, adjusters: dict[Role, tuple[str, pd.DataFrame]], options: Options, log: Log
) -> Values:
    """Adjust a panel's values by the file's other columns, and find their kind."""
    first = parts[0]
    as_is = parts[0].is_named_column
    zeros_are_losses = False
    delisted: tuple[str, ...] = ()
    if options.kind in (None, "prices") and words.role(first.field) is not Role.RETURN:
        signed = all(words.meaning(part.field) is Role.SIGNED for part in parts)
        coded = all(map(str.isdigit, panel.columns)) or Role.PERMANENT in map(words.meaning, first.header)
        panel = adjustment.unsigned(panel, signed, coded, log)
        if words.vendor(first.field) in vendors.ZERO_IS_NO_PRICE:
            panel = panel.where(panel != 0)
        if adjusters:
            panel = adjustment.adjust(panel, first.field, adjusters, as_is, log)
    kind = options.kind or returns.find_kind(panel, first.headings, first.percent, log)
    if kind == "returns":
        panel = returns.without_codes(panel, log)
    if (ended := delisting.apply(panel, kind, first.field, adjusters, log)) is not None:
        delisting.report(panel, ended, first.field, as_is, log)
        if not as_is:
            zeros_are_losses = kind == "prices" and bool(((ended == 0) & (panel != 0)).any(axis=None))
            delisted = tuple(delisting.changed(panel, ended))
            panel = ended
    return Values(first, panel, kind, zeros_are_losses, delisted)


def _adjuster_values(part: Part, role: Role) -> np.ndarray:
    """Return the values of a part's adjusting column of this `role`, or NaN on every row if it has none."""
    if role not in part.adjusters:
        return np.full(len(part.values), np.nan)
    _, values = part.adjusters[role]
    return values


def _value_kind(part: Part) -> tuple[bool, bool]:
    """Say whether the part is in percent, and whether it holds returns. Only parts that agree share a panel."""
    return part.percent, words.role(part.field) is Role.RETURN


def _concatenate(arrays: list[np.ndarray], sizes: list[int] | None = None) -> np.ndarray:
    """Join arrays end to end. Indices into tables of these `sizes` are shifted to point into the joined table."""
    if len(arrays) == 1:
        return arrays[0]
    if sizes:
        arrays = [array + int(start) for array, start in zip(arrays, np.cumsum([0, *sizes[:-1]]), strict=True)]
    return np.concatenate(arrays)
