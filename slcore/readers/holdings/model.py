"""Positions, and their sum as a row per holding."""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields

import pandas as pd

from slcore.data.company_names import are_alike
from slcore.data.markets import in_major_units
from slcore.errors import SlcoreError

COLUMNS = ["ticker", "name", "kind", "quantity", "value", "weight", "currency", "exchange", "country", "quote_currency"]
MOST_ROWS = 50_000
_AMOUNTS = ["quantity", "value", "weight"]


class AmountError(SlcoreError):
    """The stocks can be told, but not how much is held of each."""


@dataclass(frozen=True)
class Position:
    """One lot of one account. `currency` is that of its value, and `identifier` a code such as an ISIN."""

    ticker: str = ""
    name: str = ""
    kind: str = "stock"
    quantity: float = math.nan
    value: float = math.nan
    weight: float = math.nan
    currency: str = ""
    identifier: str = ""
    exchange: str = ""
    country: str = ""
    quote_currency: str = ""

    def contradicts(self, other: "Position") -> bool:
        """Say whether two positions with one ticker are of different companies, or on different exchanges."""
        if self.identifier and len(self.identifier) == len(other.identifier):
            return self.identifier != other.identifier
        facts = [
            (self.exchange, other.exchange),
            (self.country, other.country),
            (in_major_units(self.quote_currency)[0], in_major_units(other.quote_currency)[0]),
        ]
        if any(own and others and own != others for own, others in facts):
            return True
        return self.kind == "stock" and self.name != other.name and not are_alike(self.name, other.name)


@dataclass(frozen=True)
class Hints:
    """What a caller who has the prices can add.

    `knows` says whether a text is a ticker of the prices, and `split` parts a text into stocks. Without `amounts`,
    only the stocks are read.
    """

    knows: Callable[[str], bool] | None = None
    split: Callable[[str], list[str]] | None = None
    amounts: bool = True


def check_size(rows: int) -> None:
    """Refuse a list of holdings that is past the limit."""
    if rows > MOST_ROWS:
        raise SlcoreError(f"There are over {MOST_ROWS:,} rows of holdings, the limit. Export them without their lots.")


def summed(positions: Iterable[Position]) -> pd.DataFrame:
    """Add up the positions of each holding, in the order of the first. A holding that was sold in full is left out."""
    holdings: list[list[Position]] = []
    by_label: dict[tuple[str, str], list[list[Position]]] = {}
    for position in positions:
        # Two accounts may spell one share class as BRK.B and BRK/B.
        label = re.sub(r"[ ./-](?=[ABC]$)", "-", (position.ticker or position.identifier or position.name).upper())
        namesakes = by_label.setdefault((label, position.kind), [])
        if own := next((lots for lots in namesakes if not position.contradicts(lots[0])), None):
            own.append(position)
        else:
            namesakes.append([position])
            holdings.append(namesakes[-1])
    rows = [_one_row(lots) for lots in holdings if not _is_closed(lots)]
    frame = pd.DataFrame(rows, columns=[field.name for field in fields(Position)])[COLUMNS]
    frame = frame.astype({column: float if column in _AMOUNTS else "str" for column in COLUMNS})
    return frame.assign(ticker=frame["ticker"].mask(frame["ticker"] == ""))


def _is_closed(lots: list[Position]) -> bool:
    """Say whether purchases and sales cancel."""
    traded = sum(abs(lot.quantity) for lot in lots)
    return traded > 0 and abs(sum(lot.quantity for lot in lots)) < 1e-9 * traded


def _one_row(lots: list[Position]) -> dict[str, object]:
    """Sum the lots of one holding. An amount that one lot lacks is unknown for all."""
    row = dict(vars(lots[0]))
    for fact in ("name", "exchange", "country", "quote_currency"):
        row[fact] = next(filter(None, (getattr(lot, fact) for lot in lots)), "")
    for amount in _AMOUNTS:
        row[amount] = sum(getattr(lot, amount) for lot in lots)
    if len({lot.currency for lot in lots}) > 1:
        row.update(value=math.nan, currency="")
    return row
