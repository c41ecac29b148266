"""The sidebar. Every page has the search and the prices, and draws those of the other parts that it needs."""

from collections.abc import Callable
from contextlib import suppress
from datetime import date
from functools import partial

import streamlit as st

from slcore.errors import SlcoreError
from slcore.panel.panel import Panel
from slcore.questions import QUESTIONS
from slcore.questions.question import FAMILIES, OPTIONS
from slcore.settings import files as saved
from slcore.settings.choices import EARLIEST, LATEST, LIMITS, METHODS, SOURCES
from slcore_app.shared import exports, market_menu, session, state, stock_menu, stock_search, ui


def show(own_parts: Callable[[], None]) -> None:
    """Draw the sidebar around a page's own parts."""
    with st.sidebar:
        st.header("slcore", anchor=False)
        stock_search.show()
        st.selectbox(
            "Prices",
            list(SOURCES),
            format_func=SOURCES.__getitem__,
            help="Download prices or upload your own on the Data page.",
            **state.bound("data", state.source()),
        )
        if state.source() == "sample":
            state.link("data", "Get the full S&P 500")
        with suppress(SlcoreError):  # prices that cannot be loaded, which the page explains
            own_parts()
        ui.expander("Save and load", _save_and_load)


def detector(with_market: bool = True) -> None:
    """Draw all that decides what the detector finds: the question, the dates, the stocks and its options."""
    if session.values():
        _search_options(OPTIONS, list(session.SCORES))
        return
    _question()
    with st.container(), st.spinner("Loading prices"):
        panel = session.panel()
    dates(panel)
    if with_market:
        market(panel)
    _who_counts()
    ui.expander("Advanced", partial(_advanced, panel))


def _question() -> None:
    """Draw a group of buttons for each family of questions, and explain the chosen one."""
    recipe = state.current().fit.recipe
    with st.container(gap="xsmall", key="questions"):
        for family in FAMILIES:
            names = [name for name, question in QUESTIONS.items() if question.family == family]
            st.radio(
                family,
                names,
                None,
                format_func=lambda name: QUESTIONS[name].short_name,
                help="  \n".join(f"**{QUESTIONS[name].short_name}.** {QUESTIONS[name].title}" for name in names),
                **state.shown(
                    family, recipe if recipe in names else None, lambda name: state.change(recipe=name), names
                ),
            )
            if recipe in names:
                st.caption(f"**{QUESTIONS[recipe].title}** {QUESTIONS[recipe].explanation}")


def date_box(label: str, name: str, default: date | None, hint: str) -> None:
    """Draw a box for the date setting `name`, which shows `default` while it is not set."""
    value = state.current().flat()[name] or default
    st.date_input(label, None, EARLIEST, LATEST, format="YYYY-MM-DD", help=hint, **state.bound(name, value))


def _date_limits(panel: Panel) -> list[date]:
    """Give the first and last day of the prices, as far as a box of dates can show them."""
    return [min(max(day.date(), EARLIEST), LATEST) for day in panel.prices.index[[0, -1]]]


def dates(panel: Panel) -> None:
    """Draw the boxes for the first and last day analysed."""
    first, last = _date_limits(panel)
    date_box("From", "start", first, "The first day analysed.")
    date_box("To", "end", last, "The last day analysed.")


def period() -> None:
    """Draw the two closes between which a return is measured, and the market that it is set beside."""
    panel = session.panel(adjusted=True)
    first, last = _date_limits(panel)
    date_box("From", "start", first, "Returns run from this day's close.")
    date_box("To", "end", last, "Returns run to this day's close.")
    market(panel)
    _members_only()


def market(panel: Panel) -> None:
    """Offer the index, the average stock and every column as the market."""
    market_menu.show("benchmark", panel, state.current().fit.benchmark)


