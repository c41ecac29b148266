"""The downloaded filers, in a file each, and the contact that the SEC asks for."""

import json
import os
import re
from contextlib import suppress

import numpy as np
import pandas as pd

from slcore.data import saved_list, store
from slcore.data.filings.filers import COLUMNS, Filer
from slcore.errors import SlcoreError
from slcore.saving import saved

_CONTACT = re.compile(r"[ -~]*[A-Za-z][ -~]*[ <(,][!-?A-~]+@[\w.-]+\.[A-Za-z]{2,}[>)]?", re.ASCII)
_NAMES = pd.Index(COLUMNS)
_CONTACT_FILE = "sec-contact.json"
_CONTACT_VERSION = 1


def ciks() -> list[int]:
    """List the filers that are stored."""
    return sorted(
        int(file.stem) for file in (store.cache_dir() / store.FILINGS).glob("*.json") if file.stem.isdecimal()
    )


def read(cik: int) -> Filer | None:
    """Read a stored filer, or return None if its file is missing or damaged."""
    try:
        record = store.read_record(f"{store.FILINGS}/{cik}.json")
    except store.DamagedError:
        return None
    with suppress(KeyError, TypeError, ValueError):
        if record is not None:
            cells = np.array([record["reports"][name] for name in COLUMNS], dtype=object)
            reports = pd.DataFrame(cells.T, columns=_NAMES, dtype=object)  # as one block, which is quick to join
            reports["accepted"] = np.array(record["reports"]["accepted"], dtype="datetime64[s]")
            since = record["since"] and pd.Timestamp(record["since"])
            return Filer(cik, tuple(record["tickers"]), reports, since, pd.Timestamp(record["through"]))
    return None


def write(filer: Filer) -> None:
    """Replace a filer's file, whole or not at all."""
    reports = filer.reports.assign(accepted=filer.reports["accepted"].dt.strftime("%Y-%m-%dT%H:%M:%S")).to_dict("list")
    times = {"since": filer.since and str(filer.since), "through": str(filer.through)}
    with store.locked():
        (store.cache_dir() / store.FILINGS).mkdir(exist_ok=True)
        store.write_record(
            f"{store.FILINGS}/{filer.cik}.json", {"tickers": list(filer.tickers), **times, "reports": reports}
        )


def known_contact() -> str:
    """Return the contact of SLCORE_CONTACT, or else the one that was given before, or an empty string."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        return (
            os.environ.get("SLCORE_CONTACT")
            or json.loads((saved_list.config_dir() / _CONTACT_FILE).read_bytes())["contact"]
        )
    return ""


def contact(given: object = None) -> str:
    """Check the contact to send, and keep one that is `given` for the next time."""
    text = known_contact() if given is None else str(given).strip()
    if not _CONTACT.fullmatch(text):
        raise SlcoreError(
            "The SEC asks for your name and e-mail address, in plain letters, as in “Ada Lovelace ada@example.com”. "
            "Give them as contact (--contact). They are kept on this computer, and sent to the SEC alone."
        )
    if given is not None:
        with suppress(OSError, SlcoreError):  # it is then asked for again
            saved_list.config_dir().mkdir(parents=True, exist_ok=True)
            saved(json.dumps({"version": _CONTACT_VERSION, "contact": text}), saved_list.config_dir() / _CONTACT_FILE)
    return text
