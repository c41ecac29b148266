"""A result's tables as the page, the report and the workbook list them: with labels, names and sectors."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from slcore.analysis import tables
from slcore.changes.findings import Event

if TYPE_CHECKING:
    from slcore.analysis.view import View


@dataclass(frozen=True)
class Listings:
    view: "View"

    def events(self) -> pd.DataFrame:
        view = self.view
        return view.result.events.assign(label=pd.array(list(map(view.label, view.events)), "str"))

    def brief(self) -> pd.DataFrame:
        """A row per event, in plain words."""
        view = self.view
        named = view.result.events.assign(name=pd.array(list(map(view.name, view.events)), "str"))
        return named[["event", "date", "name", "summary", "rarity", "p_value", "suspect", "stocks"]]

    def change_points(self, ranges: bool = True) -> pd.DataFrame:
        """The date ranges take longest, so a page may do without."""
        view = self.view
        labels = [
            view.label(event) if view.recipe.groups else view.settings.label(view.days[k]) or view.label(event)
            for event in view.events
            for k in event.points
        ]
        table = view.result.table if ranges else tables.change_points(view.fit, view.found)
        return table.assign(label=pd.array(labels, "str"), nearby=pd.array(list(map(view.nearby, view.days)), "str"))

    def with_names(self, stocks: pd.DataFrame) -> pd.DataFrame:
        """A table with a `ticker` column, with each name and sector beside it."""
        joined = stocks.join(self.view.dataset.directory[["name", "sector"]], on="ticker")
        after = list(stocks.columns).index("ticker") + 1
        return joined[[*stocks.columns[:after], "name", "sector", *stocks.columns[after:]]]

    def stocks(self, event: Event) -> pd.DataFrame:
        return self.with_names(tables.figures(event))

    def story(self, ticker: str) -> pd.DataFrame:
        """The events that one stock was part of, with its own figures."""
        view, brief = self.view, self.brief()
        rows = [k for k, event in enumerate(view.events) if ticker in event.stocks]
        own = [tables.figures(view.events[k]).query("ticker == @ticker", local_dict={"ticker": ticker}) for k in rows]
        figures = pd.concat(own).drop(columns=["ticker", "direction"]).set_axis(rows) if rows else pd.DataFrame()
        return brief.loc[rows, ["event", "date", "name"]].join(figures).join(brief[["summary", "suspect"]])

    def left_out(self) -> pd.DataFrame:
        return pd.DataFrame(list(self.view.result.left_out.items()), columns=["ticker", "reason"])

    def workbook(self) -> dict[str, pd.DataFrame]:
        result = self.view.result
        return {
            "Change-points": self.change_points(),
            "Affected stocks": self.with_names(result.stocks),
            "Regimes": result.regimes,
            "Left out": self.left_out(),
            "Events": self.events(),
        }
