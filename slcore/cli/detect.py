"""`slcore detect`."""

import json
from argparse import ArgumentParser, Namespace

from slcore.analysis.settings import Settings
from slcore.analysis.view import View
from slcore.cli.analysing import analyse, analysis_flags, with_flags
from slcore.cli.reading import read
from slcore.cli.terminal import say
from slcore.detection.detector import DEFAULT_ALPHA
from slcore.export.columns import as_text
from slcore.export.sheets import to_csv


def flags(parser: ArgumentParser) -> None:
    parser.add_argument("--format", choices=["table", "csv", "json"], default="table", help="(default: table)")
    analysis_flags(parser, "--alpha 0.05")


def run(args: Namespace) -> int:
    settings = with_flags(Settings(alpha=DEFAULT_ALPHA), args)
    view = analyse(read(args.files, args, adjusted=settings.recipe != "paper"), settings, args)
    findings, prepared = view.findings, view.findings.prepared
    kept = f"Kept {len(prepared.tickers)} series of {view.dataset.prices.shape[1]}, over {len(prepared.dates)} rows."
    if args.format == "json":
        print(json.dumps(_as_json(view), indent=1))
        return 0
    for ticker, reason in prepared.left_out.items():
        say(f"Left out {ticker}: {reason}")
    if args.format == "csv":
        say(kept)
        print(to_csv(findings.table), end="")
    elif findings.positions:
        print(kept, view.standing(), "", sep="\n")
        print(as_text(findings.table.drop(columns="event")).to_string(index=False))
    elif settings.alpha is None:
        print(kept, f"No change-point at c = {findings.detection.threshold:g}.", sep="\n")
    else:
        print(kept, "No significant change.", view.standing(), sep="\n")
        say("To see the strongest changes, significant or not, add --count 8.")
    return 0


def _as_json(view: View) -> dict[str, object]:
    findings, table = view.findings, view.findings.table
    dates = {name: table[name].dt.strftime("%Y-%m-%d") for name in table.select_dtypes("datetime")}
    return {
        "recipe": view.settings.recipe,
        "threshold": findings.detection.threshold,
        "alpha": view.settings.alpha,
        "positions": findings.positions,
        "change_points": json.loads(table.assign(**dates).to_json(orient="records")),
        "tickers": list(findings.prepared.tickers),
        "left_out": findings.prepared.left_out,
    }
