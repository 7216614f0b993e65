"""Installing, removing and checking the LibreOffice extension."""

import json
import os
import re
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from xlfuncs.files import write_whole
from xlfuncs.functions.manual import example_formula
from xlfuncs.hosts.base import Finding, Host, HostError
from xlfuncs.hosts.launch import ISOLATED, TRIAL, last_words, require_right, run_quietly, try_out
from xlfuncs.hosts.libreoffice.extension import IDENTIFIER, MODULE, build_extension
from xlfuncs.hosts.libreoffice.program import find_program, is_open, profile, runs_python

_FILE = "xlfuncs.oxt"
_INSTALL = "Close LibreOffice, and run: xlfuncs install libreoffice"
_GET_PROGRAM = (
    "Install it from https://www.libreoffice.org/, or put its program folder on PATH."
    " The Snap and Flatpak editions cannot start an outside Python, so they will not do."
)
_GET_PYTHON = (
    "Install the package python3-uno (Debian, Ubuntu) or libreoffice-pyuno (Fedora, openSUSE)."
)


def _call(command: Sequence[str], name: str, arguments: Sequence[Any]) -> Any:
    """Start the server for one call, and return its reply."""
    done = run_quietly(command, json.dumps([name, arguments]) + "\n")
    try:
        return json.loads(done.stdout)
    except ValueError:
        raise HostError(f"{command[0]} cannot run xlfuncs: {last_words(done)}") from None


def _program(name: str) -> Path:
    path = find_program(name)
    if path is None:
        raise HostError(f"LibreOffice was not found. {_GET_PROGRAM}")
    return path


def _unopkg(*words: str) -> str:
    """Run LibreOffice's extension manager."""
    if sys.platform != "win32" and os.geteuid() == 0:
        raise HostError(
            "LibreOffice takes no personal extension from root. Run xlfuncs without sudo,"
            " as the user who opens the workbooks."
        )
    done = run_quietly([str(_program("unopkg")), *words])
    if done.returncode:
        said = " ".join((done.stderr + done.stdout).split())
        raise HostError(f"LibreOffice's extension manager failed. It said: {said}")
    return done.stdout


def _settings() -> Path | None:
    """The path of the settings inside the installed extension, if there is one."""
    copies = (profile() / "user/uno_packages/cache/uno_packages").glob(f"*/{_FILE}/settings.json")
    return max(copies, key=lambda path: path.stat().st_mtime, default=None)


def _listing() -> str:
    """What the extension manager says of our extension. Removed ones leave files behind."""
    entries = re.split(r"^Identifier: ", _unopkg("list"), flags=re.MULTILINE)
    return next((entry for entry in entries if entry.split()[:1] == [IDENTIFIER]), "")


def _module() -> Path:
    """The file in which LibreOffice keeps our Basic, once it has run the extension."""
    return profile() / f"user/basic/Standard/{MODULE}.xba"


def is_installed() -> bool:
    return _settings() is not None or _module().exists()


def install(_templates: Mapping[str, str]) -> str:
    """Prove that the server calculates, then add a newly built extension. Calc gets no menu."""
    if not runs_python(_program("soffice")):
        raise HostError(f"This LibreOffice cannot run Python extensions. {_GET_PYTHON}")
    command = [sys.executable, *ISOLATED, "-m", "xlfuncs.hosts.libreoffice.server"]
    try_out(partial(_call, command))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, _FILE)
        path.write_bytes(build_extension(command))
        _unopkg("add", "--force", str(path))
    start = "Close LibreOffice and start it again" if is_open() else "Start LibreOffice Calc"
    return f"xlfuncs is in LibreOffice. {start}, and try {example_formula(TRIAL)}"


def _remove_module() -> None:
    """Take our Basic out of the library Standard, and leave the user's own macros alone."""
    index = _module().with_name("script.xlb")
    if index.exists():
        before = index.read_bytes()
        after = re.sub(rb'\s*<library:element library:name="%s"/>' % MODULE.encode(), b"", before)
        if after != before:
            write_whole(index, after, force=True)
    _module().unlink(missing_ok=True)


