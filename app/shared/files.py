"""Downloads. A file is built in the run that follows its click, so it holds all that was typed before the click.

Streamlit's own button asks for the file of the previous run, which lacks any text that was not yet entered.
"""

import secrets
import threading
from collections.abc import Callable
from typing import NamedTuple

import streamlit as st
from cachetools import TTLCache

_JS = """
export default function ({ data: tokens }) {
  const fetched = (window.slcoreFetched ??= new Set());
  for (const token of tokens.filter((each) => !fetched.has(each))) {
    fetched.add(token);
    Object.assign(document.createElement("a"), { href: `/files/${token}`, download: "" }).click();
  }
}
"""


class File(NamedTuple):
    name: str
    mime: str
    content: str | bytes


_lock = threading.Lock()
_built: "TTLCache[str, File]" = TTLCache(16, 600)


def _wanted() -> set[str]:
    """Return the names of the files that were clicked and are not yet built. They outlast an interrupted run."""
    return st.session_state.setdefault("wanted files", set())


def button(label: str, build: Callable[[], str | bytes], name: str, mime: str, hint: str) -> None:
    """Draw the button of the file `name`, and build that file if the button was clicked."""
    st.button(label, key=name, help=hint, icon=":material/download:", on_click=lambda: _wanted().add(name))
    if name not in _wanted():
        return
    with st.spinner("Preparing"):
        file = File(name, mime, build())
        token = secrets.token_hex(16)
        with _lock:
            _built[token] = file
        st.session_state.setdefault("built files", []).append(token)
        _wanted().discard(name)


def built(token: str) -> File | None:
    with _lock:
        return _built.get(token)


def deliver() -> None:
    """Have the browser fetch each of this tab's built files, once. A click whose button has gone is forgotten."""
    _wanted().clear()
    if tokens := [token for token in st.session_state.get("built files", []) if built(token)]:
        st.components.v2.component("slcore_files", js=_JS, isolate_styles=False)(key="files", data=tokens, height=1)
