"""`slcore event-study`."""

import json
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from slcore.api.activity import Activity
from slcore.api.long_horizon import LongHorizon
from slcore.api.robustness import Robustness
from slcore.api.studies import EventStudy, Regression
from slcore.cli.documents import check_template, document_flags, keep_inputs
from slcore.cli.reading import market_flag, read, reading_flags
from slcore.cli.terminal import say
from slcore.data.filings.topics import STUDIED
from slcore.errors import SlcoreError
from slcore.event_studies.activity import MEASURES, VOLATILITY, VOLUME
from slcore.event_studies.car_regression import estimates, regress_cars
from slcore.event_studies.design import CLUSTERS, MODELS, Design
from slcore.event_studies.filing_lists import on_topic
from slcore.event_studies.long_horizon.run import REFERENCES, run_long_horizon
from slcore.event_studies.panel import return_panel
from slcore.event_studies.robustness import compare_models, only_others_use_factors
from slcore.event_studies.run import measure_activity, run_study, sort_study
from slcore.event_studies.study_result import StudyResult, car_sample
from slcore.panel.bars import DATINGS
from slcore.panel.market_choice import against
from slcore.panel.panel import Panel
from slcore.panel.volume import with_volume
from slcore.present.documents import formats
from slcore.present.documents.horizon_workbook import horizon_workbook
from slcore.present.documents.sheets import to_csv, to_xlsx
from slcore.present.documents.study_document import study_document
from slcore.present.documents.study_workbook import workbook_sheets
from slcore.readers import read_volume
from slcore.readers.model import Log
from slcore.saving import saved

_TABLES = ("windows", "tests", "by-day", "by-event", "by-event-and-day", "left-out")
_FORMATS = {
    ".txt": "table",
    ".csv": "csv",
    ".json": "json",
    ".tex": "latex",
    ".xlsx": "xlsx",
    ".html": "html",
    ".pptx": "pptx",
}
_BYTE_ORDER_MARK = "\ufeff"  # tells Excel that a CSV file is UTF-8
_ROWS = {
    "estimation": "rows to fit the model on",
    "gap": "rows to skip after those",
    "before": "rows of the event window before day 0",
    "after": "rows of the event window after day 0",
}


def flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="prices: files or a folder (default: the download)")
    events = parser.add_mutually_exclusive_group(required=True)
    events.add_argument("--events", metavar="FILE", help="a list of ticker, date and optionally group")
    events.add_argument("--filings", choices=STUDIED, help="the downloaded filings on this topic")
    add("--without-earnings", action="store_true", help="leave out the filings that came with earnings")
    add("--model", action="append", choices=MODELS, help="the normal return (default: market); repeat to compare")
    add("--factors", action="append", metavar="FILE", help="a factor file of French's, or q-factors; may be repeated")
    market_flag(parser)
    for name, purpose in _ROWS.items():
        add(f"--{name}", type=int, default=getattr(Design, name), metavar="N", help=f"{purpose} (default: %(default)s)")
    add("--window", action="append", metavar="A:B", help="days to tabulate, as in --window=-5:-1; may be repeated")
    add("--group", metavar="COLUMN", help="the list's column of groups (default: group)")
    add("--compare", nargs=2, metavar="GROUP", help="test the first group less the second")
    add("--sort", metavar="COLUMN_OR_A:B", help="make good and bad news from a column, or from the CAR over these days")
    add("--quantiles", type=int, metavar="N", help="sort into this many groups, and not by the sign")
    hint = "also measure abnormal volume: that of the prices, or of this file"
    add("--volume", nargs="?", const="", metavar="FILE", help=hint)
    add("--volatility", action="store_true", help="also measure abnormal volatility")
    add("--keep-flagged", action="store_true", help="keep likely data faults in the fit and in the market")
    add("--exclude", action="append", metavar="TICKER", help="leave a stock out, also of the market; may be repeated")
    add("--close", metavar="TIME", help="as in '16:00 America/New_York' (default: each stock's exchange's close)")
    add("--clean-estimation", action="store_true", help="fit the model without the firm's other events")
    add("--dated", choices=DATINGS, help="the day that a weekly or monthly row is dated by (default: worked out)")
    add(
        "--regress",
        action="append",
        metavar="A,B",
        help="regress the CARs on these columns of the list; may be repeated",
    )
    add("--regress-window", metavar="A:B", help="the days of the CAR to regress (default: 0:1)")
    add("--cluster", choices=CLUSTERS, help="cluster the regression's standard errors (default: robust only)")
    add("--long-horizon", metavar="A:B", help="also hold the stocks over these days, as in 1:250; up to five years")
    add("--reference", choices=REFERENCES, help="what they are bought and held against (default: worked out)")
    add("--events-order", choices=["dayfirst", "monthfirst"], help="the list's date order (default: as the prices')")
    add("--events-date-column", metavar="COLUMN", help="the list's column of dates, if it has several")
    add("--format", choices=list(_FORMATS.values()), help="(default: by the output's extension, else table)")
    add(
        "--show",
        choices=[*_TABLES, "signed-rank", *MEASURES, "regression", "robustness", "long-horizon"],
        help="the table that csv holds (default: long-horizon or robustness if asked for, else windows)",
    )
    add("-o", "--output", metavar="FILE", help="write there, not to stdout")
    document_flags(parser)
    reading_flags(parser)


