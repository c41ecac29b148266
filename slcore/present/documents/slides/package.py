"""A PowerPoint file as the zip archive that it is."""

from collections.abc import Callable
from io import BytesIO
from zipfile import ZipFile


def with_part_changed(content: bytes, name: str, change: Callable[[bytes], bytes]) -> BytesIO:
    """Copy a file, with `change` applied to the part of that `name`."""
    copy = BytesIO()
    with ZipFile(BytesIO(content)) as source, ZipFile(copy, "w") as target:
        for part in source.namelist():
            target.writestr(part, change(source.read(part)) if part == name else source.read(part))
    return copy
