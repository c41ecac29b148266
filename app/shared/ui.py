"""Small pieces that every page uses."""

import re
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from html import escape
from typing import Any

import pandas as pd
import streamlit as st

from slcore.errors import AmbiguousFileError, SlcoreError
from slcore.panel.panel import Panel
from slcore.panel.sources import with_last_zeros
from slcore.phrases import counted, first_sentence
from slcore.present.documents import sheets
from slcore.present.tables.columns import LINK, Formats, column, readable
from slcore.progress import Progress
from slcore_app.shared import files
from slcore_app.shared.option_labels import in_page_words

_MAX_VERDICTS = 5
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def plain(text: object) -> str:
    """Escape Markdown, which Streamlit reads in most text. Use it on all that may hold a user's words."""
    return re.sub(r"([!#$&*:<>@\[\\\]_`|~=+-])", r"\\\1", str(text)).replace("\n", "  \n")


def refusal(error: SlcoreError) -> None:
    """Show the cause and the remedy of bad input, or ask what the last zeros in uploaded prices mean."""
    if isinstance(error, AmbiguousFileError) and error.option == "last_zeros":
        st.warning(plain(f"{error.cause} Which is it?"), icon=":material/help:")
        with st.container(horizontal=True):
            for meaning, label in error.choices.items():
                st.button(label, on_click=_answer_last_zeros, args=(meaning,))
        return
    st.warning(plain(in_page_words(str(error))), icon=":material/info:")


def _answer_last_zeros(meaning: str) -> None:
    """Keep the answer with the uploaded prices, which alone can raise the question."""
    st.session_state["upload"] = with_last_zeros(st.session_state["upload"], meaning)


@contextmanager
def card(title: str, beside: bool = False) -> Iterator[None]:
    """Open a bordered section. A refusal inside it is shown there, and the page goes on.

    `beside` makes it as tall as its neighbour in a row.
    """
    with st.container(border=True, height="stretch" if beside else "content"):
        st.subheader(title, anchor=False)
        try:
            yield
        except SlcoreError as error:
            refusal(error)


def expander(label: str, draw: Callable[[], None], key: str | None = None, **options: Any) -> None:
    """Draw an expander, and its content only while it is open. The browser would redraw hidden content on each run."""
    box = st.expander(label, key=key or label, on_change="rerun", **options)
    if box.open:
        with box:
            draw()


@contextmanager
def progress(label: str) -> Iterator[Progress]:
    """Show a bar once a job has taken a noticeable time. Each update also lets a new click interrupt."""
    slot = st.empty()
    last = time.monotonic()

    def tell(done: int, total: int) -> None:
        nonlocal last
        if time.monotonic() - last > 0.1:
            last = time.monotonic()
            slot.progress(done / max(total, 1), f"{label}: {done} of {total}")

    try:
        yield tell
    finally:
        slot.empty()


def table(frame: pd.DataFrame, rows: int = 10, formats: Formats = None, **options: Any) -> Any:
    """Draw a table with readable headings and digits, which scrolls beyond that many `rows`."""
    shown = readable(frame, formats)
    config = {}
    for name, dtype in shown.dtypes.items():
        heading, digits, hint = column(name, formats)
        if name == LINK:
            shown[name] = shown[name].replace("", None)
            config[name] = st.column_config.LinkColumn(heading, display_text="Form 8-K")
        elif dtype.kind in "fi":
            config[name] = st.column_config.NumberColumn(heading, format=digits, help=hint)
        else:
            config[name] = st.column_config.TextColumn(heading, help=hint)
    height = 32 * min(max(len(shown), 1), rows) + 36
    return st.dataframe(
        shown, column_config=config, hide_index=True, height=height, row_height=32, placeholder="", **options
    )


def download(label: str, build: Callable[[], str | bytes], name: str, mime: str, hint: str) -> None:
    """Draw a button that downloads a file, which is only built after the click."""
    try:
        files.button(label, build, name, mime, hint)
    except SlcoreError as error:
        refusal(error)


