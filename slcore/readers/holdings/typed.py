"""Typed lines of stocks, each with or without an amount."""

import math
import re
import unicodedata
from dataclasses import dataclass, replace

from slcore.readers import words
from slcore.readers.holdings import kinds
from slcore.readers.holdings.headings import CURRENCIES, currency_in
from slcore.readers.holdings.model import AmountError, Hints, Position, check_size

_MONEY = rf"[$€£¥₹]|{'|'.join(CURRENCIES)}"
_AMOUNT = re.compile(
    rf"(?<![^\s,;|:=(])(?P<sign>[-+] ?)?(?P<money>[$€£¥₹] ?)?"
    r"(?P<number>[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?|\d+(?:\.\d+|,\d\d?)?|0,\d+|\.\d+)"
    rf"(?: ?(?P<unit>%|(?i:percent|shares?|units?)(?: of)?|{_MONEY}))?\)?(?![^\s,;|])"
)
_SEPARATOR = re.compile(r"[;|\t]|,(?! ?(?i:inc|ltd)\b)")
_NUMBERING = re.compile(r"^(\d{1,3}[.)]|[*•]|-(?= )) +(?=[^\W\d]|\d\w*[A-Za-z])")
_AT_PRICE = re.compile(rf"(?<=[\ds]) *(@| at ) *(?:{_MONEY})? ?\d[\d,]*(\.\d+)?(?: ?(?:{_MONEY}))?")
_THOUSANDS = re.compile(r"(?<=[$€£])(\d+(?:\.\d+)?)[kK]\b")
_NO_NAME = re.compile(r"[@%*]|[$€£]\d|^\W*$|(^|\s)\d[\d.,]*(k|K|m|bn|mn)(\s|$)|\s\d[\d.,]*M$")
"""What is left of an amount that could not be read."""
_PADDING = " \t,;|:=(\"'"
_NUMBERED_NAME = re.compile(r"(?i)(phillips 66|s&p ?\d00|nasdaq 100|russell \d000|ftse \d\d0|nikkei 225|cac 40)$")
_COMPANY_WORD = re.compile(r"\b(INC|CORP|LTD|PLC|GROUP|CLASS|OF|AND|THE|BANK|CO|AG|SA|NV)\b")
_SHORT_TICKER = re.compile(r"(?:[A-Z]+:)?[A-Z][A-Z0-9]{0,4}(?:[./-][A-Z]{1,2})?(?: (?:[ABC]|US|UN|UW|UQ|LN)\b)?")


@dataclass(frozen=True)
class _Entry:
    """A stock as typed. `unit` is the column for its `number`, or "" if none was written."""

    stock: str
    number: float = math.nan
    unit: str = ""
    currency: str = ""
    sign: str = ""


def read_lines(lines: dict[int, str], hints: Hints) -> list[Position]:
    """Read the positions of some lines, each under its number from 0. `#` starts a comment."""
    check_size(len(lines))
    entries = [entry for number, line in lines.items() for entry in _entries(line, number, hints)]
    if not hints.amounts:
        return [_position(_Entry(entry.stock)) for entry in entries]
    positions = [_position(entry) for entry in _with_units(entries)]
    total = sum(position.value for position in positions)
    if total > 0 and len({(entry.currency or entry.sign) for entry in entries}) == 1:
        return [replace(position, weight=position.value / total) for position in positions]
    return positions


def _entries(line: str, number: int, hints: Hints) -> list[_Entry]:
    """Cut a line at its amounts, each of which belongs to the stock before it, or after it if the line starts so."""
    if hints.knows and hints.knows(line.strip()):
        return [_Entry(line.strip())]
    line = "\t".join(map(words.tidy, unicodedata.normalize("NFKC", line).partition("#")[0].split("\t")))
    line = re.sub(r"[−–](?=[\d.$])", "-", line).strip(_PADDING)
    line = _AT_PRICE.sub("", _NUMBERING.sub("", line))
    line = _THOUSANDS.sub(lambda found: f"{1000 * float(found[1]):.2f}", line)
    amounts = [found for found in _AMOUNT.finditer(line) if _is_amount(found, line, hints)]
    edges = [0, *(edge for found in amounts for edge in found.span()), len(line)]
    texts = [line[start:stop].strip(_PADDING) for start, stop in zip(edges[::2], edges[1::2], strict=True)]
    if hints.amounts and any(_is_unread(part, hints) for text in texts for part in _parts(text)):
        raise AmountError(f"Line {number + 1} cannot be read. Write it as in AAPL 40%, AAPL 10 shares or AAPL $5,000.")
    amount_leads = bool(amounts) and not texts[0]
    loose = texts.pop(0 if amount_leads else -1)
    entries = []
    for text, amount in zip(texts, amounts, strict=True):
        parts = _parts(text)
        if not parts:
            raise AmountError(f"Line {number + 1} has a number with no stock. Write one amount each, as in AAPL 40%.")
        own = _with_amount(parts.pop(0 if amount_leads else -1), amount)
        others = [_Entry(stock) for part in parts for stock in _stocks(part, hints)]
        entries += [own, *others] if amount_leads else [*others, own]
    return entries + [_Entry(stock) for stock in _stocks(loose, hints)]


