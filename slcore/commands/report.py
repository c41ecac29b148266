"""`slcore report`."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from slcore import datasets
from slcore.commands.shared import analyse, read, with_flags
from slcore.errors import SlcoreError
from slcore.present.report import report
from slcore.present.settings import Settings, loads


def run(args: Namespace) -> int:
    output = Path(args.output)
    if output.resolve() in {Path(name).resolve() for name in (*args.files, args.settings) if name}:
        raise SlcoreError(f"{output} is one of the inputs. Choose another name with --output.")
    settings = with_flags(loads(Path(args.settings).read_bytes()) if args.settings else Settings(), args)
    source = "upload" if args.files else settings.data or datasets.default_source()
    if source == "upload" and not args.files:
        raise SlcoreError("These settings were saved for your own files. Name those files too.")
    if source in datasets.BUILT_IN:
        dataset = datasets.BUILT_IN[source]()
    else:
        dataset = read(args.files, args, adjusted=settings.recipe != "paper")
    output.write_text(report(analyse(dataset, replace(settings, data=source), args)), "utf-8")
    print(output)
    return 0