def info_line(text: str, **options: Any) -> None:
    """Write one small line, marked as something that the reader should know."""
    st.caption(f":orange[:material/info:] {plain(in_page_words(text))}", **options)


def verdicts(by_group: Mapping[str, str], warnings: Sequence[str]) -> None:
    """Write each group's verdict, or only the first if there are many, and then the warnings."""
    pairs = list(by_group.items())
    for group, verdict in pairs if len(pairs) <= _MAX_VERDICTS else pairs[:1]:
        st.markdown(f"**{plain(group)}**: {plain(verdict)}")
    for warning in warnings:
        info_line(warning)


def latex_button(name: str, build: Callable[[], str]) -> None:
    """Draw a button that downloads a table for a paper."""
    download("LaTeX", build, f"{name}.tex", "application/x-tex", "This table for a paper. It needs no package.")


def csv_button(name: str, build: Callable[[], pd.DataFrame], simulated: bool, label: str = "CSV") -> None:
    """Draw a button that downloads a table as CSV."""
    hint = "This table's rows, with every column and every digit."
    download(label, lambda: sheets.csv_bytes(build(), simulated), f"{name}.csv", "text/csv", hint)


def exportable(frame: pd.DataFrame, name: str, simulated: bool, rows: int = 10, formats: Formats = None) -> None:
    """Draw a table with its CSV button."""
    table(frame, rows, formats)
    csv_button(name, frame.copy, simulated)


def company(panel: Panel) -> Callable[[str], str]:
    """Make the function that writes a ticker with its company's name, for a menu."""
    names = panel.directory["name"].to_dict()
    return lambda ticker: ticker if names[ticker] == ticker else f"{ticker} · {names[ticker]}"


def xlsx_button(name: str, build: Callable[[], Mapping[str, pd.DataFrame]], simulated: bool) -> None:
    """Draw a button that downloads several tables as one workbook."""
    hint = "All of this page's tables in one workbook."
    download("XLSX", lambda: sheets.to_xlsx(build(), simulated), f"{name}.xlsx", _XLSX, hint)


@contextmanager
def heading(
    title: str, lead: str, about: str | Panel, notes: Sequence[str] = (), repairs: Sequence[str] = ()
) -> Iterator[None]:
    """Draw a page's top, with a line `about` it or its data. What is drawn inside stands beside the title."""
    with st.container(gap="xxsmall"):
        with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"):
            st.title(title, anchor=False, width="content")
            yield
        st.markdown(plain(lead))
        if isinstance(about, str):
            st.caption(plain(about))
        else:
            _cautions(about, notes, repairs)


def refused(title: str, lead: str, panel: Panel, error: SlcoreError) -> None:
    """Draw the top of a page that has no result, and the refusal under it."""
    with heading(title, lead, panel):
        pass
    refusal(error)


def folded(line: str, paragraphs: Sequence[str], link: str = "") -> None:
    """Write one small line that opens to the `paragraphs`."""
    more = "".join(f"<p>{escape(text)}</p>" for text in paragraphs if text)
    st.html(f'<details class="cautions"><summary>{escape(line)} <u>{escape(link)}</u></summary>{more}</details>')


def _cautions(panel: Panel, notes: Sequence[str], repairs: Sequence[str]) -> None:
    """Write one short line about the data, which opens to the rest.

    The `notes`, on what the user did not get as asked, stay in view.
    """
    first = first_sentence(panel.caption)
    rest = [panel.caption.removeprefix(first), *panel.notes, *repairs]
    rest = [text for text in rest if text.strip()]
    bias = " They have survivorship bias." if "survivorship bias" in " ".join(rest) else ""
    folded(f"{first}{bias} {panel.age}".strip(), rest, counted(len(rest), "note") if rest else "")
    for note in [*panel.warnings, *notes]:
        info_line(note)
