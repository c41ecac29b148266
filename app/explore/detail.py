"""One event: its sentence, its close-up and its label; and in a tab, its stocks."""

from functools import partial

import streamlit as st

from slcore.analysis import selection, tables
from slcore.analysis.results import ShownResult
from slcore.present.figures import close_up
from slcore.present.figures.sector_bars import sector_bars
from slcore.present.tables import listings
from slcore.present.words import event_words, result_words
from slcore.questions.events import Event
from slcore.questions.filed import filed_by
from slcore_app.explore import chart_parts
from slcore_app.shared import chart, filings, report_form, state, ui


def _steps(result: ShownResult, event: Event) -> None:
    """Say which event this is, beside buttons for the previous and the next."""
    number = event.number
    count = len(result.events)
    with st.container(horizontal=True, vertical_alignment="center", gap="xxsmall", wrap=False):
        st.caption(
            f"Event {number} of {count}{'' if selection.selected(result) else ', the strongest'}", width="stretch"
        )
        for label, other in (("Previous", number - 1), ("Next", number + 1)):
            exists = 1 <= other <= count
            pick = state.unless_outdated(partial(state.change, event=result.events[other - 1].key)) if exists else None
            st.button(label, on_click=pick, disabled=not exists, help=f"The {label.lower()} event by date.")


def card(result: ShownResult, event: Event) -> None:
    """Draw one event's words beside its close-up."""
    with st.container(border=True, key="event-card"):
        told, drawn = st.columns([2, 3], gap="medium")
        with told, st.container(gap="xsmall"):
            _words(result, event)
        with drawn:
            chart.show_packed(chart_parts.close_up(result), "close-up", reveal=result.view.event)
            if (closest := close_up.neighbours(result, event)) is not None:
                chart.show(
                    closest, "closest-stocks", result_words.title(result, event), result_words.source(result, event)
                )


def _words(result: ShownResult, event: Event) -> None:
    """Write the event's title, sentence and details, above its label's box."""
    _steps(result, event)
    st.subheader(ui.plain(result_words.title(result, event)), anchor=False)
    st.markdown(ui.plain(result_words.sentence(result, event)))
    if caution := event_words.caution(event):
        st.warning(ui.plain(f"{caution} Check it on the Data page."))
    if particulars := f"{result_words.details(result, event)} {result_words.context(result, event)}".strip():
        st.caption(ui.plain(particulars))
    filings.links(dict(zip(event.stocks, filed_by(result.question, event), strict=False)))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        report_form.label_box(selection.label_key(result, event))
        state.link("event_study", "Open its event study")
    ui.folded("How these figures are measured", [result.question.quantity.note, result_words.NO_CAUSE])
    if event.points:
        label = f"Its change-points ({len(event.points)})"
        ui.expander(label, partial(_change_points, result, event), "its change-points", type="compact")


def _change_points(result: ShownResult, event: Event) -> None:
    """Draw the table of the change-points that make up an event."""
    points = tables.change_points(result, date_ranges=False)
    ui.table(points.loc[points["event"] == event.number, ["date", "score", "window", "affected"]], rows=6)


def stocks(result: ShownResult) -> None:
    """Draw the table and the sectors of the stocks of the event in focus."""
    if (event := selection.focus(result)) is None or not event.stocks:
        st.info(result_words.sentence(result, event) if event else "No event at this threshold.")
        return
    table = listings.stocks(result, event)
    sector_of = result.fit.sectors
    directions = result.question.quantity.directions
    sectors = sector_bars(event.figures, sector_of, directions) if sector_of.nunique() > 1 else None
    listing, picture = (st.container(), None) if sectors is None else st.columns([3, 2])
    with listing:
        ui.table(table.drop(columns="direction"), formats=listings.formats(result))
        with st.container(horizontal=True, vertical_alignment="center"):
            ui.csv_button("event-stocks", table.copy, result.panel.simulated)
            st.caption(ui.plain(f"The stocks of {result_words.title(result, event)}, strongest first."))
    if picture is not None and sectors is not None:
        with picture:
            chart.show(
                sectors,
                "sectors",
                f"{result_words.title(result, event)}: the sectors that moved",
                result_words.source(result, event),
            )
