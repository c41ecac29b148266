"""Event study: abnormal returns around a detected event or any date."""

import streamlit as st

from slcore.abnormal.returns import MODELS, SELECTION_CAVEAT
from slcore.analysis import date_study as groups
from slcore.analysis.settings import GROUPS, LIMITS
from slcore.analysis.view import View
from slcore.plots import events as charts

from .. import chart, detail, report_form, session, sidebar, state, ui

_WINDOWS = {
    "before": ("Rows before", "The event window opens this many trading days before day 0."),
    "after": ("Rows after", "The event window closes this many trading days after day 0."),
    "gap": ("Gap", "Trading days skipped between the estimation window and the event window."),
    "estimation": ("Estimation rows", "Trading days used to learn each stock's normal return."),
}


def show() -> None:
    view = session.view()
    day, simulated = groups.study_day(view), view.dataset.simulated
    lead = "How did these stocks do around the date, beyond what was normal for them?"
    title = "Event study" + (f": {day}" if day else "") + (" (simulated)" if simulated else "")
    with ui.heading(title, lead, view.dataset):
        report_form.show(view)
    _choices(view)
    if day is None:
        st.info("No change-point shows at this threshold. Type a date, or lower c on Explore.")
        return
    with st.spinner("Estimating"):
        studies = groups.study(view, day, groups.study_group(view))
    for note in groups.notes(studies):
        st.info(ui.plain(note))
    with st.container(gap="xxsmall"):
        for each in studies:
            st.markdown(f"**{ui.plain(each.name)}**: {ui.plain(each.verdict)}")
        st.caption(f"{SELECTION_CAVEAT} Bands are 95%, and allow for correlation between the stocks.")
        if groups.study_group(view) == "affected":
            st.caption(
                "Stocks are grouped by how they moved at the change-point. Over the whole window, and with the "
                "normal return taken out, a group's abnormal return can have the other sign."
            )
    abnormal, falling = (
        {each.name: each.abnormal for each in studies},
        "Losers",
    )
    for place, cumulative in zip(st.columns(2), (True, False), strict=True):
        with place:
            name = "cumulative-abnormal-return" if cumulative else "abnormal-return"
            chart.show(charts.abnormal_returns(abnormal, falling, view.period, cumulative), name)
    tables = groups.tables(view, studies)
    shown = {
        "Tests": groups.side_by_side(studies),
        "By day": tables["By day"],
        "By stock": tables["By stock"],
    }
    for tab, (name, table) in zip(st.tabs(list(shown)), shown.items(), strict=True):
        with tab:
            ui.table(table)
            ui.csv_button(f"event-study-{name.lower().replace(' ', '-')}", tables[name].copy, simulated)
    ui.xlsx_button("event-study", lambda: tables, simulated)


def _choices(view: View) -> None:
    settings, day = view.settings, groups.study_day(view)
    detected, typed, group, which = st.columns(4)
    detected.selectbox(
        "Detected change-point",
        list(map(str, view.days)),
        None,
        format_func=lambda found: f"{found} {settings.label(found)}",
        placeholder="None chosen",
        help="The change-points that Explore shows at the current threshold.",
        **state.bound("event", str(day) if day in view.days else None),
    )
    with typed:
        sidebar.date_box("Or any date", "study_date", day, "A date with no trading moves to the next trading day.")
    group.selectbox(
        "Stocks",
        groups.study_groups(view),
        format_func=GROUPS.__getitem__,
        help="Affected stocks are split by the way they moved, so that they do not cancel.",
        **state.bound("group", groups.study_group(view)),
    )
    directory = view.dataset.directory
    with which:
        if groups.study_group(view) == "sector":
            hint = "Sectors are today's, and known for S&P 500 members only."
            st.selectbox(
                "Sector",
                sorted(set(directory["sector"])),
                help=hint,
                **state.bound("sector", groups.sector(view)),
            )
        elif groups.study_group(view) == "chosen":
            known = [ticker for ticker in settings.stocks if ticker in directory.index]
            st.multiselect(
                "Tickers",
                directory.index,
                help="One or more stocks to study.",
                **state.bound("stocks", known),
            )
    with st.expander(f"Model, windows and label. The market is {view.dataset.market_name}."):
        model, *places = st.columns([1.5, 1, 1, 1, 1])
        hint = "What counts as a normal return: a fit to the market, the market itself, or the stock's own mean."
        model.selectbox("Model", list(MODELS), format_func=MODELS.__getitem__, help=hint, **state.bound("model"))
        for place, (name, (label, hint)) in zip(places, _WINDOWS.items(), strict=True):
            place.number_input(label, *LIMITS[name], help=hint, **state.bound(name))
        if day:
            detail.label_box(day)
