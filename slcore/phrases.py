"""Counts and lists as messages word them."""


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def some(tickers: list[str], most: int = 10) -> str:
    return ", ".join(tickers[:most]) + (f" and {len(tickers) - most} more" if len(tickers) > most else "")


def first_sentence(text: str) -> str:
    head, stop, _ = text.partition(". ")
    return head + stop.strip()


def p_text(p: float) -> str:
    """What follows "p" in a sentence."""
    return "< 0.001" if p < 0.001 else f"= {p:.3f}"
