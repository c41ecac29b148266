"""From a list of holdings to the weights of those that have prices.

A weight is a share of the whole, cash included. Holdings that cannot be followed are left out, and the weights are
then shares of the rest.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from slcore.data.saved_list import STOCK, Entry
from slcore.errors import SlcoreError
from slcore.holdings import money
from slcore.holdings.identity import NO_PRICES, identified
from slcore.holdings.table import AMOUNTS, as_holdings, labels
from slcore.panel.currencies import in_currency
from slcore.panel.panel import Panel
from slcore.phrases import some

NO_AMOUNT = "No amount given: watched, not held"
MOST_GROSS = 5.0
"""The largest sum of absolute weights. Beyond it, the net value says little of the capital behind the positions."""
MOST_DRIFT = 2.0
"""Quantities count only while their worth at the last close is within this factor of the stated amounts."""


@dataclass(frozen=True, eq=False)
class Weights:
    """What a list of holdings comes to in one panel.

    Attributes
    ----------
    weights
        By the prices' own tickers, largest first. It is empty if no holding has prices.
    left_out
        The other holdings, largest first: `ticker`, `name`, `kind`, `weight` (of the whole, or NaN) and `reason`.
    notes
        Sentences on how the weights were found.
    has_amounts
        False if the list has no amounts, so that equal weights were assumed.
    covered
        The share of the whole that the weights and the cash stand for, or NaN if that is unknown.
    stated_total
        What stated weights added up to, if they were scaled down to 1.
    currency
        That of the returns, or "" if it is unknown or each is in its stock's own.
    quantities, cash
        The shares held, if all are known, and then the cash in `currency`, if that is known.
    unpriced
        The symbols to fetch for the stocks that lack prices.
    worth
        The money in `currency` that the weights are shares of, if the list has values or quantities.
    """

    weights: pd.Series
    left_out: pd.DataFrame
    notes: list[str]
    has_amounts: bool
    covered: float = 1.0
    stated_total: float = 1.0
    currency: str = ""
    quantities: pd.Series | None = None
    cash: float = np.nan
    unpriced: tuple[str, ...] = ()
    worth: float = np.nan

    def converted(self, panel: Panel) -> Panel:
        """Put prices into the portfolio's currency."""
        return in_currency(panel, self.currency) if self.currency else panel

    def at(self, closes: pd.Series) -> pd.Series:
        """Give the weights at some closes. They move with the prices only if the quantities are known."""
        if self.quantities is None:
            return self.weights
        values = (self.quantities * closes[self.quantities.index]).fillna(0)
        if np.isnan(self.cash):
            return values * self.weights.abs().sum() / values.abs().sum()
        return values / (values.sum() + self.cash)


def weigh(holdings: pd.DataFrame, panel: Panel, currency: str = "", preferred: str = "") -> Weights:
    """Find the holdings in the prices, and weigh them. Raise, with the remedy, if the weights cannot be known.

    Stated weights come first, then stated values, and then quantities at the last close. `currency` and `preferred`
    are as in `money.currency_of`.
    """
    return _weighed(holdings, panel, currency, preferred)[0]


def to_entries(holdings: pd.DataFrame, panel: Panel) -> list[Entry]:
    """Turn holdings into entries of the saved list. It keeps no values, so these become shares of the whole."""
    rows = _weighed(holdings, panel, "", "")[1]
    if (rows["value"].notna() & rows["weight"].isna()).any():
        rows["weight"] = rows["share"]
    if len(lost := rows[rows["value"].notna() & rows["weight"].isna() & rows["quantity"].isna()]):
        raise SlcoreError(f"The value of {_named(lost)} cannot be set beside the others. Give a weight or a quantity.")
    return [Entry(row.symbol, _known(row.weight), _known(row.quantity), row.kind) for row in rows.itertuples()]


def _weighed(holdings: pd.DataFrame, panel: Panel, asked: str, preferred: str) -> tuple[Weights, pd.DataFrame]:
    """Do as `weigh` does, and also return the holdings with each one's `symbol` and `share` of the whole."""
    rows, notes = identified(as_holdings(holdings), panel)
    _add_closes(rows, panel)
    has_amounts = _mark_held(rows, notes)
    held = rows[rows["is_held"]]
    currency = money.currency_of(held, panel, asked, preferred)
    amounts, whole = _amounts(rows, panel, currency, notes) if has_amounts else _equal_amounts(rows, notes)
    if amounts.abs().sum() > MOST_GROSS * whole:
        raise SlcoreError(
            f"The weights cannot be known: the short positions ({_named(rows[amounts < 0])}) offset most of the long "
            "ones, so the net value does not show the capital behind them. Give each weight as a share of your "
            "capital, as in 50% and -50%."
        )
    rows["share"] = amounts / whole
    lacking = rows[~rows["is_held"] & rows["counts"] & (rows["kind"] != "cash")]
    unlisted_cash = abs(1 - rows["share"].sum())
    covered = 1 - lacking["share"].abs().sum() / (rows["share"].abs().sum() + unlisted_cash)
    weights = rows["share"][held.index].groupby(held["found"], sort=False).sum() / covered
    weights = weights[weights != 0].sort_values(ascending=False, key=abs, kind="stable")
    if shorts := list(weights.index[weights < 0]):
        notes.append(f"Short: {some(shorts)}. The cost of borrowing is left out.")
    left_out = rows.assign(weight=rows["share"]).loc[~rows["is_held"], ["ticker", "name", "kind", "weight", "reason"]]
    are_stated = has_amounts and _are_stated(rows)
    quantities, cash = _shares_held(rows, panel, currency, weights, are_stated) if has_amounts else (None, np.nan)
    weighed = Weights(
        weights=weights.rename("weight").rename_axis("ticker"),
        left_out=left_out.sort_values("weight", ascending=False, key=abs, kind="stable").reset_index(drop=True),
        notes=notes,
        has_amounts=has_amounts,
        covered=np.nan if lacking["share"].isna().any() else float(covered),
        stated_total=whole if are_stated else 1.0,
        currency=currency,
        quantities=quantities,
        cash=cash,
        unpriced=tuple(rows.loc[rows["reason"].str.startswith(NO_PRICES), "symbol"].unique()),
        worth=_worth(held, amounts, weights, currency, are_stated) if has_amounts else np.nan,
    )
    return weighed, rows


