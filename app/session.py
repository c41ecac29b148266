"""The data set and the result that the current settings name. What is slow is shared by all tabs."""

import threading

import streamlit as st
from cachetools import LRUCache, cached

from slcore.analysis.fitting import Fit, Preparation, preparation, prepared_stocks
from slcore.analysis.labels import adopted_keys
from slcore.analysis.results import ShownResult, result_of
from slcore.analysis.study_choice import StudyChoice
from slcore.data import cache
from slcore.data import dataset as datasets
from slcore.data.dataset import Dataset
from slcore.errors import SlcoreError
from slcore.prepare.panel import Prepared
from slcore.questions import QUESTIONS
from slcore.settings import FitSettings

from . import state, ui


@cached(LRUCache(4), condition=threading.Condition())
def _stored(name: str, stamp: str = "", adjusted: bool = True, members_only: bool = False) -> Dataset:
    """Load a built-in data set or the download. `stamp` changes with the cache, and so renews the entry."""
    return datasets.from_cache(adjusted, members_only) if name == "cache" else datasets.BUILT_IN[name]()


@cached(LRUCache(2), condition=threading.Condition())
def _prepared(data: Dataset, how: Preparation) -> Prepared:
    """Prepare the stocks once for all the questions that keep the same ones."""
    return prepared_stocks(data, how)


@cached(LRUCache(3), condition=threading.Condition())
def _fitted(data: Dataset, settings: FitSettings) -> Fit:
    """Make a fit that all tabs share.

    Only this cache may outlast a rerun with a fit, each of which holds several copies of the panel.
    """
    return Fit(data, settings, _prepared(data, preparation(data, settings)))


def dataset(adjusted: bool = False) -> Dataset:
    """Return the prices in use.

    With `adjusted`, the download's closes are adjusted for dividends even if the question wants them plain.
    """
    name = state.source()
    settings = state.current()
    if name in datasets.BUILT_IN:
        return _stored(name)
    if name == "upload":
        if "upload" not in st.session_state:
            raise SlcoreError("No file has been read in this tab yet. Upload your prices on the Data page.")
        return st.session_state["upload"]
    if not (stamp := cache.stamp()):
        raise SlcoreError("No prices have been downloaded yet. Download them on the Data page, or use the sample.")
    return _stored(
        name, stamp, adjusted or not QUESTIONS[settings.fit.recipe].as_published, settings.source.members_only
    )


def fit_for(data: Dataset, settings: FitSettings) -> Fit:
    """Return the fit that all tabs with these prices and settings share."""
    return _fitted(data, settings.within(data.prices.columns).in_effect())


def fit() -> Fit:
    """Return the current fit, for a page to which the threshold does not matter."""
    with st.spinner("Preparing the prices"):
        return fit_for(dataset(), state.current().fit)


def study_choice() -> tuple[StudyChoice, SlcoreError | None]:
    """Return the event study that the settings choose, and the detector's refusal if it gave one.

    The detector runs only for a study that can use its events.
    """
    settings = state.current()
    data = dataset()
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
        found = result_of(fit_for(dataset(), settings.fit), settings.threshold, progress)
    keys = list(dict(settings.view.labels))
    state.adopt_labels(adopted_keys(keys, found.recipe, found.question, found.events))
    return found.shown(settings.view)
