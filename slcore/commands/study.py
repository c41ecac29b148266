"""`slcore study`."""

from argparse import Namespace

from slcore.commands.shared import progress_line, read, say
from slcore.data import cache
from slcore.detection.checks import whole_number
from slcore.errors import SlcoreError
from slcore.names import STUDIES
from slcore.studies import catalogue
from slcore.studies.runner import Runner


def run(args: Namespace) -> int:
    names = args.names or ["table1", "table2", "table3", "table4"]
    if unknown := [name for name in names if name not in STUDIES]:
        raise SlcoreError(f"There is no study {unknown[0]!r}. Choose from {', '.join(STUDIES)}.")
    runner = Runner(whole_number("--seed", args.seed, 0), args.quick, progress_line)
    lacking = [name for name in names if name in catalogue.NEED_PRICES and not args.prices and not cache.stamp()]
    if lacking:
        problem = f"{lacking[0]} needs real prices. Run `slcore download` first, or give --prices FILE."
        if args.names:
            raise SlcoreError(problem)
        say(f"Skipping a table: {problem}")
    names = [name for name in names if name not in lacking]
    # Read now, so that a bad file is reported before an hour of simulation and not after it.
    given = read([args.prices], args).prices if args.prices else None
    for table in catalogue.run(
        names, runner, lambda adjusted: read([], args, adjusted).prices if given is None else given
    ):
        print(table, flush=True)
    return 0
