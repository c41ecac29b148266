"""`slcore report`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from slcore.api.analysis_result import write_report
from slcore.cli import values
from slcore.cli.analysing import analysis_flags, panel_for, run_aloud, with_flags
from slcore.cli.documents import check_template, document_flags, keep_inputs
from slcore.data import cache
from slcore.errors import SlcoreError
from slcore.panel import sources
from slcore.present.documents import value_report
from slcore.readers.values import VALUES
from slcore.settings import Settings
from slcore.settings.files import loads


def flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", default="slcore-report.html", help="slides if it ends in .pptx (default: slcore-report.html)"
    )
    document_flags(parser)
    parser.add_argument("--settings", metavar="FILE", help="saved settings and labels; flags override them")
    hint = "present these events, numbered as `detect` prints them (default: the twelve strongest)"
    parser.add_argument("--only", type=int, nargs="+", metavar="EVENT", help=hint)
    analysis_flags(parser, "as many events as the dashboard opens with")


def run(args: Namespace) -> int:
    check_template(args)
    output = Path(args.output)
    keep_inputs(str(output), [*args.files, args.settings])
    settings = with_flags(loads(Path(args.settings).read_bytes()) if args.settings else Settings(), args)
    if args.kind == VALUES:
        print(value_report.save(values.result_of(args, settings), output, args.template, args.title))
        return 0
    source = "upload" if args.files else settings.source.data or sources.default_source(cache.stamp())
    if source == "upload" and not args.files:
        raise SlcoreError("These settings were saved for your own files. Name those files too.")
    panel = sources.BUILT_IN[source]() if source in sources.BUILT_IN else panel_for(args, settings)
    result = run_aloud(panel, settings.fit, settings.threshold, args)
    fitted = result.fit.settings
    settings = settings.changed(data=source, exclude=fitted.exclude, benchmark=fitted.benchmark)
    print(write_report(result, settings, output, args.title, args.only, args.template))
    return 0
