"""Comparing typed words with companies' names."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Mapping
from itertools import dropwhile

_LEGAL_FORMS = "inc incorporated corp corporation co company companies plc ltd limited group holdings ag sa se nv com"
_FILLERS = {"the", "and", *_LEGAL_FORMS.split()}
_FORENAMES = {"walt", "charles", "eli"}
_SHARE_CLASS = re.compile(r"\(?\bcl(?:ass)? ([a-c])\b\)?", re.IGNORECASE)
_WORDS_IN_USE = """
    advanced air align alliant american analog applied arch auto automatic baker bank best bio black booking boston
    brown builders capital cardinal carrier cash cadence center charter church cincinnati citizens comfort consolidated
    constellation credit crowd crown delta diamond digital discover dollar dominion door east eastern electronic energy
    equity essex expand extra fair federal fidelity fifth financial first franklin general genuine global globe gold
    good great green health home host illinois index interactive intercontinental international intuitive invitation
    iron jack life live market martin master mid monolithic monster national net new news next north northern old
    open pacific packaging pay pinnacle power principal public quest real realty regency regions republic river royal
    service snap south southern southwest stanley state steel stock super take texas total tractor trade trust union
    united universal value waste west western world
"""
_COMMON_WORDS = set(_WORDS_IN_USE.split())
"""Words that begin companies' names, and that alone may well mean something else."""
_SHORTEST_PART = 3
_SHORTEST_CUT_NAME = 12
_ABOUT_THE_SHARES = re.compile(
    r"(?i)(?<=\S)(\s+-\s.*|\s+(common|com|cmn|ordinary|ord|reg|shs|shares?|stock|new|del|npv|usd[\d.]+)\b.*)"
)
_OTHER_FORMS = "kgaa spa ab asa oyj adr etf fund class"
NICKNAMES = {
    "Google": ("GOOGL", "GOOG"),
    "Facebook": ("META", "FB"),
    "P&G": ("PG",),
    "J&J": ("JNJ",),
    "Coke": ("KO",),
    "Pepsi": ("PEP",),
    "Amex": ("AXP",),
    "BofA": ("BAC",),
    "General Electric": ("GE",),
    "International Business Machines": ("IBM",),
    "Raytheon": ("RTX",),
    "Raytheon Technologies": ("RTX",),
    "Schlumberger": ("SLB",),
    "Anthem": ("ELV",),
    "AmerisourceBergen": ("COR",),
    "Westinghouse Air Brake Technologies": ("WAB",),
    "Square": ("XYZ", "SQ"),
}
"""What people call some American companies, with the tickers in order of preference."""


class CompanyNames:
    """The names of some stocks, by which to find their tickers. Case, accents and legal forms make no difference."""

    def __init__(self, names: Mapping[str, str]) -> None:
        self._whole: dict[str, list[str]] = defaultdict(list)
        self._beginnings: dict[str, list[str]] = defaultdict(list)
        self._parts: dict[str, list[str]] = defaultdict(list)
        self._classes = {ticker: _share_class(name) or _class_of_ticker(ticker) for ticker, name in names.items()}
        for ticker, name in names.items():
            issuer = _SHARE_CLASS.sub("", name)
            for key in {_key(name), _key(issuer)}:
                self._whole[key].append(ticker)
            words = _words(re.sub(r"(?<=[a-z]{3})(?=[A-Z])", " ", issuer))  # ExxonMobil is two
            surname = list(dropwhile(lambda word: len(word) == 1 or word in _FORENAMES, words))
            for key in _beginnings(words) | _beginnings(surname):
                self._beginnings[key].append(ticker)
            for key in {key for start in range(len(words)) for key in _beginnings(words[start:])}:
                self._parts[key].append(ticker)

    def called(self, text: str) -> list[str]:
        """List the stocks whose whole name this is. A share class may follow, unless the stock is of another."""
        if not _key(text):
            return []
        if _key(text) in self._whole:
            return self._whole[_key(text)]
        issuer = _issuer_key(text)
        of_issuer = self._whole.get(issuer) or self._cut_from(issuer)
        typed_class = _share_class(text)
        return [ticker for ticker in of_issuer if not typed_class or self._classes[ticker] in ("", typed_class)]

    def _cut_from(self, key: str) -> list[str]:
        """List the stocks whose name a broker may have cut to this length."""
        if len(key) < _SHORTEST_CUT_NAME:
            return []
        return list(dict.fromkeys(each for whole, own in self._whole.items() if whole.startswith(key) for each in own))

    def holding(self, text: str) -> list[str]:
        """List the stocks whose name has these words in it."""
        return self._parts.get(_key(text), []) if len(_key(text)) >= _SHORTEST_PART else []

    def is_short_name(self, text: str) -> bool:
        """Say whether a name begins with these words, and they are no common word."""
        return _key(text) in self._beginnings and _key(text) not in _COMMON_WORDS


def nicknamed(text: str) -> tuple[str, ...]:
    """List the American tickers for which a text is one of the `NICKNAMES`."""
    return _NICKNAMED.get(_issuer_key(text), ())


def has_legal_form(name: str) -> bool:
    """Say whether a name has a word such as Inc or ETF, which only that of a security has."""
    forms = {*_LEGAL_FORMS.split(), *_OTHER_FORMS.split()}
    return not forms.isdisjoint(re.findall(r"[a-z]+", name.lower().replace(".", ""))[1:])


def are_alike(first: str, second: str) -> bool:
    """Say whether two names may be one company's: they begin alike, share a rare word, or one is initials."""
    one, other = (_words(_issuer(name)) for name in (first, second))
    if not one or not other or "".join(one)[:4] == "".join(other)[:4]:
        return True
    if any(len(word) > 2 and word not in _COMMON_WORDS for word in set(one) & set(other)):
        return True
    return any(
        "".join(word[0] for word in long).startswith(short[0][:3]) for long, short in ((one, other), (other, one))
    )


def spells_out(name: str, known: str) -> bool:
    """Say whether a name is the `known` one, perhaps with more words after it."""
    return bool(_issuer_key(known)) and _issuer_key(name).startswith(_issuer_key(known))


def _issuer(name: str) -> str:
    """Cut from a security's description what is about its shares, such as "Class A" or "Common Stock"."""
    return _ABOUT_THE_SHARES.sub("", re.sub(r"-[ABC]$", "", _SHARE_CLASS.sub("", name)))


def _issuer_key(name: str) -> str:
    return _key(_issuer(name))


def _share_class(name: str) -> str:
    """Find the letter of the share class that a name states, if it does."""
    found = _SHARE_CLASS.search(name)
    return found[1].upper() if found else ""


def _class_of_ticker(ticker: str) -> str:
    """Find the letter of the share class in a ticker such as BRK-B, if there is one."""
    found = re.search(r"[-./]([ABC])$", ticker)
    return found[1] if found else ""


def _words(name: str) -> list[str]:
    """Split a name into words in lower case, without accents, punctuation and legal forms."""
    letters = unicodedata.normalize("NFKD", name.casefold())
    unmarked = "".join(letter for letter in letters if not unicodedata.combining(letter) and letter not in "'’")
    return [word for word in re.findall(r"[^\W_]+", unmarked) if word not in _FILLERS]


def _key(name: str) -> str:
    """Spell a name so that JP Morgan and JPMorgan are the same."""
    return "".join(_words(name))


def _beginnings(words: list[str]) -> set[str]:
    """Join the first word, the first two, and so on."""
    return {"".join(words[:count]) for count in range(1, len(words) + 1)}


_NICKNAMED = {_key(nickname): tickers for nickname, tickers in NICKNAMES.items()}
