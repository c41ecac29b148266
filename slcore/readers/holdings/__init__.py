"""A user's holdings, from a broker's file or from typed lines.

headings   What the columns of brokers' files mean.
sections   A file's tables, and which of them hold positions.
positions  One such table's rows, with their numbers. `kinds` tells stocks from cash, options and bonds.
listings   Where a row's security trades, and in what currency.
privacy    Which texts describe a security, and so may be kept.
typed      Lines such as "AAPL 40%".
model      Accounts and lots summed into a row per holding.
"""

from slcore.readers.holdings.model import COLUMNS, AmountError
from slcore.readers.holdings.reader import parse_holdings, read_holdings

__all__ = ["COLUMNS", "AmountError", "parse_holdings", "read_holdings"]
