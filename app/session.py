"""The data set and the result that the current settings name. What is slow is shared by all tabs."""

import threading
from dataclasses import replace

import streamlit as st
from cachetools import LRUCache, cached

from slcore.analysis.fit import Fit, Preparation, preparation, prepared_stocks
from slcore.analysis.labels import adopted_keys
from slcore.analysis.result import Result, result_of
from slcore.analysis.settings import Settings
from slcore.data import cache
from slcore.data import dataset as datasets
from slcore.data.dataset import Dataset
from slcore.errors import SlcoreError
from slcore.prepare.panel import Prepared
from slcore.progress import Progress, silent
from slcore.questions import QUESTIONS

from . import state, ui


@cached(LRUCache(4), condition=threading.Condition())
def _stored(name: str, stamp: str = "", adjusted: bool = True, members_only: bool = False) -> Dataset:
    return datasets.from_cache(adjusted, members_only) if name == "cache" else datasets.BUILT_IN[name]()


@cached(LRUCache(2), condition=threading.Condition())
def _prepared(data: Dataset, how: Preparation) -> Prepared:
    """Questions that keep the same stocks share their prices and returns."""
    return prepared_stocks(data, how)


@cached(LRUCache(3), condition=threading.Condition())
def _fitted(data: Dataset, settings: Settings) -> Fit:
    """Only this cache may outlast a rerun with a fit, each of which holds several copies of the panel."""
    return Fit(data, settings, _prepared(data, preparation(data, settings)))


def dataset(adjusted: bool = False) -> Dataset:
    """With `adjusted`, the download's closes are adjusted for dividends even if the question wants them plain."""
    name, settings = state.source(), state.current()
    if name in datasets.BUILT_IN:
        return _stored(name)
    if name == "upload":
        if "upload" not in st.session_state:
            raise SlcoreError("No file has been read in this tab yet. Upload your prices on the Data page.")
        return st.session_state["upload"]
    if not (stamp := cache.stamp()):
        raise SlcoreError("No prices have been downloaded yet. Download them on the Data page, or use the sample.")
    return _stored(name, stamp, adjusted or not QUESTIONS[settings.recipe].as_published, settings.members_only)


def fit_for(data: Dataset, settings: Settings) -> Fit:
    return _fitted(data, settings.within(data.prices.columns).for_fit)


def result_for(data: Dataset, settings: Settings, progress: Progress = silent) -> Result:
    return result_of(fit_for(data, settings), settings.within(data.prices.columns), progress)


def fit() -> Fit:
    """For a page to which the threshold does not matter."""
    with st.spinner("Preparing the prices"):
        return fit_for(dataset(), state.current())


def result() -> Result:
    with st.container(), st.spinner("Finding events"), ui.progress("Resampling whole days") as progress:
        found = result_for(dataset(), replace(state.current(), data=state.source()), progress)
    keys = list(dict(found.settings.labels))
    state.adopt_labels(adopted_keys(keys, found.settings.recipe, found.question, found.events))
    return found
