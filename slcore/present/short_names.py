"""Names as short as a chart needs them, in the market's own abbreviations."""

import re

_LEGAL_FORM = re.compile(
    r"(,? (Inc|Incorporated|Corp|Corporation|Co|Company|Companies|plc|Ltd|Holdings|Group|&)\.?| \(.*\))+$"
)
_LONGEST_COMPANY = 22


def _whole_words(name: str, letters: int) -> str:
    """As many of its first words as fit."""
    if len(name) <= letters:
        return name
    head = name[: letters + 1].rpartition(" ")[0].rstrip(" ,&-")
    return head.removesuffix(" of").removesuffix(" and") or f"{name[: letters - 1]}…"


def short_company(name: str) -> str:
    return _whole_words(_LEGAL_FORM.sub("", name), _LONGEST_COMPANY)
