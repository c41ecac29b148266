"""One table's numbers, and several tables' as panels."""

import dataclasses
import json

import numpy as np
import pandas as pd

from slcore.errors import SlcoreError
from slcore.readers import adjustment, assembly, identity, limits, returns, words
from slcore.readers.dates import read_dates
from slcore.readers.layout import find_layout
from slcore.readers.melted import keep_price_rows
from slcore.readers.model import Log, Options, Table
from slcore.readers.numbers import read_numbers
from slcore.readers.words import Role


@dataclasses.dataclass
class Part:
    """A wide table is a `panel` at once. The rows of a long one wait for the other files, where its series go on.

    Row i is `values[i]`, at `moments[times[i]]`, of row `codes[i]` of `owners`.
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
    owners: pd.DataFrame = dataclasses.field(default_factory=pd.DataFrame)
    beside: dict[Role, tuple[str, np.ndarray]] = dataclasses.field(default_factory=dict)
    source: str = ""
    subject: str = ""
    """The name of the part's only series, if that was taken from its file or sheet."""

    def rename(self, name: str) -> None:
        """Give the only series this name."""
        if self.panel is None:
            self.owners["ticker"] = name
        else:
            self.panel.columns = pd.Index([name])


def read_part(table: Table, options: Options, log: Log) -> Part:
    """A table's dates, numbers and tickers, before they are joined with those of other tables."""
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
    about = tuple(layout.names.values()), layout.field, table.title, numbers.percent, moments, times
    subject = table.subject if names == [table.subject] and not layout.keys else ""
    if not layout.long:
        panel = assembly.from_wide(moments[times], names, values, options.duplicates, log)
        return Part(*about, panel.to_numpy(), panel, subject=subject)
    codes, owners = identity.read_owners(table, layout.keys, layout.names, names[0], log)
    part = Part(*about, values[0], None, codes, owners, subject=subject)
    for role, index in layout.beside.items():
        name = layout.names[index]
        try:
            part.beside[role] = name, read_numbers(table, {index: name}, options.decimal, log).values[0]
        except SlcoreError as error:
            log.warnings.append(f"{name!r} was not used to adjust the prices. {error}")
    return part


def panels(parts: list[Part], options: Options, log: Log) -> tuple[list[tuple[Part, pd.DataFrame, str]], str]:
    """Each panel with its first part and its kind of value, and as JSON what the files say of their companies."""
    found = [_finish([part], part.panel, {}, options, log) for part in parts if part.panel is not None]
    if not (long := [part for part in parts if part.panel is None]):
        return found, ""
    moments, values = _chain([part.moments for part in long]), _chain([part.values for part in long])
    times = _chain([part.times for part in long], [len(part.moments) for part in long])
    codes = _chain([part.codes for part in long], [len(part.owners) for part in long])
    days = moments.astype("datetime64[D]").astype(np.int32)[times]
    codes, series = identity.name_series(pd.concat([part.owners for part in long]), codes, days, values, log)
    del days
    for sort in dict.fromkeys(sorts := list(map(_sort, long))):
        group = [part for part, own in zip(long, sorts, strict=True) if own == sort]
        inside = np.repeat([own == sort for own in sorts], [len(part.values) for part in long]) & (codes >= 0)
        rows = slice(None) if inside.all() else inside
        place = times[rows], moments, codes[rows], list(series.index)
        panel, beside = assembly.from_long(*place, values[rows], options.duplicates, log), {}
        for role, name in {role: name for part in group for role, (name, _) in part.beside.items()}.items():
            column = _chain([p.beside[role][1] if role in p.beside else np.full(len(p.values), np.nan) for p in long])
            beside[role] = name, assembly.from_long(*place, column[rows], options.duplicates or "last", Log())
        found.append(_finish(group, panel, beside, options, log))
    found.sort(key=lambda entry: [part is entry[0] for part in parts].index(True))
    said = {name: column.dropna().to_dict() for name, column in series.items() if column.notna().any()}
    return found, json.dumps(said) if said else ""


def _finish(
    parts: list[Part], panel: pd.DataFrame, beside: dict[Role, tuple[str, pd.DataFrame]], options: Options, log: Log
) -> tuple[Part, pd.DataFrame, str]:
    first = parts[0]
    if options.kind in (None, "prices") and words.role(first.field) is not Role.RETURN:
        signed = all(words.meaning(part.field) is Role.SIGNED for part in parts)
        coded = all(map(str.isdigit, panel.columns)) or Role.PERMANENT in map(words.meaning, first.header)
        panel = adjustment.unsigned(panel, signed, coded, log)
        panel = adjustment.adjust(panel, first.field, beside, options.column is not None, log) if beside else panel
    kind = options.kind or returns.find_kind(panel, first.field, first.title, first.percent, log)
    return first, returns.without_codes(panel, log) if kind == "returns" else panel, kind


def _sort(part: Part) -> tuple[bool, bool]:
    """Parts of one sort hold one kind of value."""
    return part.percent, words.role(part.field) is Role.RETURN


def _chain(arrays: list[np.ndarray], sizes: list[int] | None = None) -> np.ndarray:
    """The arrays as one. Those that point into tables of these `sizes` then point into the joined table."""
    if len(arrays) == 1:
        return arrays[0]
    if sizes:
        arrays = [array + int(start) for array, start in zip(arrays, np.cumsum([0, *sizes[:-1]]), strict=True)]
    return np.concatenate(arrays)
