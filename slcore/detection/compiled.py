"""Compiling kernels with numba, and keeping their machine code on disk.

Numba's own cache (``cache=True``) is used, with two additions. It watches only a kernel's own file, though the saved
code includes the kernels and constants of others. So each kernel's name, from which numba names its files, ends in a
digest of the folders that kernels come from. And numba raises on a damaged file or a full disk, where a `Kernel`
goes on without the cache.
"""

import hashlib
import inspect
from collections.abc import Callable
from contextlib import suppress
from functools import cache, update_wrapper
from pathlib import Path
from typing import Any

import numba
from numba.extending import typeof_impl

_PACKAGE = Path(__file__).parents[1]
KERNEL_FOLDERS = (_PACKAGE / "detection", _PACKAGE / "shocks", _PACKAGE / "questions" / "alerting")
"""A kernel may use the kernels and constants of these folders and of its own, and no others of the package."""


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
        module = function.__module__
        digest = _source_digest(Path(inspect.getfile(function)).parent)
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
def _source_digest(own_folder: Path) -> str:
    """Hash every source file in a kernel's own folder and in the `KERNEL_FOLDERS`."""
    files = {file for folder in (own_folder, *KERNEL_FOLDERS) for file in folder.rglob("*.py")}
    return hashlib.sha256(b"".join(file.read_bytes() for file in sorted(files))).hexdigest()[:12]


@cache
def _delete_outdated(folder: str, module: str, digest: str) -> None:
    """Delete the module's saved kernels from other versions of the source."""
    _delete([file for file in Path(folder).glob(f"{module.rpartition('.')[2]}.*.nb[ic]") if digest not in file.name])


def _delete(files: list[Path]) -> None:
    for file in files:
        with suppress(OSError):
            file.unlink()
