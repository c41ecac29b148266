"""Start the server. The `slcore` command runs this with a free port and whether to stay headless."""

import sys
from pathlib import Path

from streamlit.web.cli import main

from slcore_app.guard import HOSTS
from slcore_app.shared.background import BACKGROUND


def serve(port: str, headless: str) -> None:
    """Start the dashboard's server on the loopback address."""
    # As flags, these also outrank the user's own Streamlit configuration.
    private = ["--server.address=127.0.0.1", "--browser.gatherUsageStats=false", "--server.baseUrlPath="]
    private += [f"--server.allowedHosts={host}" for host in HOSTS]
    server = str(Path(__file__).with_name("server.py"))
    try:
        main(["run", server, f"--server.port={port}", f"--server.headless={headless}", *private], "streamlit")
    finally:
        BACKGROUND.stop()


serve(*sys.argv[1:])
