"""Start the server. The `slcore` command runs this with a free port and whether to stay headless."""

import sys
from pathlib import Path

from streamlit.web.cli import main

port, headless = sys.argv[1:]
# As flags, these also outrank the user's own Streamlit configuration.
private = ["--server.address=127.0.0.1", "--browser.gatherUsageStats=false", "--server.baseUrlPath="]
server = str(Path(__file__).with_name("server.py"))
main(["run", server, f"--server.port={port}", f"--server.headless={headless}", *private], "streamlit")
