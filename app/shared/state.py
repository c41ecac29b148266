"""One `Settings` value per browser tab, which the page's address mirrors.

It changes in two ways alone: a control reports the user's edit, or the browser brings another address.
"""

from collections.abc import Callable, Collection
from typing import Any, NamedTuple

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
    "period": DEFAULTS["period"],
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


class _Address(NamedTuple):
    """The `page` and the `settings` that the address was last given. `is_edit` if an edit put them there."""

    page: str
    settings: Settings
    is_edit: bool = False


def begin(page: str) -> list[str]:
    """Bring the settings and the address into step. Return what the address got wrong, until the next change.

    The address leads, as after a link, Back or a reload, unless it may predate the user's last edit. That is so in the
    run that makes the edit, and on a link to another page just after it. Back would then have stayed on this page.
    """
    session = st.session_state
    query = {name: st.query_params.get_all(name) for name in st.query_params}
    last: _Address | None = session.get("address")
    is_edit = last is not None and last.settings != current()
    follows_edit = last is not None and last.is_edit and last.page != page
    if last is None or not (is_edit or follows_edit or query == to_query(current())):
        session["settings"], session["url_problems"] = from_query(query)
    if query != (wanted := to_query(current())):
        st.query_params.from_dict(wanted)
    if last is None or (last.page, last.settings) != (page, current()):
        session["address"] = _Address(page, current(), is_edit and last is not None and last.page == page)
    session["cache stamp"] = cache.stamp()  # it looks at every file in the cache, so once a run
    return session["url_problems"]


def go_to(page: str) -> None:
    """Open a page with this tab's settings. It may be the one on show."""
    st.switch_page(st.session_state["pages"][page], query_params=to_query(current()))


def link(page: str, label: str, settings: Settings | None = None, **options: Any) -> None:
    """Draw a link to a page, whose address has these settings, or else this tab's."""
    st.page_link(st.session_state["pages"][page], label=label, query_params=to_query(settings or current()), **options)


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


def unless_outdated(act: Callable[..., None]) -> Callable[..., None]:
    """Make a control's report count only while the prices and the question are those that it was drawn for."""
    drawn_for = current().source, current().fit

    def guarded(*values: Any) -> None:
        if (current().source, current().fit) == drawn_for:
            act(*values)

    return guarded


def if_reported(key: str, act: Callable[[], None]) -> Callable[[], None]:
    """Make a control's callback run only if the control has a value. After a run that was cut short, it may not."""
    return lambda: act() if key in st.session_state else None


def shown(
    key: str, value: Any, on_change: Callable[[Any], None], among: Collection[Any] | None = None
) -> dict[str, Any]:
    """Give the arguments that make a widget show `value`, and report the user's edits.

    While pages change, a menu may report its label in place of its value. Only what is `among` its options counts.
    """

    def report() -> None:
        new = st.session_state[key]
        picked = new if isinstance(new, list) else [] if new is None else [new]
        if new != value and (among is None or all(each in among for each in picked)):
            on_change(new)

    st.session_state[key] = value
    return {"key": key, "on_change": if_reported(key, report)}


def bound(name: str, value: Any = ..., among: Collection[Any] | None = None) -> dict[str, Any]:
    """Give the arguments that tie a widget to a setting. `value` is shown in place of the setting, if given.

    An edit that no address could hold is dropped.
    """

    def store(new: Any) -> None:
        edit = {name: tuple(new) if isinstance(new, list) else new}
        if not from_query(to_query(Settings.of(**edit)))[1]:
            change(**edit)

    return shown(name, current().flat()[name] if value is ... else value, store, among)
