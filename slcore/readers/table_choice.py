"""Which of a file's sheets or stacked tables to read."""

import re

from slcore.errors import SlcoreError
from slcore.readers import words
from slcore.readers.date_column import names_dates
from slcore.readers.model import Log, ambiguous, listing, option_name
from slcore.readers.tables import Block

_VERSION = re.compile(r"(?i)\b(dai|week|month|quarter|year)ly\b|\b(annual|cleaned|copy)\b")


def choose_tables(blocks: list[Block], wanted: str | None, log: Log) -> dict[str, Block]:
    """Choose the tables to read, by name: the `wanted` one, those that continue each other, or the only large one."""
    tables: dict[str, Block] = {}
    for number, block in enumerate(blocks, 1):
        alone = sum(other.grid is block.grid for other in blocks) == 1
        parts = [block.grid.name, "" if alone and block.grid.name else block.title[:80]]
        name = ": ".join(filter(None, parts)) or str(number)
        tables[f"{name} ({number})" if name in tables else name] = block
    names = list(tables)
    if wanted is not None:
        read = [_named(names, wanted)]
    elif len(names) == 1 or are_years(names):
        read = names
    elif not (read := _one_per_ticker(tables)):
        # A note with a date and a number in it does not count as a second table.
        sizes = {name: sum(map(len, block.runs)) for name, block in tables.items()}
        candidates = [name for name in names if sizes[name] > 2 or max(sizes.values()) <= 2]
        stacked = all(block.grid is blocks[0].grid and block.title for block in blocks)
        # Kenneth French's library stacks versions of one panel of returns, the main one first.
        versions = stacked and len({_outline(tables[name]) for name in candidates}) == 1
        if len(candidates) > 1 and not (versions and all("return" in name.casefold() for name in candidates)):
            raise ambiguous(f"The file holds {len(candidates)} tables.", "table", {name: name for name in candidates})
        read = candidates[:1]
    if wanted is None and (others := [name for name in names if name not in read]):
        log.warnings.append(
            f"Read the table{'s' * (len(read) > 1)} {listing(read)} and not {listing(others)}. "
            f"The option {option_name('table')} picks another."
        )
    if len(read) > 1:
        log.notes.append(f"Joined {len(read):,} tables.")
    elif len(names) > 1 or tables[read[0]].grid.name:
        log.notes.append(f"The table is {read[0]!r}.")
    return {name: tables[name] for name in read}


def are_years(names: list[str]) -> bool:
    """Say whether the names are consecutive years, as those of sheets that continue one table are."""
    years = sorted(int(name) for name in names if re.fullmatch(r"(19|20)\d\d", name))
    return len(years) == len(names) > 1 and years[-1] - years[0] == len(years) - 1


def _one_per_ticker(tables: dict[str, Block]) -> list[str]:
    """Name the tables of one stock each, or one day each, if they are most. Versions of one panel do not count."""
    found = []
    lone = set[str]()
    for name, block in tables.items():
        if not (block.grid.name or block.title) or _VERSION.search(name):
            return []
        if (words.role(name) and not words.looks_like_ticker(name)) or words.is_unit(name):
            continue
        cells = {cell for row in block.header for cell in block.grid.row(row) if cell and not names_dates(cell)}
        fields = (cell for cell in cells if words.vendor(cell) or not words.looks_like_ticker(cell))
        if any(words.role(cell) in words.PRICE_ROLES for cell in fields) or (len(cells) == 1 and not cells <= lone):
            found.append(name)
            lone |= cells
    return found if len(found) > 1 and len(found) * 2 > len(tables) else []


def _named(names: list[str], wanted: str) -> str:
    """Find the table that `wanted` means: its name, its number from 1, or a part of its name that no other has."""
    for matches in (
        [name for name in names if name == wanted],
        [name for number, name in enumerate(names, 1) if str(number) == wanted],
        [name for name in names if wanted.casefold() in name.casefold()],
    ):
        if len(matches) == 1:
            return matches[0]
    raise SlcoreError(f"No one table is named {wanted!r}. Set {option_name('table')} to one of {listing(names)}.")


def _outline(block: Block) -> tuple[str, int]:
    """Return a table's header and its number of rows, which versions of one panel have in common."""
    return str([block.grid.row(row) for row in block.header]), sum(map(len, block.runs))
