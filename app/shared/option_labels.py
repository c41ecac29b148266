"""The labels that the pages give to the readers' options."""

import re

LABELS = {
    "kind": "The values are",
    "dayfirst": "Date order",
    "decimal": "Decimal mark",
    "date_column": "Date column",
    "ticker_column": "Ticker column",
    "column": "Price column",
    "close": "Market's close",
    "table": "Sheet or table",
    "encoding": "Text encoding",
}


_PHRASES = {
    "with the option duplicates (--duplicates)": "below",
    'read the file with kind="returns" (--kind returns)': f"set “{LABELS['kind']}” to returns",
    ", or --max-skew": "",
    "Set before to": "Set “Rows before” to",
    "and after to": "and “Rows after” to",
    "with `slcore download --filings`": "on the Data page",
    "with `slcore download`": "on the Data page",
    "ragged=True": "“Count each stock while listed”",
    "clean_estimation=True": "“Clean estimation windows”",
    "Set market to": "Set “Market” to",
}


def in_page_words(message: str) -> str:
    """Replace the keywords and flags in the library's message by the labels of the page's controls."""
    for phrase, words in _PHRASES.items():
        message = message.replace(phrase, words)
    return re.sub(r"\b(\w+) \(--[a-z][^)]*\)", lambda option: f"“{LABELS.get(option[1], option[1])}”", message)
