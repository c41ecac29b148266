"""Output files, each replaced whole or not at all."""

import errno
import os
import secrets
import stat
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from slcore.arguments import output_path
from slcore.errors import SlcoreError

Content = TypeVar("Content", str, bytes)

_REMEDIES = {
    errno.ENOSPC: "The disk is full. Free some space, or name a file on another disk.",
    errno.EDQUOT: "Your disk quota is used up. Free some space, or name a file on another disk.",
    errno.EFBIG: "The file is larger than this disk or account allows. Raise the limit, or name another disk.",
    errno.EROFS: "The disk is read-only. Name a file on another disk.",
    errno.EISDIR: "That is a folder. Name a file in it.",
    errno.ENAMETOOLONG: "Choose a shorter name.",
    **dict.fromkeys([errno.ENOENT, errno.ENOTDIR], "Name a file in a folder that exists."),
    **dict.fromkeys(
        [errno.EACCES, errno.EPERM],
        "You need permission to write to the file and to its folder, and no other program may hold it open.",
    ),
    errno.EBUSY: "The file is in use or mounted by itself, so it cannot be replaced. Name another file.",
}
_OPEN_STREAMS = ("/dev/stdout", "/dev/stderr", "/dev/fd/", "/proc/self/fd/")


class UnwritableError(SlcoreError, OSError):
    """A program may catch it as bad input or as a failure of the file system."""


def saved(content: Content, path: object) -> Content:
    """Write the content to `path`, unless that is None, and return it. Text is written as UTF-8.

    If the write fails, a file that was there is left as it was.
    """
    if path is None:
        return content
    file = output_path("path", path)
    try:
        _write(content.replace("\n", os.linesep).encode() if isinstance(content, str) else content, file)
    except BrokenPipeError:  # the reader has seen enough, which is no fault of the path
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        remedy = _REMEDIES.get(getattr(error, "errno", 0), "Check the name and the disk.")
        kept = " The file that was there is unchanged." if os.path.isfile(file) and not _is_stream(file) else ""
        raise UnwritableError(f"path is {str(path)!r}, which cannot be written ({cause}). {remedy}{kept}") from error
    return content


def _is_stream(file: Path) -> bool:
    """Tell whether this is a device, a pipe or an open descriptor, which can be written to but not replaced."""
    return os.path.abspath(file).startswith(_OPEN_STREAMS) or (os.path.exists(file) and not os.path.isfile(file))


def _write(data: bytes, file: Path) -> None:
    if _is_stream(file):
        with file.open("ab") as stream:  # the shell may have sent stdout to the end of a file
            stream.write(data)
    else:
        _replace(data, Path(os.path.realpath(file)))


def _replace(data: bytes, file: Path) -> None:
    """Write a scratch file beside `file`, and give it that name once all of it is on the disk."""
    old = _status_if_writable(file)
    scratch = file.with_name(f".slcore-{secrets.token_hex(6)}.tmp")
    mode = stat.S_IMODE(old.st_mode) if old else 0o666
    try:
        with open(scratch, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if old:
            _copy_permissions(old, scratch)
        os.replace(scratch, file)
    finally:
        with suppress(OSError):
            scratch.unlink()


def _status_if_writable(file: Path) -> os.stat_result | None:
    """Return None if there is no such file, and raise if it is protected, which a rename would ignore."""
    try:
        os.close(os.open(file, os.O_WRONLY))
    except FileNotFoundError:
        return None
    return file.stat()


def _copy_permissions(old: os.stat_result, file: Path) -> None:
    """Keep the group, the owner and the mode, each as far as this user and this file system allow."""
    if hasattr(os, "chown"):
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):
                os.chown(file, owner, group)
    with suppress(OSError):
        file.chmod(stat.S_IMODE(old.st_mode))
