"""Which of a series' columns is its price."""

from collections import Counter

import pyarrow as pa

from slcore.errors import AmbiguousFileError, SlcoreError
from slcore.readers import words
from slcore.readers.model import NoPricesError, Options, ambiguous, listing, option_name
from slcore.readers.words import PRICE_ROLES, Role


def choose_price(names: dict[int, str], columns: list[pa.Array], options: Options) -> int:
    """Choose the index of a series' price column among the numeric ones in `names`, or raise if that is unclear."""
    keys = _distinct(names)
    if options.column is not None:
        best = [index for index, key in keys.items() if key == options.column]
        # Close#2, chosen for one file or ticker, means plain Close for those that have only one.
        for wanted in (options.column, options.column.partition("#")[0]):
            best = best or [index for index, key in keys.items() if words.same(key, wanted)]
        best = best or [index for index, name in names.items() if words.same(name, options.column)]
        best = best or [index for index in names if str(index + 1) == options.column]
        if not best:
            cause = f"No column of numbers is named {options.column!r}."
            remedy = f"Set the option {option_name('column')} to one of {listing(list(keys.values()), most=12)}."
            has_prices = any(words.role(name) in PRICE_ROLES for name in names.values())
            raise SlcoreError(f"{cause} {remedy}") if has_prices else NoPricesError(cause, remedy)
    else:
        best = _preferred(names, options.kind)
    if not best:
        only = f", only {listing(list(names.values()))}" if names else ""
        raise NoPricesError(f"No column holds prices{only}.", "Add the closing prices.")
    alone = len(best) == 1 and (options.column or words.role(names[best[0]]) is not Role.QUOTE)
    identical = len(best) > 1 and all(columns[index].equals(columns[best[0]]) for index in best)
    if alone or identical:
        return best[0]
    if len(best) > 1 and names[best[0]] and len({names[index] for index in best}) == 1:
        repeated = [name for name, count in Counter(names.values()).items() if count > 1]
        closes = [name for name in repeated if words.role(name) in PRICE_ROLES] or [names[best[0]]]
        cause = f"There are duplicate columns with different values, named {listing(closes)}."
        best = best if options.column else [index for index, name in names.items() if name in closes]
    else:
        cause = "No one column is clearly the closing price."
    raise ask_for_price(cause, best, names, columns)


def ask_for_price(
    cause: str, candidates: list[int], names: dict[int, str], columns: list[pa.Array]
) -> AmbiguousFileError:
    """Make the error that offers the `candidates` as values of the option `column`, each with its first cell."""
    keys = _distinct(names)
    return ambiguous(cause, "column", {keys[i]: _offer(keys[i], columns[i]) for i in candidates})


def _preferred(names: dict[int, str], kind: str | None) -> list[int]:
    """List the columns whose names have the best role for this `kind` of value, or else all that could be prices."""
    roles = {index: words.role(name) for index, name in names.items()}
    order = PRICE_ROLES if kind in (None, "prices") else (Role.RETURN, *PRICE_ROLES)
    for role in order:
        if found := [index for index in names if roles[index] is role]:
            # A vendor's line lists its best name first.
            own = min((names[index] for index in found if words.vendor(names[index])), key=words.rank, default=None)
            return [index for index in found if own in (None, names[index])]
    return [i for i, name in names.items() if roles[i] in (None, Role.QUOTE) and not words.is_not_a_price(name)]


def _distinct(names: dict[int, str]) -> dict[int, str]:
    """Give each column a name of its own, so that Close and Close become Close#1 and Close#2."""
    totals = Counter(names.values())
    seen = Counter[str]()
    keys = {}
    for index, name in names.items():
        seen[name] += 1
        keys[index] = name if name and totals[name] == 1 else f"{name}#{seen[name]}"
    return keys


def _offer(key: str, column: pa.Array) -> str:
    """Describe a column for a user to choose, by its name and its first value."""
    first = next((cell for cell in column[:100].to_pylist() if cell not in (None, "")), None)
    return key if first in (None, key) else f"{key} (starts at {str(first).removesuffix('e0')[:10]})"
