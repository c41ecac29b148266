"""The command line. Results go to stdout; progress, warnings and errors to stderr."""

import argparse
import errno
import io
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType
from typing import Any, NoReturn

from slcore.cli.terminal import is_url
from slcore.errors import SlcoreError
from slcore.version import __version__

# Each is a module here with `flags(parser)` and `run(args)`.
COMMANDS = {
    "detect": "print the dated events",
    "stock": "tell what happened to one stock",
    "portfolio": "tell what your holdings would have gone through",
    "review": "tell what happened in a week, a quarter or any period",
    "monitor": "print or send the alerts and large moves of the latest closes",
    "report": "write a report as one HTML file, or as slides",
    "event-study": "measure abnormal returns around a list of events",
    "download": "fetch closes from Yahoo into the cache",
    "study": "regenerate the paper's tables and slcore's own studies",
}
_DISK_FULL = (errno.ENOSPC, errno.EDQUOT)


def _module(command: str) -> ModuleType:
    return import_module(f"slcore.cli.{command.replace('-', '_')}")


class _Parser(argparse.ArgumentParser):
    """Keeps URLs out of its errors, which quote the arguments."""

    _arguments: Sequence[str] = ()

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        self._arguments = sys.argv[1:] if args is None else list(args)
        return super().parse_known_args(args, namespace)

    def error(self, message: str) -> NoReturn:
        values = [argument.partition("=")[2] if argument.startswith("-") else argument for argument in self._arguments]
        for url in sorted(filter(is_url, [*self._arguments, *values]), key=len, reverse=True):
            message = message.replace(repr(url), "URL").replace(url, "URL")
        super().error(message)


class _Command(_Parser):
    """Gets its flags when it is used, so that `slcore --help` waits for neither pandas nor numba."""

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        if self.get_default("command") is None:
            self.set_defaults(command=self.prog.split()[-1])
            _module(self.get_default("command")).flags(self)
        return super().parse_known_args(args, namespace)


def parser() -> argparse.ArgumentParser:
    # Abbreviated flags would become part of the interface, and break when a flag is added.
    top = _Parser(
        prog="slcore",
        description="Find when stock prices changed, and which stocks did. With no command, open the dashboard.",
        allow_abbrev=False,
    )
    top.add_argument("--version", action="version", version=f"slcore {__version__}")
    top.add_argument("--port", type=int, metavar="N", help="the dashboard's port (default: the first free from 8501)")
    top.add_argument("--no-browser", action="store_true", help="do not open a browser")
    top.add_argument("--offline", action="store_true", help="forbid downloads and messages")
    commands = top.add_subparsers(dest="command", metavar="COMMAND", parser_class=_Command)
    for name, purpose in COMMANDS.items():
        commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
    return top


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Windows code page has no φ
            stream.reconfigure(encoding="utf-8")
    args = parser().parse_args(argv)
    if args.offline:
        os.environ["SLCORE_OFFLINE"] = "1"
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: print(f"Warning: {message}", file=sys.stderr)
            status = _module(args.command or "dashboard").run(args)
        sys.stdout.flush()  # now, so that a full disk is reported as any other failure is
        return status
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except SlcoreError as error:
        problem = str(error)
    except OSError as error:
        advice = "Free some space." if error.errno in _DISK_FULL else "Check the path and its permissions."
        problem = f"{error.filename or 'A file'}: {error.strerror or error}. {advice}"
    except MemoryError:
        problem = "There is not enough memory for this panel. Use fewer series or a shorter range."
    except KeyboardInterrupt:
        return 130
    print(f"Error: {problem}", file=sys.stderr)
    return 1
