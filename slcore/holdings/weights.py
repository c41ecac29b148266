"""From a list of holdings to the weights of those that have prices.

A weight is a share of the priced stocks' net value, so the weights sum to 1. Every other holding is left out, and is
listed with its share of the whole.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from slcore.data.saved_list import STOCK, Entry
from slcore.data.spellings import AMERICA, listing
from slcore.errors import SlcoreError
from slcore.panel.lookup import StockFinder
from slcore.panel.panel import Panel
from slcore.phrases import listed, percent, some

COLUMNS = ["ticker", "name", "kind", "quantity", "value", "weight", "currency"]
AMOUNTS = ["quantity", "value", "weight"]
NO_PRICES = "No prices"
NO_AMOUNT = "No amount given: watched, not held"
LEAST_NET = 0.25
"""Net value as a share of gross value, below which shares of the net value would say little."""
MOST_GROSS = 5.0
"""The largest sum of absolute weights that is taken as given."""
_ROUNDING = 0.005
_NOT_STOCKS = {"cash": "Cash", "option": "An option", "bond": "A bond"}


@dataclass(frozen=True, eq=False)
class Weights:
    """What a list of holdings comes to in one panel.

    Attributes
    ----------
    weights
        By the prices' own tickers, largest first. It is empty if no holding has prices.
    left_out
        The other holdings: `ticker`, `name`, `kind`, `weight` (a share of the whole, NaN if unknown) and `reason`.
    notes
        Sentences on how the weights were found.
    has_amounts
        False if the list has no amounts, so that equal weights were assumed.
    shares
        Each row of the holdings as a share of the whole, NaN if unknown.
    """

    weights: pd.Series
    left_out: pd.DataFrame
    notes: list[str]
    has_amounts: bool
    shares: pd.Series

    @property
    def unpriced(self) -> list[str]:
        """List the tickers that were left out for want of prices."""
        return self.left_out.loc[self.left_out["reason"] == NO_PRICES, "ticker"].dropna().unique().tolist()


def as_holdings(rows: pd.DataFrame) -> pd.DataFrame:
    """Give a table all the columns of `read_holdings`. A row of no stated kind is a stock."""
    holdings = rows.reindex(columns=COLUMNS).reset_index(drop=True)
    for column, blank in (("name", ""), ("kind", STOCK), ("currency", "")):
        holdings[column] = [blank if pd.isna(text) else str(text) for text in holdings[column]]
    tickers = [None if pd.isna(ticker) else str(ticker).strip() or None for ticker in holdings["ticker"]]
    holdings["ticker"] = pd.Series(tickers, dtype=object)
    for column in AMOUNTS:
        numbers = pd.to_numeric(holdings[column], errors="coerce").astype(float)
        if (unreadable := holdings[column].notna() & ~np.isfinite(numbers)).any():
            row = holdings[unreadable].iloc[0]
            raise SlcoreError(f"The {column} of {_label(row)} is {row[column]}. It must be a finite number.")
        holdings[column] = numbers
    return holdings


def from_entries(entries: Iterable[Entry]) -> pd.DataFrame:
    """Turn the entries of the saved list into a table of holdings."""
    rows = [(entry.ticker, entry.kind, entry.quantity, entry.weight) for entry in entries]
    return as_holdings(pd.DataFrame(rows, columns=["ticker", "kind", "quantity", "weight"]))


def to_entries(holdings: pd.DataFrame, weighed: Weights) -> list[Entry]:
    """Turn holdings into entries of the saved list. It keeps no values, so these become shares of the whole."""
    holdings = as_holdings(holdings)
    if holdings["value"].notna().any() and holdings["weight"].isna().all():
        holdings["weight"] = weighed.shares
    return [
        Entry(_label(row), _known(row["weight"]), _known(row["quantity"]), row["kind"])
        for _, row in holdings.iterrows()
    ]


def weigh(holdings: pd.DataFrame, panel: Panel, as_of: date | None = None) -> Weights:
    """Find the holdings in the prices, and weigh them. Raise, with the remedy, if the weights cannot be known.

    Stated weights come first, then stated values, and then quantities at the last close up to `as_of`.
    """
    rows = as_holdings(holdings)
    notes = _find(rows, panel, as_of)
    is_stock = rows["kind"] == STOCK
    has_amount = rows[AMOUNTS].notna().any(axis=1)
    has_amounts = bool((has_amount & is_stock).any())
    if has_amounts:
        if (watched := is_stock & ~has_amount).any():
            rows.loc[watched, "reason"] = NO_AMOUNT
            notes.append(f"No amount is given for {_labels(rows[watched])}. Give one for each stock that you hold.")
        rows.loc[has_amount & (rows[AMOUNTS].fillna(0) == 0).all(axis=1), "reason"] = "The position is zero"
        amounts, are_weights = _amounts(rows, notes)
    else:
        notes.append("The list has no amounts, so its stocks are weighted equally.")
        is_repeat = rows["found"].fillna(rows["ticker"]).fillna(rows["name"]).duplicated()
        amounts = (~is_repeat).astype(float).where(is_stock)
        are_weights = False

    is_held = rows["reason"] == ""
    held = amounts[is_held].groupby(rows.loc[is_held, "found"], sort=False).sum()
    weights = _scaled(held, are_weights, notes)
    weights = weights.sort_values(ascending=False, key=abs, kind="stable").rename("weight").rename_axis("ticker")
    if len(markets := _markets(weights.index)) > 1:
        notes.append(
            f"The stocks trade on several markets ({', '.join(markets)}). Each return is in the stock's own currency, "
            "so changes in exchange rates are left out."
        )
    shares = _shares_of_whole(amounts, are_weights)
    left_out = rows.assign(weight=shares).loc[~is_held, ["ticker", "name", "kind", "weight", "reason"]]
    return Weights(weights, left_out.reset_index(drop=True), notes, has_amounts, shares)


def _find(rows: pd.DataFrame, panel: Panel, as_of: date | None) -> list[str]:
    """Add each row's ticker in the prices (`found`), its `close` and any `reason` to leave it out. Return notes."""
    texts = rows["ticker"].fillna(rows["name"]).where(rows["kind"] == STOCK, "")
    lookup = StockFinder.of(panel).find(texts.tolist())
    end = None if as_of is None else pd.Timestamp(as_of)
    panel.check_zeros(lookup.tickers, end)
    prices = panel.mended.closes.loc[:end, lookup.tickers]
    closes = {ticker: own.dropna().iloc[-1] for ticker, own in prices.items() if own.notna().any()}
    rows["found"] = pd.Series([lookup.taken.get(text) for text in texts], dtype=object)
    rows["close"] = pd.Series([closes.get(ticker, np.nan) for ticker in rows["found"]], dtype=float)

    def reason(kind: str, text: str) -> str:
        if kind != STOCK:
            return _NOT_STOCKS.get(kind, "Not a stock")
        if text in lookup.ambiguous:
            return f"Could mean {some(lookup.ambiguous[text], 4)}: give the ticker"
        if text not in lookup.taken:
            return NO_PRICES
        return "" if lookup.taken[text] in closes else "No prices on these dates"

    rows["reason"] = pd.Series(list(map(reason, rows["kind"], texts)), dtype=object)
    return list(lookup.notes)


