"""One message by mail or chat, through Apprise. No part of the URL reaches an error or a log."""

import logging
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from slcore.data.offline import is_offline
from slcore.errors import SlcoreError

_MENTION = re.compile(r"@(?=\w)|<(?=[@!#])")  # as in @everyone and <!channel>
_ZERO_WIDTH_SPACE = "\u200b"
_BAD_URL = (
    "Apprise does not understand the URL in --notify or SLCORE_NOTIFY. It is not shown, as it may hold a password. "
    "Write it in quotes, as in 'mailtos://USER:PASSWORD@example.com', with any / ? # @ % or space in the password "
    "percent-encoded."
)


class NotSentError(SlcoreError):
    """A message that a service did not take."""


class Recipient:
    """Those whom an Apprise URL names. Making one checks the URL, and contacts nobody."""

    def __init__(self, url: str) -> None:
        if is_offline():
            raise SlcoreError(
                "Sending is off. Unset SLCORE_OFFLINE and leave out --offline, or do without --notify and "
                "SLCORE_NOTIFY."
            )
        try:
            import apprise
        except ImportError:
            raise SlcoreError(
                "Sending needs Apprise. Install slcore's extra `notify`, or run: pip install apprise"
            ) from None
        self._services = apprise.Apprise(asset=apprise.AppriseAsset(app_id="slcore", app_desc="slcore monitor"))
        with _discreetly(SlcoreError(_BAD_URL)):
            understood = self._services.add(url)
        if not understood:
            raise SlcoreError(_BAD_URL)

    @property
    def longest_body(self) -> int:
        """The number of characters that every one of the services takes in a message."""
        return min(service.body_maxlen for service in self._services)

    def send(self, subject: str, body: str) -> None:
        """Send plain text, and raise unless every service took it."""
        names = ", ".join(dict.fromkeys(str(service.service_name) for service in self._services))
        failure = NotSentError(
            f"The message was not sent ({names}): the server refused it or could not be reached. Check the network, "
            "and the address and password in the URL. `apprise -v -b test URL` shows the cause."
        )
        with _discreetly(failure):
            sent = self._services.notify(title=_inert(subject), body=_inert(body), body_format="text")
        if not sent:
            raise failure


def _inert(text: str) -> str:
    """Break up what a chat service would take for a mention, which a name from a user's file may look like."""
    return _MENTION.sub(lambda mention: mention[0] + _ZERO_WIDTH_SPACE, text)


@contextmanager
def _discreetly(failure: SlcoreError) -> Iterator[None]:
    """Turn logging and warnings off, and raise `failure` in place of any exception, since each may quote the URL."""
    level = logging.root.manager.disable
    logging.disable()
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except Exception:
        raise failure from None
    finally:
        logging.disable(level)
