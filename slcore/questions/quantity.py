"""What a question measures, and how its figures are written."""

from typing import NamedTuple

from slcore.phrases import percent


class Quantity(NamedTuple):
    """`name` completes "The ... of six stocks rose", and `suffix` follows the figures, as in "to 47% a year".

    `note` tells a reader how to read the figures. `directions` are the words for a stock whose figure rose and for
    one whose figure fell.
    """

    name: str
    note: str
    in_percent: bool = True
    signed: bool = False
    suffix: str = ""
    directions: tuple[str, str] = ("Rose", "Fell")
    needs_many_rows: bool = False  # whether an event that names no stock does so for want of rows

    def text(self, value: float) -> str:
        if self.in_percent:
            return percent(value, self.signed)
        return f"{value:z.2f}".replace("-", "−")

    @property
    def scale(self) -> float:
        """What a value is multiplied by to be shown."""
        return 100.0 if self.in_percent else 1.0

    @property
    def digits(self) -> str:
        """The printf format of a column of shown values."""
        return "%.2f%%" if self.in_percent else "%.2f"

    @property
    def axis_title(self) -> str:
        return f"{self.name[0].upper()}{self.name[1:]}{', %' if self.in_percent else ''}{self.suffix}"
