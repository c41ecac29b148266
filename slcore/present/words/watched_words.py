"""What the watched stocks themselves did, over the days that an alert tells of."""

import numpy as np

from slcore.monitoring.alerts import Alert
from slcore.phrases import listed, percent
from slcore.present.words.sentences import verb


def own_figures(alert: Alert) -> str:
    """Give the figure of each watched stock that an alert names or whose peers it hit, or an empty string if none."""
    changes = {ticker: _change(alert, ticker) for ticker in alert.touched}
    told = [f"{ticker} {change}" for ticker, change in changes.items() if change]
    clauses = [_with_measure(alert, told)] if told else []
    if unpriced := [ticker for ticker, change in changes.items() if not change]:
        clauses.append(f"{listed(unpriced)} had no price to compare")
    return f"Your stocks: {'; '.join(clauses)}." if clauses else ""


def _change(alert: Alert, ticker: str) -> str:
    """Say how a stock's price or level changed, or return an empty string if it has no figure."""
    before, after = alert.question.before_and_after(alert.event, [ticker])
    change = after[0] - before[0]
    if np.isnan(change):
        return ""
    if alert.event.figures.is_move:
        return f"{verb(change > 0)} {percent(change)}"
    old = alert.question.quantity.text(before[0])
    new = alert.question.quantity.text(after[0])
    return f"stayed at {new}" if old == new else f"{verb(change > 0)} from {old} to {new}"


def _with_measure(alert: Alert, told: list[str]) -> str:
    """Join the stocks' changes, and say what they measure."""
    if alert.event.figures.is_move:
        return listed(told) + alert.question.against(alert.event.days[1])
    quantity = alert.question.quantity
    first, *others = told
    return f"the {quantity.name} of " + listed([first + quantity.suffix, *(f"that of {other}" for other in others)])
