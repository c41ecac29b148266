"""The one route to an event study, which the library, the command and the page all take."""

from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import numpy as np
import pandas as pd

from slcore.arguments import choice, flag, text
from slcore.arrays import Floats
from slcore.errors import SlcoreError
from slcore.event_studies import remarks
from slcore.event_studies.activity import MEASURES, ActivityResult, activity, two_way
from slcore.event_studies.alignment import Alignment, align_events
from slcore.event_studies.design import FACTORS, Design
from slcore.event_studies.event_list import ALL_EVENTS, MAX_GROUPS, NO_GROUP, EventList, read_events
from slcore.event_studies.factors import factor_returns, model_factors
from slcore.event_studies.filing_lists import of_filings
from slcore.event_studies.fitting import AbnormalReturns, fit_models
from slcore.event_studies.inputs import StudyInputs, given_factors
from slcore.event_studies.market import Market, average_market, index_market
from slcore.event_studies.panel import ReturnPanel
from slcore.event_studies.selection import split_by_selection
from slcore.event_studies.significance import Sample, average_drift
from slcore.event_studies.sorting import BAD, GOOD, QUANTILE, Sorting, repeated_sign, sorted_groups, sorting_of
from slcore.event_studies.study_result import StudyResult, inputs_of
from slcore.event_studies.summary import Summary
from slcore.event_studies.tickers import on_ambiguous
from slcore.event_studies.timing import read_close
from slcore.event_studies.windows import EventWindow, around, chosen_windows, within
from slcore.panel.bars import DATINGS, Bars, date_bars
from slcore.panel.filings import dated as dated_filings
from slcore.panel.filings import is_filings
from slcore.phrases import some
from slcore.readers.model import Answers, Log


