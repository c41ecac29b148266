"""Which of a file's texts describe a security. Any other may name an account or its owner, and is not kept."""

import re
from collections import defaultdict

from slcore.data import companies
from slcore.data.company_names import are_alike, has_legal_form
from slcore.readers import words
from slcore.readers.holdings import kinds
from slcore.readers.holdings.headings import ANYONES_NAME, Field
from slcore.readers.holdings.model import Hints
from slcore.readers.holdings.sections import Section

_ACCOUNT_NUMBER = re.compile(r"\d{7}|\d{3,}-\d{4}|(XX|\*\*|\.\.\.)-?\d{3}")
_ACCOUNT_WORD = re.compile(r"(?i)\b(account|acct|a/c|konto|rekening|compte|ira|roth|40[13] ?\(?[kb]|sipp|tfsa|rrsp)\b")


def has_account_number(text: str) -> bool:
    """Say whether a text has what may be an account's number."""
    return bool(_ACCOUNT_NUMBER.search(text)) and not kinds.is_identifier(text)


def names_account(text: str) -> bool:
    """Say whether a text has an account's number, or a word for an account."""
    return has_account_number(text) or (bool(_ACCOUNT_WORD.search(text)) and not has_legal_form(text))


def names_are_of_securities(section: Section, rows: list[int]) -> bool:
    """Say whether the column of names describes the securities. Under a plain "Name" it must show that."""
    codes = {row: section.cell(row, Field.SYMBOL) or section.cell(row, Field.IDENTIFIER) for row in rows}
    if words.key(section.heading(Field.NAME)) not in ANYONES_NAME or not any(codes.values()):
        return True
    codes_by_name = defaultdict(set)
    for row in rows:
        if name := section.cell(row, Field.NAME):
            codes_by_name[name].add(codes[row])
    # An owner's name stands beside several companies, and a company's beside its share classes alone.
    beside_several = [name for name, own in codes_by_name.items() if len({code[:2] for code in own}) > 1]
    if 5 * len(beside_several) > len(codes_by_name):
        return False
    return any(_describes(name, min(own)) for name, own in codes_by_name.items())


def _describes(name: str, symbol: str) -> bool:
    """Say whether a name is plainly that of a security with this symbol."""
    known = companies.current_names().get(symbol)
    return has_legal_form(name) or companies.is_company(name) or (known is not None and are_alike(name, known))


def without_titles(lines: dict[int, str], hints: Hints) -> dict[int, str]:
    """Keep the lines of a plain list from its first known security on, less those that name an account."""
    lines = {number: line for number, line in lines.items() if not _is_account(line, hints)}
    first = next((number for number, line in lines.items() if _is_security(line, hints)), 0)
    return {number: line for number, line in lines.items() if number >= first}


def _is_account(line: str, hints: Hints) -> bool:
    """Say whether a line names an account. In "KO 1000000" the number is an amount."""
    first, *rest = line.split() or [""]
    if kinds.is_in_capitals(first) and rest and not names_account(first):
        return False
    return names_account(line) and not (hints.knows and hints.knows(line.strip()))


def _is_security(line: str, hints: Hints) -> bool:
    """Say whether a line surely begins with a security."""
    first = re.split(r"[,;|\t#]| (?=[-$€£]?\d)", line)[0].strip()
    if hints.knows and hints.knows(first):
        return True
    known = companies.current_names()
    is_one_ticker = kinds.is_symbol(first) and (first.isupper() or first.isdigit() or first.upper() in known)
    are_tickers = all(word.upper() in known for word in first.split()) and first in (first.upper(), first.lower())
    has_amount = bool(re.search(r"\d ?(%|shares?\b)|[$€£]\d", line))
    return is_one_ticker or are_tickers or has_amount or has_legal_form(first) or companies.is_company(first)
