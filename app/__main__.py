"""Start the server. The `slcore` command runs this with a free port and whether to stay headless."""

import gc
import sys
from pathlib import Path


def serve(port: str, headless: str) -> None:
    gc.set_threshold(100_000)  # at the default, collections take a good part of the time to import everything
    from streamlit.web.cli import main

    # As flags, these also outrank the user's own Streamlit configuration.
    private = ["--server.address=127.0.0.1", "--browser.gatherUsageStats=false", "--server.baseUrlPath="]
    server = str(Path(__file__).with_name("server.py"))
    main(["run", server, f"--server.port={port}", f"--server.headless={headless}", *private], "streamlit")


serve(*sys.argv[1:])
