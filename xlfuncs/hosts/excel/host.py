"""Installing, removing and checking the add-in for Excel on Windows."""

import shutil
import sys
import sysconfig
from collections.abc import Iterator, Mapping
from contextlib import suppress
from importlib import metadata
from pathlib import Path

from xlfuncs.files import write_whole
from xlfuncs.functions.manual import example_formula
from xlfuncs.hosts.base import Finding, Host, HostError
from xlfuncs.hosts.excel import defender, windows
from xlfuncs.hosts.excel.client import running_server
from xlfuncs.hosts.excel.help_page import help_page
from xlfuncs.hosts.excel.settings import HELP_NAME, Settings
from xlfuncs.hosts.launch import ISOLATED, TRIAL, last_words, run_quietly, try_out
from xlfuncs.version import VERSION

_ON_WINDOWS = sys.platform == "win32"
_ELSEWHERE = (
    "The Excel add-in needs Windows. Here, use LibreOffice (xlfuncs install libreoffice), or"
    " xlwings Lite as docs/install.md describes."
)
_INSTALL = "Close Excel, then double-click install.cmd, or run: xlfuncs install excel"


def _current_settings() -> Settings:
    """The settings that would tie an add-in to this Python, if Excel can use it."""
    if "\\WindowsApps\\PythonSoftwareFoundation" in sys.base_prefix:
        raise HostError(
            "This Python is from the Microsoft Store, which hides the files that it writes from"
            " Excel. Install Python from https://www.python.org/downloads/ and use that."
        )
    if sysconfig.get_platform() == "win-arm64":
        raise HostError(
            "This Python is for ARM, and xlwings' DLLs are not. Install the x64 Python, which"
            ' https://www.python.org/downloads/windows/ calls "64-bit", and use that.'
        )
    try:
        xlwings = metadata.distribution("xlwings")
        dll = next(file for file in xlwings.files or () if file.match("xlwings64-*.dll"))
    except (metadata.PackageNotFoundError, StopIteration):
        raise HostError("xlwings or its DLLs are missing. Install xlfuncs again.") from None
    return Settings(
        python=windows.spellable(Path(sys.executable).with_name("pythonw.exe")),
        dll_folder=str(Path(dll.locate()).resolve().parent),
        home=str(windows.home().absolute()),
        version=VERSION,
        xlwings=xlwings.version,
    )


def _require_imports(settings: Settings) -> None:
    """Raise HostError, with Python's own reason, if the server's imports fail.

    The DLL would say only that the server did not start.
    """
    python = str(Path(settings.python).with_name("python.exe"))
    done = run_quietly([python, *ISOLATED, "-c", "import xlfuncs.udfs, xlwings.com_server"])
    if done.returncode:
        raise HostError(f"{python} cannot run xlfuncs: {last_words(done)}")


def _in_use(path: Path) -> HostError:
    return HostError(f"{path} is in use, and was left as it is. Close Excel and try again.")


def install(templates: Mapping[str, str]) -> str:
    """Prove that the server calculates, then put a newly built add-in where Excel loads it."""
    if not _ON_WINDOWS:
        raise HostError(_ELSEWHERE)
    settings, path = _current_settings(), windows.addin_path()
    _require_imports(settings)
    with running_server(settings) as call:
        try_out(call)
    from xlfuncs.hosts.excel.addin import build_addin  # slow, and needs a working xlwings

    for folder in (path.parent, Path(settings.home)):
        folder.mkdir(parents=True, exist_ok=True)
    write_whole(Path(settings.help_file), help_page().encode(), force=True)
    # Written outside XLSTART, where Excel would try to open even half a file.
    draft = path.parent.with_name(f"{path.name}.new")
    write_whole(draft, build_addin(settings, templates), force=True)
    try:
        draft.replace(path)
    except PermissionError:
        raise _in_use(path) from None
    finally:
        draft.unlink(missing_ok=True)
    return (
        f"xlfuncs is in Excel, as {path}\nStart Excel, or close it and start it again. On the"
        " Formulas tab, choose New, then the check that xlfuncs works."
    )


def is_installed() -> bool:
    return _ON_WINDOWS and windows.addin_path().exists()


def uninstall() -> str:
    """Delete the add-in, its help page and its copies of templates."""
    if not is_installed():
        return "xlfuncs is not in Excel, so there is nothing to remove."
    try:
        windows.addin_path().unlink()
    except PermissionError:
        raise _in_use(windows.addin_path()) from None
    shutil.rmtree(windows.home() / "templates", ignore_errors=True)
    with suppress(OSError):
        (windows.home() / HELP_NAME).unlink()
        windows.home().rmdir()
    return "xlfuncs has been removed from Excel."


def _chain(bits: int | None) -> Iterator[Finding]:
    """Check each link from the add-in to a result, as far as the first broken one.

    `bits` is Excel's width. If it is not known, both DLLs are checked.
    """
    from xlfuncs.hosts.excel.reading import read_addin  # slow to import

    link, path = "Add-in", windows.addin_path()
    try:
        if not path.exists():
            raise HostError("not installed")
        settings = read_addin(path)
        yield Finding(link, f"version {settings.version}, {path}")
        link = "xlwings' DLL"
        for width in (bits,) if bits else (32, 64):
            if windows.bits_of(Path(settings.dll(width))) != width:
                raise HostError(f"{settings.dll(width)} is missing or damaged")
            yield Finding(link, settings.dll(width))
        link = "Python"
        _require_imports(settings)
        yield Finding(link, settings.python)
        link = "Server"
        with running_server(settings) as call:
            try_out(call, settings.version)
        yield Finding(link, f"{example_formula(TRIAL)} calculates")
    except HostError as error:
        yield Finding(link, str(error), _INSTALL)


def diagnose() -> Iterator[Finding]:
    """Check Excel, the settings that could block the add-in, and then the add-in itself."""
    if not _ON_WINDOWS:
        yield Finding("Windows", "this is another system", _ELSEWHERE)
        return
    excel = windows.find_excel()
    bits = windows.bits_of(excel) if excel else None
    if excel:
        yield Finding("Excel", f"{excel}, {bits}-bit" if bits else str(excel))
    else:
        yield Finding("Excel", "not found", "Install the desktop Excel, 2016 or later.")
    yield from list(windows.obstacles()) or [Finding("Excel's settings", "none blocks the add-in")]
    yield from list(defender.obstacles()) or [Finding("Defender", "no rule against it was found")]
    yield from _chain(bits)


def is_present() -> bool:
    """Whether Excel is registered with Windows, or has left its folder of settings."""
    return _ON_WINDOWS and bool(windows.find_excel() or windows.addin_path().parents[1].is_dir())


HOST = Host(
    name="excel",
    title="Excel for Windows",
    is_present=is_present,
    is_installed=is_installed,
    install=install,
    uninstall=uninstall,
    diagnose=diagnose,
)
