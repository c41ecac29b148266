"""Start the server. The `slcore` command runs this with a free port and whether to stay headless."""

import gc
import sys
from pathlib import Path


def _import_streamlit() -> None:
    """Without two chores that the dashboard has no use for, and that take a third of a second."""
    sys.modules["plotly"] = None  # type: ignore[assignment]  # or it builds a theme for its own charts
    try:
        import streamlit.delta_generator
    finally:
        del sys.modules["plotly"]
    # Or the first element waits while it searches every loaded module, to see if this is a Python prompt.
    streamlit.delta_generator._use_warning_has_been_displayed = True


def serve(port: str, headless: str) -> None:
    gc.disable()  # collections would take a good part of the start. server.py turns them on again.
    _import_streamlit()
    from streamlit.web.cli import main

    # As flags, these also outrank the user's own Streamlit configuration.
    private = ["--server.address=127.0.0.1", "--browser.gatherUsageStats=false", "--server.baseUrlPath="]
    server = str(Path(__file__).with_name("server.py"))
    main(["run", server, f"--server.port={port}", f"--server.headless={headless}", *private], "streamlit")


serve(*sys.argv[1:])
