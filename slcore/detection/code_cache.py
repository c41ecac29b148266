"""Numba's cache of machine code on disk, made safe against upgrades and damaged files.

Numba watches only a kernel's own file, though the code that it saves includes the kernels and constants of others.
"""

import hashlib
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile

_IMPORT = re.compile(rb"^\s*(?:from ([\w.]+) import (\([^)]*\)|.*)|import ([\w.]+))", re.MULTILINE)


@cache
def _stamp(module: str) -> bytes:
    """A digest of the module's source and of all that it imports from its own package, directly or not."""
    package = module.partition(".")[0]
    top = Path(sys.modules[package].__file__ or "")
    root = top.parents[1] if top.stem == "__init__" else top.parent
    sources: dict[str, bytes] = {}
    pending = [module]
    while pending:
        name = pending.pop()
        path = root / f"{name.replace('.', '/')}.py"
        if name.partition(".")[0] == package and name not in sources and path.is_file():
            sources[name] = path.read_bytes()
            for parent, members, plain in _IMPORT.findall(sources[name]):
                inner = (parent + b"." + member for member in re.findall(rb"\w+", members))
                pending += [each.decode() for each in (parent, plain, *inner)]
    return hashlib.sha256(b"".join(sources[name] for name in sorted(sources))).digest()


class CodeCache(FunctionCache):
    """Raises RuntimeError if no folder is writable."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = self._impl.locator.get_source_stamp(), _stamp(function.__module__)
        self._cache_file = IndexDataCacheFile(self.cache_path, self._impl.filename_base, stamp)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # unpickling a damaged file can raise anything; compiling again mends it
            try:
                self.flush()
            except OSError:
                self.disable()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):  # a full disk costs only the next start's time
            super().save_overload(sig, data)
