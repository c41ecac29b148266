"""A portfolio's one currency, and what its holdings are worth in it."""

import numpy as np
import pandas as pd

from slcore.data.markets import in_major_units
from slcore.errors import SlcoreError
from slcore.holdings.table import labels
from slcore.panel.currencies import exchange_rate, no_rates
from slcore.panel.panel import Panel
from slcore.phrases import listed, some


def quoted_in(panel: Panel, tickers: pd.Index | pd.Series) -> list[str]:
    """List the known currencies of these series, with the commonest first."""
    quoted = panel.listings["currency"][tickers].map(lambda currency: in_major_units(currency)[0])
    return [currency for currency in quoted.value_counts().index if currency]


def currency_of(held: pd.DataFrame, panel: Panel, asked: str, preferred: str) -> str:
    """Choose the portfolio's currency. It is "" if it is unknown, or if the stocks have several and no rates.

    It is the one that was `asked` for, or else the stocks' own. If they have several, it is the `preferred` one, that
    of their values, or the commonest.
    """
    quoted = quoted_in(panel, held["found"])
    if asked:
        unknown = held[panel.listings["currency"][held["found"]].to_numpy() == ""]
        if len(unknown) and quoted:
            raise SlcoreError(
                f"The currency of {some(list(labels(unknown)))} is unknown. Add its exchange, as in SAP.DE."
            )
        if lacking := _without_rates(panel, quoted, asked):
            raise no_rates(lacking, asked)
        return asked
    if len(quoted) < 2:
        return "".join(quoted)
    stated = set(held["currency"]) - {""}
    choices = filter(None, [preferred, *(stated if len(stated) == 1 else ()), *quoted])
    return next((choice for choice in choices if not _without_rates(panel, quoted, choice)), "")


def _without_rates(panel: Panel, currencies: list[str], target: str) -> list[str]:
    return [currency for currency in currencies if exchange_rate(panel, currency, target) is None]


def values(rows: pd.DataFrame, panel: Panel, currency: str, notes: list[str]) -> pd.Series:
    """Put each row's value, or its quantity times its `close`, into one currency. Where that fails, it is NaN.

    It raises if it fails for a row that `is_held`.
    """
    by_quantity = rows["value"].isna() & rows["is_held"]
    money = rows["value"].fillna(rows["quantity"] * rows["close"])
    units = rows["currency"].mask(by_quantity, _units_of_closes(rows[by_quantity], panel, rows["is_held"].sum()))
    if by_quantity.any():
        notes.append("Quantities are valued at the last close in these prices, which must be the price of one share.")
    of_held = sorted({in_major_units(unit)[0] for unit in units[rows["is_held"]]} - {""})
    target = of_held[0] if len(of_held) == 1 else currency or "".join(of_held[:1])
    if not of_held:
        return money.where((units == "") | (units[units != ""].nunique() == 1))
    worth = {unit: _last_rate(panel, unit or target, target) for unit in set(units)}
    money *= units.map(worth)
    if (rows["is_held"] & units.map(worth).isna()).any():
        raise SlcoreError(
            f"The weights cannot be known: the amounts are in {listed(of_held)}, and there are no exchange rates. "
            "Download the prices or add their rates, or give each holding's weight or its value in one currency."
        )
    return money


def _last_rate(panel: Panel, source: str, target: str) -> float:
    rate = exchange_rate(panel, source, target)
    return np.nan if rate is None else float(rate.ffill().iloc[-1])


def _units_of_closes(rows: pd.DataFrame, panel: Panel, held: int) -> pd.Series:
    """Find the currency of each holding's closes. London quotes some stocks in pence and others in pounds."""
    usual = pd.Series(panel.listings["currency"][rows["found"]].to_numpy(), rows.index, dtype=object)
    is_guessed = ~rows["found"].isin(list(panel.currencies))
    in_doubt = is_guessed & usual.map(lambda currency: in_major_units(currency)[1] != 1).astype(bool)
    if held > 1 and len(unknown := rows[in_doubt & (rows["quote_currency"] == "")]):
        raise SlcoreError(
            f"Are the prices of {some(list(labels(unknown)))} in whole units or in hundredths, such as pence? Add a "
            "column Currency to the holdings, with GBP or GBX, or give their values. A new download knows the units."
        )
    return usual.mask((in_doubt | (usual == "")) & (rows["quote_currency"] != ""), rows["quote_currency"])
