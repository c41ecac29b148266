"""How much is held: the quantities, values and weights of a file's positions."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from slcore.data.markets import in_major_units
from slcore.errors import AmbiguousFileError, SlcoreError
from slcore.readers import numbers, words
from slcore.readers.holdings.headings import PLAIN_PRICES, Field
from slcore.readers.holdings.model import AmountError, Position
from slcore.readers.holdings.positions import is_bare_sum
from slcore.readers.holdings.sections import Section
from slcore.readers.model import Log, Table

_NUMERIC = (Field.QUANTITY, Field.PRICE, Field.VALUE, Field.WEIGHT, Field.RATE)
_MONEY_SIGN = re.compile(r"[A-Z]{0,2}[$€£¥₹]")
_EXCHANGE = re.compile(r"\.([A-Z]{2}|[LTVF])$")
_ROUNDING = 0.02
"""By how much stated weights may miss the whole."""


def with_amounts(tables: list[tuple[Section, dict[int, Position]]]) -> list[Position]:
    """Give each table's positions their quantity, their value, and their weight in all the tables together."""
    tables = [(section, _without_subtotals(section, own)) for section, own in tables]
    positions = [position for _, own in tables for position in own.values()]
    amounts = pd.concat([_read_amounts(section, own) for section, own in tables], ignore_index=True)
    accounts = sum(len({section.cell(row, Field.ACCOUNT) for row in own}) for section, own in tables)
    amounts["weight"] = _weights(amounts, accounts)
    rows = amounts[["quantity", "value", "weight", "currency"]].to_numpy().tolist()
    return [
        replace(position, quantity=quantity, value=value, weight=weight, currency=currency)
        for position, (quantity, value, weight, currency) in zip(positions, rows, strict=True)
    ]


def _without_subtotals(section: Section, positions: dict[int, Position]) -> dict[int, Position]:
    """Leave out each bare sum that equals the rows above or below it, up to the next such sum or the table's end."""
    rows = list(positions)
    sums = [index for index, row in enumerate(rows) if positions[row].kind == "other" and is_bare_sum(section, row)]
    if not sums:
        return positions
    values = np.nan_to_num(_numbers(section, rows)[Field.VALUE])
    edges = [-1, *sums, len(rows)]
    subtotals = set()
    for before, index, after in zip(edges, edges[1:], edges[2:], strict=False):
        totals = [values[before + 1 : index].sum(), values[index + 1 : after].sum(), np.delete(values, sums).sum()]
        if values[index] and np.isclose(totals, values[index], rtol=1e-4).any():
            subtotals.add(rows[index])
    return {row: position for row, position in positions.items() if row not in subtotals}


def _read_amounts(section: Section, positions: dict[int, Position]) -> pd.DataFrame:
    """Read one table's amounts. `money` tells apart values that cannot be added as they stand."""
    rows = list(positions)
    section = _with_amount_as_value(section, rows)
    read = _numbers(section, rows)
    quantity = read[Field.QUANTITY]
    price = read[Field.PRICE]
    if Field.PURCHASE in section.columns and words.key(section.heading(Field.PRICE)) in PLAIN_PRICES:
        price = np.full(len(rows), np.nan)
    kinds = np.array([position.kind for position in positions.values()])
    # Options and bonds are not priced per unit, so only the file can give their value.
    unit_value = np.select(
        [kinds == "stock", kinds == "cash"], [price, 1.0 if section.has(Field.PRICE) else np.nan], np.nan
    )
    value = np.where(np.isnan(read[Field.VALUE]), quantity * unit_value, read[Field.VALUE])
    currencies, units = zip(*(in_major_units(position.currency) for position in positions.values()), strict=True)
    # Beside a price in pence, the value is often in pounds already.
    unit = np.where(np.isclose(value, quantity * price * units, rtol=0.05, atol=0), 1, units)
    weight = _as_fractions(read[Field.WEIGHT], section)
    amounts = pd.DataFrame({"quantity": quantity, "value": value * unit, "weight": weight})
    is_short = np.array([section.cell(row, Field.SIDE).lower() == "short" for row in rows])
    amounts.loc[is_short] = -amounts.loc[is_short].abs()
    is_watched = amounts.isna().all(axis=1) & ~np.isnan(price)
    if section.has(Field.QUANTITY) and not section.has(Field.VALUE):
        amounts.loc[is_watched, ["quantity", "value"]] = 0.0
    converted = ~np.isnan(read[Field.RATE])
    money = [_money(section, row, position) for row, position in positions.items()]
    rate = np.where(converted, read[Field.RATE], 1)
    return amounts.assign(currency=currencies, rate=rate, money=np.where(converted, "base", money))


