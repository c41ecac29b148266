"""The flag that the commands which write a report or slides share."""

from argparse import ArgumentParser, Namespace

from slcore.errors import SlcoreError
from slcore.present.documents import formats


def template_flag(parser: ArgumentParser) -> None:
    """Add the flag that names a PowerPoint template."""
    hint = "a PowerPoint file whose layouts, fonts and colours an output ending in .pptx takes"
    parser.add_argument("--template", metavar="FILE", help=hint)


def check_template(args: Namespace) -> None:
    """Refuse a template with no deck to write, before any work is done."""
    if args.template is None:
        return
    if args.output is None:
        raise SlcoreError("--template is for slides. Name their file too, as in --output review.pptx.")
    formats.destination(args.output, args.template)
