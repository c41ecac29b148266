"""A stand-in for the SEC on the loopback address. It serves real replies, and refuses what the SEC refuses."""

import json
import os
import threading
import time
import zipfile
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from unittest import mock

CONTACT = "A Tester tester@example.com"


def real_pages(reference):
    with zipfile.ZipFile(reference / "edgar/submissions.zip") as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@contextmanager
def sec(pages):
    """Yields its `pages`, the `requests` that it got, and `faults`: a status, or other bytes, by a page's name."""
    mains = [json.loads(content) for name, content in pages.items() if "-" not in name]
    rows = [{"cik_str": int(main["cik"]), "ticker": ticker} for main in mains for ticker in main["tickers"]]
    served = SimpleNamespace(pages=dict(pages), requests=[], faults={}, agents=set(), refused=0)
    served.pages["company_tickers.json"] = json.dumps(dict(enumerate(rows))).encode()
    times = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            name, agent = self.path.rpartition("/")[2], self.headers.get("User-Agent", "")
            times.append(time.monotonic())
            served.requests.append(name)
            served.agents.add(agent)
            answer = served.faults.get(name, served.pages.get(name, 404))
            if "@" not in agent or (len(times) > 10 and times[-1] - times[-11] < 1):
                served.refused += 1
                answer = 403
            self.send_response(answer if isinstance(answer, int) else 200)
            self.send_header("Location", "/elsewhere")
            self.end_headers()
            self.wfile.write(b"" if isinstance(answer, int) else answer)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/"
        addresses = {"TICKERS_URL": f"{url}company_tickers.json", "PAGES_URL": url}
        with (
            mock.patch.multiple("slcore.data.filings.download", **addresses),
            mock.patch.dict(os.environ, SLCORE_OFFLINE="0", no_proxy="127.0.0.1"),
        ):
            try:
                yield served
            finally:
                server.shutdown()
