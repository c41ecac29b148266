"""Compiling kernels with numba, and keeping their machine code on disk.

Numba's own cache (``cache=True``) is used, with two additions. It watches only a kernel's own file, though the saved
code includes the kernels and constants of others. So each kernel's name, from which numba names its files, ends in a
digest of all the source that it may depend on. And numba raises on a damaged file or a full disk, where a `Kernel`
goes on without the cache.
"""

import hashlib
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache, update_wrapper
from pathlib import Path
from typing import Any

import numba
from numba.extending import typeof_impl

_IMPORT = re.compile(rb"^\s*(?:from ([\w.]+) import (\([^)]*\)|.*)|import ([\w.]+))", re.MULTILINE)


def kernel(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """A decorator like ``numba.njit(**options)``. The kernel releases the GIL, and divides by zero as NumPy does.

    One with ``inline="always"`` is saved only as part of the kernels that call it.
    """
    options = {"nogil": True, "error_model": "numpy", **options}
    return numba.njit(**options) if "inline" in options else lambda function: Kernel(function, options)


class Kernel:
    """A function that is compiled on first use. Python and other kernels can both call it."""

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        update_wrapper(self, function)
        module, digest = function.__module__, _source_digest(function.__module__)
        function.__qualname__ += f"_{digest}"
        self._files = f"{module.rpartition('.')[2]}.{function.__qualname__}-*.nb[ic]"
        self.uncached: Any = numba.njit(**options)(function)
        try:
            self.dispatcher: Any = numba.njit(cache=True, **options)(function)
        except RuntimeError:  # no folder is writable
            self.dispatcher = self.uncached
        else:
            _delete_outdated(self.dispatcher.stats.cache_path, module, digest)

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        dispatcher = self.dispatcher
        try:
            return dispatcher(*arguments, **keywords)
        except Exception as error:  # unpickling a damaged file can raise anything
            types = tuple(map(numba.typeof, (*arguments, *keywords.values())))
            has_run = types in dispatcher.signatures and not isinstance(error, OSError)
            if has_run or dispatcher is self.uncached:
                raise
        self.dispatcher = self.uncached
        _delete(list(Path(dispatcher.stats.cache_path).glob(self._files)))  # the next start saves them afresh
        return self.uncached(*arguments, **keywords)


@typeof_impl.register(Kernel)
def _type_in_another_kernel(callee: Kernel, context: Any) -> Any:
    """The callee's code is saved with its caller's, so it needs no files of its own."""
    return numba.typeof(callee.uncached)


@cache
def _source_digest(module: str) -> str:
    """Of the module's source and of all that it imports from its own package, directly or not."""
    package = module.partition(".")[0]
    top = Path(getattr(sys.modules[package], "__file__", None) or "")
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
    return hashlib.sha256(b"".join(sources[name] for name in sorted(sources))).hexdigest()[:12]


@cache
def _delete_outdated(folder: str, module: str, digest: str) -> None:
    """Delete the module's saved kernels from other versions of the source."""
    _delete([file for file in Path(folder).glob(f"{module.rpartition('.')[2]}.*.nb[ic]") if digest not in file.name])


def _delete(files: list[Path]) -> None:
    for file in files:
        with suppress(OSError):
            file.unlink()
