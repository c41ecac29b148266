"""Counts, lists and figures as sentences word them."""

from datetime import date

_NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def spelled(count: int, noun: str) -> str:
    """As `counted`, with a count below ten in words."""
    return f"{_NUMBERS[count]} {noun}{'' if count == 1 else 's'}" if count < len(_NUMBERS) else counted(count, noun)


def percent(fraction: float, signed: bool = False) -> str:
    """To two significant digits, or in whole percent."""
    size = abs(100 * fraction)
    digits = f"{size:,.0f}" if size >= 9.95 else f"{size:.1f}" if size >= 0.95 else f"{size:.2f}"
    return f"{('−' if fraction < 0 else '+') if signed else ''}{digits}%"


def listed(names: list[str]) -> str:
    """As in "A, B and C"."""
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def some(tickers: list[str], most: int = 10) -> str:
    return ", ".join(tickers[:most]) + (f" and {len(tickers) - most} more" if len(tickers) > most else "")


def date_span(first: date, last: date) -> str:
    """Write one date, or two as in "2020-03-02 to 2020-03-12"."""
    return f"{first:%Y-%m-%d}" if first == last else f"{first:%Y-%m-%d} to {last:%Y-%m-%d}"


def first_sentence(text: str) -> str:
    head, stop, _ = text.partition(". ")
    return head + stop.strip()


def p_text(p: float) -> str:
    """What follows "p" in a sentence."""
    return "< 0.001" if p < 0.001 else f"= {p:.3f}"


def as_label(name: str) -> str:
    """Turn a name that fits into a sentence, such as "the average stock", into one for a menu or a legend."""
    if not name.startswith("the "):
        return name
    bare = name.removeprefix("the ")
    return bare[0].upper() + bare[1:]


def capitalised(name: str) -> str:
    """Start a sentence with a name such as "the S&P 500". A ticker or a user's own name stays as it is."""
    return "T" + name[1:] if name.startswith("the ") else name
