"""The saved settings file: JSON with a format, a version and every setting by its flat name."""

import json

from slcore.errors import SlcoreError
from slcore.settings.links import READERS, as_json, as_texts, from_query
from slcore.settings.values import Settings

FORMAT = "slcore-settings"
VERSION = 1


def dumps(settings: Settings) -> str:
    """Write every field, so that a later change of a default cannot change a saved view."""
    values = {name: as_json(value) for name, value in settings.flat().items()}
    return json.dumps({"format": FORMAT, "version": VERSION, "settings": values}, indent=1, ensure_ascii=False)


def loads(content: bytes | str) -> Settings:
    """Read a saved file. One with any setting that cannot be read is refused whole."""
    try:
        saved = json.loads(content)
        if saved["format"] != FORMAT:
            raise ValueError
        is_newer = saved["version"] > VERSION
        query = {name: as_texts(value) for name, value in saved["settings"].items()}
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        raise SlcoreError('This is not a slcore settings file. Choose one made by "Save settings".') from None
    if is_newer:
        raise SlcoreError(f"This settings file has version {saved['version']}. Upgrade slcore to open it.")
    settings, problems = from_query(query)
    problems += [f"There is no setting {name!r}." for name in query if name not in READERS]
    if problems:
        raise SlcoreError(f"The settings file was not loaded. {' '.join(problems)} Correct it and try again.")
    return settings
