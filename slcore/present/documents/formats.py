"""The one place where a document becomes a file."""

from pathlib import Path

from slcore.arguments import output_path
from slcore.present.documents import html
from slcore.present.documents.model import Document
from slcore.saving import saved


def save(document: Document, path: object) -> Path:
    """Write a document to the `path` that the user gave, and return that file. Every suffix gives HTML."""
    file = output_path("path", path)
    saved(html.page(document), file)
    return file
