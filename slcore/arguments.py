"""Checks of public arguments. Each gives the value in its plain type, or refuses it by name."""

import math
import os
from collections.abc import Collection
from numbers import Integral, Real
from pathlib import Path

import numpy as np

from slcore.errors import SlcoreError
from slcore.progress import Progress, silent


def whole_number(name: str, value: object, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise SlcoreError(f"{name} is {value!r}. Give a whole number of {least} or more.")
    return int(value)


def finite_number(name: str, value: object, remedy: str, low: float, high: float = math.inf) -> float:
    """`value` as a float in [low, high). `remedy` completes the sentence "Give ..."."""
    if isinstance(value, bool) or not isinstance(value, Real) or not low <= float(value) < high:
        raise SlcoreError(f"{name} is {value!r}. Give {remedy}.")
    return float(value)


def flag(name: str, value: object) -> bool:
    """True or False. 1 and 0 stand for them, and None for False. Text is refused, since "no" would count as true."""
    if value is None or (isinstance(value, Real | np.bool_) and value in (0, 1)):
        return bool(value)
    raise SlcoreError(f"{name} is {value!r}. Give True or False.")


def text(name: str, value: object) -> str:
    """None stands for no text."""
    if not isinstance(value, str | None):
        raise SlcoreError(f"{name} is {value!r}. Give text, in quotes.")
    return value or ""


def choice(name: str, value: object, options: Collection[str]) -> str:
    if not isinstance(value, str) or value not in options:
        raise SlcoreError(f"There is no {name} {value!r}. Choose one of {', '.join(options)}.")
    return value


def progress_callback(value: object) -> Progress:
    """The argument `progress`. None and False report nothing."""
    if value is None or value is False:
        return silent
    if not callable(value):
        raise SlcoreError(f"progress is {value!r}. Give a function of (done, total), such as print, or leave it out.")
    return value


def output_path(name: str, value: object) -> Path:
    """A file to write."""
    if not isinstance(value, str | os.PathLike):
        raise SlcoreError(f"{name} is {value!r}. Give the name of a file to write.")
    return Path(value)
