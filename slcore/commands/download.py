"""`slcore download`. It exits with 1 if it stopped early, or if no ticker could be had."""

from argparse import Namespace

from slcore.commands.shared import progress_line, say
from slcore.data import cache, members
from slcore.data.download import download
from slcore.present.universe import choose


def run(args: Namespace) -> int:
    typed = " ".join(args.tickers) if args.tickers else None
    tickers, label = choose(typed, args.on, args.throughout and tuple(args.throughout), args.sector)
    if typed is None:
        say(f"{label}; the membership list is as of {members.as_of()}. {members.SURVIVORSHIP}")
    outcome = download(
        tickers, label=label, start=args.start, refresh=args.refresh, progress=progress_line("Downloading")
    )
    if outcome.stopped or not (outcome.fetched or outcome.skipped):
        say(outcome.summary())
        return 1
    print(outcome.summary(), f"The cache is {cache.cache_dir()}", sep="\n")
    return 0
