"""The panel and the result that the current settings name. What is slow is shared by all tabs."""

import threading
from collections.abc import Callable
from functools import partial

import streamlit as st
from cachetools import LRUCache, cached

from slcore.analysis.fitting import Fit
from slcore.analysis.labels import adopted_keys
from slcore.analysis.results import ShownResult, result_of
from slcore.analysis.study_choice import StudyChoice
from slcore.analysis.values import ValueFit, ValueResult
from slcore.errors import SlcoreError
from slcore.panel import sources
from slcore.panel.filings import with_stored_filings
from slcore.panel.panel import Panel
from slcore.progress import Progress
from slcore.questions import QUESTIONS
from slcore.readers.values import ValueTable
from slcore.settings import FitSettings, Settings, ThresholdSettings
from slcore_app.shared import state, ui
from slcore_app.shared.fits import fit_for

SCORES = ("sl", "signed")
"""The methods that the sidebar offers."""


@cached(LRUCache(4), condition=threading.Condition())
def _stored(name: str, stamp: str = "", adjusted: bool = True, members_only: bool = False) -> Panel:
    """Load a built-in panel or the download. `stamp` changes with the cache, and so renews the entry."""
    if name != "cache":
        return sources.BUILT_IN[name]()
    return with_stored_filings(sources.from_cache(adjusted, members_only))


def stored_loader(settings: Settings, stamp: str, adjusted: bool = False) -> Callable[[], Panel]:
    """Make the function that loads the built-in or downloaded prices that the settings name. Any thread may call it.

    `stamp` is the cache's. With `adjusted`, the download's closes are adjusted for dividends even if the question
    wants them plain.
    """
    name = state.source_of(settings, stamp)
    if name in sources.BUILT_IN:
        return partial(_stored, name)
    if not stamp:
        raise SlcoreError("No prices have been downloaded yet. Download them on the Data page, or use the sample.")
    adjusted = adjusted or not QUESTIONS[settings.fit.recipe].as_published
    return partial(_stored, name, stamp, adjusted, settings.source.members_only)


def loader(settings: Settings, adjusted: bool = False) -> Callable[[], Panel]:
    """Make the function that returns this tab's prices under these settings, as `stored_loader` does."""
    if settings.source.data != "upload":
        return stored_loader(settings, state.cache_stamp(), adjusted)
    if (uploaded := st.session_state.get("upload")) is None:
        raise SlcoreError("No file has been read in this tab yet. Upload your prices on the Data page.")
    if isinstance(uploaded, ValueTable):
        raise SlcoreError(
            f"This page needs prices, and {uploaded.name} was read as a table of values. Explore and Diagnostics work "
            "on it. For this page, choose other prices in the sidebar."
        )
    return lambda: uploaded


def values() -> ValueTable | None:
    """Return the table of values that is in use in place of prices, if there is one."""
    uploaded = st.session_state.get("upload")
    return uploaded if state.current().source.data == "upload" and isinstance(uploaded, ValueTable) else None


@cached(LRUCache(2), condition=threading.Condition())
def _value_fit(table: ValueTable, settings: FitSettings) -> ValueFit:
    return ValueFit(table, settings)


@cached(LRUCache(8), key=lambda fit, asked, _: (fit, asked), condition=threading.Condition())
def _value_result(fit: ValueFit, asked: ThresholdSettings, progress: Progress) -> ValueResult:
    return fit.result(asked, progress)


def value_result(table: ValueTable) -> tuple[ValueFit, ValueResult]:
    """Return the detector of a table of values, and its result at the current threshold."""
    settings = state.current()
    method = settings.fit.method if settings.fit.method in SCORES else SCORES[0]
    with st.container(), st.spinner("Finding changes"), ui.progress("Resampling whole rows") as progress:
        fitted = _value_fit(table, FitSettings(order=settings.fit.order, method=method, seed=settings.fit.seed))
        return fitted, _value_result(fitted, settings.threshold, progress)


def panel(adjusted: bool = False) -> Panel:
    """Return the prices in use. `adjusted` is as in `stored_loader`."""
    return loader(state.current(), adjusted)()


def fit() -> Fit:
    """Return the current fit, for a page to which the threshold does not matter."""
    with st.spinner("Preparing the prices"):
        return fit_for(panel(), state.current().fit)


def study_choice() -> tuple[StudyChoice, SlcoreError | None]:
    """Return the event study that the settings choose, and the detector's refusal if it gave one.

    The detector runs only for a study that can use its events.
    """
    settings = state.current()
    data = panel()
    fitted = settings.fit.within(data.prices.columns).in_effect()
    undetected = StudyChoice(data, fitted, settings.view, settings.study)
    if settings.study.study not in ("date", "detected"):
        return undetected, None
    try:
        return StudyChoice.of(result(), settings.study), None
    except SlcoreError as error:
        return undetected, error


def result() -> ShownResult:
    """Return the result at the current threshold and under the current view, showing progress if it is slow."""
    settings = state.current()
    with st.container(), st.spinner("Finding events"), ui.progress("Resampling whole days") as progress:
        found = result_of(fit_for(panel(), settings.fit), settings.threshold, progress)
    keys = list(dict(settings.view.labels))
    state.adopt_labels(adopted_keys(keys, found.recipe, found.question, found.events))
    return found.shown(settings.view)
