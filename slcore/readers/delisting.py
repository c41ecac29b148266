"""What a stock returned when it left its exchange, as CRSP reports that beside its prices or returns."""

import numpy as np
import pandas as pd

from slcore.phrases import counted
from slcore.readers import vendors, words
from slcore.readers.model import KINDS, Log, listing, option_name
from slcore.readers.words import Role

_ROUNDING = 1e-5


def apply(
    values: pd.DataFrame, kind: str, field: str, adjusters: dict[Role, tuple[str, pd.DataFrame]], log: Log
) -> pd.DataFrame | None:
    """Count the delisting returns in the `values` (dates × series) of the column `field`. None if there can be none.

    `adjusters` has the name and the panel of the file's other columns. A delisting return has a column of its own,
    or is a return of CRSP's that follows the last price.
    """
    name, returns = adjusters.get(Role.RETURN, ("", values))
    has_crsp_returns = words.vendor(name) == words.vendor(field) == "CRSP"
    if Role.DELISTING not in adjusters and not has_crsp_returns:
        return None
    missing = values * np.nan
    final = _final_returns(values, *adjusters.get(Role.DELISTING, ("", missing)), log)
    if kind == "prices":
        return _ended_prices(values, returns.where(returns >= -1) if has_crsp_returns else missing, name, final)
    if kind == "returns":
        return _with_delisting(values, field, final)
    if final.notna().any(axis=None):
        log.warnings.append(f"The delisting returns were not applied, since {field!r} holds {KINDS[kind].lower()}.")
    return None


def _final_returns(values: pd.DataFrame, name: str, delisting: pd.DataFrame, log: Log) -> pd.DataFrame:
    """Keep each series' one delisting return, on the row where it counts. All tables are dates × series.

    `values` are the prices or returns, and `delisting` the column called `name`. A delisting that is dated between
    the table's dates counts on the next of them.
    """
    given = delisting.to_numpy()
    has_value = values.notna().to_numpy()
    usual_rows = np.flatnonzero(has_value.any(axis=1))
    final = np.full(given.shape, np.nan)
    undated = []
    for column in np.flatnonzero((given >= -1).any(axis=0) & has_value.any(axis=0)):  # below −1 are CRSP's codes
        rows = np.flatnonzero(given[:, column] >= -1)
        # A merge by stock repeats the return on every row, though the delisting may come after the file's last date.
        if len(rows) > 1 and rows[-1] == len(given) - 1 and given[rows[0], column] == given[rows[-1], column]:
            undated.append(values.columns[column])
            continue
        row = next(iter(usual_rows[usual_rows >= rows[-1]]), rows[-1])
        final[row, column] = given[rows[-1], column]
    if undated:
        log.warnings.append(
            f"{name!r} of {listing(undated)} is repeated up to the last date, so it has no date and was not applied. "
            "To apply it, keep it on the row of the delisting only."
        )
    return pd.DataFrame(final, values.index, values.columns)


def _with_delisting(returns: pd.DataFrame, name: str, final: pd.DataFrame) -> pd.DataFrame:
    """Compound the `final` returns with the same rows' `returns`, from the column `name`, unless those hold them."""
    due = final.mask(_is_included(returns, name, final))
    return ((1 + returns.fillna(0)) * (1 + due) - 1).fillna(returns)


def _ended_prices(prices: pd.DataFrame, returns: pd.DataFrame, name: str, final: pd.DataFrame) -> pd.DataFrame:
    """Carry adjusted prices through the `returns` that follow the last one, and through the `final` returns.

    `returns` are CRSP's, from the column `name`, or all missing.
    """
    after_last_price = prices.bfill().isna() & prices.ffill().notna()
    steps = _with_delisting(returns, name, final).where(after_last_price)
    steps = steps.fillna(final.mask(_is_included(returns, name, final)))
    ended = prices.ffill() * (1 + steps.fillna(0)).cumprod()
    return ended.where(prices.notna() | steps.notna())


def changed(before: pd.DataFrame, after: pd.DataFrame) -> list[str]:
    """List the series that got a delisting return."""
    return list(before.columns[(after.notna() & (after != before)).any()])


def report(before: pd.DataFrame, after: pd.DataFrame, field: str, as_is: bool, log: Log) -> None:
    """Say whose column `field` was changed by a delisting return, or would have been if it were not read `as_is`."""
    names = changed(before, after)
    if names and as_is:
        log.warnings.append(
            f"{field!r} was read as it stands, without the delisting returns of {listing(names)}. "
            f"To count them, leave out the option {option_name('column')}."
        )
    elif names:
        log.warnings.append(f"Applied {counted(len(names), 'delisting return')}, to {listing(names)}.")


def _is_included(returns: pd.DataFrame, name: str, final: pd.DataFrame) -> pd.DataFrame:
    """Tell where a series' last return holds its delisting return already, as in CRSP's CIZ format."""
    if words.key(name) in vendors.WITH_DELISTING:
        return returns.notna()
    return (final - returns.ffill().iloc[-1]).abs() < _ROUNDING
