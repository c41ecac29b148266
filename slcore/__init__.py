"""Find when a panel of stock prices changed, and which stocks did.

The names in ``__all__`` are the whole public interface. Submodules are internal.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

from slcore.errors import AmbiguousFileError, SlcoreError, SlcoreWarning

if TYPE_CHECKING:
    from slcore.api.analyze import analyze
    from slcore.api.detect import detect
    from slcore.api.event_study import event_study
    from slcore.api.filings import download_filings, load_filings, read_filings
    from slcore.api.monitor import monitor
    from slcore.api.portfolio import portfolio
    from slcore.api.prices import download, load_prices, load_volume, sample_prices
    from slcore.api.review import review
    from slcore.api.stock import stock
    from slcore.detection.detector import locate
    from slcore.detection.online.detector import OnlineDetector
    from slcore.event_studies.factors import read_factors
    from slcore.readers import read_prices, read_volume
    from slcore.readers.holdings import read_holdings
    from slcore.version import __version__ as __version__

__all__ = [
    "AmbiguousFileError",
    "OnlineDetector",
    "SlcoreError",
    "SlcoreWarning",
    "analyze",
    "detect",
    "download",
    "download_filings",
    "event_study",
    "load_filings",
    "load_prices",
    "load_volume",
    "locate",
    "monitor",
    "portfolio",
    "read_factors",
    "read_filings",
    "read_holdings",
    "read_prices",
    "read_volume",
    "review",
    "sample_prices",
    "stock",
]

# Loaded on first use, so that `slcore --help` waits for neither pandas nor numba.
_HOMES = {
    "__version__": "slcore.version",
    "analyze": "slcore.api.analyze",
    "monitor": "slcore.api.monitor",
    "portfolio": "slcore.api.portfolio",
    "review": "slcore.api.review",
    "download_filings": "slcore.api.filings",
    "load_filings": "slcore.api.filings",
    "read_filings": "slcore.api.filings",
    "stock": "slcore.api.stock",
    "detect": "slcore.api.detect",
    "locate": "slcore.detection.detector",
    "OnlineDetector": "slcore.detection.online.detector",
    "read_prices": "slcore.readers",
    "read_volume": "slcore.readers",
    "read_holdings": "slcore.readers.holdings",
    "download": "slcore.api.prices",
    "load_prices": "slcore.api.prices",
    "load_volume": "slcore.api.prices",
    "sample_prices": "slcore.api.prices",
    "event_study": "slcore.api.event_study",
    "read_factors": "slcore.event_studies.factors",
}


class _FormerModule(ModuleType):
    """Stands for a module that released pickles name, and loads their conversion when one of them is opened."""

    def __getattr__(self, name: str) -> Any:
        if not (name[0].isupper() or name == "unpickled"):
            raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
        return import_module("slcore.pickles.released").named(name)


for _former in (
    "slcore.analysis.fit",
    "slcore.analysis.result",
    "slcore.analysis.settings",
    "slcore.api.analysis",
    "slcore.data.dataset",
    "slcore.event_studies.regression",
    "slcore.event_studies.result",
    "slcore.holdings.period",
    "slcore.prepare.coverage",
    "slcore.prepare.panel",
    "slcore.prepare.spans",
):
    sys.modules[_former] = _FormerModule(_former)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'slcore' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
