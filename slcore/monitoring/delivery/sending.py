"""One message by mail or chat, through Apprise. No part of the URL reaches an error or a log."""

import logging
import math
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from slcore.data.offline import is_offline
from slcore.errors import SlcoreError

_MENTION = re.compile(r"@(?=\w)|<(?=[@!#])")  # as in @everyone and <!channel>
_ZERO_WIDTH_SPACE = "\u200b"
_AROUND_SUBJECT = " " * 10  # room for the markup and the line break that join a subject to its body
_MOST_BYTES = {"ntfy": 4000}  # it turns a longer message into an attachment
_BAD_URL = (
    "Apprise does not understand the URL in --notify or SLCORE_NOTIFY. It is not shown, as it may hold a password. "
    "Write it in quotes, as in 'mailtos://USER:PASSWORD@example.com', with any / ? # @ % or space in the password "
    "percent-encoded."
)

Fits = Callable[[str, str], bool]
"""Says whether a service takes a subject and a body whole."""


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
        self._alone = apprise.Apprise
        self._services = apprise.Apprise(asset=apprise.AppriseAsset(app_id="slcore", app_desc="slcore monitor"))
        with _discreetly(SlcoreError(_BAD_URL)):
            understood = self._services.add(url)
        if not understood:
            raise SlcoreError(_BAD_URL)

    def send(self, compose: Callable[[Fits], tuple[str, str]]) -> None:
        """Send each service the subject and the plain text that `compose` makes to fit it. Raise if any refuses."""
        refused = []
        for service in self._services:
            subject, body = compose(partial(_fits, service))
            with suppress(NotSentError), _discreetly(NotSentError()):
                if self._alone(service).notify(title=_inert(subject), body=_inert(body), body_format="text"):
                    continue
            refused.append(str(service.service_name))
        if refused:
            raise NotSentError(
                f"The message was not sent ({', '.join(dict.fromkeys(refused))}): the server refused it or could not "
                "be reached. `apprise -v -b test URL` shows whether the cause is the network or the URL."
            )


def _fits(service: Any, subject: str, body: str) -> bool:
    """Say whether a service takes a message whole. Many count the subject as part of it, and some count bytes."""
    shares_limit = service.overflow_amalgamate_title or not service.title_maxlen
    text = _inert(f"{subject}{_AROUND_SUBJECT}{body}" if shares_limit else body)
    if service.title_maxlen and len(_inert(subject)) > service.title_maxlen:
        return False
    return len(text) <= service.body_maxlen and len(text.encode()) <= _MOST_BYTES.get(service.service_name, math.inf)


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
