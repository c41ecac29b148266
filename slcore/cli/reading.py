"""The flags that say how to read users' files, and the panel that they name."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from slcore.data import saved_list
from slcore.errors import SlcoreError
from slcore.panel import sources
from slcore.panel.currencies import currency_code, with_rates
from slcore.panel.filings import with_stored_filings
from slcore.panel.last_zeros import MEANINGS
from slcore.panel.panel import Panel
from slcore.readers import Options, read_files
from slcore.readers.model import KINDS
from slcore.readers.values import VALUES
from slcore.readers.volume import is_volume


def reading_flags(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("reading files (needed only where a file is ambiguous)")
    order = group.add_mutually_exclusive_group()
    order.add_argument("--dayfirst", action="store_const", const=True, help="01/02/2024 is 1 February")
    order.add_argument("--monthfirst", dest="dayfirst", action="store_const", const=False, help="it is 2 January")
    group.add_argument("--date-column", metavar="COLUMN", help="the column of dates, by name or number")
    group.add_argument("--ticker-column", metavar="COLUMN", help="the column that says whose each row is")
    group.add_argument("--column", help="the column that holds the price")
    group.add_argument("--duplicates", choices=["first", "last"], help="which of two values for a day to keep")
    group.add_argument(
        "--kind",
        choices=[*KINDS, VALUES],
        metavar="KIND",
        help="what the values are: %(choices)s",
    )
    group.add_argument("--last-zeros", choices=MEANINGS, help="what prices that go to 0 and stay there mean")
    group.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")
    group.add_argument("--encoding", help="the text encoding, such as cp1252")
    group.add_argument("--table", help="a sheet, or one of several stacked tables, by name or number")


def market_flag(parser: ArgumentParser) -> None:
    hint = "a column, `index` or `average` (default: the index if there is one, and else the average stock)"
    parser.add_argument("--market", metavar="COLUMN", help=hint)


def read(files: list[str], args: Namespace, adjusted: bool = True, members_only: bool = False) -> Panel:
    """The named files, or the download if there are none."""
    if args.kind == VALUES:
        raise SlcoreError("This command needs prices. --kind values is for `slcore detect` and `slcore report`.")
    if not files:
        return with_stored_filings(sources.from_cache(adjusted, members_only))
    if is_volume(args.column or ""):
        raise SlcoreError("Volume is no price. Leave out --column. To study it, add --volume to `slcore event-study`.")
    options = {name: getattr(args, name) for name in vars(Options())}
    reading = read_files(list(map(Path, files)), with_volume=True, **options)
    panel = sources.from_reading(reading, [Path(file).name for file in files])
    return with_stored_filings(sources.with_last_zeros(panel, args.last_zeros))


def currency_flags(parser: ArgumentParser) -> None:
    """Add the flags for a portfolio's currency."""
    parser.add_argument("--currency", metavar="CODE", help="the portfolio's currency (default: the stocks' own)")
    parser.add_argument("--rates", metavar="FILE", help="exchange rates, with a column per currency")


def read_rates(panel: Panel, args: Namespace) -> Panel:
    """Give a panel the exchange rates of --rates, if there are any."""
    return with_rates(panel, read_files([args.rates], kind="prices").prices) if args.rates else panel


def currency_of(args: Namespace) -> tuple[str, str]:
    """Return the currency that was asked for, and the one that was saved with the list, if that is in use."""
    return currency_code(args.currency) if args.currency else "", saved_list.currency() if args.saved else ""
