"""One event: its sentence, its close-up and its label; and further down the page, its stocks."""

from datetime import date
from functools import partial

import streamlit as st

from slcore.analysis.view import Event, View

from . import chart, state, ui


def label_box(key: date | str) -> None:
    st.text_input(
        "Your label",
        max_chars=200,
        placeholder="Name this event",
        help="Shown on the chart, in exports and in the report.",
        **state.shown(
            f"label {key}",
            state.current().label(key),
            lambda text: state.change(labels=state.current().labelled(key, text)),
        ),
    )


def _steps(view: View, event: Event) -> None:
    number, count = view.number(event), len(view.events)
    with st.container(horizontal=True, vertical_alignment="center", gap="xxsmall", wrap=False):
        st.caption(f"Event {number} of {count}{'' if view.selected else ', the strongest'}", width="stretch")
        for label, other in (("Previous", number - 1), ("Next", number + 1)):
            exists = 1 <= other <= count
            pick = partial(state.change, event=view.events[other - 1].key) if exists else None
            st.button(label, on_click=pick, disabled=not exists, help=f"The {label.lower()} event by date.")


def close_up(view: View, event: Event) -> None:
    with st.container(border=True, key="event-card", gap="xsmall"):
        _steps(view, event)
        st.subheader(ui.plain(view.title(event)), anchor=False)
        st.markdown(ui.plain(view.sentence(event)))
        if caution := view.caution(event):
            st.warning(ui.plain(f"{caution} Check it on the Data page."))
        chart.show_packed(view.pictures.packed_close_up(event, 300), "close-up", reveal=view.settings.event)
        st.caption(ui.plain(f"{view.details(event)} {view.context(event)} {view.units}"))
        with st.container(horizontal=True, vertical_alignment="bottom"):
            label_box(view.label_key(event))
            ui.link("event_study", "Open its event study")
        if not view.recipe.groups:
            with st.expander(f"Its change-points ({len(event.points)})", type="compact"):
                points = view.listings.change_points(ranges=False).iloc[event.points]
                ui.table(points[["date", "score", "window", "affected"]], rows=6)


def stocks(view: View) -> None:
    if (event := view.focus) is None or not event.stocks:
        st.info(view.sentence(event) if event else "No event at this threshold.")
        return
    table = view.listings.stocks(event)
    sectors = view.pictures.sectors(event)
    listing, picture = (st.container(), None) if sectors is None else st.columns([3, 2])
    with listing:
        ui.table(table.drop(columns="direction"))
        with st.container(horizontal=True, vertical_alignment="center"):
            ui.csv_button("event-stocks", table.copy, view.dataset.simulated)
            st.caption(ui.plain(f"The stocks of {view.title(event)}, strongest first."))
    if picture is not None and sectors is not None:
        with picture:
            chart.show(sectors, "sectors", f"{view.title(event)}: the sectors that moved", view.pictures.source(event))
