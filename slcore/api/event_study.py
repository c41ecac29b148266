"""Event studies of a list of firms, each with its own date."""

import warnings
from collections.abc import Collection, Hashable, Sequence
from datetime import time
from typing import Any, Literal

import pandas as pd

from slcore.analysis.study_lists import detected_events
from slcore.api.analysis_result import Analysis
from slcore.api.studies import EventStudy
from slcore.detection.float_errors import default_errors
from slcore.errors import SlcoreWarning
from slcore.event_studies.design import Design
from slcore.event_studies.panel import return_panel
from slcore.event_studies.run import run_study
from slcore.panel.arguments import as_tickers
from slcore.panel.market_choice import against
from slcore.panel.panel import AVERAGE
from slcore.panel.sources import from_frame
from slcore.panel.volume import with_volume


def event_study(
    prices: pd.DataFrame,
    events: Any,
    model: str = "market",
    *,
    factors: Any = None,
    market: str | pd.Series | pd.DataFrame | None = None,
    estimation: int = 250,
    gap: int = 10,
    before: int = 5,
    after: int = 10,
    windows: Sequence[tuple[int, int] | str] | None = None,
    group: str | None = None,
    compare: tuple[str, str] | None = None,
    robust: bool = True,
    dayfirst: bool | None = None,
    exclude: Collection[Hashable] = (),
    close: str | time | None = None,
    clean_estimation: bool = False,
    dated: Literal["first", "last"] | None = None,
    date_column: str | None = None,
    last_zeros: str | None = None,
    volume: pd.DataFrame | None = None,
) -> EventStudy:
    """Measure and test the abnormal returns of stocks around their own event dates.

    An abnormal return is a simple return less the model's forecast. No gap is filled: each window has the events
    with a return on all its days. An event with none on day 0 is left out, and listed in ``left_out``.

    Parameters
    ----------
    prices : pandas.DataFrame
        Adjusted closes, with a date index and a column per ticker.
    events : pandas.DataFrame, path, open file or the result of `analyze`
        A row per event, with ``ticker``, ``date`` and optionally ``group``. A date with no trading moves to
        the next trading day. A repeated row counts once. Other columns are kept for `EventStudy.regress`.
        A result gives its events' stocks, and the days that picked them are then described and not tested.
    model : {"market", "market-adjusted", "constant-mean", "ff3", "carhart", "ff5", "q", "q5"}
        What a normal return is. The last five need `factors`.
    factors : pandas.DataFrame or files, optional
        From `read_factors`, or the files for it.
    market : str, pandas.Series or one-column DataFrame, optional
        As in `analyze`. By default it is the market that a result was given, else the index if `prices` have one, and
        else the average stock.
    estimation, gap, before, after : int
        Rows to fit the model on, rows to skip, and rows of the event window before and after day 0.
    windows : list of (first, last), optional
        The days to tabulate. By default those before the event, (0, +1), those after, and all of them.
    group : str, optional
        The column of `events` that holds the groups, if it has another name.
    compare : (str, str), optional
        The groups whose difference is tested. By default both, if there are two.
    robust : bool
        Whether to leave returns that are flagged as likely faults out of the fit and of the average stock.
    dayfirst : bool, optional
        Whether 01/02/2024 is 1 February, where the list does not show it.
    exclude : list of str
        Columns that are neither studied nor part of the market. Those that a result excluded are added.
    close : str or datetime.time, optional
        When the market closes, such as "16:00" or "16:00 America/New_York". By default it is the close of each
        stock's exchange on that date. An event stamped at or after the close, or marked AMC, has the next trading
        day as day 0. `AmbiguousFileError` asks for it if a time of day matters and the exchange is not known.
    clean_estimation : bool
        Whether to fit each model without days −1 to +1 of the same firm's other events.
    dated : {"first", "last"}, optional
        Which of its days a weekly, monthly or quarterly row is dated by. By default this is worked out.
    date_column : str, optional
        The column of `events` that holds their dates, where it has several columns of dates.
    last_zeros : {"loss", "padding"}, optional
        What prices that go to 0 and stay there mean, if slcore has to ask.
    volume : pandas.DataFrame, optional
        Shares traded, from `load_volume` or `read_volume`.

    Returns
    -------
    EventStudy

    Warns
    -----
    SlcoreWarning
        If events are left out, a flagged price lies in an event window, or a stock is much of its own market.

    Examples
    --------
    >>> import slcore
    >>> events = [("PFE", "2020-11-09"), ("MRK", "2021-10-01"), ("LLY", "2021-06-07")]
    >>> study = slcore.event_study(slcore.sample_prices(), events, windows=[(0, 1)])
    >>> study.windows["N"].tolist()
    [3]

    References
    ----------
    MacKinlay (1997), Journal of Economic Literature 35, 13-39.
    Boehmer, Musumeci and Poulsen (1991), Journal of Financial Economics 30, 253-272.
    Kolari and Pynnönen (2010), Review of Financial Studies 23, 3996-4025.
    """
    design = Design(model, estimation, gap, before, after, clean_estimation)
    panel = with_volume(from_frame(prices, market, last_zeros), volume)
    exclude = as_tickers(exclude)
    if isinstance(events, Analysis):
        result = events._result
        exclude += result.fit.settings.within(panel.prices.columns).exclude
        if market is None and result.panel.market_choice:
            index = result.panel.market_index
            panel = against(panel, AVERAGE if index is None else index.levels)
        events = detected_events(result)
    with default_errors():
        study = run_study(
            return_panel(panel, exclude),
            events,
            design,
            factors=factors,
            windows=windows,
            group=group,
            compare=compare,
            robust=robust,
            dayfirst=dayfirst,
            close=close,
            dated=dated,
            date_column=date_column,
        )
    for message in study.warnings:
        warnings.warn(message, SlcoreWarning, stacklevel=2)
    return EventStudy.of(study)