def _who_counts() -> None:
    """Draw the switches that decide on which days a stock counts."""
    always = QUESTIONS[state.current().fit.recipe].stock_rules.always_ragged
    st.toggle(
        "Count each stock while listed",
        disabled=always,
        help="Switched off, a stock that lists late or ends early is left out. Some questions always count it.",
        **state.bound("ragged", state.current().fit.in_effect().ragged),
    )
    _members_only()


def _members_only() -> None:
    """Offer to count each downloaded stock only while it was in the index."""
    if state.source() == "cache":
        hint = "Count each stock only on the days on which it was a member."
        st.toggle("Only while in the S&P 500", help=hint, **state.bound("members_only"))


def _advanced(panel: Panel) -> None:
    """Draw the options of the filter and the detector, and the stocks to exclude."""
    settings = state.current().fit
    question = QUESTIONS[settings.recipe]
    filters = question.stock_rules.skewness_filter
    hint = "Stocks with lopsided returns do not date the changes. Huang's steps leave them out altogether."
    st.toggle("Skewness filter", disabled=not filters, help=hint, **state.bound("skew_filter"))
    st.number_input(
        "Skewness cut-off",
        *LIMITS["max_skew"],
        step=0.1,
        disabled=not (filters and settings.skew_filter),
        help="With a higher cut-off, more stocks date the changes.",
        **state.bound("max_skew"),
    )
    _search_options(question.options, list(dict.fromkeys([*session.SCORES, settings.method])))
    st.selectbox(
        "Compare with",
        [method for method in METHODS if method != settings.method],
        None,
        format_func=lambda name: f"{METHODS[name].family}: {METHODS[name].label}",
        placeholder="No other method",
        disabled="rival" not in question.options,
        help="Draw another method's change-points on Explore, as many as there are of ours.",
        **state.bound("rival", None if state.current().view.rival == settings.method else state.current().view.rival),
    )
    exclusions(panel)


def _search_options(taken: frozenset[str], methods: list[str]) -> None:
    """Draw the detector's own options, of which those that are not `taken` are disabled."""
    hint = "How many past rows the noise model remembers. The paper uses 1."
    st.number_input("AR order", *LIMITS["order"], disabled="order" not in taken, help=hint, **state.bound("order"))
    method = state.current().fit.method
    st.selectbox(
        "Score",
        methods,
        format_func=lambda name: METHODS[name].label,
        disabled="method" not in taken,
        help="The paper's score ignores direction. The signed one is slower, and better at weak shifts one way.",
        **state.bound("method", method if method in methods else methods[0]),
    )
    hint = "Re-estimate where each lasting shift lies, from all the rows between its neighbours."
    st.toggle("Refine", disabled="refine" not in taken, help=hint, **state.bound("refine"))


def exclusions(panel: Panel) -> None:
    """Draw the menu of stocks that take no part."""
    known = [ticker for ticker in state.current().fit.exclude if ticker in panel.prices.columns]
    stock_menu.show(
        "Exclude",
        "exclude",
        panel,
        panel.prices.columns,
        known,
        placeholder="No stock",
        help="These stocks take no part in any analysis.",
    )


def _load() -> None:
    """Replace the settings with those of the uploaded file, or keep the reason why not."""
    st.session_state["load_error"] = None
    if file := st.session_state["settings_file"]:
        try:
            state.restore(saved.loads(file.getvalue()))
        except SlcoreError as error:
            st.session_state["load_error"] = error


def _save_and_load() -> None:
    """Draw the controls that save the settings to a file and load them from one."""
    settings = state.to_save()
    hint = "Your labels and every setting, without the prices. The page's address holds them too."
    ui.download("Save settings", lambda: saved.dumps(settings), "slcore-settings.json", "application/json", hint)
    hint = "A file made by Save settings. It replaces the current settings and labels."
    load = state.if_reported("settings_file", _load)
    st.file_uploader("Load settings", "json", key="settings_file", on_change=load, help=hint, max_upload_size=5)
    if error := st.session_state.get("load_error"):
        ui.refusal(error)
    exports.template_box()
