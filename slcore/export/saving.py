"""The argument `path` of the methods that export a result."""

from typing import TypeVar

from slcore.arguments import output_path
from slcore.errors import SlcoreError

Content = TypeVar("Content", str, bytes)


class UnwritableError(SlcoreError, OSError):
    """A program may catch it as bad input or as a failure of the file system."""


def saved(content: Content, path: object) -> Content:
    """The content, after writing it to `path` unless that is None. Text is written as UTF-8."""
    if path is None:
        return content
    file = output_path("path", path)
    try:
        if isinstance(content, str):
            file.write_text(content, "utf-8")
        else:
            file.write_bytes(content)
    except (OSError, ValueError) as error:
        raise UnwritableError(
            f"path is {str(path)!r}, which cannot be written ({getattr(error, 'strerror', None) or error}). "
            "Name a file in a folder that exists, and close any program that has it open."
        ) from error
    return content
