"""The form that reads users' files, and asks where a file is ambiguous."""

import io
from functools import partial
from typing import Any

import streamlit as st

from slcore.data import dataset as datasets
from slcore.errors import AmbiguousFileError, SlcoreError
from slcore.readers import MAX_FILE_BYTES, read_files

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
_TYPED = {"column": "Price column", "table": "Sheet or table", "encoding": "Text encoding"}


def _take_files() -> None:
    """The uploader forgets its files on another page, so they are kept here."""
    if files := st.session_state["files"]:
        st.session_state["reading"] = {
            "files": [(f.name, f.getvalue()) for f in files],
            "options": {},
            "due": True,
        }
    else:
        st.session_state.pop("reading", None)


def _answer(option: str, value: Any) -> None:
    reading = st.session_state["reading"]
    reading["options"][option] = None if value == "" else value
    reading["due"] = True


def _named(name: str, content: bytes) -> io.BytesIO:
    stream = io.BytesIO(content)
    stream.name = name
    return stream


def _read(reading: dict[str, Any]) -> None:
    """A failure keeps the data set that was in use."""
    try:
        with st.spinner("Reading"):
            found = read_files([_named(*file) for file in reading["files"]], **reading["options"])
            reading.update(problem=None, due=False)
            st.session_state["upload"] = datasets.from_reading(found, [name for name, _ in reading["files"]])
            # Settings restored from a link or a file were waiting for these prices, so they stay.
            if state.current().data != "upload" or st.session_state.get("has_read"):
                state.change(data="upload")
            st.session_state["has_read"] = True
    except SlcoreError as error:
        reading.update(problem=error, due=False)
    st.rerun()


def _question(option: str, label: str, choices: dict[Any, str], value: Any, key: str) -> None:
    st.selectbox(
        label,
        list(choices),
        None,
        format_func=choices.__getitem__,
        placeholder="Choose" if key == "question" else "As the file shows",
        help="The file is read again with your choice.",
        **state.shown(f"{key} {option}", value if value in choices else None, partial(_answer, option)),
    )


def show() -> None:
    st.file_uploader(
        "CSV, TSV, Excel or Parquet",
        accept_multiple_files=True,
        key="files",
        on_change=_take_files,
        max_upload_size=MAX_FILE_BYTES // 10**6,
        help="A column per ticker, a row per ticker and day, or a file per ticker. Files stay on this computer.",
    )
    if (reading := st.session_state.get("reading")) is None:
        st.caption("Wide, long or one file per ticker; prices or returns. You are asked wherever a file is ambiguous.")
        return
    if reading["due"]:
        _read(reading)
    problem = reading["problem"]
    if problem:
        ui.refusal(problem)
    else:
        notes = "\n".join(f"- {ui.plain(note)}" for note in st.session_state["upload"].notes)
        st.success(f"How it was read:\n{notes}")
        ui.link("explore", "Explore these prices")
    if isinstance(problem, AmbiguousFileError):
        _question(problem.option, "Which is right?", problem.choices, None, "question")
    with st.expander("Read it differently"):
        for option, (label, choices) in _OVERRIDES.items():
            _question(option, label, choices, reading["options"].get(option), "override")
        for option, label in _TYPED.items():
            value = str(reading["options"].get(option) or "")
            arguments = state.shown(f"override {option}", value, partial(_answer, option))
            st.text_input(label, placeholder="As the file shows", help="Give its name.", **arguments)
