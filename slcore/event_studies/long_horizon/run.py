"""The one route to a long-horizon study, which the library, the command and the page all take."""

from typing import Any

import numpy as np
import pandas as pd

from slcore.arguments import choice
from slcore.arrays import Floats
from slcore.errors import SlcoreError
from slcore.event_studies.design import FACTORS, MODELS
from slcore.event_studies.event_list import ALL_EVENTS
from slcore.event_studies.factors import factor_returns, model_factors
from slcore.event_studies.inputs import StudyInputs
from slcore.event_studies.long_horizon import remarks
from slcore.event_studies.long_horizon.calendar_time import MIN_OTHERS, OTHER_STOCKS, Benchmark, has_others
from slcore.event_studies.long_horizon.controls import Characteristics
from slcore.event_studies.long_horizon.history import History
from slcore.event_studies.long_horizon.methods import BUY_AND_HOLD, CALENDAR_TIME, CONTROL_FIRM, HeldEvents
from slcore.event_studies.long_horizon.result import HorizonResult
from slcore.event_studies.long_horizon.sample import picked_window, place_events, read_horizon
from slcore.event_studies.market import average_market, index_market
from slcore.event_studies.panel import ReturnPanel
from slcore.event_studies.selection import FALLING, RISING
from slcore.event_studies.study_result import StudyResult
from slcore.panel.bars import Bars
from slcore.readers.model import Log

REFERENCES = ("stocks", "index")
_COLUMNS = ["method", "group", "N", "abnormal_return", "t", "p_value", "alpha"]


def run_long_horizon(study: StudyResult, window: Any = None, reference: Any = None) -> HorizonResult:
    """Hold the stocks of a study's whole list over a horizon, and measure their abnormal return by three methods.

    The arguments are those of `EventStudy.long_horizon`, as the user gave them.
    """
    if (inputs := study.inputs) is None:
        raise SlcoreError("This study was saved without its prices. Run event_study again, and ask the new one.")
    panel = inputs.panel
    bars = Bars(panel.days, inputs.options["dated"] or "last")
    horizon = read_horizon(window, bars, picked_window(study))
    history = History(panel.stocks)
    placed = place_events(inputs.events.table, panel, history, bars, horizon)
    left_out = placed.loc[placed["reason"] != "", ["row", "ticker", "date", "group", "reason"]].reset_index(drop=True)
    events = placed[placed["reason"] == ""].reset_index(drop=True)
    if events.empty:
        raise SlcoreError(
            f"No event can be held over {horizon.in_words(bars.period)}: {remarks.causes(left_out)}. "
            "Choose a shorter horizon or earlier events, or give more prices."
        )
    stock = events["stock"].to_numpy()
    day0_row = events["day0_row"].to_numpy()
    events = events.assign(ticker=panel.tickers[stock], day_0=panel.days[day0_row])
    if "picked_from" in events:
        events["group"] = _picked_groups(study, events, history, bars)

    uses_index = _uses_index(reference, panel, history, day0_row + horizon.first - 1)
    listed = placed[placed["happened"]]
    held = HeldEvents(
        history,
        Characteristics(history, bars.period),
        stock,
        day0_row,
        horizon,
        (listed["stock"].to_numpy(), listed["day0_row"].to_numpy()),
        _index_levels(panel, bars) if uses_index else None,
    )
    members = _members(events["group"], pooled=study.picked is None)
    tested = any(has_others(history, held.holdings(chosen)) for chosen in members.values())
    benchmark = _benchmark(inputs, bars, tested)
    estimates, by_day = _tables(held, members, benchmark, horizon.first)
    reference_name = _index_name(panel) if uses_index else "all the stocks"
    table = estimates[_COLUMNS].assign(against=_against(estimates, benchmark, reference_name))
    by_event = _by_event(held, events, panel)

    warnings = remarks.on_sample(by_event, left_out, table, bars.period)
    warnings += remarks.on_disagreement(table, bars.period)
    warnings += remarks.on_calendar_time(estimates[estimates["method"] == CALENDAR_TIME], benchmark, bars.period)
    if not uses_index:
        warnings += remarks.on_stock_reference(held, panel)
    elif lacking := by_event["BHAR"].isna().sum():
        warnings.append(f"The index does not cover the horizon of {lacking:,} of the events, which have no BHAR.")
    return HorizonResult(
        study=study,
        window=horizon,
        reference="index" if uses_index else "stocks",
        table=table,
        by_day=by_day,
        by_event=by_event,
        left_out=left_out.astype({"reason": "str"}),
        method=remarks.on_method(table, reference_name if uses_index else None, bars.period),
        delisting=remarks.on_delisting(by_event["delisted"].notna()),
        warnings=warnings,
        period=bars.period,
        simulated=panel.simulated,
    )


def _picked_groups(study: StudyResult, events: pd.DataFrame, history: History, bars: Bars) -> pd.Series:
    """Put picked events in the study's groups. One that it left out goes by whether it beat the stocks' mean."""
    relative = int(study.by_event["group"].isin([RISING[1], FALLING[1]]).any())
    running = history.relative_returns.cumsum(axis=0)
    before = (bars.rows_of(events["picked_from"]) - 1).clip(0)
    move = running[bars.rows_of(events["picked_to"]), events["stock"]] - running[before, events["stock"]]
    by_move = pd.Series(np.where(move > 0, RISING[relative], FALLING[relative]))
    keys = ["ticker", "day_0"]
    return events[keys].merge(study.by_event[[*keys, "group"]], "left", keys)["group"].fillna(by_move)


