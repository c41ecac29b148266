"""A result's public table of events, with each one's name and sentence."""

from typing import Any

import numpy as np
import pandas as pd

from slcore.analysis.results import Result
from slcore.analysis.tables import DATE, typed_table
from slcore.present.words import event_words, filing_words
from slcore.present.words.names import names_in
from slcore.present.words.sentences import rarity
from slcore.questions.events import Event
from slcore.questions.filed import filed_by

_EVENTS = {
    **dict.fromkeys(["date", "start", "end"], DATE),
    **{"score": float, "stocks": object, "event": "int64"},
    **dict.fromkeys(["name", "summary", "kind", "breadth"], "str"),
    **dict.fromkeys(["move", "before", "after"], float),
    **{"rarity": "str", "years": float, "p_value": float, "change_points": "int64", "suspect": "str"},
    **{"rank": "int64", "strength": float},
    **dict.fromkeys(["baseline_from", "measured_from", "measured_to"], DATE),
    "days": "str",
    "note": "str",
    "peers": object,
    "filing": "str",
    "filing_url": "str",
}


def event_table(result: Result) -> pd.DataFrame:
    """Tabulate the events in date order."""
    return typed_table(result.question.dates, [_event_row(result, event) for event in result.events], _EVENTS)


def _event_row(result: Result, event: Event) -> dict[str, Any]:
    """Give one event's value for each column of the table."""
    question = result.question
    figures = event.figures
    before, after = (figures.sides[0].before, figures.sides[0].after) if event.stocks else (np.nan, np.nan)
    filed = filed_by(question, event)
    return {
        **{name: getattr(event, name) for name in ("date", "start", "end", "score", "kind", "breadth", "years")},
        **{name: getattr(event, name) for name in ("p_value", "suspect", "rank", "strength")},
        "stocks": list(event.stocks),
        "event": event.number,
        "name": event_words.name(question, event, names_in(result.panel)),
        "summary": event_words.sentence(question, event, names_in(result.panel)),
        "move": after if figures.is_move else np.nan,
        "before": np.nan if figures.is_move else before,
        "after": np.nan if figures.is_move else after,
        "rarity": rarity(event.years),
        "change_points": max(len(event.points), 1),
        "baseline_from": pd.NaT if figures.baseline is None else question.dates[figures.baseline.start],
        "measured_from": question.dates[figures.rows.start],
        "measured_to": question.dates[figures.rows.stop - 1],
        "days": event.when,
        "filing": filing_words.group_label(event.stocks, filed),
        "filing_url": next((each.url for each in filed if each.url), ""),
        "peers": list(question.tickers[list(event.peers)]),
        "note": question.flags.note(figures),
    }
