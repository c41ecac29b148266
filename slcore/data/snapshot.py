"""A copy of the assembled panel, since reading hundreds of files takes ten times as long as reading one.

It holds nothing of its own. One that is stale, damaged or cannot be written is simply done without.
"""

import io
import json
import zipfile
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd

from slcore.data import store
from slcore.data.symbols import MARKET
from slcore.errors import SlcoreError

VERSION = 1
_PLAIN = ("missing", "label", "absent", "behind")


@dataclass(frozen=True)
class Cached:
    """The latest requested universe. `fetched` is its oldest fetch, in UTC with its zone.

    `absent` are those of the `missing` for which Yahoo has no prices. `behind` lack days that a download would add.
    """

    prices: pd.DataFrame
    market: pd.Series | None
    fetched: datetime
    missing: list[str]
    damaged: list[str]
    label: str
    absent: list[str]
    behind: list[str]


def path(adjusted: bool) -> Path:
    return store.cache_dir() / f"snapshot-v{VERSION}-{'adjusted' if adjusted else 'close'}.zip"


def read(stamp: str, adjusted: bool) -> Cached | None:
    """The copy, if it was made from the files that `stamp` describes. The archive's checksums reveal damage."""
    try:
        with zipfile.ZipFile(path(adjusted)) as archive:
            about = json.loads(archive.read("about.json"))
            if about["stamp"] != stamp:
                return None
            rest = {name: about[name] for name in _PLAIN}
            arrays = {name: np.load(io.BytesIO(archive.read(name))) for name in about["arrays"]}
    except Exception:  # a damaged archive fails in many ways, and the remedy is always to read the files
        return None
    prices = pd.DataFrame(arrays["prices"], pd.Index(arrays["dates"], name="Date"), about["tickers"], copy=False)
    market = None
    if "market" in arrays:
        market = pd.Series(arrays["market"], pd.Index(arrays["market_dates"], name="Date"), name=MARKET)
    return Cached(prices, market, datetime.fromisoformat(about["fetched"]), damaged=[], **rest)


def write(stamp: str, adjusted: bool, cached: Cached) -> None:
    arrays = {"prices": cached.prices, "dates": cached.prices.index}
    if cached.market is not None:
        arrays |= {"market": cached.market, "market_dates": cached.market.index}
    about = {
        "stamp": stamp,
        "arrays": list(arrays),
        "tickers": list(cached.prices.columns),
        "fetched": cached.fetched.isoformat(),
        **{name: getattr(cached, name) for name in _PLAIN},
    }
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("about.json", json.dumps(about))
        for name, values in arrays.items():
            with archive.open(name, "w", force_zip64=True) as member:
                np.save(member, values.to_numpy(), allow_pickle=False)
    with suppress(SlcoreError), store.locked(wait=False):
        store.replace(path(adjusted), content.getvalue())
