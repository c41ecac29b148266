"""The data set and the result that the current settings name. What is slow is shared by all tabs."""

import threading
from dataclasses import replace

import streamlit as st
from cachetools import LRUCache, cached

from slcore.analysis.pipeline import run
from slcore.analysis.result import Analysis
from slcore.analysis.settings import RECIPES, Settings
from slcore.analysis.view import View
from slcore.data import cache
from slcore.data import dataset as datasets
from slcore.data.dataset import Dataset
from slcore.errors import SlcoreError
from slcore.progress import Progress, silent

from . import state, ui


@cached(LRUCache(4), condition=threading.Condition())
def _stored(name: str, stamp: str = "", adjusted: bool = True, members_only: bool = False) -> Dataset:
    return datasets.from_cache(adjusted, members_only) if name == "cache" else datasets.BUILT_IN[name]()


@cached(LRUCache(3), condition=threading.Condition())
def _opened(data: Dataset, question: Settings) -> Analysis:
    """Only this cache may outlast a rerun with a result, each of which holds several copies of the panel."""
    return run(data, question)


def dataset() -> Dataset:
    name, settings = state.source(), state.current()
    if name in datasets.BUILT_IN:
        return _stored(name)
    if name == "upload":
        if "upload" not in st.session_state:
            raise SlcoreError("No file has been read in this tab yet. Upload your prices on the Data page.")
        return st.session_state["upload"]
    if not (stamp := cache.stamp()):
        raise SlcoreError("No prices have been downloaded yet. Download them on the Data page, or use the sample.")
    return _stored(name, stamp, not RECIPES[settings.recipe].as_published, settings.members_only)


def result_for(data: Dataset, settings: Settings, progress: Progress = silent) -> Analysis:
    settings = settings.within(data.prices.columns)
    return _opened(data, settings.question).under(settings, progress)


def untuned() -> Analysis:
    """For a page to which the threshold does not matter."""
    with st.spinner("Preparing the prices"):
        return result_for(dataset(), state.current().at())


def view() -> View:
    with st.container(), st.spinner("Finding events"), ui.progress("Resampling whole days") as progress:
        return result_for(dataset(), replace(state.current(), data=state.source()), progress).view
