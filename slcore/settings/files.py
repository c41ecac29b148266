"""The saved settings file: JSON with a format, a version and every setting by its flat name."""

import json
import math
from typing import Any

from slcore.errors import SlcoreError
from slcore.panel.panel import AVERAGE, INDEX
from slcore.settings.links import READERS, as_json, as_texts, from_query
from slcore.settings.values import FitSettings, Settings

FORMAT = "slcore-settings"
VERSION = 2
_AGAINST_AVERAGE = ("group-shocks", "company-news", "stock-risk", "beta", "market-adjusted")  # by default, in version 1


def dumps(settings: Settings) -> str:
    """Write every field, so that a later change of a default cannot change a saved view."""
    values = {name: as_json(value) for name, value in settings.flat().items()}
    return json.dumps({"format": FORMAT, "version": VERSION, "settings": values}, indent=1, ensure_ascii=False)


def from_version_1(values: dict[str, Any]) -> dict[str, Any]:
    """Convert the settings of version 1 to those that show the same today."""
    converted = {"ragged": False} | values
    recipe = values.get("recipe", FitSettings.recipe)
    if values.get("benchmark") == "index-for-beta":
        converted["benchmark"] = None if recipe == "beta" or recipe not in _AGAINST_AVERAGE else AVERAGE
    elif values.get("benchmark") is None and recipe in _AGAINST_AVERAGE:
        converted["benchmark"] = AVERAGE
    if converted.get("benchmark") == AVERAGE and not values.get("market"):  # a study had the index all the same
        converted["market"] = INDEX
    if recipe == "group-shocks" and isinstance(values.get("c"), int | float):
        stocks = 20 if values.get("data") == "sample" else 500
        converted["c"] = max(round(values["c"] - 4 * math.log1p(stocks / 500), 2), 0.0)  # its scores had this added
    return converted


def loads(content: bytes | str) -> Settings:
    """Read a saved file. One with any setting that cannot be read is refused whole."""
    try:
        saved = json.loads(content)
        if saved["format"] != FORMAT:
            raise ValueError
        is_newer = saved["version"] > VERSION
        values = from_version_1(saved["settings"]) if saved["version"] == 1 else saved["settings"]
        query = {name: as_texts(value) for name, value in values.items()}
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        raise SlcoreError('This is not a slcore settings file. Choose one made by "Save settings".') from None
    if is_newer:
        raise SlcoreError(f"This settings file has version {saved['version']}. Upgrade slcore to open it.")
    settings, problems = from_query(query)
    problems += [f"There is no setting {name!r}." for name in query if name not in READERS]
    if problems:
        raise SlcoreError(f"The settings file was not loaded. {' '.join(problems)} Correct it and try again.")
    return settings
