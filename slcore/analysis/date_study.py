"""Event studies of the groups of stocks that the settings name."""

from dataclasses import dataclass
from datetime import date

import pandas as pd

from slcore.abnormal.returns import Abnormal, Design, abnormal_returns, simple_returns
from slcore.abnormal.significance import p_text, significance, verdict
from slcore.analysis.view import View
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
    index = view.days.index(day)
    stocks = view.findings.stocks(index)
    # Where a shock ends, its gainers are the stocks whose return falls back.
    ways = ("down", "up") if view.findings.attributions[index].ends_shock else ("up", "down")
    names = dict(zip(ways, view.findings.prepared.recipe.directions, strict=True))
    sides = {name: list(stocks["ticker"][stocks["direction"] == side]) for side, name in names.items()}
    return {name: tickers for name, tickers in sides.items() if tickers}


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
        "By stock": view.named(stacked([each.abnormal.by_stock() for each in studies])),
        "By stock and day": stacked([each.reset_index() for each in daily]),
    }
