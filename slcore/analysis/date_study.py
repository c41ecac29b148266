"""Event studies of the groups of stocks that the settings name."""

from dataclasses import dataclass
from datetime import date
from typing import Any

import pandas as pd

from slcore.abnormal.returns import Abnormal, Design, abnormal_returns, simple_returns
from slcore.abnormal.significance import p_text, significance, verdict
from slcore.analysis.settings import GROUPS
from slcore.analysis.view import View
from slcore.changes.findings import Event
from slcore.errors import SlcoreError
from slcore.plots.embed import pack
from slcore.plots.events import abnormal_returns as draw
from slcore.prepare.coverage import bridge


@dataclass(frozen=True)
class GroupStudy:
    name: str
    abnormal: Abnormal
    tests: pd.DataFrame

    @property
    def verdict(self) -> str:
        return verdict(self.abnormal, self.tests)


def sector(view: View) -> str:
    """The chosen sector if this data has it, else the first."""
    known = sorted(set(view.dataset.directory["sector"]))
    return str(view.settings.sector) if view.settings.sector in known else known[0]


def members(view: View, day: date, group: str) -> dict[str, list[str]]:
    settings, sectors = view.settings, view.dataset.directory["sector"]
    sectors = sectors[~sectors.index.isin(settings.exclude)]
    if group == "all":
        return {"All stocks": list(sectors.index)}
    if group == "sector":
        return {sector(view): list(sectors.index[sectors == sector(view)])}
    if group == "chosen":
        return {"Chosen tickers": [ticker for ticker in settings.stocks if ticker in sectors.index]}
    event = view.named(str(day))
    names = ("More volatile", "Calmer") if view.recipe.risk else ("Gainers", "Losers")
    return {names[not side.rising]: side.tickers for side in event.sides} if event else {}


def study_day(view: View) -> date | None:
    if view.selected and view.settings.event:
        return view.settings.study_date or date.fromisoformat(view.settings.event[:10])
    return view.settings.study_date or (view.focus.date.date() if view.focus else None)


def study_groups(view: View) -> list[str]:
    event = view.named(str(study_day(view)))
    return [group for group in GROUPS if (event and event.stocks) or group != "affected"]


def study_group(view: View) -> str:
    if view.settings.group in study_groups(view):
        return view.settings.group
    return "all" if view.dataset.market is not None else "sector"


def report_sections(view: View, events: list[Event]) -> list[dict[str, Any]]:
    sections: list[dict[str, Any]] = []
    for event in (event for event in events if event.stocks):
        try:
            studies = study(view, event.date.date(), "affected")
        except SlcoreError as error:
            sections.append({"title": view.title(event), "notes": [f"No event study. {error}"], "chart": None})
            continue
        figure = draw({each.name: each.abnormal for each in studies}, "Losers", view.period, True)
        sections.append(
            {
                "title": view.title(event),
                "notes": notes(studies),
                "chart": pack(figure.update_layout(height=240), view.dataset.simulated),
                "verdicts": [(each.name, each.verdict) for each in studies],
                "tests": side_by_side(studies).drop(columns="note").rename(columns={"test": "Test"}),
            }
        )
    return sections


def study(view: View, day: date, group: str) -> list[GroupStudy]:
    s = view.settings
    prices, index = bridge(view.dataset.prices), view.dataset.market
    returns, market = simple_returns(prices), None if index is None else simple_returns(index.reindex(prices.index))
    returns = returns.drop(columns=list(s.exclude), errors="ignore")
    design = Design(s.model, s.estimation, s.gap, s.before, s.after)
    found = {
        name: abnormal_returns(returns, market, day, tickers, design)
        for name, tickers in members(view, day, group).items()
    }
    return [GroupStudy(name, abnormal, significance(abnormal)) for name, abnormal in found.items()]


def notes(studies: list[GroupStudy]) -> list[str]:
    return list(dict.fromkeys(note for each in studies for note in each.abnormal.notes))


def side_by_side(studies: list[GroupStudy]) -> pd.DataFrame:
    """A row per test, and a column per group with the statistic and its p-value."""

    def cell(statistic: float, p: float) -> str:
        return "needs 2 stocks" if pd.isna(p) else f"{statistic:+.2f}  (p {p_text(p)})"

    cells = {each.name: list(map(cell, each.tests["statistic"], each.tests["p_value"])) for each in studies}
    return pd.DataFrame({"test": studies[0].tests.index, **cells, "note": studies[0].tests["note"].to_numpy()})


def tables(view: View, studies: list[GroupStudy]) -> dict[str, pd.DataFrame]:
    def stacked(parts: list[pd.DataFrame]) -> pd.DataFrame:
        named = pd.concat(parts, keys=[each.name for each in studies], names=["group"])
        return named.reset_index("group").reset_index(drop=True)

    daily = [each.abnormal.event.rename_axis(columns="ticker").stack().rename("AR") for each in studies]
    return {
        "Tests": stacked([each.tests.reset_index() for each in studies]),
        "By day": stacked([each.abnormal.averages().reset_index() for each in studies]),
        "By stock": view.listings.with_names(stacked([each.abnormal.by_stock() for each in studies])),
        "By stock and day": stacked([each.reset_index() for each in daily]),
    }
