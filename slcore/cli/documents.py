"""The flag and the checks that the commands which write a report or slides share."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from pathlib import Path

from slcore.errors import SlcoreError
from slcore.present.documents import formats


def document_flags(parser: ArgumentParser) -> None:
    """Add the flags for a title and a PowerPoint template."""
    parser.add_argument("--title", default="", help="a heading of your own for the report or the slides")
    hint = "a PowerPoint file whose layouts, fonts and colours an output ending in .pptx takes"
    parser.add_argument("--template", metavar="FILE", help=hint)


def report_flags(parser: ArgumentParser) -> None:
    """Add the flags with which a command that prints its findings writes a report too."""
    parser.add_argument("-o", "--output", metavar="FILE", help="also write a report; slides if it ends in .pptx")
    document_flags(parser)


def check_template(args: Namespace) -> None:
    """Refuse a template with no deck to write, before any work is done."""
    if args.template is None:
        return
    if args.output is None:
        raise SlcoreError("--template is for slides. Name their file too, as in --output review.pptx.")
    formats.destination(args.output, args.template)


def is_among(file: str, names: Iterable[str | None]) -> bool:
    """Tell whether one of `names` leads to this file."""
    return Path(file).resolve() in {Path(name).resolve() for name in names if name}


def keep_inputs(output: str | None, inputs: Iterable[str | None]) -> None:
    """Refuse an output that would replace one of the inputs."""
    if output and is_among(output, inputs):
        raise SlcoreError(f"{output} is one of the inputs. Choose another name with --output.")
