"""The argument `path` of the methods that export a result."""

from typing import TypeVar

from slcore.arguments import output_path

Content = TypeVar("Content", str, bytes)


def saved(content: Content, path: object) -> Content:
    """The content, after writing it to `path` unless that is None. Text is written as UTF-8."""
    if path is not None and isinstance(content, str):
        output_path("path", path).write_text(content, "utf-8")
    elif path is not None and isinstance(content, bytes):
        output_path("path", path).write_bytes(content)
    return content
