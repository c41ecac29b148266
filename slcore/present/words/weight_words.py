"""What a portfolio's figures speak for: how much of it, at which weights and in which currency."""

import numpy as np

from slcore.holdings.money import quoted_in
from slcore.holdings.table import labels
from slcore.holdings.weights import NO_AMOUNT, Weights
from slcore.panel.panel import Panel
from slcore.phrases import listed, percent, some, spelled

_MOST_NAMED = 5
_ROUNDING = 0.005
_SCALED = 0.02


def covered(weighed: Weights, whole: str) -> str:
    """Name the part of the `whole`, such as "your portfolio", that the figures speak for."""
    if np.isnan(weighed.covered):
        return f"the part of {whole} that has prices"
    return whole if weighed.covered > 1 - _ROUNDING else f"the {percent(weighed.covered)} of {whole} that has prices"


def subject(weighed: Weights) -> str:
    """Name the stocks with how they are weighted, as the subject of a sentence."""
    weights = weighed.weights
    terms = []
    if (short := -weights[weights < 0].sum()) > 0:
        terms.append(f"{percent(weights[weights > 0].sum())} long and {percent(short)} short")
    elif abs(cash := 1 - weights.sum()) > _ROUNDING:
        terms.append(f"with {percent(cash)} {'in cash' if cash > 0 else 'borrowed'}")
    terms += filter(None, [scaling(weighed)])
    if len(weights) == 1:
        name = f"a position in {weights.index[0]}"
        return f"{name}, {', '.join(terms)}," if terms else name
    how = "constant" if weighed.has_amounts else "equal"
    return ", ".join([f"these {spelled(len(weights), 'stock')}", f"held at {how} weights", *terms]) + ","


def scaling(weighed: Weights) -> str:
    """Say how far stated weights were scaled down, unless that was slight or they were plainly percentages."""
    total = weighed.stated_total
    if total <= 1 + _SCALED or np.isclose(total, 100, rtol=_SCALED):
        return ""
    return f"scaled down from a sum of {percent(total) if total < 10 else f'{total:,.0f}'}"


def currency(weighed: Weights, quoted: Panel) -> str:
    """Write what follows a return to give its currency, unless that is plainly the stocks' own."""
    own = quoted_in(quoted, weighed.weights.index)
    if weighed.currency:
        return "" if own == [weighed.currency] else f" in {weighed.currency}"
    return f" in local currencies ({listed(own)})" if len(own) > 1 else ""


def left_out(weighed: Weights) -> str:
    """Say how much the figures cover, and name the largest holdings that they do not. Empty if they cover all."""
    rows = weighed.left_out
    rows = rows[(rows["kind"] != "cash") & (rows["reason"] != NO_AMOUNT) & (rows["weight"] != 0)]
    if rows.empty:
        return ""
    names = labels(rows).where(rows["name"].eq("") | rows["kind"].ne("stock"), rows["name"])
    shares = ["" if np.isnan(share) else f" ({percent(share, signed=share < 0)})" for share in rows["weight"]]
    named = some([name + share for name, share in zip(names, shares, strict=True)], _MOST_NAMED)
    guesses = [
        f" For {label}, {reason.partition(': ')[2]}"
        for label, reason in zip(names, rows["reason"], strict=True)
        if reason.endswith("?")
    ]
    if np.isnan(weighed.covered):
        return f"This leaves out {named}, whose share of the holdings is unknown.{''.join(guesses)}"
    share = percent(weighed.covered) if weighed.covered < 1 - _ROUNDING else "nearly all"
    return f"This covers {share} of the holdings, and leaves out {named.rstrip('.')}.{''.join(guesses)}"
