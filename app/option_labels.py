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


def in_page_words(message: str) -> str:
    """Replace the keywords and flags in a reader's message by the labels of the page's controls."""
    message = message.replace("with the option duplicates (--duplicates)", "below")
    message = message.replace(
        'read the file with kind="returns" (--kind returns)', f"set “{LABELS['kind']}” to returns"
    )
    message = message.replace(", or --max-skew", "")
    return re.sub(r"\b(\w+) \(--[a-z][^)]*\)", lambda option: f"“{LABELS.get(option[1], option[1])}”", message)