def _is_unread(text: str, hints: Hints) -> bool:
    """Say whether a text that should be a stock has the remains of an amount in it."""
    is_known = kinds.kind_of(text) in ("option", "cash") or (hints.knows and hints.knows(text))
    return bool(_NO_NAME.search(text)) and not is_known


def _is_amount(found: re.Match[str], line: str, hints: Hints) -> bool:
    """Say whether a number is an amount, and neither a ticker such as 7203 nor part of a name such as Phillips 66."""
    if found["unit"] or found["money"]:
        return True
    before = line[: found.start()].strip(_PADDING)
    if not before or _NUMBERED_NAME.search(line[: found.end()]) or re.match(r" [A-Z]?[a-z]", line[found.end() :]):
        return False
    if hints.knows and hints.knows(found[0]):
        return False
    codes = re.split(r"[\s,;|]+", line)
    return not (len(found[0]) >= 4 and all(code.isdigit() and len(code) == len(found[0]) for code in codes))


def _parts(text: str) -> list[str]:
    """Split a text at its commas and other separators."""
    return [part.strip(_PADDING) for part in _SEPARATOR.split(text) if part.strip(_PADDING)]


def _stocks(text: str, hints: Hints) -> list[str]:
    """Split a text without amounts into stocks. Unless the hints know better, spaces part only short capitals."""
    is_sentence = not text.islower() and len(re.findall(r"(?<!\S)[a-z]+\b", text)) >= 3
    if is_sentence and not _SEPARATOR.search(text):  # ALL, ARE and ON are tickers
        return [text]
    if hints.split:
        return hints.split(text)
    stocks: list[str] = []
    for part in _parts(text):
        tickers = _SHORT_TICKER.findall(part)
        stocks += tickers if " ".join(tickers) == part and not _COMPANY_WORD.search(part) else [part]
    return stocks


def _with_amount(stock: str, amount: re.Match[str]) -> _Entry:
    """Read a match of `_AMOUNT`. A comma before three digits marks thousands, except in a percentage."""
    unit = (amount["unit"] or amount["money"] or "").strip().lower()
    is_percent = unit in ("%", "percent")
    digits = amount["number"]
    is_grouped = re.match(r"[1-9]\d*,\d{3}", digits) and not (is_percent and re.fullmatch(r"\d+,\d+", digits))
    number = float(digits.replace(",", "" if is_grouped else "."))
    if amount["sign"] == "-":  # with a space after it, it is a dash
        number = -number
    if is_percent:
        return _Entry(stock, number / 100, "weight")
    if unit.startswith(("share", "unit")):
        return _Entry(stock, number, "quantity")
    return _Entry(stock, number, "value" if unit else "", currency_in(unit), unit)


def _with_units(entries: list[_Entry]) -> list[_Entry]:
    """Take bare numbers for weights if all are fractions, and otherwise for shares. Ask where either is likely."""
    bare = [entry for entry in entries if not entry.unit and not math.isnan(entry.number)]
    if not bare:
        return entries
    numbers = [entry.number for entry in bare]
    units = {entry.unit for entry in entries if entry.unit}
    are_fractions = all(abs(number) <= 1 for number in numbers) and any(number % 1 for number in numbers)
    unit = "weight" if are_fractions else "quantity"
    may_be_percent = len(numbers) > 1 and abs(sum(numbers) - 100) <= 1
    may_be_leveraged = not are_fractions and len(numbers) > 1 and abs(sum(numbers) - 1) < 0.01
    if units - {unit} or may_be_percent or may_be_leveraged:
        example = f"{numbers[0]:g}"
        raise AmountError(
            f"Is {example} a weight or a number of shares? Write each amount with its unit, as in 40% or 40 shares."
        )
    return [
        replace(entry, unit=unit) if not entry.unit and not math.isnan(entry.number) else entry for entry in entries
    ]


def _position(entry: _Entry) -> Position:
    """Turn an entry into a position, with its text as the ticker if it has that form and otherwise as the name."""
    kind = kinds.kind_of(entry.stock)
    is_ticker = kinds.is_symbol(entry.stock) and kind != "cash"
    return Position(
        ticker=entry.stock if is_ticker else "",
        name="" if is_ticker else entry.stock,
        kind=kind,
        quantity=entry.number if entry.unit == "quantity" else math.nan,
        value=entry.number if entry.unit == "value" else math.nan,
        weight=entry.number if entry.unit == "weight" else math.nan,
        currency=entry.currency,
    )
