"""Parts of a page that are built, sent and drawn only once they come on screen."""

from collections.abc import Callable, Hashable
from importlib.resources import files

import streamlit as st

_JS = files(__package__).joinpath("on_show.js").read_text("utf-8")


def begin(subject: Hashable) -> None:
    """Start a page with such parts. Those that were seen stay drawn for as long as its `subject` is the same."""
    fingerprint = hash(subject)  # the subject itself may hold prices, which the tab would then keep
    if st.session_state.get("subject on show") != fingerprint:
        st.session_state["subject on show"] = fingerprint
        st.session_state["parts seen"] = set()


def watch_scrolling() -> None:
    """Place the script that asks for the parts. It takes a row of its own, so call it last."""
    st.html(f"<script>{_JS}</script>", unsafe_allow_javascript=True)


@st.fragment
def part(name: str, label: str, height: int, draw: Callable[[], None]) -> None:
    """Call `draw` if this part was seen. Until then keep its place with a button, which on_show.js presses.

    The tab keeps `draw` until its next run, so it should hold nothing large.
    """
    seen = st.session_state["parts seen"]
    if name in seen:
        draw()
        return
    with st.container(height=height, border=False, horizontal_alignment="center", vertical_alignment="center"):
        hint = "This is drawn when it comes on screen."
        st.button(label, f"unseen-{name}", hint, type="tertiary", on_click=seen.add, args=(name,))
