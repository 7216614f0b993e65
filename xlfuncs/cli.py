"""The `xlfuncs` command. Each subcommand is a file in `commands/`."""

import argparse
import io
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress

from xlfuncs.commands.base import Command
from xlfuncs.discovery import declared_in
from xlfuncs.errors import FileError, QueueError
from xlfuncs.version import VERSION


def build_parser(only: str | None = None) -> argparse.ArgumentParser:
    """The parser of every command or, if `only` names one, of that one: it starts sooner."""
    parser = argparse.ArgumentParser(
        prog="xlfuncs",
        description="Queueing formulas for Excel, for queues where customers give up.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"xlfuncs {VERSION}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")
    commands: list[Command] = declared_in("xlfuncs.commands", "COMMAND", only=only)
    for command in commands:
        # An abbreviated flag would stop working as soon as a second flag began the same way.
        subparser = subparsers.add_parser(
            command.name, help=command.help, description=command.help, allow_abbrev=False
        )
        command.configure(subparser)
        subparser.set_defaults(run_command=command.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status. A failure is told in one line."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a Windows pipe cannot take all text
    try:
        try:
            with _on_signal(signal.SIGTERM, lambda: sys.exit(143)):  # drafts are then cleared away
                return _run(argv)
        finally:
            _flush_output()
    except QueueError as error:
        return _fail(str(error), status=1)
    except FileError as error:
        return _fail(str(error), status=2)
    except MemoryError as error:
        return _fail(f"There is not enough memory. {error}".strip(), status=2)
    except KeyboardInterrupt:
        return _fail("Interrupted.", status=130)
    except BrokenPipeError:  # the reader, `head` say, has seen enough
        return 141
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        return _fail(f"{place}{error.strerror or error}.", status=2)


def _run(argv: Sequence[str] | None) -> int:
    words = sys.argv[1:] if argv is None else argv
    # Ctrl-C takes effect after this block: NumPy, stopped as it loads, says that it is broken.
    pressed = threading.Event()
    with _on_signal(signal.SIGINT, pressed.set):
        import numpy  # noqa: F401 (a command may load it later, when Ctrl-C is not put off)

        parser = build_parser(only=words[0] if words else None)
    if pressed.is_set():
        raise KeyboardInterrupt
    options = parser.parse_args(argv)
    if not hasattr(options, "run_command"):
        parser.print_help()
        return 0
    status: int = options.run_command(options)
    return status


@contextmanager
def _on_signal(number: signal.Signals, action: Callable[[], object]) -> Iterator[None]:
    """Answer a signal with `action` during the block, unless the caller has its own answer."""
    usual = signal.getsignal(number)
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread or usual not in (signal.SIG_DFL, signal.default_int_handler):
        yield
        return
    signal.signal(number, lambda *_: action())
    try:
        yield
    finally:
        signal.signal(number, usual)


def _flush_output() -> None:
    """Send what was printed. If that fails, drop it, or Python would try again as it exits."""
    try:
        if sys.stdout is not None:
            sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise


def _fail(reason: str, *, status: int) -> int:
    with suppress(OSError):  # the device for messages may be full too
        print(f"xlfuncs: {reason}", file=sys.stderr)
    return status
