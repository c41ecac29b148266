"""`slcore detect` and `slcore report` on a table of values."""

import json
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from slcore.analysis.values import ValueFit, ValueResult
from slcore.cli.terminal import print_indented, progress_line, say
from slcore.errors import AmbiguousFileError, SlcoreError
from slcore.present.documents.sheets import records, to_csv
from slcore.present.documents.value_report import flat_table
from slcore.present.words import value_words as words
from slcore.readers import Options
from slcore.readers.values import ValueTable, read_values
from slcore.settings import Settings

_FOR_PRICES = ("recipe", "start", "end", "market", "max_skew", "exclude", "members_only", "column", "ticker_column")


def _read(args: Namespace) -> ValueTable:
    options = Options(decimal=args.decimal, encoding=args.encoding, table=args.table, date_column=args.date_column)
    return read_values(list(map(Path, args.files)), options)


@contextmanager
def offered(args: Namespace) -> Iterator[None]:
    """Add the reading as values to the refusal of a file, if it can be read so."""
    try:
        yield
    except SlcoreError as error:
        if not isinstance(error, AmbiguousFileError):
            with suppress(SlcoreError):
                _read(args)
                error.args = (f"{error} If these are no prices, --kind values searches them as they are.",)
        raise


def result_of(args: Namespace, settings: Settings) -> ValueResult:
    """Search the named file, and put the warnings and notes on stderr."""
    if not args.files:
        raise SlcoreError("--kind values needs a file. Name it too.")
    if unused := [name.replace("_", "-") for name in _FOR_PRICES if getattr(args, name) is not None]:
        raise SlcoreError(f"--{unused[0]} is for prices. Leave it out with --kind values.")
    table = _read(args)
    result = ValueFit(table, settings.fit).result(settings.threshold, progress_line("Calibrating"))
    for warning in table.warnings:
        say(f"Warning: {warning}")
    for note in [*table.notes, *result.found.notes()]:
        say(f"Note: {note}")
    return result


def print_changes(result: ValueResult, form: str) -> None:
    """Print the changes as sentences, as CSV or as JSON."""
    if form == "csv":
        print(to_csv(flat_table(result)), end="")
    elif form == "json":
        tables = {"change_points": records(result.table()), "series": records(result.series())}
        print(json.dumps({"threshold": result.found.threshold, "positions": result.found.positions} | tables, indent=1))
    else:
        print(f"{words.headline(result)}. {words.significance_note(result)}")
        for change in result.changes:
            print()
            print_indented(words.sentence(result, change), words.details(result, change))
