"""One `Settings` value per browser tab. Widgets read and write it, and the URL mirrors it."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from slcore.data import cache
from slcore.panel.sources import default_source
from slcore.questions import QUESTIONS
from slcore.questions.question import OPTIONS
from slcore.settings import Settings
from slcore.settings.choices import THRESHOLDS
from slcore.settings.links import from_query, to_query
from slcore.settings.values import DEFAULTS

# Another panel has another scale of scores, so a c chosen for the last one would show nothing or everything.
_NEW_PANEL = {"c": None, "event": None, "zoom_start": None, "zoom_end": None, "report_events": ()}
_NEW_DATA = _NEW_PANEL | {
    "start": None,
    "end": None,
    "study_date": None,
    "exclude": (),
    "tickers": (),
    "stocks": (),
    "story": None,
    "market": None,
    "benchmark": None,
    "as_of": None,
    "in_sector": None,
}
_RESETS: dict[str, dict[str, Any]] = {
    "data": _NEW_DATA,
    "recipe": _NEW_PANEL,
    "method": {"c": None, "event": None},
    "start": _NEW_PANEL,
    "end": _NEW_PANEL,
    "event": {"study_date": None},
    "ragged": _NEW_PANEL,
    "benchmark": _NEW_PANEL,
    "members_only": _NEW_PANEL,
    **dict.fromkeys(THRESHOLDS, dict.fromkeys(THRESHOLDS)),
}


def _query() -> dict[str, list[str]]:
    """Read the page's address as a list of texts for each parameter."""
    return {name: st.query_params.get_all(name) for name in st.query_params}


def begin(page: str) -> list[str]:
    """Bring the settings and the URL into step. Returns what the URL got wrong, until the next change.

    The URL leads on a tab's first run, and when the browser's Back or Forward has changed nothing else.
    Moving to another page empties it, so then the settings lead. Only the Stock page's address names its stock.
    """
    session = st.session_state
    if "settings" not in session:
        session["settings"], session["url_problems"] = from_query(_query())
    elif session.get("published") == (page, current()):
        addressed = from_query(_query())[0]
        session["settings"] = addressed if page == "Stock" else addressed.changed(story=current().view.story)
    if (wanted := to_query(current() if page == "Stock" else current().changed(story=None))) != _query():
        st.query_params.from_dict(wanted)
    session["published"] = page, current()
    session["cache stamp"] = cache.stamp()  # it looks at every file in the cache, so once a run
    return session["url_problems"]


def cache_stamp() -> str:
    """Return the token of the downloaded prices as this run found them, or "" if there were none."""
    return st.session_state["cache stamp"]


def source_of(settings: Settings, stamp: str) -> str:
    """Name the prices that the settings choose, or else the default beside a cache with this `stamp`."""
    return settings.source.data or default_source(stamp)


def source() -> str:
    """Name the prices in use."""
    return source_of(current(), cache_stamp())


def current() -> Settings:
    """Return this tab's settings."""
    return st.session_state["settings"]


def to_save() -> Settings:
    """Return the settings with the prices in use named, so that a file still means them after a later download."""
    return current().changed(data=source())


def restore(settings: Settings) -> None:
    """Replace all of this tab's settings."""
    st.session_state.update(settings=settings, url_problems=[], adopted_labels={})


def adopt_labels(new_keys: dict[str, str]) -> None:
    """Make the labels of days that title the events on show this question's own, with the user's next change."""
    st.session_state["adopted_labels"] = new_keys


def after(settings: Settings, **values: Any) -> Settings:
    """Set some of the `settings` by their flat names, and reset those that no longer make sense beside them."""
    resets = {field: blank for name in values for field, blank in _RESETS.get(name, {}).items()}
    if values.get("members_only"):  # or every stock that ever joined or left would be dropped
        resets["ragged"] = True
    if "recipe" in values:
        old = QUESTIONS[settings.fit.recipe]
        new = QUESTIONS[values["recipe"]]
        if old.as_published != new.as_published:
            resets["ragged"] = None
        resets |= {name: DEFAULTS[name] for name in OPTIONS - new.options}
    return settings.changed(**resets | values)


def change(**values: Any) -> None:
    """Change this tab's settings, as `after` does."""
    settings = after(current(), **values)
    new_keys = st.session_state.get("adopted_labels", {})
    labels = tuple((new_keys.get(key, key), text) for key, text in settings.view.labels)
    restore(settings.changed(labels=labels))


def shown(key: str, value: Any, on_change: Callable[[Any], None]) -> dict[str, Any]:
    """Give the arguments that make a widget show `value`, and report the user's edits."""
    st.session_state[key] = value
    return {"key": key, "on_change": lambda: on_change(st.session_state[key])}


def bound(name: str, value: Any = ...) -> dict[str, Any]:
    """Give the arguments that tie a widget to a setting. `value` is shown in place of the setting, if given."""

    def store(new: Any) -> None:
        change(**{name: tuple(new) if isinstance(new, list) else new})

    return shown(name, current().flat()[name] if value is ... else value, store)
