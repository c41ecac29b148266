"""The close-up of one event: what its stocks did."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from slcore.analysis.results import ShownResult
from slcore.present.figures import style
from slcore.present.figures.embed import pack
from slcore.present.figures.labelled_lines import labelled_lines, line, note
from slcore.present.words import result_words
from slcore.present.words.short_names import short_company
from slcore.questions.close_ups import Levels, PricePaths
from slcore.questions.events import Event

MOST_NAMED = 8
_MOST_LEVELS = 6
_MOST_FAINT = 40
_DASHES = ("solid", "dash", "dashdot")


def figure(result: ShownResult, event: Event, height: int = 330) -> go.Figure:
    """Draw what an event's stocks did, with no title."""
    return draw(result.question.close_up(event), result.dataset.directory["name"].to_dict(), height)


def packed(result: ShownResult, event: Event, height: int = 330) -> dict[str, Any]:
    """Pack an event's close-up for a page, with the title and source of its slide."""
    title = f"{result_words.title(result, event)}: {result_words.sentence(result, event)}"
    slide = {"title": title, "source": result_words.source(result, event)}
    return pack(figure(result, event, height), result.dataset.simulated) | {"slide": slide}


def titled(result: ShownResult, event: Event) -> go.Figure:
    """Draw an event's close-up under its title and sentence, to stand alone."""
    return style.titled(
        figure(result, event, 380), result_words.title(result, event), result_words.sentence(result, event)
    )


def draw(close_up: PricePaths | Levels, companies: Mapping[str, str], height: int) -> go.Figure:
    """Draw either kind of close-up. `companies` has the name of each ticker."""
    if isinstance(close_up, PricePaths):
        return _price_paths(close_up, companies, height)
    return _levels(close_up, companies, height)


def _names(tickers: Any, companies: Mapping[str, str]) -> dict[str, str]:
    """Give a short company name for each of these tickers that has one."""
    names = {ticker: short_company(companies[ticker]) for ticker in tickers if companies[ticker] != ticker}
    return {ticker: name for ticker, name in names.items() if name != ticker}


def _price_paths(paths: PricePaths, companies: Mapping[str, str], height: int) -> go.Figure:
    """Draw the stocks and the market, all at 100 on the last close before the main move."""
    base = paths.legs[0][0]
    levels = 100 * paths.prices / paths.prices.loc[base:].bfill().iloc[0]
    named = levels.iloc[:, :MOST_NAMED]
    others = levels.iloc[:, MOST_NAMED:]
    spread = np.unique(np.linspace(0, others.shape[1] - 1, min(others.shape[1], _MOST_FAINT - MOST_NAMED)).astype(int))
    faint = [
        line(values, str(name), style.faint(style.GREY, 0.3), 0.8) for name, values in others.iloc[:, spread].items()
    ]
    band = {"type": "rect", "y0": 0, "y1": 1, "yref": "paper", "layer": "below", "line": {"width": 0}}
    bands = [
        band | {"x0": first, "x1": last, "fillcolor": style.faint(style.GREY, opacity)}
        for (first, last), opacity in zip(paths.legs, (0.24, 0.09), strict=False)
    ]
    notes = [note(f"The {MOST_NAMED} largest of {levels.shape[1]} moves are named")] if others.shape[1] else []
    market = (100 * paths.market / paths.market[base]).rename("Market")
    title = f"Price, {base:%Y-%m-%d} = 100"
    return labelled_lines(named, _names(named, companies), market, faint, title, height, bands, notes)


def _levels(levels: Levels, companies: Mapping[str, str], height: int) -> go.Figure:
    """Draw the leading stocks' trailing level, with each side's mean before and after.

    With two sides, every colour means a direction. With one, each stock has its own and the means are grey.
    """
    quantity = levels.quantity
    days = levels.days
    two_sides = len(levels.sides) > 1
    notes = [note(f"Thin lines: trailing {levels.window}. Thick: the level before and after.")]
    steps = []
    tickers = []
    looks = []
    for side in levels.sides:
        colour = style.GREY if not two_sides else style.UP if side.rising else style.DOWN
        for name, ends in (("Before", days[:2]), ("After", days[1:])):
            value = getattr(side, name.lower())
            is_upper = value == max(getattr(each, name.lower()) for each in levels.sides)
            steps.append(line(pd.Series(quantity.scale * value, ends), name, style.faint(colour, 0.9), 4))
            text = {"text": f"<b>{quantity.text(value)}</b>", "showarrow": False, "yshift": 11 if is_upper else -11}
            notes.append(text | {"x": ends[0] + (ends[1] - ends[0]) / 2, "y": quantity.scale * value})
        leaders = side.tickers[: _MOST_LEVELS // len(levels.sides)]
        tickers += leaders
        if two_sides:
            looks += [(colour, dash) for dash in _DASHES[: len(leaders)]]
    named = quantity.scale * levels.trailing[tickers]
    median = (quantity.scale * levels.trailing.median(axis=1)).rename("Median stock")
    shapes = [style.rule(days[1], style.GREY)]
    names = _names(named, companies)
    return labelled_lines(named, names, median, steps, quantity.axis_title, height, shapes, notes, 1, looks)
