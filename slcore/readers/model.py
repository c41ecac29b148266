"""What the reader's stages hand to one another."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any

import pyarrow as pa

from slcore.arguments import flag
from slcore.errors import AmbiguousFileError, SlcoreError
from slcore.readers import words

KINDS = {
    "prices": "Prices",
    "returns": "Simple returns as fractions (0.01 is 1%)",
    "percent-returns": "Simple returns in percent (1.0 is 1%)",
    "log-returns": "Log returns",
    "percent-log-returns": "Log returns in percent",
    "gross-returns": "Gross returns (1.01 is 1%)",
}
DUPLICATES = {"first": "Keep the first value", "last": "Keep the last value"}
DECIMALS = {".": "Decimal point (1,234.5)", ",": "Decimal comma (1.234,5)"}


class NoPricesError(SlcoreError):
    """A file holds no table of prices. Among files that do, it is named with the `cause` and skipped."""

    def __init__(self, cause: str, remedy: str = "") -> None:
        super().__init__(f"{cause} {remedy}".strip())
        self.cause = cause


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
        """Turn column numbers into text, and refuse an option of the wrong type or value."""
        if self.dayfirst is not None:
            object.__setattr__(self, "dayfirst", flag("dayfirst", self.dayfirst))
        for name in ("column", "table", "date_column", "ticker_column"):  # these may be given by number
            if isinstance(value := getattr(self, name), Integral) and not isinstance(value, bool):
                object.__setattr__(self, name, str(value))
        text_options = [name for name in vars(self) if name != "dayfirst"]
        for name in text_options:
            if not isinstance(getattr(self, name), str | None):
                raise SlcoreError(f"{option_name(name)} cannot be {getattr(self, name)!r}. Give it as text.")
        for name, allowed in (("duplicates", DUPLICATES), ("kind", KINDS), ("decimal", DECIMALS)):
            if (value := getattr(self, name)) is not None and value not in allowed:
                raise SlcoreError(f"{option_name(name)} cannot be {value!r}. Use {listing(list(allowed))}.")


Answers = Mapping[str, Mapping[str, Any]]
"""Options by the name of the file that they are for."""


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
    """What a table's only series is called: the name of its file, its sheet or its block."""


def option_name(option: str) -> str:
    """Spell an option for a message, both as a keyword and as a command-line flag."""
    flag = option.replace("_", "-")
    return "dayfirst (--dayfirst or --monthfirst)" if option == "dayfirst" else f"{option} (--{flag})"


def chosen_column(names: Mapping[int, str], wanted: str, option: str) -> int:
    """Return the index of the column that an `option` asks for as `wanted`, a name or a number from 1."""
    for matches in (
        [index for index, name in names.items() if name == wanted],
        [index for index, name in names.items() if words.same(name, wanted)],
        [index for index in names if str(index + 1) == wanted],
    ):
        if matches:
            return matches[0]
    offered = [name or str(index + 1) for index, name in names.items()]
    raise NoPricesError(
        f"No column is named {wanted!r}.",
        f"Set the option {option_name(option)} to one of {listing(offered, most=12)}.",
    )


def ambiguous(cause: str, option: str, choices: Mapping) -> AmbiguousFileError:
    """Make the error for a file with several readings. `choices` has a label for each value of the `option`."""
    values = "" if option == "dayfirst" else f": {listing(list(choices), most=12)}"
    error = AmbiguousFileError(f"{cause} Choose with the option {option_name(option)}{values}.", option, choices)
    error.cause = cause
    return error


def with_file_name(place: str, error: SlcoreError) -> SlcoreError:
    """Put the `place` at fault, a file's name or "file: table", before an error's message, and return the error."""
    error.args = (f"{place}: {error}",)
    error.file = place.partition(": ")[0]
    return error


def listing(items: list[str], most: int = 6) -> str:
    """Quote the first `most` items for a message, and count the rest."""
    shown = ", ".join(repr(item[:60]) for item in items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"
