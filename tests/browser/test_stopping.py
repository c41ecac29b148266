"""Ctrl-C while the server works ahead."""

import signal

import psutil

from tests.browser import harness


def test_the_server_stops_without_a_traceback(open_page, real_cache, capfd):
    with harness.serving(real_cache) as url:
        page = open_page(url)
        page.wait_for_timeout(2000)
        port = url.rpartition(":")[2]
        (server,) = (child for child in psutil.Process().children() if {"slcore_app", port} <= set(child.cmdline()))
        server.send_signal(signal.SIGINT)
        server.wait(60)
    assert "Traceback" not in capfd.readouterr().err
