"""The form that reads users' files, and asks where a file is ambiguous."""

import io
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import streamlit as st

from slcore.errors import AmbiguousFileError, SlcoreError
from slcore.panel import sources
from slcore.panel.filings import with_stored_filings
from slcore.panel.panel import Panel
from slcore.readers import MAX_FILE_BYTES, Options, Preview, preview, read_files
from slcore.readers.model import KINDS
from slcore.readers.values import VALUES, ValueTable, read_values
from slcore.readers.volume import is_volume
from slcore_app.shared import kept_files, state, ui
from slcore_app.shared.option_labels import LABELS, in_page_words

_OVERRIDES: dict[str, dict[Any, str]] = {
    "kind": KINDS | {VALUES: "No prices: search them as they are"},
    "dayfirst": {True: "Day first", False: "Month first"},
    "decimal": {".": "Point", ",": "Comma"},
}
_COLUMNS = ("date_column", "ticker_column", "column")
_OF_ALL_FILES = ("kind", "duplicates")  # the files are joined into one panel
_TYPED = ("table", "encoding")


@dataclass
class _Reading:
    """The uploaded `files`, the `answers` about each, those that hold for all, and what came of reading them.

    `about` names the file whose options are on show.
    """

    files: list[io.BytesIO] = field(default_factory=list)
    answers: dict[str, dict[str, Any]] = field(default_factory=dict)
    shared: dict[str, Any] = field(default_factory=dict)
    about: str = ""
    problem: SlcoreError | None = None
    preview: Preview | None = None
    is_due: bool = False
    may_be_values: bool = False

    def options(self, name: str) -> dict[str, Any]:
        """Collect the options with which one file is read."""
        return self.shared | self.answers.get(name, {})


def _reading() -> _Reading:
    return st.session_state.setdefault("reading", _Reading())


def _keep(files: list[io.BytesIO]) -> None:
    """Store the files, to be read. One that goes or is replaced takes its answers along, and the last the prices."""
    if not files:
        st.session_state.pop("reading", None)
        st.session_state.pop("upload", None)
        return
    reading = _reading()
    for file in reading.files:
        if file not in files:
            reading.answers.pop(file.name, None)
    if not any(file in files for file in reading.files):
        reading.shared.clear()
    reading.files = files
    reading.is_due = True


def _answer(name: str, option: str, value: Any) -> None:
    """Store the user's value of an option for one file, or for all if it has no `name` or they must agree on it."""
    reading = _reading()
    own = reading.shared if option in _OF_ALL_FILES or not name else reading.answers.setdefault(name, {})
    own[option] = None if value == "" else value
    reading.is_due = True


def _answer_for_the_rest(option: str, value: Any) -> None:
    """Give an answer to every file that has none."""
    reading = _reading()
    for file in reading.files:
        reading.answers.setdefault(file.name, {}).setdefault(option, value)
    reading.is_due = True


def _show_options_of(name: str) -> None:
    reading = _reading()
    reading.about = name
    reading.preview = _preview(reading)


def _reopened(file: io.BytesIO) -> io.BytesIO:
    """Open a kept file anew, at its start."""
    return kept_files.named(file.name, file.getvalue())


def _as_prices(reading: _Reading) -> Panel:
    if any(is_volume(reading.options(file.name).get("column") or "") for file in reading.files):
        raise SlcoreError("Volume is no price. Clear “Price column”: the volume is read beside the prices.")
    found = read_files([_reopened(file) for file in reading.files], reading.answers, True, **reading.shared)
    panel = with_stored_filings(sources.from_reading(found, [file.name for file in reading.files]))
    return replace(
        panel, notes=list(map(in_page_words, panel.notes)), warnings=list(map(in_page_words, panel.warnings))
    )


def _as_values(reading: _Reading) -> ValueTable:
    return read_values([_reopened(file) for file in reading.files], _own_options(reading, reading.files[0].name))


def _own_options(reading: _Reading, name: str) -> Options:
    """Collect a file's options, but for what its values are."""
    return Options(**reading.options(name) | {"kind": None})


def _may_be_values(reading: _Reading) -> bool:
    """Say whether files that were refused as prices can be read as a table of values."""
    try:
        _as_values(reading)
    except SlcoreError:
        return False
    return True


def _read(reading: _Reading) -> None:
    """Read the uploaded files, make them the data in use, and rerun the page. A failure keeps the previous data."""
    try:
        with st.spinner("Reading"):
            uploaded = _as_values(reading) if reading.shared.get("kind") == VALUES else _as_prices(reading)
        is_other_kind = type(st.session_state.get("upload", uploaded)) is not type(uploaded)
        st.session_state["upload"] = uploaded
        reading.problem = None
        # Settings that were made for uploaded prices stay, whichever of their files comes first.
        if is_other_kind or state.current().source.data != "upload":
            state.change(data="upload")
    except SlcoreError as error:
        reading.problem = error
    reading.may_be_values = bool(reading.problem) and _may_be_values(reading)
    reading.is_due = False
    wanted = [reading.problem.file if reading.problem else "", reading.about]
    names = [file.name for file in reading.files]
    largest = max(reading.files, key=lambda file: len(file.getvalue())).name
    _show_options_of(next((name for name in wanted if name in names), largest))
    st.rerun()


