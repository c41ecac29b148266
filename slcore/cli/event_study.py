"""`slcore event-study`."""

import json
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from slcore.cli.reading import read, reading_flags
from slcore.cli.terminal import say
from slcore.errors import SlcoreError
from slcore.event_studies.design import MODELS, Design
from slcore.event_studies.panel import return_panel
from slcore.event_studies.result import EventStudy
from slcore.event_studies.run import run_study
from slcore.export.sheets import to_csv
from slcore.readers.model import Log

_TABLES = ("windows", "tests", "by-day", "by-event", "by-event-and-day", "left-out")
_FORMATS = {".txt": "table", ".csv": "csv", ".json": "json", ".tex": "latex", ".xlsx": "xlsx", ".html": "html"}
_ROWS = {
    "estimation": "rows to fit the model on",
    "gap": "rows to skip after those",
    "before": "rows of the event window before day 0",
    "after": "rows of the event window after day 0",
}


def flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="prices: files or a folder (default: the download)")
    add("--events", required=True, metavar="FILE", help="a list of ticker, date and optionally group")
    add("--model", choices=MODELS, default="market", help="the normal return (default: market)")
    add("--factors", action="append", metavar="FILE", help="a factor file of Kenneth French's; may be repeated")
    add("--market", metavar="COLUMN", help="the market (default: the download's index, or the mean of the stocks)")
    for name, purpose in _ROWS.items():
        add(f"--{name}", type=int, default=getattr(Design, name), metavar="N", help=f"{purpose} (default: %(default)s)")
    add("--window", action="append", metavar="A:B", help="days to tabulate, as in --window=-5:-1; may be repeated")
    add("--group", metavar="COLUMN", help="the list's column of groups (default: group)")
    add("--compare", nargs=2, metavar="GROUP", help="test the first group less the second")
    add("--keep-flagged", action="store_true", help="fit the model on spikes and split-sized jumps too")
    add("--events-order", choices=["dayfirst", "monthfirst"], help="the list's date order (default: as the prices')")
    add("--format", choices=list(_FORMATS.values()), help="(default: by the output's extension, else table)")
    add("--show", choices=_TABLES, default="windows", help="the table that csv holds (default: windows)")
    add("-o", "--output", metavar="FILE", help="write there, not to stdout")
    reading_flags(parser)


def run(args: Namespace) -> int:
    output, form = _destination(args)
    design = Design(args.model, args.estimation, args.gap, args.before, args.after)
    dataset = read(args.files, args)
    index = None if dataset.market is None else dataset.market.rename(dataset.market_name)
    study = run_study(
        return_panel(dataset.prices, args.market or index),
        args.events,
        design,
        factors=args.factors,
        windows=args.window,
        group=args.group,
        compare=args.compare,
        robust=not args.keep_flagged,
        dayfirst=args.events_order == "dayfirst" if args.events_order else args.dayfirst,
        log=Log(warnings=dataset.warnings),
    )
    for kind, messages in (("Warning", study.warnings), ("Note", study.notes)):
        for message in messages:
            say(f"{kind}: {message}")
    if len(study.left_out) and form in ("table", "latex", "html"):
        say("To list the events that were left out, add --format csv --show left-out.")
    if output is None:
        print(_text(study, form, args.show), end="")
        return 0
    if form == "xlsx":
        study.to_xlsx(output)
    else:
        output.write_text(_text(study, form, args.show), "utf-8-sig" if form == "csv" else "utf-8")
    print(output)
    return 0


def _destination(args: Namespace) -> tuple[Path | None, str]:
    if args.output is None:
        if args.format == "xlsx":
            raise SlcoreError("A workbook needs a file. Add --output study.xlsx.")
        return None, args.format or ("table" if args.show == "windows" else "csv")
    output = Path(args.output)
    if output.resolve() in {Path(name).resolve() for name in (*args.files, args.events, *(args.factors or ()))}:
        raise SlcoreError(f"{output} is one of the inputs. Choose another name with --output.")
    if (form := args.format or _FORMATS.get(output.suffix.lower())) is None:
        raise SlcoreError(f"The format of {output} is unknown. End it in {', '.join(_FORMATS)}, or add --format.")
    return output, form


def _text(study: EventStudy, form: str, shown: str) -> str:
    tables = dict(zip(_TABLES, study.tables.values(), strict=True))
    if form == "csv":
        return to_csv(tables[shown])
    if form == "latex":
        return study.to_latex()
    if form == "html":
        return f'<!doctype html>\n<meta charset="utf-8">\n<title>Event study</title>\n{study._repr_html_()}\n'
    if form == "table":
        return f"{study}\n"
    whole: dict[str, Any] = {
        "method": study.method,
        "verdicts": study.verdicts,
        "warnings": study.warnings,
        "notes": study.notes,
    }
    records = {"overall": study.overall} | tables
    for name, table in records.items():
        dates = {column: table[column].dt.strftime("%Y-%m-%d") for column in table.select_dtypes("datetime")}
        whole[name.replace("-", "_")] = json.loads(table.assign(**dates).to_json(orient="records", double_precision=15))
    return json.dumps({"p_value": whole["overall"][0]["p_value"], **whole}, indent=1) + "\n"
