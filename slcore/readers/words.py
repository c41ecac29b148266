"""Column names as files spell them, looked up in the vendors' table."""

import re
import unicodedata
from functools import lru_cache

from slcore.readers.vendors import VOCABULARY, Role

PRICE_ROLES = (Role.ADJUSTED, Role.CLOSE, Role.PRICE, Role.RETURN)
"""Best first."""
FIELD_ROLES = (*PRICE_ROLES, Role.QUOTE, Role.COUNT)

_LAYOUT_ROLES = {
    **dict.fromkeys([Role.PERMANENT, Role.ISSUE, Role.NAME], Role.ID),
    **dict.fromkeys([Role.DIVISOR, Role.MULTIPLIER, Role.FACTOR, Role.DELISTING], Role.COUNT),
    **dict.fromkeys([Role.CLASS, Role.SECTOR, Role.INDUSTRY], None),
    Role.SIGNED: Role.CLOSE,
}
_UNIT = r"(?i:usd|eur|gbp|gbx|jpy|chf|cad|aud|cny|hkd|inr|krw|sek|nok|dkk|brl|pln)|[A-Z]{0,2}[$€£¥₹₩₽]|%"
_BRACKETS = re.compile(r"\s*[(\[].*[)\]]\s*$")
_UNIT_CELL = re.compile(rf"(?:in )?(?:{_UNIT})|[(\[].*[)\]]|(?i:units?|shares|-+|float\d*|double|number)")
_UNIT_ENDING = re.compile(rf"[ _](?:in )?(?:{_UNIT})$")
_NOT_A_PRICE = re.compile(r"(?i:volume|market (value|cap)$|([ _]id|_vol)$|^unnamed: ?\d|^(qty|quantity)$)|[a-z]I[Dd]$")
# WRDS can write a variable's label beside its name.
_LABELLED = re.compile(r"\((\w+)\) \S+.*|\S+ .+ \(((?!close|open|high|low|price|volume|last|adj)[a-z0-9]+)\)")
_SEPARATORS = re.compile(r"[ _.:|/-]+")


def key(name: str) -> str:
    """Reduce a name to its letters and digits, without case or accents."""
    return "".join(letter for letter in unicodedata.normalize("NFKD", name).casefold() if letter.isalnum())


_WORDS = [(word, vendor, role) for vendor, role, line in VOCABULARY for word in line.split()]
_RANKS = {word if "(" in word else key(word): rank for rank, (word, _, _) in enumerate(_WORDS)}
_PREFIXES = {key(word): rank for rank, (word, _, _) in enumerate(_WORDS) if word.endswith("*")}


@lru_cache(maxsize=4096)
def rank(name: str) -> int:
    """Return a name's place in `VOCABULARY`, which lists a role's preferred names first. Unknown names come last."""
    whole = key(name)
    without_unit = _UNIT_ENDING.sub("", _BRACKETS.sub("", name))
    bare = re.sub(r"^\d\. ", "", without_unit)  # as in "4. close"
    labelled = _LABELLED.fullmatch(name)
    variable = (labelled[1] or labelled[2]) if labelled else ""
    for spelling in (name.casefold(), whole, key(variable), key(bare)):
        if spelling in _RANKS:
            return _RANKS[spelling]
    return next((rank for prefix, rank in _PREFIXES.items() if whole.startswith(prefix)), len(_WORDS))


def meaning(name: str) -> Role | None:
    """Look up what a column of this name holds, or None for any other name, such as a ticker."""
    return _WORDS[rank(name)][2] if rank(name) < len(_WORDS) else None


def role(name: str) -> Role | None:
    """Look up a name's `meaning` as coarsely as a layout needs: any code or name is an ID, and any factor a COUNT."""
    found = meaning(name)
    return _LAYOUT_ROLES.get(found, found) if found else None


def vendor(name: str) -> str:
    """Return the vendor that uses this column name, or "" for an everyday or unknown one."""
    return _WORDS[rank(name)][1] if rank(name) < len(_WORDS) else ""


def same(first: str, second: str) -> bool:
    """Say whether two names agree, apart from case, accents and punctuation."""
    return first == second or key(first) == key(second) != ""


def is_unit(cell: str) -> bool:
    """Say whether a header cell gives a unit, such as USD or (in %)."""
    return bool(_UNIT_CELL.fullmatch(cell))


def looks_like_ticker(name: str) -> bool:
    """Say whether a name is one to four capitals, which marks LOW, OPEN and DAY as stocks and not words."""
    return bool(re.fullmatch(r"[A-Z]{1,4}", name))


def is_not_a_price(name: str) -> bool:
    """Say whether a column of a wide table is named as a volume, a count, a code or a date."""
    if looks_like_ticker(name):
        return name in ("ID", "VOL")
    return role(name) in (Role.COUNT, Role.ID, Role.DATE) or bool(_NOT_A_PRICE.search(name))


def split_field(name: str) -> tuple[str, str] | None:
    """Split a joined name such as AAPL.Adjusted, Close_AAPL or ('Close', 'AAPL') into (ticker, field), if it is one."""
    if (pair := re.fullmatch(r"(\S+)(\([A-Z#]+\))(~.+)?", name)) and vendor(pair[2]):
        return pair[1], pair[2]
    if role(name):
        return None
    if pair := re.fullmatch(r"\('(.+)', '(.+)'\)", name) or re.fullmatch(r"(.+?) *\((.+)\)", name):
        cuts = [(pair[1], pair[2])]
    else:
        cuts = [(name[: gap.start()], name[gap.end() :]) for gap in _SEPARATORS.finditer(name[:80])]
    readings = [(a, b) for cut in cuts for a, b in (cut, cut[::-1]) if a and role(b) in FIELD_ROLES]
    return max(readings, key=lambda pair: (not looks_like_ticker(pair[1]), len(pair[1])), default=None)


@lru_cache(maxsize=1 << 15)
def tidy(name: str) -> str:
    """Return a name without control characters, invisible marks or spare white space."""
    name = re.sub(r"\x1b\[[0-9;]*m|[\u200b\u200e\u200f\ufeff]", "", unicodedata.normalize("NFC", name))
    return " ".join(re.sub(r"[\x00-\x1f\x7f]", " ", name).split())