def _uses_index(reference: Any, panel: ReturnPanel, history: History, bought_row: np.ndarray) -> bool:
    """Decide whether the index is the reference. By default it is only if there are too few other stocks."""
    if reference is None:
        rows, purchase, events = np.unique(bought_row, return_inverse=True, return_counts=True)
        others = history.traded[rows].sum(axis=1) - events
        return panel.index is not None and bool(np.median(others[purchase]) < MIN_OTHERS)
    if choice("reference", reference, REFERENCES) == "index" and panel.index is None:
        raise SlcoreError("The study has no index to be the reference. Give it one as its market.")
    return bool(reference == "index")


def _index_name(panel: ReturnPanel) -> str:
    """Name the index, and say so if its return leaves out dividends."""
    assert panel.index is not None
    return f"{panel.index.name}{' without its dividends' if panel.index_lacks_dividends else ''}"


def _index_levels(panel: ReturnPanel, bars: Bars) -> Floats:
    """Give the index's level on each row: the latest within a gap of days, and NaN after a missing week or month."""
    assert panel.index is not None
    if not bars.multi_day:
        return panel.index.where(panel.index > 0).reindex(panel.days).ffill(limit_area="inside").to_numpy()
    gross = 1 + index_market(panel.index, bars, panel.stocks.values).returns
    start = max(int(np.argmax(~np.isnan(gross))) - 1, 0)
    return np.concatenate([np.full(start, np.nan), [1], gross[start + 1 :].cumprod()])


def _benchmark(inputs: StudyInputs, bars: Bars, tested: bool) -> Benchmark:
    """Put the study's model in the form of a calendar-time regression.

    A constant mean cannot be told from an alpha, so the market model stands in for it. If the alpha is to be
    `tested`, the average stock stands in for an index without dividends, which would add beta times their yield to it.
    """
    panel = inputs.panel
    model = inputs.design.model
    if model in FACTORS:
        series = factor_returns(model_factors(inputs.factors, model, panel.days, Log()), bars)
        return Benchmark(f"the {MODELS[model]}", series[:, -1], series[:, :-1])
    if panel.index is None or (panel.index_lacks_dividends and tested):
        market = average_market(panel, inputs.options["robust"])
        name = market.name
    else:
        market = index_market(panel.index, bars, panel.stocks.values)
        name = _index_name(panel)
    rows = len(panel.days)
    if model == "market-adjusted":
        return Benchmark(name, market.returns, np.empty((rows, 0)))
    return Benchmark(name, np.zeros(rows), market.returns[:, None])


def _against(estimates: pd.DataFrame, benchmark: Benchmark, reference_name: str) -> pd.Series:
    """Say in words what each row of the estimates is measured against."""
    others = OTHER_STOCKS
    alone = benchmark.name
    if benchmark.regressors.size:
        others += f", allowing for beta on {benchmark.name}"
        alone += ", allowing for beta"
    names = {BUY_AND_HOLD: reference_name, CONTROL_FIRM: "control firms"}
    return estimates["method"].map(names).fillna(estimates["against_others"].map({True: others, False: alone}))


def _members(groups: pd.Series, pooled: bool) -> dict[str, np.ndarray]:
    """Mark each group's events, after all of them if they are `pooled`. Picked events would cancel if they were."""
    names = list(groups.unique()) if pooled else sorted(groups.unique())
    members = {name: (groups == name).to_numpy() for name in names}
    return {ALL_EVENTS: np.ones(len(groups), bool), **members} if pooled and len(names) > 1 else members


def _tables(
    held: HeldEvents, members: dict[str, np.ndarray], benchmark: Benchmark, first: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Tabulate each group's estimates by method, and their paths."""
    rows = []
    paths = []
    for group, chosen in members.items():
        for method, estimate in held.estimates(chosen, benchmark).items():
            labels = {"method": method, "group": group}
            rows.append(labels | estimate | {"abnormal_return": estimate["path"][-1]})
            paths.append(pd.DataFrame(labels | {"day": held.held + first - 1, "abnormal_return": estimate["path"]}))
    return pd.DataFrame(rows).drop(columns="path"), pd.concat(paths, ignore_index=True)


def _by_event(held: HeldEvents, events: pd.DataFrame, panel: ReturnPanel) -> pd.DataFrame:
    """Tabulate each event's two BHARs, its control firm, and any delisting or flagged move within its horizon."""
    end_row = held.bought_row + held.length
    last_row = held.history.last_row[held.stock]
    flags = panel.stocks.flagged.cumsum(axis=1, dtype=np.int32)
    return events[["ticker", "date", "day_0", "group"]].assign(
        BHAR=held.bhar[BUY_AND_HOLD][:, -1],
        reference_return=held.reference.value(held.bought_row, np.array([held.length]))[:, 0] - 1,
        control=panel.tickers[held.control].where(held.control >= 0),
        control_BHAR=held.bhar[CONTROL_FIRM][:, -1],
        delisted=panel.days[last_row].where(last_row < end_row),
        flagged=flags[held.stock, end_row] > flags[held.stock, held.bought_row],
    )