def run(args: Namespace) -> int:
    output, form = _destination(args)
    check_template(args)
    if not args.regress and (args.regress_window or args.cluster or args.show == "regression"):
        raise SlcoreError("There is no regression without --regress. Name the list's columns, as in --regress size.")
    models = _models(args)
    if args.show == "robustness" and len(models) < 2:
        raise SlcoreError(
            "There is no table of models with one model. Repeat --model, as in --model market --model ff3."
        )
    if args.long_horizon is None and (args.reference or args.show == "long-horizon"):
        raise SlcoreError("There is no long horizon without --long-horizon. Give its days, as in --long-horizon 1:250.")
    if args.quantiles is not None and args.sort is None:
        raise SlcoreError("--quantiles needs --sort. Name a column or a window, as in --sort 0:1.")
    panel = with_volume(read(args.files, args), read_volume(Path(args.volume)) if args.volume else None)
    found = _study(panel, args)
    study = EventStudy.of(found if args.sort is None else sort_study(found, args.sort, args.quantiles))
    asked = {VOLUME: args.volume is not None, VOLATILITY: args.volatility}
    activities = [Activity.of(measure_activity(study, name)) for name in MEASURES if asked[name] or args.show == name]
    horizon = None
    if args.long_horizon is not None:
        horizon = LongHorizon.of(run_long_horizon(study, args.long_horizon, args.reference))
    robustness = _robustness(study, args)
    shown = args.show or ("long-horizon" if horizon else "robustness" if robustness else "windows")
    regression = None
    if args.regress:
        variables = [[name.strip() for name in names.split(",")] for names in args.regress]
        regression = Regression.of(regress_cars(car_sample(study, args.regress_window), variables, args.cluster), study)
    for message in [
        *study.warnings,
        *(warning for more in (regression, robustness, horizon) if more for warning in more.warnings),
    ]:
        say(f"Warning: {message}")
    for message in study.notes:
        say(f"Note: {message}")
    if len(study.left_out) and form in ("table", "latex", "html"):
        say("To list the events that were left out, add --format csv --show left-out.")
    if output is None:
        print(_text(study, activities, regression, robustness, horizon, form, shown), end="")
        return 0
    if form == "pptx":
        document = study_document(study, regression, horizon, robustness, activities, title=args.title)
        saved(formats.as_deck(document, args.template), output)
    elif form == "xlsx":
        sheets = workbook_sheets(study, regression, robustness, activities)
        saved(to_xlsx(horizon_workbook(horizon, sheets) if horizon else sheets), output)
    else:
        saved(
            _BYTE_ORDER_MARK * (form == "csv") + _text(study, activities, regression, robustness, horizon, form, shown),
            output,
        )
    print(output)
    return 0


def _models(args: Namespace) -> list[str]:
    """List each model that the flags name, once."""
    return list(dict.fromkeys(args.model or [Design.model]))


