"""The user's own list of events and factors: the files, the pasted rows, and the answers on how to read them."""

import io
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from slcore.analysis.study import Supplied, date_columns
from slcore.errors import AmbiguousFileError
from slcore.event_studies.study_result import StudyResult
from slcore_app.shared import kept_files, state, ui
from slcore_app.shared.option_labels import LABELS

_MAX_UPLOAD_MB = 50
_KEYS = {"date_column": "date column", "dayfirst": "date order"}
"""The options of a file that the user may be asked for, with their widgets' keys."""
QUESTIONS = (*_KEYS, "close")
"""The options that the page asks about."""


def supplied() -> Supplied:
    """Return the user's files and answers, which the session keeps since a widget loses its value on another page."""
    return st.session_state.get("supplied", Supplied())


def _supply(**values: Any) -> None:
    """Change some fields of `supplied`."""
    st.session_state["supplied"] = replace(supplied(), **values)


def _use_list(files: list[io.BytesIO], pasted: str) -> None:
    """Study the pasted rows if there are any, and otherwise the files. A file that stays keeps its answers."""
    st.session_state.update({"event files": files, "pasted": pasted})
    events = [kept_files.named("the pasted rows", pasted.encode())] if pasted.strip() else files
    staying = [file.name for file in events if file in supplied().events]
    for name in set(_choices()) - set(staying):
        del _choices()[name]
    _supply(events=tuple(events), answers={name: own for name, own in supplied().answers.items() if name in staying})


def _choices() -> dict[str, dict[str, dict[Any, str]]]:
    """Return what each file's options could be, by the file's name and the option."""
    return st.session_state.setdefault("list choices", {})


def _keep_event_files(files: list[io.BytesIO]) -> None:
    """Store the list's files. A new file takes the place of pasted rows."""
    earlier = st.session_state.get("event files", [])
    pasted = st.session_state.get("pasted", "")
    if any(file not in earlier for file in files) or not pasted.strip():
        _use_list(files, "")
    else:
        st.session_state["event files"] = files


def show() -> None:
    """Draw the list's uploader, the box for pasted rows and the market's close."""
    files = st.session_state.get("event files", [])
    pasted = st.session_state.get("pasted", "")
    upload, paste, close = st.columns([2, 2, 1])
    with upload:
        kept_files.show(
            "A list of events",
            "events files",
            files,
            _keep_event_files,
            status="The pasted rows replace" if pasted.strip() else "Using",
            max_upload_size=_MAX_UPLOAD_MB,
            help="CSV, Excel or Parquet, with ticker, date, and perhaps group and variables. Several files are joined. "
            "Files stay on this computer.",
        )
    paste.text_area(
        "Or paste rows",
        placeholder="PFE, 2020-11-09, good news\nLLY, 2016-11-23, bad news",
        help="A ticker, a date and perhaps a group on each row. A weekend moves to the next trading day, a repeated "
        "row counts once, and one firm's overlapping events are all kept.",
        **state.shown("paste box", pasted, partial(_use_list, files)),
    )
    close.text_input(
        LABELS["close"],
        placeholder="Each exchange's own",
        help="An event stamped at or after the close, or marked AMC, has the next trading day as day 0. To set one "
        "close for all the stocks, type it as in 16:00 America/New_York.",
        **state.bound("close"),
    )


def factor_uploader() -> None:
    """Draw the uploader of factors, with the files in use."""
    kept_files.show(
        "Factors",
        "factors files",
        supplied().factors,
        lambda files: _supply(factors=tuple(files)),
        max_upload_size=_MAX_UPLOAD_MB,
        help="Kenneth French's files or the q-factors as published, zipped or not. Files stay on this computer.",
    )


def questions(tickers: pd.Index, study: StudyResult | None, unanswered: AmbiguousFileError | None) -> None:
    """Draw each choice of how a file is read: the one that is `unanswered`, and those that can be changed."""
    files = supplied().events
    for file in files:
        if file.name not in _choices():
            columns = date_columns(file, tickers)
            _choices()[file.name] = {"date_column": columns} if len(columns) > 1 else {}
    if unanswered:
        st.info(ui.plain(f"{unanswered.file}: {unanswered.cause}" if len(files) > 1 else unanswered.cause))
        if unanswered.option == "close":
            _ask_for_close(unanswered.choices)
        else:
            _choices().setdefault(unanswered.file, {})[unanswered.option] = unanswered.choices
    for place, (name, options) in enumerate(_choices().items()):
        for option, choices in options.items():
            answer = supplied().answers.get(name, {}).get(option)
            if option == "date_column" and answer is None and study is not None:
                # The reader chose for itself, and kept the other columns as variables.
                answer = next((column for column in choices if column not in study.variables), None)
            labels = {value: ui.plain(label) for value, label in choices.items()}
            key = f"{_KEYS[option]} {place}" if place else _KEYS[option]
            st.radio(
                ui.plain(LABELS[option] + f" of {name}" * (len(_choices()) > 1)),
                list(labels),
                index=None,
                format_func=labels.__getitem__,
                horizontal=True,
                help="The list is read again with your choice.",
                **state.shown(key, answer if answer in labels else None, partial(_answer, name, option), labels),
            )


def _ask_for_close(choices: dict[Any, str]) -> None:
    """Draw the usual closes. The one that is chosen goes into the box for the market's close."""
    st.radio(
        f"When does it close? For another time, type it under “{LABELS['close']}”.",
        list(choices),
        index=None,
        format_func=choices.__getitem__,
        horizontal=True,
        **state.shown("usual close", None, lambda close: state.change(close=close)),
    )


def _answer(name: str, option: str, value: Any) -> None:
    """Store an answer about one file. Another column of dates may have another order, which is worked out anew."""
    own = {**supplied().answers.get(name, {}), option: value}
    if option == "date_column":
        _choices()[name].pop("dayfirst", None)
        own.pop("dayfirst", None)
    _supply(answers={**supplied().answers, name: own})
