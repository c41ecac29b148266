"""Tables as CSV, JSON and XLSX, in which text stays text."""

import io
import json
from collections.abc import Mapping

import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def _flat(table: pd.DataFrame, simulated: bool) -> pd.DataFrame:
    flat = table.copy()
    for name in table.columns[table.dtypes == "object"]:
        flat[name] = table[name].map(lambda cell: "; ".join(cell) if isinstance(cell, list) else cell)
    return flat.assign(data="simulated") if simulated else flat


def _quoted(cell: object) -> object:
    """CSV has no types, so a spreadsheet needs the apostrophe to leave `=1+1` alone."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS) else cell


def to_csv(table: pd.DataFrame, simulated: bool = False) -> str:
    flat = _flat(table, simulated)
    for name in [name for name, dtype in flat.dtypes.items() if dtype.kind == "O"]:
        flat[name] = flat[name].map(_quoted)
    return flat.to_csv(index=False, lineterminator="\n")


def records(table: pd.DataFrame) -> list[dict[str, object]]:
    """List the rows as JSON holds them, with dates as YYYY-MM-DD."""
    dates = {name: table[name].dt.strftime("%Y-%m-%d") for name in table.select_dtypes("datetime")}
    return json.loads(table.assign(**dates).to_json(orient="records"))


def csv_bytes(table: pd.DataFrame, simulated: bool = False) -> bytes:
    """Encode a table as a CSV file. Without the byte-order mark, Excel on Windows garbles accents."""
    return to_csv(table, simulated).encode("utf-8-sig")


def to_xlsx(tables: Mapping[str, pd.DataFrame], simulated: bool = False) -> bytes:
    """Write a workbook with a sheet per table."""
    out = io.BytesIO()
    with pd.ExcelWriter(out, "xlsxwriter", datetime_format="yyyy-mm-dd") as writer:
        for name, table in tables.items():
            sheet = writer.book.add_worksheet(name)
            # Left alone, XlsxWriter guesses formulas, array formulas and links from the text.
            sheet.add_write_handler(str, lambda to, *cell: to.write_string(*cell) if cell[2] else None)
            _flat(table, simulated).to_excel(writer, sheet_name=name, index=False, freeze_panes=(1, 0))
            sheet.autofit(400)
    return out.getvalue()
