"""Opening a user's template, without its own slides."""

import os
import zlib
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

from pptx import Presentation
from pptx.exc import PythonPptxError
from pptx.opc.constants import RELATIONSHIP_TYPE

from slcore.errors import SlcoreError
from slcore.present.documents.slides.default_template import default_template
from slcore.present.documents.slides.package import with_part_changed

MOST_UNPACKED = 150_000_000
_REMEDY = "In PowerPoint, save it as .pptx or .potx, without macros or a password."
_OF_THE_SLIDES = "p:sldIdLst/p:sldId | p:custShowLst | p:extLst/p:ext[*[local-name() = 'sectionLst']]"
_TRACES = (RELATIONSHIP_TYPE.SLIDE, RELATIONSHIP_TYPE.VIEW_PROPS)
# SyntaxError is the base of lxml's errors, and RuntimeError is zipfile's for a password or an unknown compression.
_UNREADABLE = (BadZipFile, zlib.error, EOFError, RuntimeError, SyntaxError, KeyError, ValueError, PythonPptxError)


class _TooLargeError(Exception):
    """A template is past the limit."""


def blank_presentation(template: object) -> Any:
    """Open a .pptx or .potx file, given as a path or an open file, and remove its slides. None gives the default."""
    content = default_template() if template is None else _content(template)
    try:
        with ZipFile(BytesIO(content)) as archive:
            unpacked = sum(part.file_size for part in archive.infolist())
        if unpacked > MOST_UNPACKED:
            raise _TooLargeError
        presentation = Presentation(with_part_changed(content, "[Content_Types].xml", _as_presentation))
        _remove_slides(presentation)
    except _TooLargeError:
        raise SlcoreError(
            f"{described(template)} unpacks to over {MOST_UNPACKED // 10**6} MB, the limit. Save a copy without its "
            "slides and videos."
        ) from None
    except (*_UNREADABLE, AttributeError) as error:
        raise SlcoreError(f"{described(template)} is not a PowerPoint file that can be read. {_REMEDY}") from error
    return presentation


def described(template: object) -> str:
    """Name a template at the start of a message."""
    name = template if isinstance(template, str | os.PathLike) else getattr(template, "name", None)
    return f"The template {Path(name).name}" if isinstance(name, str | os.PathLike) else "The template"


def _content(template: object) -> bytes:
    """Read all of a template. An open file is read from its start, so that it serves more than one deck."""
    try:
        if isinstance(template, str | os.PathLike):
            return Path(template).expanduser().read_bytes()
        if hasattr(template, "read"):
            if hasattr(template, "seekable") and hasattr(template, "seek") and template.seekable():
                template.seek(0)
            if isinstance(template.read(0), bytes):
                return template.read()
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise SlcoreError(
            f"{described(template)} cannot be read ({cause}). Give the path of a .pptx or .potx file."
        ) from error
    raise SlcoreError(
        f"template is of type {type(template).__name__}. "
        'Give the path of a .pptx or .potx file, or such a file opened with "rb".'
    )


def _as_presentation(content_types: bytes) -> bytes:
    """Declare a .potx file to be a .pptx file, which is all that tells them apart."""
    return content_types.replace(b"presentationml.template.main", b"presentationml.presentation.main")


def _remove_slides(presentation: Any) -> None:
    """Remove every slide, with the sections, shows, views and properties that list them, and the file's thumbnail."""
    for entry in presentation.element.xpath(_OF_THE_SLIDES):
        entry.getparent().remove(entry)
    main = presentation.part
    for key in [key for key, relation in main.rels.items() if relation.reltype in _TRACES]:
        main.rels.pop(key)
    for master in presentation.slide_masters:
        for page in (master, *master.slide_layouts):
            _remove_links_to_slides(page)
    for kind in (RELATIONSHIP_TYPE.THUMBNAIL, RELATIONSHIP_TYPE.EXTENDED_PROPERTIES):
        with suppress(KeyError):
            main.package.drop_rel(main.package.relate_to(main.package.part_related_by(kind), kind))


def _remove_links_to_slides(page: Any) -> None:
    """Remove a master's or a layout's links to the template's own slides, which would keep those in the file."""
    for key in [key for key, relation in page.part.rels.items() if relation.reltype == RELATIONSHIP_TYPE.SLIDE]:
        for link in page.element.xpath(f".//*[@r:id='{key}']"):
            link.getparent().remove(link)
        page.part.rels.pop(key)
