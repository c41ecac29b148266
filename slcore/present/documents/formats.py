"""The one place where a document becomes a file."""

from os import PathLike
from pathlib import Path

from slcore.arguments import output_path, text
from slcore.errors import SlcoreError
from slcore.present.documents import html
from slcore.present.documents.model import Document
from slcore.saving import saved


def is_deck(file: Path) -> bool:
    """Tell whether a file's suffix asks for PowerPoint. Every other suffix gives HTML."""
    return file.suffix.lower() == ".pptx"


def destination(path: object, template: object = None) -> Path:
    """Check the file that a caller named, and that a `template` goes with it, before any work is done."""
    file = output_path("path", path)
    if template is None:
        return file
    if not is_deck(file):
        raise SlcoreError(f"A template is for slides, and {file.name} would be HTML. End the file's name in .pptx.")
    keep_template(file, template)
    return file


def keep_template(file: Path, template: object) -> None:
    """Refuse to write a deck over its own template."""
    if isinstance(template, str | PathLike) and Path(template).resolve() == file.resolve():
        raise SlcoreError(f"{file.name} is the template itself. Give the deck another name.")


def as_deck(document: Document, template: object = None) -> bytes:
    """Write a document as PowerPoint slides, on the firm's own `template` if one is given."""
    from slcore.present.documents.slides.writer import deck  # python-pptx is slow to import

    return deck(document, template)


def save(document: Document, path: object, template: object = None, title: object = "") -> Path:
    """Write a document to the `path` that the user gave, in the format of its suffix, and return that file."""
    file = destination(path, template)
    document = document.titled(text("title", title))
    if is_deck(file):
        saved(as_deck(document, template), file)
    else:
        saved(html.page(document), file)
    return file
