"""Converts the pickles that earlier releases wrote, which name the classes and modules that those had."""

from dataclasses import replace
from typing import Any

import pandas as pd

from slcore.api import analysis_result
from slcore.api.long_horizon import LongHorizon
from slcore.api.monitor import Alerts
from slcore.api.portfolio import Portfolio
from slcore.api.studies import EventStudy, Regression
from slcore.data.symbols import MARKET
from slcore.event_studies.inputs import StudyInputs
from slcore.event_studies.long_horizon.methods import BUY_AND_HOLD, CALENDAR_TIME, CONTROL_FIRM
from slcore.event_studies.study_result import CarSample
from slcore.holdings.weights import Weights
from slcore.panel.indices import index_of
from slcore.panel.panel import AVERAGE, Panel
from slcore.pickles import plain
from slcore.questions.question import Answer

_SP500 = "the S&P 500 index"


class Former:
    """Stands for a class that is gone. It gets the attributes of an instance, or the `items` of a named tuple."""

    items: tuple[Any, ...]

    def __new__(cls, *items: Any) -> "Former":
        former = super().__new__(cls)
        former.items = items
        return former


def named(name: str) -> Any:
    """Find what stands for a name in a module that is gone."""
    moved = {"Analysis": analysis_result.Analysis, "CarSample": CarSample, "EventStudy": EventStudy}
    return (moved | {"Regression": Regression, "unpickled": _version_1_analysis}).get(name, Former)


def converted(result: Any, state: dict[str, Any]) -> dict[str, Any]:
    """Turn the state that a release pickled for a result into today's."""
    match result:
        case analysis_result.Analysis() if "_result" in state:
            fit, settings, answer = state["_result"].items
            return vars(_analysis(fit.items[0], _attributes(settings), answer))
        case analysis_result.Analysis():
            return vars(_analysis(state["_fit"].items[0], _attributes(state["_settings"]), None))
        case Alerts():
            watch = state["_watch"]
            vars(watch)["weighed"] = _weighed(vars(watch).get("weights"))
            return vars(plain.alerts(_panel(vars(watch.scan)["dataset"], None), **plain.of_watch(watch)))
        case Portfolio():
            period = state["_book"].period
            panel = _panel(period.dataset, period.benchmark)
            return vars(plain.portfolio(panel, state["_book"].weighed, period.first, period.last))
        case EventStudy():
            return state | {"inputs": _study_inputs(state.get("inputs"))}
        case LongHorizon():
            return state | {"table": _with_benchmarks(state["table"], state["reference"])}
    return state


def _weighed(weights: pd.Series | None) -> Weights | None:
    """Give a watch's weights the rest of what is now known of a portfolio."""
    left_out = pd.DataFrame(columns=["ticker", "name", "kind", "weight", "reason"])
    return None if weights is None else Weights(weights, left_out, [], has_amounts=True)


def _attributes(former: Former) -> dict[str, Any]:
    return {name: value for name, value in vars(former).items() if name != "items"}


def _version_1_analysis(version: int, dataset: Former, settings: dict[str, Any], answer: Answer) -> Any:
    return _analysis(dataset, settings, answer)


def _analysis(dataset: Former, settings: dict[str, Any], answer: Answer | None) -> analysis_result.Analysis:
    """Rebuild a result of `analyze`. Its answer counts rows, so it is searched for again if any may now be skipped."""
    panel = _panel(dataset, settings.get("benchmark"))
    has_same_rows = len(panel.calendar.days) == len(panel.prices)
    settings = {"ragged": False} | settings | {"benchmark": None}
    return plain.analysis(panel, settings, answer if has_same_rows else None)


def _panel(dataset: Any, benchmark: str | None) -> Panel:
    """Make a panel of a former data set, against the market that it had. Any other column stays a stock."""
    prices = dataset.prices
    split_adjusted = prices.attrs.get("slcore.split_adjusted") is True
    own_directory = vars(dataset).get("own_directory")
    panel = Panel(dataset.name, prices, dataset.caption, own_directory=own_directory, split_adjusted=split_adjusted)
    panel = replace(panel, last_zeros="padding")
    column = MARKET if benchmark == "index-for-beta" else benchmark
    if column is not None and column in prices:
        return replace(panel, index=index_of(prices[column]), not_stocks=(column,))
    if benchmark is None or dataset.market is None:
        return replace(panel, market_choice=AVERAGE)
    return replace(panel, index=index_of(_by_ticker(dataset.market)))


def _by_ticker(levels: pd.Series) -> pd.Series:
    return levels.rename(MARKET) if levels.name == _SP500 else levels


def _study_inputs(inputs: Any) -> StudyInputs | None:
    """Give a study's inputs a panel. They held the prices as an array, beside the index's levels."""
    if inputs is None:
        return None
    stored = vars(inputs.panel)
    prices = pd.DataFrame(stored["stocks"].T, stored["days"], stored["tickers"])
    index = None if stored["index"] is None else index_of(_by_ticker(stored["index"]))
    panel = Panel("Your prices", prices, "", index, last_zeros="padding")
    return replace(inputs, panel=plain.study_returns(panel, stored["excluded"], stored["notes"]))


def _with_benchmarks(table: pd.DataFrame, reference: str) -> pd.DataFrame:
    """Add to a long horizon's table what each method was against."""
    held_against = "the index" if reference == "index" else "the other stocks"
    names = {CALENDAR_TIME: "the study's model", BUY_AND_HOLD: held_against, CONTROL_FIRM: "control firms"}
    return table.assign(against=table["method"].map(names))
