"""Messages through the real Apprise, to servers on loopback."""

import logging
import sys
import traceback

import apprise
import pytest

from slcore.cli import main
from slcore.errors import SlcoreError
from slcore.monitoring.delivery.sending import NotSentError, Recipient
from tests.monitoring.inboxes import PASSWORD, mail_server, webhook

URL = f"json://holder:{PASSWORD}@127.0.0.1:9/"  # only for commands that are refused before they send


@pytest.fixture(autouse=True)
def online(private_cache, monkeypatch):
    monkeypatch.delenv("SLCORE_OFFLINE")
    monkeypatch.delenv("SLCORE_NOTIFY", raising=False)


@pytest.mark.parametrize("server", [mail_server, webhook])
def test_a_message_arrives_and_a_refusal_raises_and_the_url_is_not_logged(server, caplog):
    caplog.set_level(1, "apprise")
    with server() as inbox:
        Recipient(inbox.url).send(lambda _: ("Nestlé fell 12%", "It fell −12%."))
        assert [(subject, body.strip()) for subject, body in inbox.taken()] == [("Nestlé fell 12%", "It fell −12%.")]
        inbox.refusing = True
        with pytest.raises(NotSentError, match="was not sent") as refusal:
            Recipient(inbox.url).send(lambda _: ("A", "B"))
    assert PASSWORD not in str(refusal.value)
    logged = [record.getMessage() for record in caplog.records if record.name.startswith("apprise")]
    assert [line for line in logged if "127.0.0.1" in line or PASSWORD in line] == []
    assert logging.getLogger("apprise").isEnabledFor(logging.DEBUG)


def test_a_name_is_neither_markup_nor_a_mention():
    with mail_server() as mail, webhook() as chat:
        Recipient(f"{mail.url}&format=html {chat.url}").send(lambda _: ("A", "<img src=x> @everyone <!channel>"))
    assert "&lt;img" in mail.html[0]
    assert "<img" not in mail.html[0]
    assert chat.messages == [("A", "<img src=x> @\u200beveryone <\u200b!channel>")]


@pytest.mark.parametrize("method", ["add", "notify"])
def test_an_exception_in_apprise_does_not_quote_the_url(method, monkeypatch):
    def fail(*_, **__):
        raise RuntimeError(URL)

    monkeypatch.setattr(apprise.Apprise, method, fail)
    with pytest.raises(SlcoreError) as failure:
        Recipient(URL).send(lambda _: ("A", "B"))
    assert PASSWORD not in "".join(traceback.format_exception(failure.value))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["monitor", "--notfy", URL], "unrecognized"),
        (["monitor", f"--notfy={URL}"], "unrecognized"),
        (["monitor", "--new", "--since", URL], "not a date"),
        (["monitor", f"--large-move={URL}\\"], "invalid float"),
        (["monitor", f"--new={URL}"], "ignored explicit"),
        (["--notify", URL, "monitor"], "invalid choice"),
        (["monitor", URL], "write --notify"),
        (["monitor", "--watchlist", "KEY", URL], "write --notify"),
        (["monitor", "--new", "--state", URL], "write --notify"),
        (["monitor", "--notify", f"nosuch://holder:{PASSWORD}@127.0.0.1"], "does not understand"),
        (["monitor", "--notify", f"holder:{PASSWORD}@127.0.0.1"], "does not understand"),
        (["monitor", "--notify", ""], "does not understand"),
    ],
)
def test_a_mistake_is_named_without_the_password(arguments, cause, capsys):
    try:
        code = main(arguments)
    except SystemExit as refusal:
        code = refusal.code
    printed, errors = capsys.readouterr()
    assert code
    assert cause in errors
    assert PASSWORD not in printed + errors


def test_offline_forbids_sending(monkeypatch, capsys):
    monkeypatch.setenv("SLCORE_OFFLINE", "1")
    with webhook() as inbox:
        assert main(["monitor", "--notify", inbox.url]) == 1
    assert "Sending is off" in capsys.readouterr().err
    assert inbox.messages == []


def test_without_the_extra_it_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "apprise", None)
    with pytest.raises(SlcoreError, match="pip install apprise"):
        Recipient(URL)
