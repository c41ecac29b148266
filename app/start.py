"""The server's start. It loads the library and prepares the first page while the browser loads Streamlit."""

import gc
import threading
from importlib import import_module

from slcore_app.shared.background import BACKGROUND

_OBJECTS_BETWEEN_COLLECTIONS = 10_000
_importing = threading.Lock()


def begin() -> None:
    """Start the work that is done ahead, and return at once."""
    BACKGROUND.start()
    threading.Thread(target=_prepare_first_page, name="slcore-start", daemon=True).start()


def wait_for_imports() -> None:
    """Wait until the library is loaded. Two threads that import it at once could each get a module half made."""
    with _importing:
        pass


def _prepare_first_page() -> None:
    """Import all that Explore needs, and plan its first result."""
    with _importing:
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        import_module(".shell", __package__)
        import_module(".explore.page", __package__)
        gc.freeze()  # modules are never garbage, and going through them would hold up a click
        import_module(".explore.likely_next", __package__).plan_first_page()