def run_study(
    panel: ReturnPanel,
    events: Any,
    design: Design,
    *,
    factors: Any = None,
    windows: Any = None,
    group: Any = None,
    compare: Any = None,
    robust: Any = True,
    dayfirst: Any = None,
    close: Any = None,
    dated: Any = None,
    date_column: Any = None,
    log: Log | None = None,
    answers: Answers | None = None,
    fixed_groups: pd.DataFrame | None = None,
    sorting: Sorting | None = None,
) -> StudyResult:
    """Check the arguments, read the inputs, fit each event's model and test the abnormal returns.

    `events` is an `EventList`, or anything that `read_events` reads. The keywords are those of
    `slcore.event_study`, as the user gave them. `log` has the notes and warnings that the study starts with.
    `answers` are as in `read_events`, and `fixed_groups` as in `split_by_selection`. `sorting` says what the
    list's groups follow, if they were sorted.
    """
    log = Log() if log is None else Log([*log.notes], [*log.warnings])
    windows = [] if windows is None else chosen_windows(windows, design)
    robust = flag("robust", robust)
    close = read_close(close)
    dated = None if dated is None else choice("dated", dated, DATINGS)
    dayfirst = None if dayfirst is None else flag("dayfirst", dayfirst)
    group = None if group is None else text("group", group)
    date_column = None if date_column is None else text("date_column", date_column)
    all_factors = given_factors(factors, design.model, log)
    factors = model_factors(all_factors, design.model, panel.days, log)
    if is_filings(events):
        events = of_filings(dated_filings(events), panel.tickers, log)
    if not isinstance(events, EventList):
        events = read_events(
            events,
            panel.tickers,
            log,
            dayfirst=dayfirst,
            group=group,
            close=close,
            date_column=date_column,
            answers=answers,
            exchanges=panel.source.listings["exchange"][panel.tickers],
        )
    elif unused := [
        name for name, value in (("group", group), ("close", close), ("date_column", date_column)) if value is not None
    ]:
        log.warnings.append(f"{' and '.join(unused)} can apply only to a list of your own, not to these events.")
    log.notes += panel.notes

    bars = _bars(panel, factors, dated, log)
    asked_design = design
    market, regressors, alignment = _align(events.table, panel, bars, factors, design, robust, log)
    if alignment.design != design:
        design = alignment.design
        log.notes.append(f"The event window runs off the end of the data, so it stops at day {design.after}.")
    flagged = panel.stocks.flagged | market.flagged if design.uses_market else panel.stocks.flagged
    set_aside = flagged & robust
    abnormal, kept, left_out = _fit(panel, regressors, alignment, set_aside | alignment.other_events)
    variables = events.variables.reindex(kept.index).reset_index(drop=True)
    places = kept.index.to_numpy()
    kept = kept.reset_index(drop=True)

    selection_window = None
    if (
        sorting is None
        and "picked_from" not in kept
        and (sign := repeated_sign(kept["group"], abnormal, windows, design))
    ):
        sorting = Sorting("", sign)
        log.warnings.append(f"The groups repeat the sign of the CAR over {sign}, so they count as sorted on it.")
    if sorting and not sorting.column:
        selection_window = sorting.reaction
        kept = kept.assign(picked_first=selection_window.first, picked_last=selection_window.last)
    options = {"windows": windows or None, "compare": compare, "robust": robust, "sorting": sorting}
    options["dated"] = bars.dated if bars.multi_day else None
    kept_factors = all_factors if isinstance(all_factors, pd.DataFrame) else None
    inputs = StudyInputs(panel, events, asked_design, kept_factors, options)
    if "picked_from" in kept:
        kept, selection_window = split_by_selection(kept, abnormal, bars, design, fixed_groups)
    event_rows = (abnormal.day0_row[:, None] + design.event_days).clip(max=len(panel.days) - 1)
    flagged_in_window = flagged[abnormal.stock[:, None], event_rows] & ~np.isnan(abnormal.event)
    drift = average_drift(design.model, panel.stocks.values, market.returns)
    summary = Summary(abnormal, kept, flagged_in_window, design, selection_window, bars.period, drift)
    tables = _tables(summary, windows, compare, panel.days, sorting)
    tables["by_event"]["suspect"] = remarks.flagged_moves(panel, market, abnormal, flagged_in_window, design)
    if close is not None or ("timed" in kept and kept["timed"].any()):
        tables["by_event"]["after_close"] = kept["after_close"]
    if (kept["incomplete"] != "").any():
        tables["by_event"]["incomplete"] = kept["incomplete"].astype("str")

    log.notes += remarks.on_events(kept, bars, design)
    log.warnings += on_ambiguous(alignment.events["ticker"][alignment.events["stock"] < 0], panel.tickers)
    log.notes += remarks.on_estimation(kept, abnormal, set_aside, alignment.other_events, design)
    log.warnings += remarks.on_results(tables["by_event"], left_out, pooled=selection_window is None)
    log.warnings += remarks.on_those_left(tables["by_event"], left_out)
    log.notes += remarks.on_tests(tables["windows"], tables["window_tests"])
    market_name = market.name
    if design.uses_market and market.members is not None:
        log.warnings += remarks.on_own_market(kept, market.members)
        if omitted := remarks.on_omitted_returns(panel, market.members, abnormal, design):
            log.notes.append(omitted)
            market_name += " less its flagged returns"
    return StudyResult(
        design=design,
        market_name=market_name,
        close=close if kept["after_close"].any() else None,
        **tables,
        left_out=left_out,
        variables=variables,
        picked_days=kept.filter(["picked_first", "picked_last"]),
        notes=list(dict.fromkeys(log.notes)),
        warnings=list(dict.fromkeys(log.warnings)),
        picked=selection_window,
        period=bars.period,
        simulated=panel.simulated,
        inputs=inputs,
        sorting=sorting,
        places=places,
        two_way=None if selection_window or sorting else two_way(panel, abnormal, design),
    )


def sort_study(study: StudyResult, by: Any, groups: Any = None) -> StudyResult:
    """Run a study again in groups by the sign or the quantile of a column, or of the CAR over a window."""
    inputs = inputs_of(study)
    if "picked_from" in inputs.events.table:
        raise SlcoreError("A detector's events are already split by how their stocks moved. Sort a list of your own.")
    factors = inputs.factors if inputs.design.model in FACTORS else None
    run = partial(run_study, inputs.panel, design=inputs.design, factors=factors, **inputs.options)
    places = run(events=inputs.events).places if study.places is None else study.places
    sorting = sorting_of(by, study.variables, study.design)
    cars = study.abnormal_returns.loc[:, sorting.reaction.first : sorting.reaction.last].sum(axis=1, skipna=False)
    names, ends = sorted_groups(study.variables[sorting.column] if sorting.column else cars, groups)
    table = inputs.events.table.assign(group=NO_GROUP)
    table.loc[table.index.difference(places), "reason"] = study.left_out["reason"].to_numpy()
    table.loc[places, "group"] = names.fillna(NO_GROUP).to_numpy()
    table.loc[places, "reason"] = np.where(names.isna(), "nothing to sort on: its value is missing or 0", "")
    result = run(events=replace(inputs.events, table=table), compare=ends, sorting=sorting)
    outdated = remarks.on_tests(study.windows, study.window_tests)
    earlier = [note for note in study.notes if note not in outdated]
    return replace(result, close=study.close, notes=list(dict.fromkeys([*earlier, *result.notes])))


