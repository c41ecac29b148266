"""The survey of all questions that the Stock and Portfolio pages share."""

import threading

from cachetools import LRUCache, cached

from slcore.data.dataset import Dataset
from slcore.holdings.survey import Survey


@cached(LRUCache(1), condition=threading.Condition())
def survey(dataset: Dataset, benchmark: str | None) -> Survey:
    """Return the one survey that all tabs share. It holds a fit of every question, so only the latest is kept."""
    return Survey(dataset, benchmark)