def _worth(held: pd.DataFrame, amounts: pd.Series, weights: pd.Series, currency: str, are_stated: bool) -> float:
    """Find the money that the weights are shares of, or NaN. `amounts` are money unless weights `are_stated`."""
    if weights.empty or (are_stated and set(held["currency"]) - {"", currency}):
        return np.nan
    values = held["value"] if are_stated else amounts[held.index]
    return float(values.groupby(held["found"]).sum(min_count=1).abs().sum(skipna=False) / weights.abs().sum())


def _add_closes(rows: pd.DataFrame, panel: Panel) -> None:
    """Add each row's last `close`, and leave out those that have none."""
    tickers = rows["found"].dropna().unique()
    panel.check_zeros(tickers)
    rows["close"] = rows["found"].map(panel.mended.closes[tickers].ffill().iloc[-1]).astype(float)
    rows.loc[rows["found"].notna() & rows["close"].isna(), "reason"] = "Its prices start after these dates"


def _mark_held(rows: pd.DataFrame, notes: list[str]) -> bool:
    """Mark the rows that `counts` as part of the whole, and of those each that `is_held`. Say if there are amounts."""
    is_stock = rows["kind"] == STOCK
    has_amount = rows[AMOUNTS].notna().any(axis=1)
    has_amounts = bool((has_amount & is_stock).any())
    rows["counts"] = is_stock
    if has_amounts:
        is_zero = has_amount & (rows[AMOUNTS].fillna(0) == 0).all(axis=1)
        rows["counts"] = has_amount & ~is_zero
        rows.loc[is_zero, "reason"] = "The position is zero"
        if (watched := is_stock & ~has_amount).any():
            rows.loc[watched, "reason"] = NO_AMOUNT
            notes.append(f"No amount is given for {_named(rows[watched])}. Give one for each stock that you hold.")
    rows["is_held"] = rows["reason"] == ""
    return has_amounts


def _equal_amounts(rows: pd.DataFrame, notes: list[str]) -> tuple[pd.Series, float]:
    """Give each distinct stock an amount of 1, and return those with their sum."""
    notes.append("The list has no amounts, so its stocks are weighted equally.")
    is_repeat = rows["found"].fillna(rows["symbol"]).duplicated()
    amounts = (~is_repeat).astype(float).where(rows["counts"])
    return amounts, max(float(amounts.sum()), 1.0)


def _are_stated(rows: pd.DataFrame) -> bool:
    """Say whether every held stock has a stated weight."""
    return bool(rows.loc[rows["is_held"], "weight"].notna().all() and rows["weight"].notna().any())


def _amounts(rows: pd.DataFrame, panel: Panel, currency: str, notes: list[str]) -> tuple[pd.Series, float]:
    """Put every row's amount in one unit, and return them with the whole. What stated weights leave of 1 is cash."""
    if _are_stated(rows):
        return rows["weight"], max(float(rows["weight"].sum()), 1.0)
    values = money.values(rows, panel, currency, notes)
    have_both = values.notna() & rows["weight"].notna()
    if have_both.any() and (stated := rows.loc[have_both, "weight"].abs().sum()):
        values = values.fillna(rows["weight"] * values[have_both].abs().sum() / stated)
    if len(only_weight := rows[rows["is_held"] & values.isna()]):
        others = rows[rows["is_held"] & rows["weight"].isna()]
        raise SlcoreError(
            f"The weights cannot be known: there is a weight for {_named(only_weight)}, but a quantity or a value for "
            f"{_named(others)}. Give weights for all, or quantities for all."
        )
    return values, float(values.sum()) if values.abs().sum() else 1.0


def _shares_held(
    rows: pd.DataFrame, panel: Panel, currency: str, weights: pd.Series, are_stated: bool
) -> tuple[pd.Series | None, float]:
    """Find the quantities and the cash beside them, if all are known and fit the `weights` at the last close."""
    held = rows[rows["is_held"]]
    if weights.empty or held["quantity"].isna().any():
        return None, np.nan
    quantities = held["quantity"].groupby(held["found"]).sum()[weights.index]
    converted = in_currency(panel, currency) if currency else panel
    worth = quantities * converted.mended.closes[weights.index].ffill().iloc[-1]
    wholes = worth / weights
    if not 0 < wholes.max() <= MOST_DRIFT * wholes.min():
        return None, np.nan
    invested = weights.sum()
    if np.isclose(invested, 1):
        return quantities, 0.0
    stated_worth = held["value"].abs().sum(skipna=False) if are_stated else worth.abs().sum()
    if not 1 / MOST_DRIFT <= stated_worth / worth.abs().sum() <= MOST_DRIFT or set(held["currency"]) - {"", currency}:
        return quantities, np.nan
    return quantities, float((1 - invested) * stated_worth / weights.abs().sum())


def _named(rows: pd.DataFrame) -> str:
    """Name some holdings in a sentence."""
    return some(list(labels(rows)))


def _known(amount: float) -> float | None:
    """Return an amount, or None for NaN."""
    return None if np.isnan(amount) else float(amount)
