"""The data set and the analysis that the current settings name."""

from dataclasses import replace

import streamlit as st

from slcore.analysis.pipeline import Fitted
from slcore.analysis.view import View, find, fit
from slcore.data import cache
from slcore.data import dataset as datasets
from slcore.data.dataset import Dataset
from slcore.detection.calibration import gaussian_threshold
from slcore.errors import SlcoreError
from slcore.memo import Memo
from slcore.plots.main_chart import Timeline
from slcore.prepare.panel import Prepared

from . import state, ui

_datasets, _timelines, _references = Memo(4), Memo(6), Memo(32)


def stored(name: str, adjusted: bool) -> Dataset:
    """Any data set but an upload. These are shared by all tabs."""
    if name in datasets.BUILT_IN:
        return _datasets.get(name, datasets.BUILT_IN[name])
    if not (stamp := cache.stamp()):
        raise SlcoreError("No prices have been downloaded yet. Download them on the Data page, or use the sample.")
    return _datasets.get((stamp, adjusted), lambda: datasets.from_cache(adjusted))


def dataset() -> Dataset:
    name = state.source()
    if name != "upload":
        return stored(name, adjusted=state.current().recipe != "paper")
    if "upload" not in st.session_state:
        raise SlcoreError("No file has been read in this tab yet. Upload your prices on the Data page.")
    return st.session_state["upload"]


def fitted() -> Fitted:
    with st.spinner("Preparing the prices"):
        return fit(dataset(), state.current())


def view() -> View:
    settings = state.current()
    with (
        st.container(),
        st.spinner("Finding change-points"),
        ui.progress("Resampling whole days") as progress,
    ):
        data = dataset()
        return View(data, settings, find(fit(data, settings), settings, progress))


def timeline(data: Dataset, model: Fitted) -> Timeline:
    return _timelines.get(model, lambda: Timeline(model, data.directory["sector"], data.truth, tuning=True))


def gaussian_reference(prepared: Prepared) -> float:
    """The paper's 5% threshold for this panel's N, T and φ."""
    shape = len(prepared.dates), len(prepared.tickers), prepared.noise
    with ui.progress("Simulating the paper's Gaussian threshold") as progress:
        return _references.get(shape, lambda: gaussian_threshold(*shape, progress))


def report_button(shown: View) -> None:
    from slcore.export.report import report  # it loads every chart and test, which the first paint can do without

    pinned = replace(shown, settings=replace(shown.settings, data=state.source()))
    hint = "One HTML file that opens offline: chart, events, event studies, diagnostics and settings."
    ui.download("Report", lambda: report(pinned), "slcore-report.html", "text/html", hint)
