"""Pictures that are built, sent and drawn only once they come on screen."""

from collections.abc import Callable, Hashable
from importlib.resources import files

import streamlit as st

_JS = files(__package__).joinpath("on_show.js").read_text("utf-8")


def begin(subject: Hashable) -> None:
    """Start a page with such pictures. Those that were seen stay drawn for as long as its `subject` is the same."""
    if st.session_state.get("pictured subject") != subject:
        st.session_state["pictured subject"] = subject
        st.session_state["seen pictures"] = set()


def watch_scrolling() -> None:
    """Place the script that asks for the pictures. Call it after the last one."""
    st.html(f"<script>{_JS}</script>", unsafe_allow_javascript=True)


@st.fragment
def picture(name: str, height: int, draw: Callable[[], None]) -> None:
    """Call `draw` if the picture was seen. Until then keep its place with a button, which on_show.js presses.

    The tab keeps `draw` until its next run, so it should hold nothing large.
    """
    seen = st.session_state["seen pictures"]
    if name in seen:
        draw()
        return
    with st.container(height=height, border=False, horizontal_alignment="center", vertical_alignment="center"):
        st.button("Show the picture", f"unseen-{name}", type="tertiary", on_click=seen.add, args=(name,))