def _with_amount_as_value(section: Section, rows: list[int]) -> Section:
    """Take a column headed Amount for the values, if it is the only one of amounts and is written as money."""
    if not section.has(Field.AMOUNT) or section.has(Field.QUANTITY, Field.VALUE, Field.WEIGHT):
        return section
    texts = [section.heading(Field.AMOUNT), *(section.cell(row, Field.AMOUNT) for row in rows)]
    if not any(map(_MONEY_SIGN.search, texts)):
        raise AmountError("The column Amount may hold shares or money. Rename it Quantity or Value.")
    return replace(section, columns={**section.columns, Field.VALUE: section.columns[Field.AMOUNT]})


def _numbers(section: Section, rows: list[int]) -> dict[Field, np.ndarray]:
    """Read each numeric field of these rows, with NaN where a cell or the whole column is missing."""
    columns = [pa.array([section.cell(row, each) for row in rows], pa.large_string()) for each in _NUMERIC]
    names = {index: section.heading(each) for index, each in enumerate(_NUMERIC)}
    table = Table([], columns, -1, rows, separator=section.separator)
    try:
        values = numbers.read_numbers(table, names, None, Log(), coded_gaps=False).values
    except AmbiguousFileError as error:
        raise AmountError(f"{error.cause} Write it without a thousands mark, or with two decimals.") from None
    except SlcoreError as error:
        raise AmountError(str(error)) from None
    read = dict(zip(_NUMERIC, values, strict=True))
    for each in (Field.QUANTITY, Field.VALUE, Field.WEIGHT):
        for row, number in zip(rows, read[each], strict=True):
            if np.isnan(number) and re.search(r"\d", section.cell(row, each)):
                raise AmountError(f"The {each.value} in row {row + 1} is not a number. Correct it.")
    _check_quantities(section, rows, read)
    return read


def _check_quantities(section: Section, rows: list[int], read: dict[Field, np.ndarray]) -> None:
    """Refuse a quantity such as 1.000 if its value shows that the mark was taken the wrong way."""
    columns = (read[each] for each in (Field.QUANTITY, Field.PRICE, Field.VALUE))
    for row, quantity, price, value in zip(rows, *columns, strict=True):
        if re.fullmatch(r"-?[1-9]\d{0,2}[.,]\d{3}", section.cell(row, Field.QUANTITY)) and quantity * price:
            ratio = value / (quantity * price)
            if any(np.isclose(ratio, wrong, rtol=0.02, atol=0) for wrong in (1e-3, 1e3, 10)):  # 10 for a bond
                raise AmountError(
                    f"The quantity in row {row + 1} does not fit its price and value. Leave out its thousands mark."
                )


def _as_fractions(weights: np.ndarray, section: Section) -> np.ndarray:
    """Convert stated weights to fractions. Without a % in the cells, those that add up to 1 are fractions already."""
    if any("%" in section.cell(row, Field.WEIGHT) for row in section.rows):
        return weights / 100
    if abs(np.nansum(weights) - 1) <= _ROUNDING:
        return weights
    says_percent = re.search("(?i)%|percent", section.heading(Field.WEIGHT))
    return weights / 100 if says_percent or (np.abs(weights) > 1).any() else weights


def _money(section: Section, row: int, position: Position) -> str:
    """Name what a row's value is counted in: its currency, its sign, or for a bare price its ticker's exchange."""
    if position.currency:
        return in_major_units(position.currency)[0]
    if sign := _MONEY_SIGN.search(section.cell(row, Field.VALUE) or section.cell(row, Field.PRICE)):
        return sign[0]
    if section.cell(row, Field.VALUE) or position.kind != "stock":
        return ""
    return "exchange " + "".join(_EXCHANGE.findall(position.ticker.upper()))


def _weights(amounts: pd.DataFrame, accounts: int) -> pd.Series:
    """Divide the values by their sum if they are in one currency, or else take the weights that the file states."""
    values = amounts["value"] * amounts["rate"]
    stated = amounts["weight"]
    can_be_added = len(set(amounts["money"][values.fillna(0) != 0]) - {""}) <= 1 and values.sum() > 0
    # Weights that add up to more are each account's own.
    are_of_whole = stated.notna().any() and (accounts == 1 or abs(stated.sum() - 1) <= _ROUNDING)
    if can_be_added and not (are_of_whole and stated.count() > values.count()):
        return values / values.sum()
    return stated if are_of_whole else stated * np.nan
