"""From a file's bytes to the one table that is to be read. The contents decide the format, not the name."""

from slcore.errors import SlcoreError
from slcore.readers import parquet, workbook
from slcore.readers.delimited import read_text
from slcore.readers.model import Log, Options, Table, ambiguous, listing, option_name
from slcore.readers.tables import Block, find_blocks


def read_table(data: bytes, options: Options, log: Log) -> Table:
    if not data or data.isspace():
        raise SlcoreError("The file is empty. Export it again.")
    if parquet.is_parquet(data):
        log.notes.append("A Parquet file.")
        return parquet.read_table(data)
    if workbook.is_workbook(data):
        log.notes.append("An Excel workbook.")
        grids = workbook.read_sheets(data)
    else:
        grids = [read_text(data, options.encoding, log)]
    blocks = [block for grid in grids for block in find_blocks(grid)]
    if not blocks:
        raise SlcoreError(
            "There are no rows with dates. The file needs a column named Date, "
            "with dates such as 2024-01-31, and the prices beside it."
        )
    return _choose(blocks, options.table, log).build(log)


def _choose(blocks: list[Block], wanted: str | None, log: Log) -> Block:
    tables: dict[str, Block] = {}
    for number, block in enumerate(blocks, 1):
        alone = sum(other.grid is block.grid for other in blocks) == 1
        parts = [block.grid.name, "" if alone and block.grid.name else block.title[:80]]
        name = ": ".join(filter(None, parts)) or str(number)
        tables[f"{name} ({number})" if name in tables else name] = block
    names = list(tables)
    if wanted is not None:
        name = _named(names, wanted)
    elif len(names) == 1:
        name = names[0]
    else:
        # A note with a date and a number in it is no rival to a table of prices.
        sizes = {name: sum(map(len, block.runs)) for name, block in tables.items()}
        rivals = [name for name in names if sizes[name] > 2 or max(sizes.values()) <= 2]
        stacked = all(block.grid is blocks[0].grid and block.title for block in blocks)
        # Kenneth French's library stacks versions of one panel of returns, the main one first.
        versions = stacked and len({_outline(tables[name]) for name in rivals}) == 1
        if len(rivals) > 1 and not (versions and all("return" in name.casefold() for name in rivals)):
            raise ambiguous(f"The file holds {len(rivals)} tables.", "table", {name: name for name in rivals})
        name = rivals[0]
        others = [other for other in names if other != name]
        log.warnings.append(
            f"Read the table {name!r} and not {listing(others)}. The option {option_name('table')} picks another."
        )
    if len(names) > 1 or tables[name].grid.name:
        log.notes.append(f"The table is {name!r}.")
    return tables[name]


def _named(names: list[str], wanted: str) -> str:
    """By its name, its number from 1, or a part of its name that no other has."""
    for matches in (
        [name for name in names if name == wanted],
        [name for number, name in enumerate(names, 1) if str(number) == wanted],
        [name for name in names if wanted.casefold() in name.casefold()],
    ):
        if len(matches) == 1:
            return matches[0]
    raise SlcoreError(f"No one table is named {wanted!r}. Set {option_name('table')} to one of {listing(names)}.")


def _outline(block: Block) -> tuple[str, int]:
    return str([block.grid.row(row) for row in block.header]), sum(map(len, block.runs))
