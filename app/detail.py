"""One event: its label, its stocks and their sectors."""

from datetime import date

import streamlit as st

from slcore.analysis.view import View
from slcore.changes import calendar
from slcore.changes.affected import sector_breakdown
from slcore.plots import events as charts

from . import chart, state, ui


def label_box(day: date) -> None:
    st.text_input(
        "Your label",
        max_chars=200,
        placeholder="Name this event",
        help="Shown on the chart, in exports and in the report.",
        **state.shown(
            f"label {day}",
            state.current().label(day),
            lambda text: state.change(labels=state.current().labelled(day, text)),
        ),
    )


def show(view: View, index: int) -> None:
    findings, day = view.findings, view.days[index]
    title = "Strongest change" if view.selected is None else "Selected change"
    with ui.card(f"{title}: {day}{' (simulated)' if view.dataset.simulated else ''}"):
        words, label = st.columns([3, 1.2])
        with words:
            st.markdown(ui.plain(view.describe(index)))
            if nearby := view.nearby(index):
                st.caption(ui.plain(f"Nearby: {nearby}. {calendar.CAVEAT}"))
            if suspect := findings.summary["suspect"][index]:
                st.warning(ui.plain(f"This rests on one flagged price ({suspect}). Check it on the Data page."))
            event = next(event for event in findings.events if index in event)
            if 1 < len(event) <= 24:
                st.pills(
                    "Change-points in this event",
                    [view.days[member] for member in event],
                    required=True,
                    wrap=True,
                    help="Close change-points form one event. Each has its own stocks.",
                    **state.shown("member", day, lambda new: state.change(event=new)),
                )
        with label:
            label_box(day)
            ui.link("event_study", "Open its event study")
        stocks = view.named(findings.stocks(index))
        if stocks.empty:
            st.info("No single stock stands out: the evidence is spread thinly over many.")
            return
        recipe, sectors = (
            findings.prepared.recipe,
            view.dataset.directory["sector"][findings.prepared.tickers],
        )
        listing, picture = st.columns([3, 2]) if sectors.nunique() > 1 else (st.container(), None)
        with listing:
            ui.table(stocks.drop(columns=["sector", "p_value"]), rows=8)
            with st.container(horizontal=True, vertical_alignment="center"):
                ui.csv_button("affected-stocks", lambda: stocks, view.dataset.simulated)
                st.caption(f"Before and after are the mean {recipe.quantity} per {view.period}.")
        if picture is not None:
            with picture:
                chart.show(charts.sectors(sector_breakdown(stocks, sectors)), "sectors")
