"""Starting a host's Python process, and proving that it calculates."""

import math
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from typing import Any

from xlfuncs.functions.catalogue import FUNCTIONS
from xlfuncs.hosts.base import HostError
from xlfuncs.version import VERSION

ISOLATED = ("-E", "-P")
"""Keeps PYTHONPATH, PYTHONHOME and the current folder, maybe a workbook's, off the import path."""

PATIENCE_SECONDS = 180
"""A first start can be very slow while a virus scanner reads each new file."""

TRIAL = next(iter(FUNCTIONS.values()))
"""The function whose example is calculated to try a host out."""

Caller = Callable[[str, Sequence[Any]], Any]
"""Calls a function in a host's server, given its name and its arguments."""


def run_quietly(command: Sequence[str], given: str = "") -> subprocess.CompletedProcess[str]:
    """Run a program with no window, and keep what it prints."""
    no_window = 0
    if sys.platform == "win32":
        no_window = subprocess.CREATE_NO_WINDOW
    # Files, because a pipe stays open for as long as anything that the program started.
    with (
        tempfile.TemporaryFile("w+", errors="replace") as output,
        tempfile.TemporaryFile("w+", errors="replace") as errors,
    ):
        try:
            done = subprocess.run(
                command,
                input=given,
                stdout=output,
                stderr=errors,
                text=True,
                timeout=PATIENCE_SECONDS,
                creationflags=no_window,
            )
        except subprocess.TimeoutExpired:
            raise HostError(f"{command[0]} gave no answer in {PATIENCE_SECONDS} seconds.") from None
        except OSError as error:
            raise HostError(f"{command[0]} cannot be started: {error.strerror}.") from error
        output.seek(0)
        errors.seek(0)
        return subprocess.CompletedProcess(command, done.returncode, output.read(), errors.read())


def last_words(done: subprocess.CompletedProcess[str]) -> str:
    """Why a program failed, in one line."""
    lines = (done.stderr.strip() or done.stdout.strip()).splitlines()
    return lines[-1].strip() if lines else f"it ended with status {done.returncode}"


def require_right(answer: Any) -> None:
    """Refuse anything but the result of the trial's example."""
    expected = TRIAL.example.result
    assert isinstance(expected, float)
    if not (isinstance(answer, float) and math.isclose(answer, expected, rel_tol=1e-9)):
        raise HostError(f"{TRIAL.name} gave {answer!r} in place of {expected:.9g}.")


def try_out(call: Caller, made_by: str = VERSION) -> None:
    """Calculate one example through a host's server, and compare versions.

    The server, the add-in (`made_by`) and this program must all be of one version.
    """
    require_right(call(TRIAL.name, TRIAL.example.args))
    if (running := call("QUEUE_VERSION", ())) != made_by:
        raise HostError(f"has xlfuncs {running}, but the add-in is of version {made_by}")
    if made_by != VERSION:
        raise HostError(f"has xlfuncs {running}, but this is version {VERSION}")