def _amounts(rows: pd.DataFrame, notes: list[str]) -> tuple[pd.Series, bool]:
    """Put every row's amount in one unit, and say whether that unit is a stated weight."""
    held = rows[rows["reason"] == ""]
    if held["weight"].notna().all() and rows["weight"].notna().any():
        total = rows["weight"].sum()
        if abs(total - 1) > _ROUNDING and (rows["weight"].dropna() >= 0).all():
            notes.append(f"The weights add up to {100 * total:,.4g}%, so they are scaled to 100%.")
        return rows["weight"], True

    unvalued = held[held["value"].isna()]
    if (only_weight := unvalued["quantity"].isna()).any():
        raise SlcoreError(
            f"The weights cannot be known: there is a weight for {_labels(unvalued[only_weight])}, but a quantity or "
            f"a value for {_labels(held[held['weight'].isna()])}. Give weights for all, or quantities for all."
        )
    currency = _one_currency(held)
    has_one_currency = len(set(rows["currency"]) - {""}) <= 1
    values = rows["value"].where(rows["currency"].isin(["", currency]) | has_one_currency)
    if len(unvalued):
        notes.append("Quantities are valued at the last close in these prices, which must be the price of one share.")
    return values.fillna(rows["quantity"] * rows["close"]), False


def _one_currency(held: pd.DataFrame) -> str:
    """Return the currency of these stocks' amounts, or "" if none is stated. Raise if there may be several."""
    stated = sorted(set(held["currency"]) - {""})
    unvalued = held[held["value"].isna()]
    markets = _markets(unvalued["found"])
    mixes_values_and_closes = 0 < len(unvalued) < len(held)
    if len(stated) > 1:
        cause = f"the amounts are in {listed(stated)}"
    elif len(markets) > 1:
        cause = f"the quantities are of stocks on several markets ({', '.join(markets)})"
    elif mixes_values_and_closes and stated and (stated, markets) != (["USD"], [AMERICA]):
        cause = f"some amounts are in {stated[0]}, and the prices of {_labels(unvalued)} may not be"
    else:
        return stated[0] if stated else ""
    raise SlcoreError(
        f"The weights cannot be known: {cause}, and slcore has no exchange rates. "
        "Give each holding's weight, or its value in one currency."
    )


