"""Files, each replaced whole or not at all."""

import errno
import os
import secrets
import stat
from contextlib import suppress
from pathlib import Path
from time import sleep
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
_REPLACE_PAUSES = (0.02, 0.05, 0.1, 0.25, 0.5, 1.0)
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
        with suppress(FileNotFoundError):  # raises if the file is protected, which a rename would ignore
            os.close(os.open(file, os.O_WRONLY))
        write_atomically(Path(os.path.realpath(file)), data)


def write_atomically(file: Path, data: bytes, *, private: bool = False, scratch: Path | None = None) -> None:
    """Write a scratch file, and give it the name `file` once all of it is on the disk.

    The file keeps its permissions. If `private`, no other user can read it at any time. Writers that take turns may
    share one `scratch`, so that each clears up after any that was killed.
    """
    scratch = scratch or file.with_name(f".slcore-{secrets.token_hex(6)}.tmp")
    old = file.stat() if file.exists() and not private else None
    new_mode = 0o600 if private else 0o666
    mode = stat.S_IMODE(old.st_mode) if old else new_mode
    try:
        scratch.unlink(missing_ok=True)
        with open(scratch, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if old:
            _copy_permissions(old, scratch)
        _rename(scratch, file)
    finally:
        with suppress(OSError):
            scratch.unlink()


def _rename(scratch: Path, file: Path) -> None:
    """Rename with retries. Windows refuses while a reader or a virus scanner holds the file, seldom for long."""
    for pause in _REPLACE_PAUSES:
        with suppress(PermissionError):
            return os.replace(scratch, file)
        sleep(pause)
    os.replace(scratch, file)


def _copy_permissions(old: os.stat_result, file: Path) -> None:
    """Keep the group, the owner and the mode, each as far as this user and this file system allow."""
    if hasattr(os, "chown"):
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):
                os.chown(file, owner, group)
    with suppress(OSError):
        file.chmod(stat.S_IMODE(old.st_mode))
