"""An uploader whose files outlast a change of page, each listed with a button that removes it.

Streamlit's uploader forgets its files on another page. So the caller keeps them, and the uploader only adds to them.
"""

import io
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import streamlit as st

from slcore_app.shared import state, ui

Keep = Callable[[list[io.BytesIO]], None]
"""Stores the new list of files."""


def named(name: str, content: bytes) -> io.BytesIO:
    """Wrap bytes as an open file with a name."""
    stream = io.BytesIO(content)
    stream.name = name
    return stream


def _widget_key(key: str) -> str:
    """Give the uploader's present key. A new key is the only way to empty an uploader."""
    removals = st.session_state.get(f"{key} removals", 0)
    return f"{key} {removals}" if removals else key


def _update(key: str, kept: Sequence[Any], earlier: dict[str, str], keep: Keep) -> None:
    """Apply the uploader's change to the `kept` files. `earlier` names the files that it held, by their ids.

    A new file replaces a kept one of the same name.
    """
    uploaded = st.session_state[_widget_key(key)] or []
    added = [named(file.name, file.getvalue()) for file in uploaded if file.file_id not in earlier]
    withdrawn = set(earlier.values()) - {file.name for file in uploaded}
    outdated = withdrawn | {file.name for file in added}
    keep([*(file for file in kept if file.name not in outdated), *added])


def _remove(key: str, kept: Sequence[Any], unwanted: Any, keep: Keep) -> None:
    """Drop one file, and empty the uploader so that it no longer shows it."""
    st.session_state[f"{key} removals"] = st.session_state.get(f"{key} removals", 0) + 1
    keep([file for file in kept if file is not unwanted])


def show(label: str, key: str, kept: Sequence[Any], keep: Keep, *, status: str = "Using", **options: Any) -> None:
    """Draw an uploader, and under it each of the `kept` files after its `status`. `options` go to the uploader."""
    held: dict[str, str] = {}
    update = partial(_update, key, kept, held, keep)
    report = state.if_reported(_widget_key(key), update)
    uploaded = st.file_uploader(label, accept_multiple_files=True, key=_widget_key(key), on_change=report, **options)
    held.update({file.file_id: file.name for file in uploaded or ()})
    if not kept:
        return
    with st.container(gap=None, height=180 if len(kept) > 5 else "content", border=False):
        for place, file in enumerate(kept):
            with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
                st.caption(ui.plain(f"{status} {file.name}"), width="content")
                st.button(
                    "Remove",
                    f"remove {key} {place}",
                    help="Stop using this file. Your settings stay.",
                    on_click=partial(_remove, key, kept, file, keep),
                    type="tertiary",
                    icon=":material/close:",
                )