def uninstall() -> str:
    """Remove the extension and our Basic. LibreOffice must be closed."""
    if not is_installed():
        return "xlfuncs is not in LibreOffice, so there is nothing to remove."
    if find_program("unopkg") and is_open():  # it would write our Basic back as it closed
        raise HostError(
            "LibreOffice is open. Close it and try again. If it crashed, open and close it once."
        )
    if find_program("unopkg") and _listing():
        _unopkg("remove", IDENTIFIER)
    _remove_module()
    while settings := _settings():  # LibreOffice clears away the files only much later
        settings.unlink()
    return "xlfuncs has been removed from LibreOffice."


def _calculate_a_cell() -> None:
    """Have LibreOffice calculate the trial's example, with no window, and check the result."""
    formula = example_formula(TRIAL).replace(",", ";").replace('"', "&quot;")
    prefix = "urn:oasis:names:tc:opendocument:xmlns"
    sheet = (
        f'<?xml version="1.0"?><office:document xmlns:office="{prefix}:office:1.0"'
        f' xmlns:table="{prefix}:table:1.0" xmlns:of="{prefix}:of:1.2" office:version="1.2"'
        ' office:mimetype="application/vnd.oasis.opendocument.spreadsheet"><office:body>'
        "<office:spreadsheet><table:table><table:table-row>"
        f'<table:table-cell table:formula="of:{formula}"/>'
        "</table:table-row></table:table></office:spreadsheet></office:body></office:document>"
    )
    with tempfile.TemporaryDirectory() as folder:
        source, result = Path(folder, "trial.fods"), Path(folder, "trial.csv")
        source.write_text(sheet, encoding="utf-8")
        convert = ["--headless", "--convert-to", "csv", "--outdir", folder, str(source)]
        done = run_quietly([str(_program("soffice")), *convert])
        if not result.exists():
            raise HostError(f"LibreOffice did not calculate: {last_words(done)}")
        shown = result.read_text(encoding="latin-1").strip().strip('"')
    try:
        require_right(float(shown.replace(",", ".")))
    except ValueError:
        require_right(shown)


def diagnose() -> Iterator[Finding]:
    """Check each link from LibreOffice to a calculated cell, as far as the first broken one."""
    soffice = find_program("soffice")
    if soffice is None:
        yield Finding("LibreOffice", "not found", _GET_PROGRAM)
        return
    yield Finding("LibreOffice", str(soffice))
    if not runs_python(soffice):
        yield Finding("Python support", "missing", _GET_PYTHON)
        return
    path = _settings()
    listing = path and _listing()
    if not (path and listing):
        yield Finding("Extension", "not installed", _INSTALL)
        return
    if "is registered: yes" not in listing or "is registered: no" in listing:
        yield Finding("Extension", "disabled", "Enable xlfuncs under Tools, Extension Manager.")
        return
    try:
        settings = json.loads(path.read_text(encoding="utf-8"))
        command, made_for = settings["command"], settings["version"]
    except (ValueError, KeyError):
        yield Finding("Extension", "damaged", _INSTALL)
        return
    yield Finding("Extension", f"version {made_for}")
    try:
        try_out(partial(_call, command), made_for)
    except HostError as error:
        yield Finding("Python", str(error), _INSTALL)
        return
    yield Finding("Python", f"{command[0]} calculates")
    if is_open():
        yield Finding("Cell", "not tried while LibreOffice is open")
        return
    try:
        _calculate_a_cell()
    except HostError as error:
        fix = "Check that macros have not been disabled by an administrator. Otherwise: "
        yield Finding("Cell", str(error), fix + _INSTALL)
    else:
        yield Finding("Cell", f"{example_formula(TRIAL)} calculates")


HOST = Host(
    name="libreoffice",
    title="LibreOffice Calc",
    is_present=lambda: find_program("soffice") is not None,
    is_installed=is_installed,
    install=install,
    uninstall=uninstall,
    diagnose=diagnose,
)