def measure_activity(study: StudyResult, measure: str) -> ActivityResult:
    """Measure a study's abnormal volume or volatility, by its groups and windows."""
    inputs = inputs_of(study)
    found = MEASURES[measure](inputs.panel, refit(inputs).abnormal, study.design)
    about = {"period": study.period, "simulated": study.simulated}
    return activity(measure, found, study.by_event["group"], study.windows, study.design, **about)


@lru_cache(maxsize=1)  # one study is often regressed many times
def refit(inputs: StudyInputs) -> Sample:
    """Fit a study's models again, for the residuals that its result does not keep."""
    panel, design, robust = inputs.panel, inputs.design, inputs.options["robust"]
    factors = model_factors(inputs.factors if design.model in FACTORS else None, design.model, panel.days, Log())
    bars = Bars(panel.days, inputs.options["dated"] or "last")
    market, regressors, alignment = _align(inputs.events.table, panel, bars, factors, design, robust, Log())
    flagged = panel.stocks.flagged | market.flagged if design.uses_market else panel.stocks.flagged
    abnormal = _fit(panel, regressors, alignment, flagged & robust | alignment.other_events)[0]
    return Sample(abnormal, average_drift(design.model, panel.stocks.values, market.returns))


def _bars(panel: ReturnPanel, factors: pd.DataFrame | None, dated: str | None, log: Log) -> Bars:
    benchmarks = {}
    if factors is not None:
        benchmarks["the factors"] = lambda bars: factor_returns(factors, bars)[:, 0]
    if panel.index is not None:
        benchmarks["the market"] = lambda bars: index_market(panel.index, bars, panel.stocks.values).returns
    return date_bars(panel.days, dated, panel.stocks.values, benchmarks, log)


def _align(
    events: pd.DataFrame,
    panel: ReturnPanel,
    bars: Bars,
    factors: pd.DataFrame | None,
    design: Design,
    robust: bool,
    log: Log,
) -> tuple[Market, Floats, Alignment]:
    """The market, the model's regressors (T rows × series) and the events' places.

    If gaps in the index leave no event a whole window, the stocks' mean stands in for it where it can.
    """

    def against(market: Market) -> tuple[Market, Floats, Alignment]:
        if design.model in FACTORS:
            regressors = factor_returns(factors, bars)
        else:
            regressors = market.returns[:, None] if design.uses_market else np.empty((len(bars.days), 0))
        return market, regressors, align_events(events, panel, bars, regressors, design)

    if panel.index is None:
        market, regressors, alignment = against(average_market(panel, robust))
        if design.uses_market and len(alignment.usable) and _are_whole_panel(alignment.usable, panel):
            raise SlcoreError(
                "These stocks are all those in the average stock, so their abnormal returns average zero by "
                "construction. Choose fewer stocks, name a market column, or use the constant-mean model."
            )
        return market, regressors, alignment
    market, regressors, alignment = against(index_market(panel.index, bars, panel.stocks.values))
    if design.uses_market and not alignment.any_complete and alignment.lacks_regressors:
        fallback = against(average_market(panel, robust))
        if fallback[2].any_complete and not _are_whole_panel(fallback[2].usable, panel):
            log.warnings.append(
                f"The market, {market.name}, has gaps in these windows, so {fallback[0].name} is the market."
            )
            return fallback
    return market, regressors, alignment


def _are_whole_panel(events: pd.DataFrame, panel: ReturnPanel) -> bool:
    """Whether on each day 0 every stock that has a return is studied."""
    rows, studied = np.unique(events["day0_row"], return_counts=True)
    return bool((studied >= (~np.isnan(panel.stocks.values[:, rows])).sum(axis=0)).all())


