"""`slcore study`."""

from argparse import ArgumentParser, Namespace
from functools import partial

from slcore.api.prices import load_volume
from slcore.arguments import whole_number
from slcore.cli.reading import read, reading_flags
from slcore.cli.terminal import progress_line, say
from slcore.data import cache
from slcore.detection.methods import METHODS
from slcore.errors import SlcoreError
from slcore.readers import read_volume
from slcore.simulations import catalogue
from slcore.simulations.catalogue import STUDIES
from slcore.simulations.runner import Runner


def flags(parser: ArgumentParser) -> None:
    listed = "; ".join(f"{name}: {study.about}" for name, study in STUDIES.items()).replace("%", "%%")
    parser.add_argument("names", nargs="*", metavar="STUDY", help=f"{listed} (default: the four tables)")
    parser.add_argument("--quick", action="store_true", help="a few runs only")
    parser.add_argument("--seed", type=int, default=0, help="(default: 0)")
    parser.add_argument("--prices", metavar="FILE", help="for studies of real prices (default: the download)")
    parser.add_argument("--volume", metavar="FILE", help="for the study of volume (default: the download)")
    parser.add_argument(
        "--methods", nargs="+", choices=METHODS, metavar="METHOD", help="only these in table2 and table3"
    )
    reading_flags(parser)


def run(args: Namespace) -> int:
    names = args.names or ["table1", "table2", "table3", "table4"]
    if unknown := [name for name in names if name not in STUDIES]:
        raise SlcoreError(f"There is no study {unknown[0]!r}. Choose from {', '.join(STUDIES)}.")
    runner = Runner(whole_number("--seed", args.seed, 0), args.quick, progress_line)
    lacking = [name for name in names if STUDIES[name].needs_prices and not args.prices and not cache.stamp()]
    if lacking:
        problem = f"{lacking[0]} needs real prices. Run `slcore download` first, or give --prices FILE."
        if args.names:
            raise SlcoreError(problem)
        say(f"Skipping a table: {problem}")
    names = [name for name in names if name not in lacking]
    # Read now, so that a bad file is reported before an hour of simulation and not after it.
    given = read([args.prices], args).prices if args.prices else None
    volume = partial(read_volume, args.volume) if args.volume else load_volume
    for table in catalogue.run(
        names,
        runner,
        lambda adjusted: read([], args, adjusted).prices if given is None else given,
        args.methods,
        volume,
    ):
        print(table, flush=True)
    return 0
