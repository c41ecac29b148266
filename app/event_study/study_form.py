"""The choices that make an event study: which events, and which model and windows."""

import streamlit as st

from slcore.analysis import selection
from slcore.analysis.study_choice import StudyChoice
from slcore.data.filings.topics import EARNINGS, STUDIED, TOPICS
from slcore.event_studies.design import FACTORS, MODELS
from slcore.panel.bars import DATINGS, Bars
from slcore.present.words import result_words
from slcore.settings.choices import GROUPS, LIMITS, STUDY_LISTS
from slcore_app.event_study import study_list
from slcore_app.shared import market_menu, report_form, sidebar, state, stock_menu

_ROWS = {
    "before": ("Rows before", "The event window opens this many trading days before day 0."),
    "after": ("Rows after", "The event window closes this many trading days after day 0."),
    "gap": ("Gap", "Trading days skipped between the estimation window and the event window."),
    "estimation": ("Estimation rows", "Trading days used to estimate each stock's normal return."),
}
_USUAL_WINDOWS = ["(−5, −1)", "(−1, +1)", "(0, 0)", "(0, +1)", "(0, +5)", "(+2, +10)", "(−5, +10)"]


def show(choice: StudyChoice) -> None:
    """Draw the choice of events, of the model and of its factors."""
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
        study_list.show()
    elif choice.settings.study == "filings":
        _topic(choice)
    with st.expander("Model, market and windows", key="study-model"):
        _model(choice)
    if study_list.supplied().factors or FACTORS.keys() & {choice.settings.chosen_model, *choice.settings.robustness}:
        study_list.factor_uploader()


def _topic(choice: StudyChoice) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        hint = "Forms 8-K with this item. Their time of day sets day 0, and amendments and repeats count once."
        shown = state.bound("topic", among=STUDIED)
        st.selectbox("Topic", STUDIED, format_func=lambda topic: TOPICS[topic].label, help=hint, width=260, **shown)
        hint = "Leave out filings within two days of the company's earnings release."
        is_earnings = choice.settings.topic == EARNINGS
        st.toggle(
            "Without those that came with earnings", disabled=is_earnings, help=hint, **state.bound("without_earnings")
        )


def _one_date(choice: StudyChoice) -> None:
    event, day, stocks = choice.event, choice.day, choice.group
    detected, typed, group, which = st.columns(4)
    events = choice.detected.events if choice.detected else []
    titles = {each.key: result_words.title(choice.result, each) for each in events}
    detected.selectbox(
        "Detected event",
        list(titles),
        None,
        format_func=titles.__getitem__,
        placeholder="None chosen",
        help="The events that Explore shows at the current threshold.",
        **state.bound("event", event.key if event else None, titles),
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
        which.selectbox("Sector", choice.sectors, help=hint, **state.bound("sector", choice.sector, choice.sectors))
    elif stocks == "chosen":
        tickers = choice.panel.prices.columns
        known = [ticker for ticker in choice.settings.stocks if ticker in tickers]
        with which:
            hint = "One or more stocks to study."
            stock_menu.show("Tickers", "stocks", choice.panel, tickers, known, placeholder="Ticker or name", help=hint)


def _model(choice: StudyChoice) -> None:
    model, market, windows = st.columns([1, 1, 2])
    hint = "What counts as a normal return: a fit to the market or to factors, the market itself, or the stock's mean."
    model.selectbox(
        "Model",
        list(MODELS),
        format_func=MODELS.__getitem__,
        help=hint,
        **state.bound("model", choice.settings.chosen_model),
    )
    with market:
        market_menu.show("market", choice.panel, choice.market)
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
    hint = "Fit each model without days −1 to +1 of the same firm's other events."
    st.toggle("Clean estimation windows", help=hint, **state.bound("clean_estimation"))
    if (bars := Bars(choice.panel.prices.index)).multi_day or choice.settings.dated:
        st.selectbox(
            f"Each {bars.period} is dated",
            list(DATINGS),
            None,
            format_func=DATINGS.__getitem__,
            placeholder="Work it out",
            help="Yahoo dates a week or a month by its first day, and pandas by its last.",
            **state.bound("dated"),
        )
    event, day = choice.event, choice.day
    if choice.settings.study == "date" and day:
        report_form.label_box(selection.label_key(choice.result, event) if event else day)