def _preview(reading: _Reading) -> Preview | None:
    """Return the first rows of the file whose options are on show, or None if it cannot be opened."""
    file = next(file for file in reading.files if file.name == reading.about)
    try:
        return preview(_reopened(file), _own_options(reading, file.name))
    except SlcoreError:
        return None


def _owner(reading: _Reading, name: str) -> str:
    """Name the file that an answer is for. Those in an archive are read together, so theirs holds for all."""
    is_archive = name.lower().endswith((".zip", ".gz", ".bz2", ".xz", ".tar", ".tgz"))
    return name if name in [file.name for file in reading.files] and not is_archive else ""


def _menu(name: str, option: str, label: str, choices: dict[Any, str], key: str = "override") -> None:
    """Draw a list of `choices` for an option of one file. Choosing one reads the files again."""
    reading = _reading()
    value = None if key == "question" else reading.options(name).get(option)
    answer = partial(_answer, _owner(reading, name), option)
    st.selectbox(
        label,
        list(choices),
        None,
        format_func=choices.__getitem__,
        placeholder="Choose" if key == "question" else "Automatic",
        help="The file is read again with your choice.",
        **state.shown(f"{key} {option}", value if value in choices else None, answer, choices),
    )


def show() -> None:
    """Draw the upload form, read new files, and show how they were read or what the user must decide."""
    reading = _reading()
    kept_files.show(
        "CSV, TSV, Excel, Parquet or Stata",
        "price files",
        reading.files,
        _keep,
        status="Using" if state.source() == "upload" and not reading.problem else "Uploaded",
        max_upload_size=MAX_FILE_BYTES // 10**6,
        help="A column per ticker, a row per ticker and day, or a file per ticker. Several files are joined. "
        "Files stay on this computer.",
    )
    if not reading.files:
        st.caption(
            "Prices or returns, as CRSP, Compustat, Bloomberg, Datastream and others export them, or in a layout "
            "of your own; or any other table of series. You are asked wherever a file is ambiguous."
        )
        return
    if reading.is_due:
        _read(reading)
    if reading.problem:
        ui.refusal(reading.problem)
        if reading.may_be_values:
            hint = "For sensors, scores or any other series: no logarithm, no difference and no filter."
            st.button("Search these values as they are", help=hint, on_click=_answer, args=("", "kind", VALUES))
    else:
        notes = "\n".join(f"- {ui.plain(note)}" for note in st.session_state["upload"].notes)
        st.success(f"How it was read:\n{notes}")
        state.link(
            "explore", "Explore these values" if reading.shared.get("kind") == VALUES else "Explore these prices"
        )
    if isinstance(reading.problem, AmbiguousFileError):
        _ask(reading, reading.problem)
    with st.expander("Read it differently", expanded=bool(reading.problem or reading.answers or reading.shared)):
        _overrides(reading)


def _ask(reading: _Reading, problem: AmbiguousFileError) -> None:
    """Ask the question about one file, and offer another file's answer to it for all the rest."""
    option = problem.option
    _menu(problem.file, option, "Which is right?", problem.choices, "question")
    for name, answers in reading.answers.items():
        if answers.get(option) in problem.choices:
            label = ui.plain(f"As for {name}, in all the other files")
            st.button(label, on_click=_answer_for_the_rest, args=(option, answers[option]))
            return


def _overrides(reading: _Reading) -> None:
    """Draw one file's first rows, and all its options."""
    name = reading.about
    if len(names := [file.name for file in reading.files]) > 1:
        st.selectbox("File", names, **state.shown("file on show", name, _show_options_of, names))
    options = reading.options(name)
    if (top := reading.preview) and top.columns:
        st.caption(f"The first rows of {ui.plain(top.name)}")
        st.dataframe(top.cells, hide_index=True, height=28 * min(len(top.cells), 5) + 36, row_height=28)
        for place, option in zip(st.columns(3), _COLUMNS, strict=True):
            value = options.get(option)  # an answer to a question need not be among the preview's columns
            with place:
                _menu(name, option, LABELS[option], ({value: value} if value else {}) | top.columns)
    for place, (option, choices) in zip(st.columns(3), _OVERRIDES.items(), strict=True):
        with place:
            _menu(name, option, LABELS[option], choices)
    for place, option in zip(st.columns(2), _TYPED, strict=True):
        answer = partial(_answer, _owner(reading, name), option)
        arguments = state.shown(f"override {option}", str(options.get(option) or ""), answer)
        place.text_input(LABELS[option], placeholder="Automatic", help="Give its name.", **arguments)
