"""What the reader's stages hand to one another."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pyarrow as pa

from slcore.errors import AmbiguousFileError, SlcoreError
from slcore.readers import words

KINDS = {
    "prices": "Prices",
    "returns": "Returns as fractions (0.01 is 1%)",
    "percent-returns": "Returns in percent (1.0 is 1%)",
    "log-returns": "Log returns",
}
DUPLICATES = {"first": "Keep the first value", "last": "Keep the last value"}
DECIMALS = {".": "Decimal point (1,234.5)", ",": "Decimal comma (1.234,5)"}


class NoPricesError(SlcoreError):
    """A file holds no table of prices. Among files that do, it is named and skipped."""


@dataclass(frozen=True)
class Options:
    """The keywords of `read_prices`."""

    dayfirst: bool | None = None
    column: str | None = None
    duplicates: str | None = None
    kind: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    table: str | None = None
    date_column: str | None = None
    ticker_column: str | None = None

    def __post_init__(self) -> None:
        if self.dayfirst not in (None, True, False):
            raise SlcoreError(f"dayfirst cannot be {self.dayfirst!r}. Use True or False.")
        for name in list(vars(self))[1:]:
            if not isinstance(getattr(self, name), str | None):
                raise SlcoreError(f"{option_name(name)} cannot be {getattr(self, name)!r}. Give it as text.")
        for name, allowed in (("duplicates", DUPLICATES), ("kind", KINDS), ("decimal", DECIMALS)):
            if (value := getattr(self, name)) is not None and value not in allowed:
                raise SlcoreError(f"{option_name(name)} cannot be {value!r}. Use {listing(list(allowed))}.")


@dataclass
class Log:
    """How a file was read, and what its user must know."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Table:
    """The dated rows of a file, under their header. Text cells are still text."""

    header: list[list[str]]
    """The rows that may name the columns, top first, each as long as `columns`."""
    columns: list[pa.Array]
    date_column: int
    rows: "range | list[int]"
    """Each row's position in the file, from 0."""
    title: str = ""
    separator: str = ""
    subject: str = ""
    """What a lone series is called: the name of its file, its sheet or its block."""


def option_name(option: str) -> str:
    """An option as both a programmer and a command-line user know it."""
    flag = option.replace("_", "-")
    return "dayfirst (--dayfirst or --monthfirst)" if option == "dayfirst" else f"{option} (--{flag})"


def chosen(names: Mapping[int, str], wanted: str, option: str) -> int:
    """The column that an option gives, by its name or by its number from 1."""
    for matches in (
        [index for index, name in names.items() if name == wanted],
        [index for index, name in names.items() if words.same(name, wanted)],
        [index for index in names if str(index + 1) == wanted],
    ):
        if matches:
            return matches[0]
    offered = [name or str(index + 1) for index, name in names.items()]
    raise NoPricesError(
        f"No column is named {wanted!r}. Set the option {option_name(option)} to one of {listing(offered, most=12)}."
    )


def ambiguous(cause: str, option: str, choices: Mapping) -> AmbiguousFileError:
    values = "" if option == "dayfirst" else f": {listing(list(choices), most=12)}"
    return AmbiguousFileError(f"{cause} Choose with the option {option_name(option)}{values}.", option, choices)


def listing(items: list[str], most: int = 6) -> str:
    shown = ", ".join(repr(item[:60]) for item in items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"
