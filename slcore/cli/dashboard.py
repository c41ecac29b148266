"""`slcore`: hand this process over to the dashboard, which the library never imports."""

import os
import socket
import subprocess
import sys
from argparse import Namespace

from slcore.errors import SlcoreError

_USUAL_PORTS = range(8501, 8601)
_SERVER_ENVIRONMENT = {
    # OpenBLAS's threads would spin after each product of matrices, on the cores that the browser needs.
    "OPENBLAS_THREAD_TIMEOUT": "4",
    # glibc would keep the memory of a panel that was dropped. With these it returns every block of 2 MB or more.
    "MALLOC_MMAP_THRESHOLD_": str(2 * 2**20),
    "MALLOC_TRIM_THRESHOLD_": str(16 * 2**20),
    "MALLOC_ARENA_MAX": "2",
}


def _free(port: int) -> bool:
    with socket.socket() as probe:
        if os.name == "posix":  # as the server will, so that a port just released counts as free
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind(("127.0.0.1", port))
        except OSError:
            return False
    return True


def run(args: Namespace) -> int:
    if args.port is not None and not 0 < args.port < 65536:
        raise SlcoreError(f"There is no port {args.port}. Give --port a number from 1 to 65535.")
    port = next(filter(_free, _USUAL_PORTS if args.port is None else [args.port]), None)
    if port is None:
        raise SlcoreError(f"Port {args.port or _USUAL_PORTS[0]} is in use or not allowed. Choose another with --port.")
    # -P keeps the user's folder, which may hold its own app.py or streamlit.py, off the import path.
    command = [sys.executable, "-P", "-m", "slcore_app", str(port), str(args.no_browser).lower()]
    environment = _SERVER_ENVIRONMENT | os.environ
    if os.name == "posix":
        os.execve(sys.executable, command, environment)
    return subprocess.call(command, env=environment)
