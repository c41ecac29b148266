"""The server's own app, called in this process. Streamlit's address look-ups are mocks, so nothing is sent."""

import asyncio
from unittest import mock

import pytest
from streamlit.web.server.starlette.starlette_websocket import _is_origin_allowed

from slcore_app.guard import local_only


def reaches_streamlit(kind, host, origin):
    """Whether the request gets as far as Streamlit's own check, and whether that looked an address up."""
    reached, sent = [], []

    async def streamlit(scope, receive, send):
        reached.append(_is_origin_allowed(origin, host))

    async def send(message):
        sent.append(message)

    headers = [(b"host", host.encode()), *([(b"origin", origin.encode())] if origin else [])]
    with mock.patch("streamlit.net_util.get_external_ip") as outside, mock.patch("streamlit.net_util.get_internal_ip"):
        asyncio.run(local_only(streamlit)({"type": kind, "headers": headers}, None, send))
        assert bool(sent) != bool(reached)
        return reached == [True], outside.called


@pytest.mark.parametrize("kind", ["http", "websocket"])
@pytest.mark.parametrize(
    ("host", "origin", "allowed"),
    [
        ("127.0.0.1:8501", "http://127.0.0.1:8501", True),
        ("localhost:9000", "http://localhost:9000", True),
        ("127.0.0.1:8501", None, True),
        ("127.0.0.1:8501", "http://other.invalid", False),
        ("127.0.0.1:8501", "null", False),
        ("other.invalid:8501", "http://other.invalid:8501", False),
    ],
)
def test_only_this_computers_pages_are_answered(kind, host, origin, allowed):
    assert reaches_streamlit(kind, host, origin) == (allowed, False)


def test_without_the_guard_streamlit_would_look_the_address_up():
    with mock.patch("streamlit.net_util.get_external_ip") as outside, mock.patch("streamlit.net_util.get_internal_ip"):
        _is_origin_allowed("http://other.invalid", "127.0.0.1:8501")
    assert outside.called
