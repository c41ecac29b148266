"""Diagnostics: do the detector's assumptions hold, and what does that mean for c?"""

import streamlit as st

from slcore.analysis.diagnosis import FEW_STOCKS, Diagnosis
from slcore.api.diagnostics import Diagnostics
from slcore.panel.panel import Panel
from slcore.present.checks import Check
from slcore.present.tables.columns import Column
from slcore_app.shared import chart, session, sidebar, ui

_QUICK_MARDIA = 2e10  # days² × stocks: about a second


def sidebar_parts() -> None:
    """Draw the detector's choices."""
    sidebar.detector()


def show() -> None:
    """Draw each check, of the question's panel or of a table of values."""
    lead = "The paper's threshold assumes Gaussian, independent series with AR(1) noise. Do these behave so?"
    about: Panel | str
    diagnosis: Diagnosis
    if table := session.values():
        diagnosis = session.value_result(table)[1].diagnosis
        about = f"{table.caption} The changes that Explore shows are taken out first."
    else:
        fit = session.fit()
        diagnosis = fit.diagnostics
        about = fit.panel
    simulated = isinstance(about, Panel) and about.simulated
    checks = Diagnostics(diagnosis)
    if not diagnosis.bears_on_threshold:
        lead = "This question makes none of these assumptions. The checks describe the returns beyond the market."
    with ui.heading("Diagnostics" + (" (simulated)" if simulated else ""), lead, about):
        pass
    for place, name in zip(st.columns(2), ("correlation", "skewness"), strict=True):
        with place, ui.card(checks[name].title, beside=True):
            _verdict(checks[name])
            _plot(checks[name], name)
    with ui.card("Normality (Mardia's tests)"):
        _normality(checks)
    with ui.card("Autocorrelation"):
        _autocorrelation(checks)
    with ui.card("AR(1) fit, Ljung-Box and ADF"):
        _fits(checks, simulated)


def _verdict(check: Check) -> None:
    """Show a check's verdict in the colour of its outcome."""
    looks = {True: (st.success, "check_circle"), False: (st.warning, "warning"), None: (st.info, "info")}
    say, icon = looks[check.holds]
    say(ui.plain(check.verdict), icon=f":material/{icon}:")


def _plot(check: Check, name: str, **options: object) -> None:
    if len(check.table):
        chart.show(check.plot(**options), name, check.title)


def _normality(checks: Diagnostics) -> None:
    rows, stocks = checks.shape
    waits = rows**2 * stocks > _QUICK_MARDIA and not checks.has_run("normality")
    if waits and not st.button("Run Mardia's tests", help="Takes some seconds on this panel."):
        return
    with st.spinner("Testing"), ui.progress("Comparing every pair of rows") as progress:
        check = checks.run("normality", progress)
    words, picture = st.columns(2)
    with words:
        _verdict(check)
        if len(check.table):
            ui.table(check.table)
            st.caption("On the AR residuals. The verdict uses the finite-sample tests; the textbook ones over-reject.")
    with picture:
        _plot(check, "normality")


def _autocorrelation(checks: Diagnostics) -> None:
    with st.spinner("Computing autocorrelations"):
        check = checks["autocorrelation"]
    words, picker = st.columns([3, 1])
    with words:
        _verdict(check)
    hint = "Look at one series' autocorrelations."
    ticker = picker.selectbox(
        "Series",
        list(check.table),
        None,
        placeholder="The whole panel",
        help=hint,
        key="acf_ticker",
        persist_state="session",
    )
    for place, name in zip(st.columns(2), ("acf", "pacf"), strict=True):
        with place:
            _plot(check, name, partial=name == "pacf", ticker=ticker)


def _fits(checks: Diagnostics, simulated: bool) -> None:
    stocks = checks.shape[1]
    sizes = sorted({min(stocks, FEW_STOCKS), stocks})
    with st.container(horizontal=True):
        hint = "Fits one model per series, so it runs only when asked."
        labels = {size: f"Fit all {size}" if size == stocks else f"Fit a spread of {size}" for size in sizes}
        asked = [size for size in sizes if st.button(labels[size], help=hint)]
    if asked:
        st.session_state["stocks fitted"] = asked[0]
    ready = [size for size in sizes if size in asked or checks.has_run(size)]
    if not ready:
        st.caption("Checks each series for stationarity, and for dependence that AR(1) leaves over.")
        return
    last_asked = st.session_state.get("stocks fitted")
    with st.spinner("Fitting"), ui.progress("Series fitted") as progress:
        check = checks.ar1(last_asked if last_asked in ready else ready[-1], progress)
    _verdict(check)
    listing, picture = st.columns(2)
    with listing:
        ui.exportable(check.table, "ar1-fits", simulated, rows=7, formats={"ticker": Column("Series")})
    with picture:
        _plot(check, "ar1")