def _fit(
    panel: ReturnPanel, regressors: Floats, alignment: Alignment, skipped: np.ndarray
) -> tuple[AbnormalReturns, pd.DataFrame, pd.DataFrame]:
    """The abnormal returns, the events that have them, and the events that were left out."""
    events, kept = alignment.events.copy(), alignment.usable
    if len(kept):
        stock, day0_row = kept["stock"].to_numpy(), kept["day0_row"].to_numpy()
        abnormal = fit_models(panel.stocks.values, regressors, stock, day0_row, alignment.design, skipped)
        # A delisted stock earns nothing more, normal or not. Leaving it out would hide its last return.
        event_rows = day0_row[:, None] + alignment.design.event_days
        is_gone = (event_rows > panel.final_rows[stock, None]) & (event_rows < len(panel.days))
        abnormal.actual[is_gone] = abnormal.event[is_gone] = 0
        failed = np.isnan(abnormal.resid_std)
        events.loc[kept.index[failed], "reason"] = (
            "the model cannot be fitted: the stock moves exactly with the model, or the market does not move"
        )
        abnormal, kept = abnormal.take(~failed), kept[~failed]
    left_out = events.loc[events["reason"] != "", ["row", "ticker", "date", "group", "reason"]].reset_index(drop=True)
    if not len(kept):
        raise SlcoreError(remarks.nothing_left(left_out))
    kept = kept.assign(
        listed_as=kept["ticker"], ticker=panel.tickers[abnormal.stock], day_0=panel.days[abnormal.day0_row]
    )
    return abnormal, kept, left_out.astype({"reason": "str"})


def _tables(
    summary: Summary, windows: list[EventWindow], compare: Any, days: pd.DatetimeIndex, sorting: Sorting | None
) -> dict[str, Any]:
    """The tables of a `StudyResult`, by attribute. The verdict of a sorted study is about the drift."""
    design, selection, abnormal = summary.design, summary.selection_window, summary.abnormal
    whole = EventWindow(-design.before, design.after)
    names = _group_names(summary.events, is_picked=selection is not None and sorting is None)
    middle = sorting.reaction if sorting else selection
    headline = (sorting and sorting.drift(design)) or middle or whole
    usual = around(middle, design) if middle else [*around(EventWindow(0, 1), design), whole]
    windows = within([*windows, middle, headline] if windows and middle else windows, design) or within(usual, design)
    # Gainers and losers would cancel, so picked or sorted events are not pooled.
    groups: list[str | None] = [*names] if middle or len(names) == 1 else [None, *names]
    is_pair = len(names) == 2 and (sorting is not None or not selection)
    pair = _pair(compare, names) if compare is not None else names if is_pair else None

    computed = list(dict.fromkeys([*windows, headline]))
    table, tests = summary.windows(groups, computed)
    if pair:
        table = pd.concat([table, summary.difference(pair, computed)], ignore_index=True)
    daily = {ALL_EVENTS if group is None else group: summary.by_day(group) for group in groups}
    by_day = summary.by_day(None) if middle else next(iter(daily.values()))
    by_group = pd.concat(daily, names=["group"]).reset_index()
    if len(rows := np.unique(abnormal.day0_row)) == 1:
        by_group.insert(2, "date", days[rows[0] + by_group["day"]])
    shown = [str(window) for window in windows]
    return {
        "windows": table[table["window"].isin(shown)].reset_index(drop=True),
        "window_tests": tests[tests["window"].isin(shown)].reset_index(drop=True),
        "overall": table[table["window"] == str(headline)].reset_index(drop=True),
        "tests": summary.windows([None], [whole])[1].set_index("test")[["statistic", "p_value", "note"]],
        "by_day": by_day,
        "by_group": by_group,
        "by_event": summary.by_event(windows),
        "abnormal_returns": pd.DataFrame(abnormal.event, columns=by_day.index),
    }


def _group_names(events: pd.DataFrame, is_picked: bool) -> list[str]:
    names = sorted(events["group"].unique()) if is_picked else list(events["group"].unique())
    if all(name.startswith(QUANTILE) for name in names):
        names.sort(key=lambda name: (len(name), name))
    elif set(names) == {GOOD, BAD}:
        names = [GOOD, BAD]
    if len(names) > MAX_GROUPS:
        raise SlcoreError(f"There are {len(names):,} groups, and the limit is {MAX_GROUPS}. Merge some of them.")
    if ALL_EVENTS in names and len(names) > 1:
        raise SlcoreError(f"{ALL_EVENTS!r} names the groups taken together. Give that group another name.")
    return names


def _pair(compare: Any, names: list[str]) -> list[str]:
    pair = [str(name) for name in compare] if isinstance(compare, list | tuple | np.ndarray) else []
    if len(pair) != 2 or pair[0] == pair[1] or not set(pair) <= set(names):
        raise SlcoreError(f"To compare, name two of the groups that have usable events: {some(names)}.")
    return pair
