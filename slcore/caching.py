"""A `cached_property` that suits threads."""

import functools
import threading
from contextlib import suppress
from typing import TYPE_CHECKING, Any
from weakref import WeakValueDictionary

_lock = threading.Lock()
_under_way: "WeakValueDictionary[tuple[int, str], Any]" = WeakValueDictionary()


class _OncePerInstance(functools.cached_property):
    """Computes an attribute once. Another thread waits only if it wants that attribute of that instance.

    In Python 3.11 the standard one has a lock for the whole class, so one question would hold up all others. Later
    versions have none, so two threads would both do the work.
    """

    def __get__(self, instance: Any, owner: type | None = None) -> Any:
        if instance is None:
            return self
        name = str(self.attrname)
        with _lock:
            own_lock = _under_way.setdefault((id(instance), name), threading.RLock())
        with own_lock:
            with suppress(KeyError):
                return vars(instance)[name]
            value = vars(instance)[name] = self.func(instance)
            return value


if TYPE_CHECKING:  # mypy knows only the standard one to be a property
    from functools import cached_property
else:
    cached_property = _OncePerInstance

__all__ = ["cached_property"]
