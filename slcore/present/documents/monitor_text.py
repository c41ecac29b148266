"""The monitor's news for a terminal, and for a program."""

import json
import textwrap
from collections.abc import Sequence

from slcore.monitoring.watch import Watch
from slcore.present.documents.sheets import records
from slcore.present.tables.monitor_tables import alerts_table, moves_table, other_alerts_table
from slcore.present.words import news

_WIDTH = 100
_INDENT = " " * 5


def as_text(watch: Watch, cautions: Sequence[str]) -> str:
    """Write the headline and every item. The `cautions` are part of the text, which may be all that a reader sees."""
    title, lead = news.headline(watch)
    lines = [f"{title}.", lead, *(f"Warning: {caution}" for caution in cautions), *watch.notes]
    for item in news.items(watch):
        lines += ["", f"{item.date:%Y-%m-%d} {item.title}"]
        for paragraph in filter(None, [item.sentence, *item.details, item.caution, *item.links]):
            lines += textwrap.wrap(
                paragraph, _WIDTH, initial_indent=_INDENT, subsequent_indent=_INDENT, break_on_hyphens=False
            )
    return "\n".join(lines) + "\n"


def as_json(watch: Watch, cautions: Sequence[str]) -> str:
    """Write the headline, the market's last move and all the tables as one JSON object."""
    title, lead = news.headline(watch)
    content = {
        "headline": title,
        "lead": lead,
        "market": watch.scan.market.name_on(watch.days[-1]),
        "market_return": float(watch.scan.moves.market[-1]),
        "portfolio_return": watch.cost(watch.days[-1], watch.days[-1]),
        "since": f"{watch.days[0]:%Y-%m-%d}",
        "last_close": f"{watch.days[-1]:%Y-%m-%d}",
        "per_year": float(watch.scan.per_year),
        "watchlist": watch.watchlist,
        "warnings": list(cautions),
        "notes": watch.notes,
        "alerts": records(alerts_table(watch)),
        "other_alerts": records(other_alerts_table(watch)),
        "large_move": watch.large_move,
        "moves": records(moves_table(watch)),
        "stopped": [{"ticker": stop.ticker, "last_traded": f"{stop.last_traded:%Y-%m-%d}"} for stop in watch.stopped],
    }
    return json.dumps(content, indent=1) + "\n"
