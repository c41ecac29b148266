"""The form that reads users' files, and asks where a file is ambiguous."""

import io
import re
from functools import partial
from typing import Any

import streamlit as st

from slcore.data import dataset as datasets
from slcore.errors import AmbiguousFileError, SlcoreError
from slcore.readers import MAX_FILE_BYTES, Options, Preview, preview, read_files

from . import state, ui

_OVERRIDES: dict[str, tuple[str, dict[Any, str]]] = {
    "kind": (
        "The values are",
        {
            "prices": "Prices",
            "returns": "Returns",
            "percent-returns": "Percent returns",
            "log-returns": "Log returns",
        },
    ),
    "dayfirst": ("Date order", {True: "Day first", False: "Month first"}),
    "decimal": ("Decimal mark", {".": "Point", ",": "Comma"}),
}
_COLUMNS = {"date_column": "Date column", "ticker_column": "Ticker column", "column": "Price column"}
_TYPED = {"table": "Sheet or table", "encoding": "Text encoding"}


def _take_files() -> None:
    """Keep the files in the session, since the uploader loses them on another page."""
    if files := st.session_state["files"]:
        st.session_state["reading"] = {
            "files": [(f.name, f.getvalue()) for f in files],
            "options": {},
            "due": True,
        }
    else:
        st.session_state.pop("reading", None)


def _answer(option: str, value: Any) -> None:
    """Store the user's value of a reading option, and mark the files to be read again."""
    reading = st.session_state["reading"]
    reading["options"][option] = None if value == "" else value
    reading["due"] = True


def _named(name: str, content: bytes) -> io.BytesIO:
    """Wrap an upload's bytes as an open file with its name."""
    stream = io.BytesIO(content)
    stream.name = name
    return stream


def _read(reading: dict[str, Any]) -> None:
    """Read the uploaded files, make them the data in use, and rerun the page. A failure keeps the previous data."""
    try:
        with st.spinner("Reading"):
            found = read_files([_named(*file) for file in reading["files"]], **reading["options"])
            reading.update(problem=None, due=False)
            st.session_state["upload"] = datasets.from_reading(found, [name for name, _ in reading["files"]])
            # Settings restored from a link or a file were waiting for these prices, so they stay.
            if state.current().source.data != "upload" or st.session_state.get("has_read"):
                state.change(data="upload")
            st.session_state["has_read"] = True
    except SlcoreError as error:
        reading.update(problem=error, due=False)
    reading["preview"] = _preview(reading)
    st.rerun()


def _preview(reading: dict[str, Any]) -> Preview | None:
    """Return the first rows of the file at fault, or else of the largest, or None if it cannot be opened."""
    at_fault = reading["problem"].file if reading["problem"] else ""
    file = max(reading["files"], key=lambda file: (file[0] == at_fault, len(file[1])))
    try:
        return preview(_named(*file), Options(**reading["options"]))
    except SlcoreError:
        return None


def _in_page_words(message: str) -> str:
    """Replace the keywords and flags in a reader's message by the labels of this page's controls."""
    labels = _COLUMNS | _TYPED | {option: label for option, (label, _) in _OVERRIDES.items()}
    for option, label in labels.items():
        message = re.sub(rf"\b{option} \(--.+?\)", f"“{label}”", message)
    return message.replace("with the option duplicates (--duplicates)", "below")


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
    st.file_uploader(
        "CSV, TSV, Excel, Parquet or Stata",
        accept_multiple_files=True,
        key="files",
        on_change=_take_files,
        max_upload_size=MAX_FILE_BYTES // 10**6,
        help="A column per ticker, a row per ticker and day, or a file per ticker. Files stay on this computer.",
    )
    if (reading := st.session_state.get("reading")) is None:
        st.caption(
            "Prices or returns, as CRSP, Compustat, Bloomberg, Datastream and others export them, or in a layout "
            "of your own. You are asked wherever a file is ambiguous."
        )
        return
    if reading["due"]:
        _read(reading)
    problem = reading["problem"]
    if problem:
        ui.refusal(SlcoreError(_in_page_words(str(problem))))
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
            for place, (option, label) in zip(st.columns(3), _COLUMNS.items(), strict=True):
                value = options.get(option)  # an answer to a question need not be among the preview's columns
                with place:
                    _question(option, label, ({value: value} if value else {}) | top.columns, value, "override")
        for place, (option, (label, choices)) in zip(st.columns(3), _OVERRIDES.items(), strict=True):
            with place:
                _question(option, label, choices, options.get(option), "override")
        for place, (option, label) in zip(st.columns(2), _TYPED.items(), strict=True):
            arguments = state.shown(f"override {option}", str(options.get(option) or ""), partial(_answer, option))
            place.text_input(label, placeholder="Automatic", help="Give its name.", **arguments)
