"""The market beside a holder's return, with what a reader must know to compare the two."""

from slcore.panel.market import Market
from slcore.phrases import as_label

RETURNS_NOTE = "Returns run from close to close, and include dividends if the prices are adjusted for them."


def beside(market: Market, moved: str, currency: str = "") -> str:
    """Write the clause on what the market did, as in ", while the S&P 500 rose 297% without its dividends".

    It names the index's currency if that is not the holder's `currency`.
    """
    if market.index is None:
        return f", while {market.name}, in an equal-weighted index of these {market.stocks:,}, {moved}"
    if currency and market.index.currency not in ("", currency):
        moved += f" in {market.index.currency}"
    return f", while {market.name} {moved}{' without its dividends' if market.index.lacks_dividends else ''}"


def legend(market: Market) -> str:
    """Name the market's line in a chart of a holder's return."""
    lacks_dividends = market.index is not None and market.index.lacks_dividends
    return as_label(market.name) + (" without dividends" if lacks_dividends else "")
