"""Why a series was left out."""

from enum import Enum
from typing import Self


class Cause(Enum):
    """Each value completes "Left out 12, ..."."""

    BY_USER = "excluded by you"
    INDEX = "an index, and no stock"
    NO_PRICES = "no prices in this range"
    PARTLY_LISTED = "listed for only part of the range"
    NOT_POSITIVE = "with a price that has no log"
    MISSING = "with many prices missing"
    TOO_SHORT = "too short"
    CONSTANT = "constant"
    STALE = "stale"
    SKEWED = "too skewed"
    DUPLICATE = "nearly duplicating another"
    NO_MARKET = "too few other stocks trade with it to form a market"


class Reason(str):
    """The words for one series, which are by default those of their `cause`."""

    cause: Cause

    def __new__(cls, cause: Cause, words: str = "") -> Self:
        reason = super().__new__(cls, words or cause.value)
        reason.cause = cause
        return reason
