"""A box of text that empties when its text is entered, and loses none of it.

Streamlit's own box can only be emptied by the server, which on a busy machine wipes what was typed meanwhile. This one
empties itself, and sends all that it has been given, so that the server can take whatever it has not yet seen.
"""

from collections.abc import Callable

import streamlit as st

from slcore_app.shared import state

_HTML = "<label><span></span><input type='text' autocomplete='off'></label>"
_CSS = """
label { display: block; font: 0.875rem var(--st-font); color: var(--st-text-color); }
input {
  box-sizing: border-box; width: 100%; height: 2.5rem; margin-top: 0.35rem; padding: 0 0.6rem; font: inherit;
  color: inherit; background: var(--st-secondary-background-color); outline-color: var(--st-primary-color);
  border: 1px solid var(--st-border-color); border-radius: var(--st-base-radius);
}
"""
_JS = """
export default function ({ parentElement, data, setStateValue }) {
  const input = parentElement.querySelector("input");
  parentElement.querySelector("span").textContent = data.label;
  input.placeholder = data.placeholder;
  input.entered ??= [];
  const enter = () => {
    if (!input.value.trim()) return;
    input.entered.push([`${Date.now()} ${Math.random()}`, input.value]);
    input.value = "";
    setStateValue("entered", [...input.entered]);
  };
  input.onkeydown = (event) => {
    event.stopPropagation(); // or Streamlit would take letters for its shortcuts
    if (event.key === "Enter") enter();
  };
  input.onblur = enter;
  input.onpaste = (event) => {
    event.preventDefault();
    const text = event.clipboardData.getData("text").trim().replace(/\\s*\\n\\s*/g, ", ");
    input.setRangeText(text, input.selectionStart, input.selectionEnd, "end");
  };
}
"""


def show(label: str, placeholder: str, key: str, take: Callable[[str], None]) -> None:
    """Draw the box. `take` gets each text once, in the order of entry."""

    def take_new() -> None:
        seen = st.session_state.setdefault(f"{key} seen", set())
        new = [(mark, text) for mark, text in st.session_state[key].get("entered") or [] if mark not in seen]
        if new:
            take("\n".join(text for _, text in new))
            seen.update(mark for mark, _ in new)

    box = st.components.v2.component("slcore_entry_box", html=_HTML, css=_CSS, js=_JS)
    box(key=key, data={"label": label, "placeholder": placeholder}, on_entered_change=state.if_reported(key, take_new))
