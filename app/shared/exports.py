"""The buttons that turn a page's document into a report or slides, and the template that slides take."""

import io
from collections.abc import Callable
from datetime import date

import streamlit as st

from slcore.errors import SlcoreError
from slcore.present.documents import formats, html
from slcore.present.documents.model import Document, Provenance, Section
from slcore_app.shared import kept_files, state, ui

_PPTX = "application/vnd.openxmlformats-officedocument.presentationml.presentation"
_MAX_TEMPLATE_MB = 50


def buttons(build: Callable[[], Document], name: str, hint: str, label: str = "Report") -> None:
    """Draw a button for a document as HTML, which `hint` describes, and one for it as slides. `name` is the files'."""
    with st.container(horizontal=True, width="content", gap="xxsmall"):
        report_button(build, name, hint, label)
        slides_button(build, name)


def report_button(build: Callable[[], Document], name: str, hint: str, label: str = "Report") -> None:
    """Draw a button that downloads a document as one HTML file."""
    ui.download(label, lambda: html.page(build()), f"{name}.html", "text/html", hint)


def slides_button(build: Callable[[], Document], name: str) -> None:
    """Draw a button that downloads a document as a PowerPoint deck, on this tab's template."""
    hint = "A PowerPoint deck whose text, tables and charts can be edited. Your template goes under Save and load."
    ui.download("Slides", lambda: formats.as_deck(build(), _template()), f"{name}.pptx", _PPTX, hint)


def _template() -> io.BytesIO | None:
    """Open this tab's template, if it has one."""
    kept = st.session_state.get("template")
    return kept_files.named(*kept) if kept else None


def _take_template() -> None:
    """Keep the uploaded template if slides can be made on it, and otherwise keep the reason why not."""
    st.session_state["template error"] = None
    if (file := st.session_state["template file"]) is None:
        return
    trial = Document("Trial", [Section("Trial")], Provenance("", date.today(), date.today(), False, "", {}))
    try:
        formats.as_deck(trial, kept_files.named(file.name, file.getvalue()))
    except SlcoreError as error:
        st.session_state["template error"] = error
    else:
        st.session_state["template"] = file.name, file.getvalue()


def template_box() -> None:
    """Draw the uploader of a template, and the one in use with a way to remove it."""
    st.file_uploader(
        "Template for slides",
        ["pptx", "potx"],
        key="template file",
        on_change=state.if_reported("template file", _take_template),
        help="Slides take this PowerPoint file's layouts, fonts and colours. It stays on this computer, in this tab.",
        max_upload_size=_MAX_TEMPLATE_MB,
    )
    if error := st.session_state.get("template error"):
        ui.refusal(error)
    if kept := st.session_state.get("template"):
        st.caption(ui.plain(f"Slides use {kept[0]}."))
        st.button("Remove the template", type="tertiary", on_click=lambda: st.session_state.pop("template", None))