def _robustness(study: StudyResult, args: Namespace) -> Robustness | None:
    """Make the table of models, if the flags name several."""
    models = _models(args)
    if len(models) < 2:
        return None
    say(f"Note: The table of models has all {len(models)}. The other tables are of the last, {study.design.model}.")
    factors = args.factors if only_others_use_factors(study.design.model, models) else None
    return Robustness.of(compare_models(study, models, factors))


def _study(panel: Panel, args: Namespace) -> StudyResult:
    """Run the study that the flags describe, under the last model that they name."""
    model = args.model[-1] if args.model else Design.model
    design = Design(model, args.estimation, args.gap, args.before, args.after, args.clean_estimation)
    log = Log(warnings=[*panel.warnings])
    days = panel.prices.index[0], panel.prices.index[-1]
    return run_study(
        return_panel(against(panel, args.market), args.exclude),
        on_topic(panel, args.filings, args.without_earnings, days, log) if args.filings else args.events,
        design,
        factors=None if only_others_use_factors(model, _models(args)) else args.factors,
        windows=args.window,
        group=args.group,
        compare=args.compare,
        robust=not args.keep_flagged,
        dayfirst=args.events_order == "dayfirst" if args.events_order else args.dayfirst,
        close=args.close,
        dated=args.dated,
        date_column=args.events_date_column,
        log=log,
    )


def _destination(args: Namespace) -> tuple[Path | None, str]:
    """Return the file to write, or None for stdout, and the format."""
    if args.output is None:
        if args.format == "xlsx":
            raise SlcoreError("A workbook needs a file. Add --output study.xlsx.")
        if args.format == "pptx":
            raise SlcoreError("Slides need a file. Add --output study.pptx.")
        return None, args.format or ("table" if args.show in (None, "windows") else "csv")
    output = Path(args.output)
    keep_inputs(str(output), [*args.files, args.events, args.volume, *(args.factors or ())])
    if (form := args.format or _FORMATS.get(output.suffix.lower())) is None:
        raise SlcoreError(f"The format of {output} is unknown. End it in {', '.join(_FORMATS)}, or add --format.")
    return output, form


def _text(
    study: EventStudy,
    activities: list[Activity],
    regression: Regression | None,
    robustness: Robustness | None,
    horizon: LongHorizon | None,
    form: str,
    shown: str,
) -> str:
    """Write the study in a format other than XLSX, and after it each further result."""
    results: list[Any] = [result for result in (study, *activities, regression, robustness, horizon) if result]
    tables = dict(zip(_TABLES, study.tables.values(), strict=True))
    if form == "json" or shown == "signed-rank":
        tables["signed-rank"] = study.signed_rank
    tables |= {each.measure: each.table for each in activities}
    if regression:
        tables["regression"] = estimates(regression)
    if robustness:
        tables["robustness"] = robustness.table
    if horizon:
        tables["long-horizon"] = horizon.table
    if form == "csv":
        return to_csv(tables[shown])
    if form == "latex":
        return "\n".join(result.to_latex() for result in results)
    if form == "html":
        body = "\n".join(result._repr_html_() for result in results)
        return f'<!doctype html>\n<meta charset="utf-8">\n<title>Event study</title>\n{body}\n'
    if form == "table":
        return "\n".join(f"{result}\n" for result in results)
    whole: dict[str, Any] = {
        "method": study.method,
        "verdicts": study.verdicts,
        "warnings": [text for result in results if result not in activities for text in result.warnings],
        "notes": [*study.notes, *(note for each in activities for note in each.notes)],
    }
    records = {"overall": study.overall} | tables
    for name, table in records.items():
        dates = {column: table[column].dt.strftime("%Y-%m-%d") for column in table.select_dtypes("datetime")}
        whole[name.replace("-", "_")] = json.loads(table.assign(**dates).to_json(orient="records", double_precision=15))
    if regression:
        whole["regression_method"] = f"The CAR over {regression.sample.window}. {regression.method}"
    if horizon:
        whole["long_horizon_method"] = f"Over {horizon.window}. {horizon.method} {horizon.delisting}"
    return json.dumps({"p_value": whole["overall"][0]["p_value"], **whole}, indent=1) + "\n"
