"""The form that reads users' files, and asks where a file is ambiguous."""

import io
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from slcore.errors import AmbiguousFileError, SlcoreError
from slcore.panel import sources
from slcore.readers import MAX_FILE_BYTES, Options, Preview, preview, read_files
from slcore.readers.model import KINDS

from . import kept_files, state, ui
from .option_labels import LABELS, in_page_words

_OVERRIDES: dict[str, dict[Any, str]] = {
    "kind": KINDS,
    "dayfirst": {True: "Day first", False: "Month first"},
    "decimal": {".": "Point", ",": "Comma"},
}
_COLUMNS = ("date_column", "ticker_column", "column")
_TYPED = ("table", "encoding")


def _keep(files: list[io.BytesIO]) -> None:
    """Store the files, to be read. Once the last is removed, so are the prices that came from them."""
    if files:
        st.session_state["reading"] = {"files": files, "options": {}, "due": True}
    else:
        st.session_state.pop("reading", None)
        st.session_state.pop("upload", None)


def _answer(option: str, value: Any) -> None:
    """Store the user's value of a reading option, and mark the files to be read again."""
    reading = st.session_state["reading"]
    reading["options"][option] = None if value == "" else value
    reading["due"] = True


def _reopened(file: io.BytesIO) -> io.BytesIO:
    """Open a kept file anew, at its start."""
    return kept_files.named(file.name, file.getvalue())


def _read(reading: dict[str, Any]) -> None:
    """Read the uploaded files, make them the data in use, and rerun the page. A failure keeps the previous data."""
    try:
        with st.spinner("Reading"):
            found = read_files([_reopened(file) for file in reading["files"]], **reading["options"])
            reading.update(problem=None, due=False)
            panel = sources.from_reading(found, [file.name for file in reading["files"]])
            notes = list(map(in_page_words, panel.notes))
            warnings = list(map(in_page_words, panel.warnings))
            st.session_state["upload"] = replace(panel, notes=notes, warnings=warnings)
            # Settings that were made for uploaded prices stay, whichever of their files comes first.
            if state.current().source.data != "upload":
                state.change(data="upload")
    except SlcoreError as error:
        reading.update(problem=error, due=False)
    reading["preview"] = _preview(reading)
    st.rerun()


def _preview(reading: dict[str, Any]) -> Preview | None:
    """Return the first rows of the file at fault, or else of the largest, or None if it cannot be opened."""
    at_fault = reading["problem"].file if reading["problem"] else ""
    file = max(reading["files"], key=lambda file: (file.name == at_fault, len(file.getvalue())))
    try:
        return preview(_reopened(file), Options(**reading["options"]))
    except SlcoreError:
        return None


def _question(option: str, label: str, choices: dict[Any, str], value: Any, key: str) -> None:
    """Draw a list of `choices` for a reading option. Choosing one reads the files again."""
    st.selectbox(
        label,
        list(choices),
        None,
        format_func=choices.__getitem__,
        placeholder="Choose" if key == "question" else "Automatic",
        help="The file is read again with your choice.",
        **state.shown(f"{key} {option}", value if value in choices else None, partial(_answer, option)),
    )


def show() -> None:
    """Draw the upload form, read new files, and show how they were read or what the user must decide."""
    reading = st.session_state.get("reading")
    kept_files.show(
        "CSV, TSV, Excel, Parquet or Stata",
        "price files",
        reading["files"] if reading else [],
        _keep,
        status="Using" if state.source() == "upload" and reading and not reading.get("problem") else "Uploaded",
        max_upload_size=MAX_FILE_BYTES // 10**6,
        help="A column per ticker, a row per ticker and day, or a file per ticker. Several files are joined. "
        "Files stay on this computer.",
    )
    if reading is None:
        st.caption(
            "Prices or returns, as CRSP, Compustat, Bloomberg, Datastream and others export them, or in a layout "
            "of your own. You are asked wherever a file is ambiguous."
        )
        return
    if reading["due"]:
        _read(reading)
    problem = reading["problem"]
    if problem:
        ui.refusal(SlcoreError(in_page_words(str(problem))))
    else:
        notes = "\n".join(f"- {ui.plain(note)}" for note in st.session_state["upload"].notes)
        st.success(f"How it was read:\n{notes}")
        ui.link("explore", "Explore these prices")
    if isinstance(problem, AmbiguousFileError):
        _question(problem.option, "Which is right?", problem.choices, None, "question")
    options = reading["options"]
    top = reading["preview"]
    with st.expander("Read it differently", expanded=bool(problem or options)):
        if top and top.columns:
            st.caption(f"The first rows of {ui.plain(top.name)}")
            st.dataframe(top.cells, hide_index=True, height=28 * min(len(top.cells), 5) + 36, row_height=28)
            for place, option in zip(st.columns(3), _COLUMNS, strict=True):
                value = options.get(option)  # an answer to a question need not be among the preview's columns
                with place:
                    _question(
                        option, LABELS[option], ({value: value} if value else {}) | top.columns, value, "override"
                    )
        for place, (option, choices) in zip(st.columns(3), _OVERRIDES.items(), strict=True):
            with place:
                _question(option, LABELS[option], choices, options.get(option), "override")
        for place, option in zip(st.columns(2), _TYPED, strict=True):
            arguments = state.shown(f"override {option}", str(options.get(option) or ""), partial(_answer, option))
            place.text_input(LABELS[option], placeholder="Automatic", help="Give its name.", **arguments)
