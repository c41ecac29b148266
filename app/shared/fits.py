"""The fits that all tabs share. Each holds several copies of its panel, so only the latest are kept."""

import threading
from collections.abc import Sequence

from cachetools import LRUCache

from slcore.analysis.fitting import Fit, shared_fit
from slcore.panel.panel import Panel
from slcore.questions import QUESTIONS
from slcore.settings import FitSettings

_MOST_FITS = len(QUESTIONS) + 1
FEWEST_FITS = 3
_MOST_PRICES = 25_000_000  # over all the fits kept. A fit takes about 35 bytes for each.


def room_for(panel: Panel) -> int:
    """Count the fits of a panel this large that are kept."""
    return min(max(_MOST_PRICES // max(panel.prices.size, 1), FEWEST_FITS), _MOST_FITS)


_lock = threading.Lock()
_kept: "LRUCache[tuple[Panel, FitSettings], Fit]" = LRUCache(
    _MOST_PRICES, lambda fit: _MOST_PRICES // room_for(fit.panel)
)


def _key(panel: Panel, settings: FitSettings) -> tuple[Panel, FitSettings]:
    """Reduce the settings to those that bear on a fit of these prices."""
    return panel, settings.within(panel.prices.columns).in_effect()


def fit_for(panel: Panel, settings: FitSettings) -> Fit:
    """Return the fit that all tabs with these prices and settings share.

    Only this module and the survey may keep a fit from one run of a page to the next.
    """
    key = _key(panel, settings)
    fit = shared_fit(*key)
    with _lock:
        _kept[key] = fit
    return fit


def keep_longest(panel: Panel, wanted: Sequence[FitSettings]) -> None:
    """Make the kept fits with these settings the last to be dropped, and of those the first one.

    They may be of any panel from the same source, since one question takes the download's plain closes.
    """
    with _lock:
        own = [key for key in _kept if (key[0].name, key[0].fetched) == (panel.name, panel.fetched)]
        for settings in reversed(wanted):
            for key in own:
                if key == _key(key[0], settings):
                    _kept.get(key)  # this counts as its latest use
