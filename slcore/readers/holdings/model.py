"""Positions, and their sum as a row per holding."""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, fields

import pandas as pd

from slcore.errors import SlcoreError

COLUMNS = ["ticker", "name", "kind", "quantity", "value", "weight", "currency"]
_AMOUNTS = ["quantity", "value", "weight"]


class AmountError(SlcoreError):
    """The stocks can be told, but not how much is held of each."""


@dataclass(frozen=True)
class Position:
    """One lot of one account. An `identifier`, such as an ISIN, tells apart those that have no ticker."""

    ticker: str = ""
    name: str = ""
    kind: str = "stock"
    quantity: float = math.nan
    value: float = math.nan
    weight: float = math.nan
    currency: str = ""
    identifier: str = ""


@dataclass(frozen=True)
class Hints:
    """What a caller who has the prices can add.

    `knows` says whether a text is a ticker of the prices, and `split` parts a text into stocks. Without `amounts`,
    only the stocks are read.
    """

    knows: Callable[[str], bool] | None = None
    split: Callable[[str], list[str]] | None = None
    amounts: bool = True


def summed(positions: Iterable[Position]) -> pd.DataFrame:
    """Add up the positions of each holding, in the order of the first. A holding that was sold in full is left out."""
    lots: dict[tuple[str, str], list[Position]] = {}
    for position in positions:
        # Two accounts may spell one share class as BRK.B and BRK/B.
        label = re.sub(r"[ ./-](?=[ABC]$)", "-", (position.ticker or position.identifier or position.name).upper())
        lots.setdefault((label, position.kind), []).append(position)
    rows = [_one_row(own) for own in lots.values() if not _is_closed(own)]
    frame = pd.DataFrame(rows, columns=[field.name for field in fields(Position)])[COLUMNS]
    frame = frame.astype({column: float if column in _AMOUNTS else "str" for column in COLUMNS})
    return frame.assign(ticker=frame["ticker"].mask(frame["ticker"] == ""))


def _is_closed(lots: list[Position]) -> bool:
    """Say whether purchases and sales cancel."""
    traded = sum(abs(lot.quantity) for lot in lots)
    return traded > 0 and abs(sum(lot.quantity for lot in lots)) < 1e-9 * traded


def _one_row(lots: list[Position]) -> dict[str, object]:
    """Sum the lots of one holding. An amount that one lot lacks is unknown for all."""
    row = asdict(lots[0])
    row["name"] = next((lot.name for lot in lots if lot.name), "")
    for amount in _AMOUNTS:
        row[amount] = sum(getattr(lot, amount) for lot in lots)
    if len({lot.currency for lot in lots}) > 1:
        row.update(value=math.nan, currency="")
    return row
