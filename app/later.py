"""Hold a slow job back until the browser has drawn the page's widgets.

Streamlit loads each kind of widget on first use, and its running icon and progress bars keep interrupting
that first drawing. Without this wait the widgets stay grey boxes for as long as the job runs.
"""

import streamlit as st

_JS = """export default function ({ setTriggerValue }) {
  const deadline = Date.now() + 10000;
  const timer = setInterval(() => {
    if (document.querySelector("[data-testid*=Skeleton]") && Date.now() < deadline) return;
    clearInterval(timer);
    setTriggerValue("drawn", true);
  }, 100);
  return () => clearInterval(timer);
}"""


def widgets_drawn(page: str) -> bool:
    """If not, the browser asks for a rerun when they are. Without a browser there is nothing to wait for."""
    drawn = st.session_state.setdefault("drawn", set())
    if st.context.url is None or page in drawn:
        return True
    st.components.v2.component("slcore_later", js=_JS)(key=f"later {page}", on_drawn_change=lambda: drawn.add(page))
    return False
