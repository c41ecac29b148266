"""The close-up of one event: what its stocks did."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from slcore.analysis.results import ShownResult
from slcore.phrases import as_label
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
_FEWEST_LEADERS = 3
_DASHES = ("solid", "dash", "dashdot")
_COOL = (style.UP, style.GREEN, style.SKY, style.LINES[7])
_WARM = (style.DOWN, style.ORANGE, style.PURPLE, style.LINES[6])


def figure(result: ShownResult, event: Event, height: int = 330) -> go.Figure:
    """Draw what an event's stocks did, with no title."""
    return draw(result.question.close_up(event), result.panel.directory["name"].to_dict(), height)


def packed(result: ShownResult, event: Event, height: int = 330) -> dict[str, Any]:
    """Pack an event's close-up for a page, with the title and source of its slide."""
    title = f"{result_words.title(result, event)}: {result_words.sentence(result, event)}"
    slide = {"title": title, "source": result_words.source(result, event)}
    return pack(figure(result, event, height), result.panel.simulated) | {"slide": slide}


def titled(result: ShownResult, event: Event) -> go.Figure:
    """Draw an event's close-up under its title and sentence, to stand alone."""
    return style.titled(
        figure(result, event, 380), result_words.title(result, event), result_words.sentence(result, event)
    )


def neighbours(result: ShownResult, event: Event, height: int = 260) -> go.Figure | None:
    """Draw who was close to an event's stocks before and after, if its question is about that."""
    if (closest := result.question.neighbours(event)) is None or closest.empty:
        return None
    places = list(range(len(closest)))
    companies = [style.text(name) for name in result.panel.directory["name"][closest.index]]
    looks = {"before": (style.GREY, "circle"), "after": (style.BLUE, "diamond")}
    traces = [
        go.Scatter(
            x=places,
            y=closest[when].to_numpy(),
            mode="markers",
            name=when.capitalize(),
            marker={"color": colour, "symbol": symbol, "size": 10},
            hovertext=companies,
            hovertemplate="%{hovertext}: %{y:.2f}",
        )
        for when, (colour, symbol) in looks.items()
    ]
    ticks = {"tickvals": places, "ticktext": list(map(style.text, closest.index)), "zeroline": False}
    ticks |= {"range": [-0.5, len(places) - 0.5]}
    return style.figure(traces, "Their closest stocks, before or after", "Correlation with them", height, xaxis=ticks)


def draw(
    close_up: PricePaths | Levels, companies: Mapping[str, str], height: int, watched: Sequence[str] = ()
) -> go.Figure:
    """Draw either kind of close-up. `companies` has the name of each ticker. The `watched` stocks are always named."""
    if isinstance(close_up, PricePaths):
        return _price_paths(close_up, companies, height, watched)
    return _levels(close_up, companies, height, watched)


def _to_name(leaders: Sequence[str], watched: Sequence[str], most: int) -> list[str]:
    """Choose the first `leaders` and all the `watched` stocks: `most` in all, unless too few leaders would be left."""
    count = most
    while count > _FEWEST_LEADERS and len({*leaders[:count], *watched}) > most:
        count -= 1
    return list(dict.fromkeys([*leaders[:count], *watched]))


def _looks(rising: Iterable[bool], shades: int = len(_COOL)) -> list[tuple[str, str]]:
    """Give each line a colour and a dash: one of `shades` cool colours if it rose, and a warm one if it fell."""
    unused = {
        rose: cycle([(colour, dash) for dash in _DASHES for colour in colours[:shades]])
        for rose, colours in ((True, _COOL), (False, _WARM))
    }
    return [next(unused[rose]) for rose in rising]


def _names(tickers: Any, companies: Mapping[str, str]) -> dict[str, str]:
    """Give a short company name for each of these tickers that has one."""
    names = {ticker: short_company(companies[ticker]) for ticker in tickers if companies[ticker] != ticker}
    return {ticker: name for ticker, name in names.items() if name != ticker}


def _price_paths(paths: PricePaths, companies: Mapping[str, str], height: int, watched: Sequence[str]) -> go.Figure:
    """Draw the stocks and the market, all at 100 on the last close before the main move."""
    base = paths.legs[0][0]
    levels = 100 * paths.prices / paths.prices.loc[base:].bfill().iloc[0]
    named = levels[_to_name(list(levels.columns), watched, MOST_NAMED)]
    others = levels.drop(columns=named.columns)
    spread = np.unique(np.linspace(0, others.shape[1] - 1, min(others.shape[1], _MOST_FAINT - MOST_NAMED)).astype(int))
    faint = [
        line(values, str(name), style.faint(style.GREY, 0.3), 0.8) for name, values in others.iloc[:, spread].items()
    ]
    bands = [style.shade(*leg, opacity) for leg, opacity in zip(paths.legs, (0.24, 0.09), strict=False)]
    which = "Your stocks and the largest" if watched else f"The {MOST_NAMED} largest"
    notes = [note(f"{which} of {levels.shape[1]} moves are named")] if others.shape[1] else []
    rising = paths.rising or (named.ffill().loc[paths.legs[0][1]] > 100).to_dict()
    looks = _looks(rising[ticker] for ticker in named)
    market = (100 * paths.market / paths.market[base]).rename(as_label(str(paths.market.name)))
    title = f"Price, {base:%Y-%m-%d} = 100"
    return labelled_lines(named, _names(named, companies), market, faint, title, height, bands, notes, looks, watched)


def _levels(levels: Levels, companies: Mapping[str, str], height: int, watched: Sequence[str]) -> go.Figure:
    """Draw the leading stocks' trailing level, with each side's mean before and after.

    With two sides, each has one colour. With one, each stock has its own shade and the means are grey.
    """
    quantity = levels.quantity
    days = levels.days
    two_sides = len(levels.sides) > 1
    notes = [note(f"Thin lines: trailing {levels.window}. Thick: the level before and after.")]
    steps = []
    tickers = []
    for side in levels.sides:
        colour = style.GREY if not two_sides else style.UP if side.rising else style.DOWN
        for name, ends in (("Before", days[:2]), ("After", days[1:])):
            value = getattr(side, name.lower())
            is_upper = value == max(getattr(each, name.lower()) for each in levels.sides)
            steps.append(line(pd.Series(quantity.scale * value, ends), name, style.faint(colour, 0.9), 4))
            text = {"text": f"<b>{quantity.text(value)}</b>", "showarrow": False, "yshift": 11 if is_upper else -11}
            notes.append(text | {"x": ends[0] + (ends[1] - ends[0]) / 2, "y": quantity.scale * value})
        tickers += side.tickers[: _MOST_LEVELS // len(levels.sides)]
    tickers = _to_name(tickers, watched, _MOST_LEVELS)
    looks = _looks((levels.rising[ticker] for ticker in tickers), 1 if two_sides else len(_COOL))
    named = quantity.scale * levels.trailing[tickers]
    median = (quantity.scale * levels.trailing.median(axis=1)).rename("Median stock")
    shapes = [style.rule(days[1], style.GREY)]
    names = _names(named, companies)
    return labelled_lines(named, names, median, steps, quantity.axis_title, height, shapes, notes, looks, watched, 1)
