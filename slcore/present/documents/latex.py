"""A table as LaTeX that needs no package, and in which users' text stays text."""

import re
import unicodedata
from collections.abc import Mapping

from slcore.present.tables.journal import Cell, JournalTable

_ESCAPES = {
    **{mark: "\\" + mark for mark in "&%$#_{}"},
    **{mark: f"{{{mark}}}" for mark in "[]*`"},  # these would join a line break, or form a ligature
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': "''",
    "−": "$-$",
    "†": r"$\dagger$",
    "²": "$^2$",
}
# What pdfLaTeX can set in its default font encoding.
_PLAIN = re.compile("[ -~À-ÏÑ-ÖØ-Ýß-ïñ-öø-ýÿ-ăĆ-ďĒ-ėĚ-ĥĨ-ĭİıĹ-ľŁ-ňŌ-ťŨ-űŴ-ž–—‘’“”£€]")


def escape(text: str) -> str:
    """Escape text so that LaTeX prints it as it is.

    A letter that pdfLaTeX lacks shows there as its code point, and as itself in XeLaTeX and LuaLaTeX.
    """

    def one(letter: str) -> str:
        if letter in _ESCAPES or _PLAIN.match(letter):
            return _ESCAPES.get(letter, letter)
        if not letter.isprintable():
            return " "
        return rf"\ifdefined\Umathchar {letter}\else{{[U+{ord(letter):04X}]}}\fi{{}}"

    return re.sub("-(?=-)", "-{}", "".join(map(one, unicodedata.normalize("NFC", text))))


def _cell(cell: Cell) -> str:
    text, marks = cell
    raised = marks.replace("†", r"\dagger")
    return escape(text) + (rf"\rlap{{$^{{{raised}}}$}}" if marks else "")


def _comment(text: str) -> str:
    """Write text as one line of comment. A line break would turn the rest into commands, so it becomes a space."""
    return "% " + "".join(letter if letter.isprintable() else " " for letter in text)


def _two_lines(heading: str) -> tuple[str, str]:
    """Break a heading before its last word, so that the table fits a page of text. A window stays whole."""
    return ("", heading) if heading.startswith("(") else heading.rpartition(" ")[::2]


def to_latex(table: JournalTable, document: bool = False, facts: Mapping[str, str] | None = None) -> str:
    """Write a `table` environment, and with `document` a whole document around it. `facts` become comments in it."""
    width = len(table.header)
    columns = "l" + "r" * (table.unstarred - 1) + r"r@{\hspace{1.9em}}" * (width - table.unstarred)  # room for stars
    lines = [
        r"\begin{table}[htbp]",
        *(_comment(f"{name}: {fact}") for name, fact in (facts or {}).items()),
        r"\centering\footnotesize\setlength{\tabcolsep}{4pt}",
        rf"\caption{{{escape(table.title)}}}\smallskip",
        rf"\begin{{tabular}}{{{columns}}}",
        r"\hline\hline",
    ]
    for words in zip(*map(_two_lines, table.header), strict=True):
        if any(words):
            lines.append(" & ".join(map(escape, words)) + r" \\")
    lines.append(r"\hline")
    for panel, rows in table.panels.items():
        if panel:
            lines.append(rf"\multicolumn{{{width}}}{{l}}{{\rule{{0pt}}{{3ex}}\textit{{{escape(panel)}}}}} \\")
        lines += [" & ".join(map(_cell, row)) + r" \\" for row in rows]
    note = escape(table.note)
    lines += [r"\hline\hline", r"\end{tabular}", rf"\par\smallskip\parbox{{\linewidth}}{{\scriptsize {note}}}"]
    lines.append(r"\end{table}")
    if document:
        lines = [r"\documentclass{article}", r"\begin{document}", *lines, r"\end{document}"]
    return "\n".join(lines) + "\n"
