"""`slcore report`."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from slcore.analysis.settings import Settings, loads
from slcore.cli.analysing import analyse, analysis_flags, with_flags
from slcore.cli.reading import read
from slcore.data import dataset as datasets
from slcore.errors import SlcoreError
from slcore.export.report import report


def flags(parser: ArgumentParser) -> None:
    parser.add_argument("-o", "--output", default="slcore-report.html", help="(default: slcore-report.html)")
    parser.add_argument("--settings", metavar="FILE", help="saved settings and labels; flags override them")
    analysis_flags(parser, "about eight events")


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
