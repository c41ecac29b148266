"""Bytes as text."""

import codecs
import re
from contextlib import suppress

import charset_normalizer

from slcore.errors import SlcoreError
from slcore.readers import words
from slcore.readers.model import Log, NoPricesError, option_name

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
}
_CODE_PAGES = ["cp1252", "cp1251", "gb18030", "cp932", "cp949", "cp950", "cp1250"]
_SAMPLE = 100_000


def decode(data: bytes, encoding: str | None, log: Log) -> tuple[str, str]:
    """Decode a file's bytes, guessing the `encoding` unless it is given. Return the text and the encoding's name."""
    encoding = encoding or _wide_encoding(data)
    if encoding is None:
        if re.search(rb"[\x01-\x08\x0e-\x19]", data[:4096]) or data.startswith(b"%PDF"):
            raise NoPricesError("This is not a table of text.", "Save the prices as CSV, XLSX, Parquet or Stata.")
        with suppress(UnicodeDecodeError):
            return data.decode("utf-8-sig"), "UTF-8"
        if text := _repaired_utf8(data):
            log.warnings.append("The text is UTF-8 apart from a few bytes, which were read as cp1252.")
            return text, "UTF-8"
        encoding = _guess(data)
        log.warnings.append(
            f"The text is not UTF-8 and was read as {encoding}. "
            f"If names look wrong, set the option {option_name('encoding')}."
        )
    try:
        return data.decode(encoding).lstrip("\ufeff"), encoding
    except (LookupError, ValueError) as error:
        raise SlcoreError(
            f"The text cannot be read as {encoding} ({error}). "
            f"Set the option {option_name('encoding')}, or save the file as UTF-8."
        ) from error


def _wide_encoding(data: bytes) -> str | None:
    """Return the name of UTF-16 or UTF-32 if a byte-order mark or the zero bytes show it, and otherwise None."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:1000]
    for encoding, high_bytes in (("UTF-16-LE", head[1::2]), ("UTF-16-BE", head[::2])):
        if len(head) / 3 < high_bytes.count(0) == head.count(0):
            return encoding
    return None


def _repaired_utf8(data: bytes) -> str | None:
    """Decode UTF-8 that has a few stray bytes of cp1252, or return None if it has too many to be UTF-8."""
    text = data.decode("utf-8-sig", "surrogateescape")
    stray = len(data) - len(text.encode(errors="ignore"))
    if len(data) - len(text) < 4 * stray:
        return None
    return re.sub("[\udc80-\udcff]", lambda m: bytes([ord(m[0]) & 255]).decode("cp1252", "replace"), text)


def _guess(data: bytes) -> str:
    """Guess the code page of text that is not UTF-8, from its cells that are not plain ASCII."""
    cells = (match[0] for match in re.finditer(rb"[^,;\t\r\n\"]+", data[:_SAMPLE]))
    foreign = list(dict.fromkeys(cell for cell in cells if not cell.isascii()))[:200]
    possible = []
    for encoding in _CODE_PAGES:
        with suppress(UnicodeDecodeError):
            data.decode(encoding)
            possible.append(encoding)
    for encoding in possible:
        texts = [cell.decode(encoding, "ignore") for cell in foreign]
        if any(words.role(text) for text in texts if not re.search("[A-Za-z]", text)):
            return encoding
    # Western text has its accents and currency signs scattered among plain letters and digits.
    sample = b" ".join(foreign)
    if "cp1252" in possible and not re.search(rb"[\x80-\x9f\xa1-\xff]{3}", sample):
        return "cp1252"
    best = charset_normalizer.from_bytes(sample, cp_isolation=possible or None).best()
    return best.encoding if best else next(iter(possible), "latin-1")
