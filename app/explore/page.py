"""Explore: what happened, when, and to which stocks."""

from functools import partial
from typing import Any

import streamlit as st

from slcore.analysis import selection
from slcore.analysis.results import ShownResult, result_of
from slcore.present.figures import overview
from slcore.present.figures.overview import MOST_TICKERS
from slcore.present.figures.prices import MOST_LINES
from slcore.present.words import result_words
from slcore.settings.choices import LAYERS
from slcore.settings.links import from_query
from slcore_app.explore import chart_parts, detail, likely_next, listing, threshold, values
from slcore_app.shared import chart, fits, report_form, session, sidebar, state, stock_menu, ui

_HOW_TO_READ = (
    "Each event is a band over the days that its sentence tells, in the colour of its direction. A flag with a dashed "
    "stem may be a data fault. Under the dates, each upright line is the range of thresholds at which that date is "
    "found."
)
_HOW_TO_READ_THE_MAP = (
    "The map has a row for each sector. A dot is a shock, larger if it is stronger. A triangle is a lasting shift, and "
    "its line runs for as long as it held. A bar across all rows is an event of the whole market. A rise points up or "
    "stands above its row's line, and a hollow mark may be a data fault."
)
_HOW_TO_USE = (
    "Point at a mark for its sentence, and click it for its close-up. Click the threshold map to set c. Drag to zoom, "
    "and double-click to zoom out."
)


def sidebar_parts() -> None:
    """Draw the detector's choices."""
    sidebar.detector()


def show() -> None:
    """Draw the page: the headline, the threshold, the chart, one event and the tables."""
    if table := session.values():
        values.show(table)
        return
    with st.container(gap=None):
        result = session.result()
        with st.container(), st.spinner("Tracing every threshold"):
            tuning = chart_parts.tuning(result)
        with ui.heading(*result_words.headline(result), result.panel, result.notes, result.repairs):
            report_form.show(result)
        _who_counts(result)
    has_test = "alpha" in result.question.options
    ends = tuning.lowest, tuning.top
    threshold.controls(result.threshold, ends, "events", len(result.events), result.asked.alpha, has_test)
    _chart(result)
    if note := f"{selection.selection_note(result)} {selection.labels_note(result)}".strip():
        st.warning(ui.plain(note), icon=":material/info:")
    if focus := selection.focus(result):
        detail.card(result, focus)
    listing.show(result)
    if has_test:
        with ui.card("How far can c be trusted?"):
            threshold.trust(result)
    likely_next.plan(result.panel)


def _who_counts(result: ShownResult) -> None:
    """Say which stocks the headline leaves out, and offer the ways to put them back."""
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        if result_words.skewed_stocks(result):
            st.caption(f":orange[:material/info:] {result_words.left_out_note(result)}", width="content")
            hint = "Turn the skewness filter off. It is under Advanced."
            put_back = partial(state.change, skew_filter=False, c=None)
            st.button("Put them back", type="tertiary", icon=":material/undo:", on_click=put_back, help=hint)
        if dating_note := result_words.dating_note(result):
            st.caption(dating_note, width="content")
        if suggestion := result.question.prepared.coverage.suggestion:
            start, end = (day.date() for day in suggestion)
            hint = "Move to the range that keeps most stocks."
            st.button(f"Use {start} to {end}", on_click=partial(state.change, start=start, end=end), help=hint)


def _act(action: dict[str, Any]) -> None:
    """Turn a click or a zoom in the chart into a change of the settings."""
    if "zoom" in action:
        zoom = from_query({"zoom_start": [str(action["zoom"][0])], "zoom_end": [str(action["zoom"][1])]})[0].view
        state.change(zoom_start=zoom.zoom_start, zoom_end=zoom.zoom_end)
    elif "c" in action:
        state.change(c=float(action["c"]))
    elif "event" in action:
        state.change(event=from_query({"event": [str(action["event"])]})[0].view.event)


def _chart(result: ShownResult) -> None:
    """Draw the main chart, with its note and the choices of how it is drawn."""
    panel = result.panel
    fitted = result.fit.settings
    asked = result.asked
    view = result.view
    with st.container(gap=None):
        with st.container(), st.spinner("Running the other method", show_time=True):
            rival, about_rival = chart_parts.rival(result)

        def marks_at(c: float) -> dict[str, Any]:
            # Not `result.fit`: this function outlives the run, and would keep the fit in memory.
            at_c = result_of(fits.fit_for(panel, fitted), asked.at(c=c))
            return chart_parts.marks(at_c.shown(view), tuple(rival))

        packed = chart_parts.background(result) | {
            "thresholds": chart_parts.thresholds(result),
            "marks": chart_parts.marks(result, tuple(rival)),
            "slide": overview.slide(result),
        }
        chart.show_main(packed, result.threshold, marks_at, _act)
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container(gap=None):
            st.caption(ui.plain(f"{result_words.significance_note(result)} {about_rival}"))
            has_map = "map" in overview.own_layers(result) | set(view.layers)
            ui.folded("How to read and use this chart", [_HOW_TO_READ, _HOW_TO_READ_THE_MAP * has_map, _HOW_TO_USE])
        _layer_choices(result)
        with st.popover("Prices", icon=":material/show_chart:", help="Choose how the prices are drawn."):
            _drawing_choices(result)


def _layer_choices(result: ShownResult) -> None:
    """Offer the layers that the question does not have anyway, and that have something to show."""
    offered = [name for name in LAYERS if name not in overview.own_layers(result)]
    if result.question.prepared.listed.nunique() == 1:
        offered.remove("count")
    chosen = [name for name in result.view.layers if name in offered]
    others = [name for name in result.view.layers if name not in offered]  # kept for another question
    st.caption("Add", width="content")
    st.pills(
        "Add layers",
        offered,
        selection_mode="multi",
        format_func=LAYERS.__getitem__,
        label_visibility="collapsed",
        **state.shown("layers", chosen, lambda names: state.change(layers=(*others, *names))),
    )


def _drawing_choices(result: ShownResult) -> None:
    """Draw the choice of stocks that get their own lines, and of bands or lines for the rest."""
    tickers = result.tickers
    known = list(dict.fromkeys([*tickers, *result.panel.prices.columns.intersection(list(result.view.tickers))]))
    with st.container(width=340):
        stock_menu.show(
            "Draw these stocks",
            "tickers",
            result.panel,
            known,
            [ticker for ticker in result.view.tickers if ticker in known][:MOST_TICKERS],
            max_selections=MOST_TICKERS,
            placeholder="Ticker or name",
            help="Adds each stock's own line to the price panel.",
        )
        if result.panel.prices.shape[1] > MOST_LINES:
            st.segmented_control(
                "Show prices as",
                [False, True],
                required=True,
                format_func=lambda lines: "All lines" if lines else "Bands",
                help="Bands hold half and nine tenths of the stocks.",
                **state.bound("lines"),
            )
