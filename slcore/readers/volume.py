"""The column of shares traded, which many files have beside their prices."""

import re

import numpy as np
import pandas as pd

from slcore.readers import words
from slcore.readers.words import Role

_NAMES = re.compile(r"(adj|px|total|trading)?vol(ume|umen|umi)?|wolumen|stu?ecke|vo|turnoverbyvolume|cshtrd|tottrdqty")
_LEAST_SPLIT = np.log(1.2)


def is_volume(name: str) -> bool:
    """Say whether a column's name is that of the shares traded."""
    return bool(_NAMES.fullmatch(re.sub(r"[\W_]", "", name.casefold())))


def volume_column(names: list[str]) -> str | None:
    """Choose the column of shares traded, and an adjusted one if there are several."""
    return min(filter(is_volume, names), key=lambda name: "adj" not in name.casefold(), default=None)


def plain_close_column(names: list[str]) -> str | None:
    """Choose the column of closes that are adjusted as the volume is, or None if the volume is adjusted itself."""
    if "adj" in (volume_column(names) or "").casefold():
        return None
    return next((name for name in names if words.role(name) is Role.CLOSE), None)


def split_adjusted(volume: pd.DataFrame, plain: pd.DataFrame, adjusted: pd.DataFrame) -> pd.DataFrame:
    """Put volumes into today's shares. A split is a large step in the `plain` closes over the `adjusted` ones."""
    ratio = (plain / adjusted).reindex_like(volume)
    steps = np.log(ratio.where(ratio > 0)).ffill().diff()
    splits = steps.where(steps.abs() >= _LEAST_SPLIT, 0)
    return volume * np.exp(splits.cumsum() - splits.sum())
