"""The choices that make an event study: which events, and which model and windows."""

import io
from dataclasses import replace
from typing import Any

import streamlit as st

from slcore.analysis import selection
from slcore.analysis.study import Supplied, missing_factors
from slcore.analysis.study_choice import StudyChoice
from slcore.event_studies.bars import Bars
from slcore.event_studies.design import DATINGS, FACTORS, MODELS
from slcore.present.words import result_words
from slcore.settings.choices import GROUPS, LIMITS, STUDY_LISTS

from . import detail, sidebar, state, stock_menu, ui

_ROWS = {
    "before": ("Rows before", "The event window opens this many trading days before day 0."),
    "after": ("Rows after", "The event window closes this many trading days after day 0."),
    "gap": ("Gap", "Trading days skipped between the estimation window and the event window."),
    "estimation": ("Estimation rows", "Trading days used to estimate each stock's normal return."),
}
_USUAL_WINDOWS = ["(−5, −1)", "(−1, +1)", "(0, 0)", "(0, +1)", "(0, +5)", "(+2, +10)", "(−5, +10)"]
_MAX_UPLOAD_MB = 50


def supplied() -> Supplied:
    """The user's files and answers. They are kept in the session, since a widget loses its value on another page."""
    return st.session_state.get("supplied", Supplied())


def supply(**values: Any) -> None:
    """Change some fields of `supplied`."""
    st.session_state["supplied"] = replace(supplied(), **values)


def _file(name: str, content: bytes) -> io.BytesIO:
    stream = io.BytesIO(content)
    stream.name = name
    return stream


def _take(what: str) -> None:
    supply(**{what: tuple(_file(file.name, file.getvalue()) for file in st.session_state[f"{what} files"])})
    if what == "events":
        st.session_state["pasted"] = ""
        supply(dayfirst=None, compare=())


def _paste(text: str) -> None:
    st.session_state["pasted"] = text
    if text.strip():
        supply(events=(_file("the pasted rows", text.encode()),), dayfirst=None, compare=())
    else:
        _take("events")


def _uploader(what: str, label: str, hint: str) -> None:
    options: dict[str, Any] = {
        "key": f"{what} files",
        "on_change": _take,
        "args": (what,),
        "max_upload_size": _MAX_UPLOAD_MB,
    }
    st.file_uploader(label, accept_multiple_files=True, help=f"{hint} Files stay on this computer.", **options)
    if files := getattr(supplied(), what):
        st.caption(ui.plain(f"Using {', '.join(file.name for file in files)}."))


def show(choice: StudyChoice) -> None:
    st.segmented_control(
        "Events",
        list(STUDY_LISTS),
        format_func=STUDY_LISTS.__getitem__,
        required=True,
        help="One date for a group of stocks, or a list in which each stock has its own date.",
        **state.bound("study"),
    )
    if choice.settings.study == "date":
        _one_date(choice)
    elif choice.settings.study == "own":
        _own_list()
    needs_factors = bool(missing_factors(choice.settings, supplied()))
    with st.expander("Model, market and windows", expanded=needs_factors, key="study-model"):
        _model(choice)


def _own_list() -> None:
    upload, paste, close = st.columns([2, 2, 1])
    with upload:
        _uploader(
            "events", "A list of events", "CSV, Excel or Parquet, with ticker, date, and perhaps group and variables."
        )
    paste.text_area(
        "Or paste rows",
        placeholder="PFE, 2020-11-09, good news\nLLY, 2016-11-23, bad news",
        help="A ticker, a date and perhaps a group on each row. A weekend moves to the next trading day, a repeated "
        "row counts once, and one firm's overlapping events are all kept.",
        **state.shown("paste box", st.session_state.get("pasted", ""), _paste),
    )
    close.text_input(
        "Market's close",
        placeholder="As in 16:00",
        help="An event stamped at or after this time, or marked AMC, has the next trading day as day 0. Times are read "
        "as written. To convert those that have an offset from UTC, add a zone: 16:00 America/New_York.",
        **state.bound("close"),
    )


def _one_date(choice: StudyChoice) -> None:
    event, day, stocks = choice.event, choice.day, choice.group
    detected, typed, group, which = st.columns(4)
    titles = {each.key: result_words.title(choice.result, each) for each in choice.result.events}
    detected.selectbox(
        "Detected event",
        list(titles),
        None,
        format_func=titles.__getitem__,
        placeholder="None chosen",
        help="The events that Explore shows at the current threshold.",
        **state.bound("event", event.key if event else None),
    )
    with typed:
        sidebar.date_box("Or any date", "study_date", day, "A date with no trading moves to the next trading day.")
    group.selectbox(
        "Stocks",
        choice.groups,
        format_func=GROUPS.__getitem__,
        help="Affected stocks are split by the way they moved, so that they do not cancel.",
        **state.bound("group", stocks),
    )
    if stocks == "sector":
        hint = "Sectors are today's, and known for S&P 500 members only."
        which.selectbox("Sector", choice.sectors, help=hint, **state.bound("sector", choice.sector))
    elif stocks == "chosen":
        tickers = choice.result.dataset.prices.columns
        known = [ticker for ticker in choice.settings.stocks if ticker in tickers]
        with which:
            hint = "One or more stocks to study."
            stock_menu.show(
                "Tickers", "stocks", choice.result.dataset, tickers, known, placeholder="Ticker or name", help=hint
            )


def _model(choice: StudyChoice) -> None:
    model, market, windows = st.columns([1, 1, 2])
    hint = "What counts as a normal return: a fit to the market or to factors, the market itself, or the stock's mean."
    model.selectbox("Model", list(MODELS), format_func=MODELS.__getitem__, help=hint, **state.bound("model"))
    market.selectbox(
        "Market",
        choice.result.dataset.prices.columns,
        None,
        placeholder=choice.result.dataset.market_name.removeprefix("the ").replace("equal", "Equal"),
        help="Any column can be the market. It is then not studied as a stock.",
        **state.bound("market", choice.market),
    )
    windows.multiselect(
        "Windows in the table",
        list(dict.fromkeys([*_USUAL_WINDOWS, *choice.settings.windows])),
        placeholder="Before, at and after the event",
        accept_new_options=True,
        help="Choose some, or type a first and last day, as in -2, 3.",
        **state.bound("windows", list(choice.settings.windows)),
    )
    for place, (name, (label, hint)) in zip(st.columns(len(_ROWS)), _ROWS.items(), strict=True):
        place.number_input(label, *LIMITS[name], help=hint, **state.bound(name))
    hint = "Fit each model without the event windows of the same firm's other events."
    st.toggle("Clean estimation windows", help=hint, **state.bound("clean_estimation"))
    if (bars := Bars(choice.result.dataset.prices.index)).multi_day or choice.settings.dated:
        st.selectbox(
            f"Each {bars.period} is dated",
            list(DATINGS),
            None,
            format_func=DATINGS.__getitem__,
            placeholder="Work it out",
            help="Yahoo dates a week or a month by its first day, and pandas by its last.",
            **state.bound("dated"),
        )
    if choice.settings.model in FACTORS:
        _uploader("factors", "Factors", "Kenneth French's files as published, zipped or not.")
    elif supplied().factors:
        st.button("Remove the factors", on_click=lambda: supply(factors=()), help="This model does not use them.")
    event, day = choice.event, choice.day
    if choice.settings.study == "date" and day:
        detail.label_box(selection.label_key(choice.result, event) if event else day)
