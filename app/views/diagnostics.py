"""Diagnostics: do the detector's assumptions hold, and what does that mean for c?"""

from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from slcore.analysis.pipeline import Fitted
from slcore.diagnostics import serial
from slcore.diagnostics.cross_section import Correlation, Skewness
from slcore.diagnostics.mardia import mardia
from slcore.memo import Memo
from slcore.plots import diagnostics as charts
from slcore.progress import collect

from .. import chart, session, ui

_QUICK_MARDIA = 2e10  # days² × stocks: about a second
_FEW_STOCKS = 40
_checks = Memo(16)


def show() -> None:
    fitted, dataset = session.fitted(), session.dataset()
    lead = "The paper's threshold assumes Gaussian, independent stocks with AR(1) noise. Do these behave so?"
    with ui.heading("Diagnostics" + (" (simulated)" if dataset.simulated else ""), lead, dataset.caption):
        pass
    left, right = st.columns(2)
    with left, ui.card("Correlation between stocks", beside=True):
        related = _checks.get((fitted, "correlation"), partial(Correlation.of, fitted.prepared.panel))
        _verdict(related.verdict, related.independent)
        chart.show(charts.correlation(related), "correlation")
    with right, ui.card("Skewness", beside=True):
        skew = Skewness.of(fitted.prepared)
        st.info(skew.verdict, icon=":material/info:")
        chart.show(charts.skewness(skew), "skewness")
    with ui.card("Normality (Mardia's tests)"):
        _normality(fitted)
    with ui.card("Autocorrelation"):
        _autocorrelation(fitted)
    with ui.card("AR(1) fit, Ljung-Box and ADF"):
        _fits(fitted, dataset.simulated)


def _verdict(text: str, holds: bool) -> None:
    if holds:
        st.success(text, icon=":material/check_circle:")
    else:
        st.warning(text, icon=":material/warning:")


def _normality(fitted: Fitted) -> None:
    panel, key = fitted.prepared.panel, (fitted, "mardia")
    slow = len(panel) ** 2 * panel.shape[1] > _QUICK_MARDIA
    if slow and key not in _checks and not st.button("Run Mardia's tests", help="Takes some seconds on this panel."):
        return
    with st.spinner("Testing"), ui.progress("Comparing every pair of days") as progress:
        check = _checks.get(key, lambda: mardia(fitted.prepared.innovations, progress))
    words, picture = st.columns(2)
    with words:
        _verdict(check.verdict, check.normal)
        ui.table(check.tests.reset_index())
        st.caption("On the AR residuals. The verdict uses the finite-sample tests, as the textbook ones over-reject.")
    with picture:
        chart.show(charts.normality(check), "normality")


def _autocorrelation(fitted: Fitted) -> None:
    prepared = fitted.prepared
    with st.spinner("Computing autocorrelations"):
        check = _checks.get((fitted, "acf"), partial(serial.correlogram, prepared.panel, prepared.noise))
    words, picker = st.columns([3, 1])
    with words:
        _verdict(check.verdict, check.fits)
    ticker = picker.selectbox(
        "Stock",
        prepared.tickers,
        None,
        placeholder="The whole panel",
        help="Look at one stock's autocorrelations.",
        key="acf_ticker",
        persist_state="session",
    )
    for place, name in zip(st.columns(2), ("acf", "pacf"), strict=True):
        with place:
            chart.show(charts.correlogram(check, name == "pacf", ticker), name)


def _fits(fitted: Fitted, simulated: bool) -> None:
    panel = fitted.prepared.panel
    stocks = panel.shape[1]
    sizes = sorted({min(stocks, _FEW_STOCKS), stocks})
    with st.container(horizontal=True):
        hint = "Fits one model per stock, so it runs only when asked."
        labels = {size: f"Fit all {size}" if size == stocks else f"Fit a spread of {size}" for size in sizes}
        asked = [size for size in sizes if st.button(labels[size], help=hint)]
    ready = [size for size in sizes if (fitted, size) in _checks]
    if not asked and not ready:
        st.caption("Checks each stock for stationarity, and for dependence that AR(1) leaves over.")
        return
    size = (asked or ready)[-1]
    tickers = panel.columns[np.linspace(0, stocks - 1, size).round().astype(int)]
    with st.spinner("Fitting"), ui.progress("Stocks fitted") as progress:
        rows = ({"ticker": ticker} | serial.fit_ar1(panel[ticker].to_numpy()) for ticker in tickers)
        fits = _checks.get((fitted, size), lambda: pd.DataFrame(collect(rows, size, progress)))
    _verdict(serial.ar1_verdict(fits), serial.ar1_is_enough(fits))
    listing, picture = st.columns(2)
    with listing:
        ui.table(fits, rows=7)
        ui.csv_button("ar1-fits", fits.copy, simulated)
    with picture:
        chart.show(charts.ar1(fits, fitted.prepared.noise.phi[0]), "ar1")
