"""The top of the opening page, kept between starts so that it shows while the detector is still loading.

The page replaces it with its own result a moment later. The file's first line is a digest of the rest, of the
data and of slcore's own files, so a picture of anything else, or a damaged one, is never shown.
"""

import hashlib
import json
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import plotly

import slcore
from slcore.data import store
from slcore.data.dataset import Dataset
from slcore.errors import SlcoreError

VERSION = 1


class Opening(NamedTuple):
    title: str
    lead: str
    notes: list[str]
    figure: dict[str, Any]
    c: float


def path() -> Path:
    return store.cache_dir() / f"opening-v{VERSION}.txt"


def _digest(data: Dataset, body: bytes) -> bytes:
    code = sorted([*Path(slcore.__file__).parent.rglob("*.py"), *Path(__file__).parent.rglob("*.py")])
    edits = [(file.name, file.stat().st_mtime_ns) for file in code]
    made_from = data.fingerprint, data.directory["sector"].tolist(), edits, plotly.__version__
    return hashlib.sha256(repr(made_from).encode() + body).hexdigest().encode()


def recall(data: Dataset) -> Opening | None:
    try:
        digest, _, body = path().read_bytes().partition(b"\n")
    except OSError:
        return None
    return Opening(*json.loads(body)) if digest == _digest(data, body) else None


def keep(data: Dataset, opening: Opening) -> None:
    body = json.dumps(opening).encode()
    with suppress(SlcoreError), store.locked(wait=False):
        store.replace(path(), _digest(data, body) + b"\n" + body)
