"""Writing a file whole or not at all, and never over another by accident; safe text for CSV."""

import os
import secrets
import stat
import sys
from contextlib import suppress
from pathlib import Path

from xlfuncs.errors import FileError


def require_free(path: Path, *, force: bool) -> None:
    """Refuse a taken name. Call it before long work, so that the refusal comes at once."""
    if path.is_dir():
        raise FileError(f"{path} is a folder. Give the name of a file.")
    if not force and os.path.lexists(path):
        raise FileError(f"{path} already exists. Choose another name, or add --force.")
    # The mode is read as well, since the superuser has access to every file.
    if path.exists() and not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):
        raise FileError(f"{path} is read-only. Choose another name, or make it writable.")


def write_whole(path: Path, content: bytes, *, force: bool) -> None:
    """Write beside `path`, then rename, so that a failure leaves what was there.

    A file that is replaced keeps its permissions, and a symbolic link is followed.
    """
    require_free(path, force=force)
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".xlfuncs-{secrets.token_hex(6)}.part")
    try:
        old = target.stat() if os.path.lexists(target) else None
        if old and not stat.S_ISREG(old.st_mode):
            raise FileError(f"{path} is not an ordinary file. Choose another name.")
        try:
            with draft.open("xb") as stream:
                if old:  # before the content, which may be private
                    _copy_permissions(old, draft)
                stream.write(content)
                stream.flush()
                os.fsync(stream.fileno())
            require_free(path, force=force)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        hint = " If it is open in Excel, close it." if isinstance(error, PermissionError) else ""
        raise FileError(f"Cannot write {path}: {error.strerror}.{hint}") from error


def csv_text(text: str) -> str:
    """Text as a field of a CSV file, marked if a spreadsheet would otherwise run it as a formula.

    >>> csv_text("=1+1"), csv_text("1+1")
    ("'=1+1", '1+1')
    """
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _copy_permissions(old: os.stat_result, draft: Path) -> None:
    """Give the draft the old file's group, owner and mode, as far as this user and disk allow."""
    if sys.platform != "win32":
        with suppress(OSError):
            os.chown(draft, -1, old.st_gid)
            os.chown(draft, old.st_uid, -1)
        with suppress(OSError):
            draft.chmod(stat.S_IMODE(old.st_mode))
