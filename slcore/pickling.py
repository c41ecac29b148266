"""How a public result is pickled: as plain data with a version, which `slcore.pickles` writes and reads."""

from importlib import import_module
from typing import Any

from slcore.errors import SlcoreError

VERSION = 2


class Pickled:
    """A result whose pickle names no class of slcore's, and so outlasts any change to the code's layout.

    `slcore.pickles` knows every result, so it is loaded only when one is pickled.
    """

    def __reduce__(self) -> tuple[Any, ...]:
        return restored, (VERSION, import_module("slcore.pickles.plain").to_plain(self))

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Take the state of a pickle from before version 2."""
        vars(self).update(import_module("slcore.pickles.released").converted(self, state))


def restored(version: int, content: Any) -> Any:
    """Rebuild a pickled result. Every pickle names this function, so it may never move."""
    if version > VERSION:
        raise SlcoreError(f"This pickled result has version {version}. Upgrade slcore to open it.")
    return import_module("slcore.pickles.plain").from_plain(content)