def _scaled(amounts: pd.Series, are_weights: bool, notes: list[str]) -> pd.Series:
    """Divide the priced stocks' amounts by their net value. Stated weights that nearly cancel stay as they are."""
    amounts = amounts[amounts != 0]
    net = amounts.sum()
    gross = amounts.abs().sum()
    if not (amounts < 0).any():
        return amounts / net
    shorts = some(amounts.index[amounts < 0].tolist())
    if net >= LEAST_NET * gross:
        notes.append(f"Short: {shorts}. Weights are shares of the net value, and the cost of borrowing is left out.")
        return amounts / net
    if are_weights and gross <= MOST_GROSS:
        notes.append(
            f"Short: {shorts}. The net position is {percent(net, signed=True)}, so the weights are taken as given, "
            "as shares of your capital. The cost of borrowing is left out."
        )
        return amounts
    raise SlcoreError(
        f"The weights cannot be known: the short positions ({shorts}) offset most or all of the long ones, so the net "
        "value does not show the capital behind them. Give each weight as a share of your capital, as in 50% and -50%."
    )


def _shares_of_whole(amounts: pd.Series, are_weights: bool) -> pd.Series:
    """Divide all known amounts by their sum, unless they nearly cancel."""
    if amounts.sum() > 0 and amounts.sum() >= LEAST_NET * amounts.abs().sum():
        return amounts / amounts.sum()
    return amounts if are_weights else amounts * np.nan


def _markets(tickers: Iterable[str]) -> list[str]:
    """List the markets that some tickers name. One that names none counts as American."""
    return sorted({listing(ticker).market or AMERICA for ticker in tickers})


def _label(row: pd.Series) -> str:
    """Name a holding by its ticker, or else its name, or else its kind."""
    return row["ticker"] or row["name"].strip() or row["kind"]


def _labels(rows: pd.DataFrame) -> str:
    """Name some holdings in a sentence."""
    return some([_label(row) for _, row in rows.iterrows()])


def _known(amount: float) -> float | None:
    """Return an amount, or None for NaN."""
    return None if np.isnan(amount) else float(amount)
